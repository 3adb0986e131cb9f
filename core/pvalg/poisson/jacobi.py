"""The Jacobi identity of local brackets, on the fields.

For a pair, the residuals are the mixed terms in that of the sum.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations_with_replacement, product

from pvalg.differential.calculus import Shift, Shifted, gradient
from pvalg.differential.deciding import is_zero
from pvalg.differential.tower import Kind
from pvalg.interface.ring import Polynomial
from pvalg.poisson.master_formula import MasterFormula, renamed


def residuals(
    formula: MasterFormula, partner: MasterFormula | None, is_skew: bool
) -> Iterator[tuple[tuple[int, ...], Polynomial]]:
    """By triple of fields; only for i ≤ j ≤ k if skew-symmetry makes the rest follow."""
    fields = range(len(formula.tower.declarations.fields))
    halves = [Jacobiator(formula, partner), Jacobiator(partner, formula)] if partner else [Jacobiator(formula, formula)]
    for triple in combinations_with_replacement(fields, 3) if is_skew else product(fields, repeat=3):
        yield triple, formula.tower.ring.sum([half(*triple) for half in halves])


def verdict(formula: MasterFormula, partner: MasterFormula | None, is_skew: bool) -> bool | None:
    """Whether all the residuals vanish; None if that is undecided."""
    found: bool | None = True
    for _, p in residuals(formula, partner, is_skew):
        if (vanishes := is_zero(formula.tower, p)) is False:
            return False
        found = found and vanishes
    return found


class Jacobiator:
    """{u_i λ {u_j μ u_k}} − {u_j μ {u_i λ u_k}} − {{u_i λ u_j} λ+μ u_k}, with one structure outside and one inside."""

    def __init__(self, outer: MasterFormula, inner: MasterFormula) -> None:
        tower = self._tower = outer.tower
        families = {kind: tower.family(kind) for kind in (Kind.LAMBDA, Kind.MU)}

        def entry(formula: MasterFormula, i: int, j: int, kind: Kind) -> Polynomial:
            p = formula.shortened(i, j)
            return p if kind is Kind.LAMBDA else renamed(tower, p, Kind.LAMBDA, kind)

        self._outer = outer
        self._gradient = cache(lambda i, j, kind: gradient(tower, entry(inner, i, j, kind)))
        self._shifted = cache(lambda i, j, kind: Shifted(Shift(tower, families[kind]), entry(outer, i, j, kind)))
        both = Shift(tower, *families.values())
        self._covector = lru_cache(1)(lambda i, j: outer.covector(self._gradient(i, j, Kind.LAMBDA), both))

    def _nested(self, i: int, first: Kind, j: int, second: Kind, k: int) -> list[Polynomial]:
        return [
            self._shifted(i, field, first).under(partials) for field, partials in self._gradient(j, k, second).items()
        ]

    def __call__(self, i: int, j: int, k: int) -> Polynomial:
        plus = self._nested(i, Kind.LAMBDA, j, Kind.MU, k)
        minus = [*self._nested(j, Kind.MU, i, Kind.LAMBDA, k), self._outer.vector(self._covector(i, j), k)]
        return self._tower.ring.linear_combination([*((1, p) for p in plus), *((-1, p) for p in minus)])
