"""W(g, f) as a λ-bracket on its generators."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from pvalg.differential.expression import Expression, Value
from pvalg.differential.symbols import Polynomial
from pvalg.interface.backend import Backend, Workload
from pvalg.interface.errors import LimitError
from pvalg.interface.lie_type import LieType
from pvalg.interface.numbers import Rational, quotient
from pvalg.interface.registry import registry
from pvalg.lie.algebra import LieAlgebra, lie_algebra
from pvalg.lie.matrices import Matrix
from pvalg.lie.orbits import Orbit
from pvalg.lie.realization import Vector, span
from pvalg.lie.triples import AdaptedBases
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.master_formula import flipped
from pvalg.poisson.structure import LambdaBracket
from pvalg.walgebras import form, size
from pvalg.walgebras.affine import AffineBracket
from pvalg.walgebras.assembly import Assembly
from pvalg.walgebras.generators import Currents
from pvalg.walgebras.recurrence import recurrence
from pvalg.walgebras.solver import jets
from pvalg.walgebras.table import Storage, Table

_ALWAYS_FITS = 2**28


class WStructure(LambdaBracket):
    """The mathematics of `pvalg.WAlgebra`, which documents the arguments."""

    def __init__(
        self,
        lie_type: str | LieType | LieAlgebra,
        orbit: Any,
        c: Any,
        s: Any,
        x: Any,
        basis: Iterable[Any] | None,
        backend: str | None,
        check_memory: bool,
    ) -> None:
        g = self._lie_algebra = lie_algebra(lie_type, backend)
        self._backend, self._checks_memory = backend or g._backend, check_memory
        self._c = form.read_scale(g._g, c)
        triple = self._triple = g._triple(orbit, x)
        self._s = form.read_s(triple, s)
        self._s_is_given = s is not None and self._s != form.read_s(triple, "generic")
        if basis is None:
            self._centralizer = triple.centralizer()
        else:
            self._centralizer = triple.checked_centralizer(
                [g._g.read(q, f"element {k} of the basis") for k, q in enumerate(basis, 1)]
            )
        names = [f"w{j + 1}" for j in range(len(self._centralizer))]
        self._storage: Storage | None = None
        super().__init__(
            DifferentialAlgebra(names, form.parameters(self._c, self._s), backend=self._backend),
            self._generators_bracket,
        )

    @property
    def algebra(self) -> DifferentialAlgebra:
        """The differential polynomials in w1, w2, ..., with the parameter z and those of s and c."""
        assert isinstance(self._algebra, DifferentialAlgebra)
        return self._algebra

    @property
    def lie_algebra(self) -> LieAlgebra:
        return self._lie_algebra

    @cached_property
    def orbit(self) -> Orbit:
        return self._lie_algebra._orbits.of_diagram(self._triple.diagram)

    @property
    def c(self) -> Rational | str:
        """The scale of the form (a|b) = c·tr(ab): a number, or the name of a parameter."""
        return self._c

    @property
    def e(self) -> Matrix:
        return self._triple.g.matrix(self._triple.e)

    @property
    def x(self) -> Matrix:
        """Half of [e, f]."""
        return self._triple.g.matrix(self._triple.h) / 2

    @property
    def f(self) -> Matrix:
        return self._triple.g.matrix(self._triple.f)

    @property
    def s(self) -> Matrix | dict[str, Matrix]:
        """A matrix or, if it is generic, the matrix that each of its parameters multiplies."""
        return form.as_argument(self._triple.g, self._s)

    @property
    def depth(self) -> Rational:
        """d, the largest eigenvalue of ad x."""
        return quotient(self._triple.depth, 2)

    @property
    def grading(self) -> dict[Rational, tuple[Matrix, ...]]:
        """A basis of each eigenspace g_k of ad x."""
        triple = self._triple
        return {quotient(k, 2): tuple(map(triple.g.matrix, triple.spaces[k])) for k in sorted(triple.spaces)}

    @property
    def basis(self) -> tuple[Matrix, ...]:
        """The basis q_j of g^f."""
        return tuple(self._triple.g.matrix(q) for _, q in self._centralizer)

    @property
    def dual_basis(self) -> tuple[Matrix, ...]:
        """The basis q^j of g^e with tr(q_i q^j) = δ_ij."""
        return tuple(map(self._triple.g.matrix, self._bases.duals))

    @cached_property
    def weights(self) -> tuple[Rational, ...]:
        """The conformal weights Δ_j = 1 + δ(j), where [x, q_j] = −δ(j)·q_j."""
        return tuple(quotient(degree + 2, 2) for degree, _ in self._centralizer)

    @cached_property
    def generators(self) -> tuple[Expression, ...]:
        """w_j = w(q_j), by rising weight."""
        return self._algebra.fields

    def project(self, a: Any) -> Matrix:
        """a^♯, the part of a in g^f along [e, g]."""
        return self._triple.g.matrix(span(self._bases.project(self._triple.g.read(a, "the matrix")), self._bases.q))

    def w(self, a: Any) -> Expression:
        """w(a^♯), for any matrix a in g."""
        return self._w(self._triple.g.read(a, "the matrix"))

    def _w(self, a: Vector) -> Expression:
        return sum((c * self.generators[j] for j, c in self._bases.project(a).items()), self._algebra(0))

    @cached_property
    def virasoro(self) -> Expression:
        """L = w(f) + ½ Σ w(q_j) w(q^j), summed over g^f_0 with bases dual for the form."""
        pairs = zip(self.generators, self._bases.duals, self.weights, strict=True)
        squares = sum((w * self._w(dual) for w, dual, weight in pairs if weight == 1), self._algebra(0))
        return self._w(self._triple.f) + squares / (2 * self._algebra(self._c))

    @cached_property
    def pencil(self) -> tuple[LambdaBracket, LambdaBracket]:
        """(H0, H1), where this bracket is H0 + z·H1."""
        (z,), tower = self._algebra._variables(["z"]), self._tower
        return (
            self._mapped(lambda p: tower.coefficients(p, [z]).get((0,), tower.ring.constant(0))),
            self._mapped(lambda p: tower.ring.partial(p, z)),
        )

    @cached_property
    def _bases(self) -> AdaptedBases:
        return AdaptedBases(self._triple, self._centralizer)

    @cached_property
    def _solver_backend(self) -> Backend:
        return registry().backend(self._backend, Workload(len(self._names), graded=True))

    @cached_property
    def _table(self) -> Table:
        return Table(recurrence(self._bases, [x for _, x in self._s]), self._solver_backend, self._storage)

    @cached_property
    def _assembly(self) -> Assembly:
        return Assembly(self._algebra, self._table.solver, self._c, self._s)

    def _generators_bracket(self, i: int, j: int) -> Polynomial:
        if i > j:
            return flipped(self._tower, self._formula.entry(j, i))
        self._require_room(i, j, as_terms=True)
        return self._assembly.polynomial(self._table[i, j])

    @cached_property
    def _neutral_weights(self) -> tuple[Rational, ...]:
        return self._lie_algebra._orbits.neutral_weights(self.orbit)

    def _require_room(self, i: int = -1, j: int = -1, *, as_terms: bool = False) -> None:
        """Refuse a bracket, by default the largest, if it clearly cannot fit."""
        left, right = self.weights[i], self.weights[j]
        if not self._checks_memory or left + right < 12:
            return
        per_term = max(
            self._solver_backend.bytes_per_term(len(jets([degree + 2 for degree, _ in self._centralizer]))),
            100 * as_terms,
        )
        needed = size.memory(self._neutral_weights, left, right, per_term)
        if needed > _ALWAYS_FITS and needed > (available := size.available_memory()):
            raise LimitError(
                f"this needs at least {needed / 2**30:,.1f} GB of memory by estimate, and there are "
                f"{available / 2**30:.1f}: to try anyway, pass --no-memory-check, or check_memory=False in Python"
            )

    @cached_property
    def _currents(self) -> Currents:
        return Currents(self._lie_algebra, self._bases, self._c, self._s, self._backend)

    @property
    def affine(self) -> AffineBracket:
        """The affine PVA of (g, c·tr, z·s), in a basis of eigenvectors of ad x."""
        return self._currents.affine

    def rho(self, value: Value) -> Expression:
        """ρ of a function of the currents: those in g_{≥1} are replaced by (f|a)."""
        algebra = self._currents.algebra
        return Expression(algebra, self._currents.rho(algebra._read(value)))

    def in_currents(self, value: Value) -> Expression:
        """A function of the generators, written in the currents of g_{≤1/2}."""
        return self._substituted(value, self._currents.generators)

    def miura(self, value: Value) -> Expression:
        """The Miura map: the part of `in_currents` in the currents of g_0 ⊕ g_{1/2}."""
        return self._substituted(value, self._currents.miura)

    def _substituted(self, value: Value, images: list[Expression]) -> Expression:
        target = self._currents.algebra
        substitute = self._algebra._substitution(dict(zip(self._names, images, strict=True)), target)
        return Expression(target, substitute(self._algebra._read(value)))

    def bracket_from_definition(self, a: Value, b: Value) -> Expression:
        """ρ{a λ b} in the affine PVA, written in the generators. It is slow, and shares nothing with the recurrence."""
        return self._currents.bracket(self.in_currents(a), self.in_currents(b), self._algebra)
