"""Verifying a table of brackets, exactly or modulo a prime, as its entries go by."""

from __future__ import annotations

from random import Random

from pvalg.interface.errors import InputError
from pvalg.poisson.structure import LambdaBracket
from pvalg.poisson.verification import Verification, cases
from pvalg.walgebras import size
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.modular import PRIME, Point, Program
from pvalg.walgebras.solver import Parts
from pvalg.walgebras.sweep import Entry

_QUICK = 400_000
"""The work, in the units of `_is_quick`, that the exact check does in a second or two."""


def _is_quick(W: Construction) -> bool:
    top = W.weights[-1]
    terms = size.bracket_terms(size.monomial_counts(W.weights, 2 * top), top, top)
    return terms**2 * len(W.weights) + 30 * len(W.weights) ** 3 <= _QUICK


class Verifier:
    def __init__(self, W: Construction, method: str = "auto", seed: int | None = None) -> None:
        if method not in ("auto", "exact", "modular"):
            raise InputError(f"unknown method {method!r}: choose 'auto', 'exact' or 'modular'")
        self._W, self._random = W, Random(seed)
        self.is_exact = method == "exact" or (method == "auto" and _is_quick(W))
        self.point = None if self.is_exact else Point.random(W.table.recurrence, self._random)
        self._parts: dict[tuple[int, int], Parts] = {}
        self._residues: dict[tuple[int, int], int | None] = {}

    def see(self, entry: Entry) -> None:
        self._residues[entry.i, entry.j] = entry.residue
        if self.is_exact:
            self._parts[entry.i, entry.j] = entry.parts

    def result(self) -> Verification:
        return self._modular(self.point) if self.point else self._exact()

    def _exact(self) -> Verification:
        # The other half of the table is solved for on its own, or skew-symmetry would hold by construction.
        W = self._W
        H = LambdaBracket(
            W.algebra, lambda i, j: W.assembly.polynomial(self._parts[i, j] if i <= j else W.table.compute(i, j))
        )
        return Verification("exact", {"skew-symmetry": cases(H.skew_symmetry()), "Jacobi identity": cases(H.jacobi())})

    def _modular(self, point: Point) -> Verification:
        program, names = Program(self._W.table.recurrence, point), self._W.names
        rows, (skew, jacobi) = program.rows(), program.axioms(self._random)
        wrong = [(names[i], names[j]) for i, j in self._W.table.pairs() if self._residues.get((i, j)) != rows[i][j]]
        checks = {
            "agreement with the recurrence on power series": cases(wrong),
            "skew-symmetry": () if skew else ("random series",),
            "Jacobi identity": () if jacobi else ("random series",),
        }
        return Verification("modular", checks, f"at random points modulo the prime {PRIME}")
