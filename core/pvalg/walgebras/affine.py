"""The affine Poisson vertex algebra of (g, κ, s): {a λ b} = [a, b] + κ(a|b)λ + κ(s|[a, b])."""

from collections.abc import Sequence
from itertools import compress

from pvalg.differential.expression import Expression, polynomial
from pvalg.differential.tower import Kind
from pvalg.interface.ring import Polynomial
from pvalg.lie.algebra import LieAlgebraLike, classification_of, lie_algebra
from pvalg.lie.matrices import Matrix, MatrixLike
from pvalg.lie.realization import Realization, Vector, span
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.structure import LambdaBracket
from pvalg.walgebras.form import Scale, ScaleLike, read_scale


class AffineBracket(LambdaBracket[DifferentialAlgebra]):
    """The λ-bracket of the currents of g. Make one with `affine_pva`."""

    def __init__(
        self,
        g: Realization,
        algebra: DifferentialAlgebra,
        basis: Sequence[Vector],
        c: Scale,
        s: Sequence[tuple[Expression, Vector]],
    ) -> None:
        super().__init__(algebra, self._currents_bracket)
        self._g, self._basis, self._c, self._s = g, basis, algebra(c), s
        self._in_basis = self._g.linear_algebra.preimages(basis, self._g.basis)

    @property
    def basis(self) -> dict[str, Matrix]:
        """The matrix of each current."""
        return dict(zip(self._names, map(self._g.matrix, self._basis), strict=True))

    def current(self, a: MatrixLike) -> Expression[DifferentialAlgebra]:
        """A matrix of g as a linear combination of the currents."""
        return self._current(self._g.read(a, "the matrix"))

    def _current(self, x: Vector) -> Expression[DifferentialAlgebra]:
        tower = self._tower
        terms = [(c, tower.field(k)) for k, c in span(x, self._in_basis).items()]
        return Expression(self._algebra, tower.ring.linear_combination(terms))

    def _currents_bracket(self, i: int, j: int) -> Polynomial:
        g, a, b = self._g, self._basis[i], self._basis[j]
        commutator, lam = (
            g.bracket(a, b),
            Expression(self._algebra, self._tower.ring.variable(*self._tower.family(Kind.LAMBDA))),
        )
        central = g.trace_form(a, b) * lam + sum(factor * g.trace_form(s, commutator) for factor, s in self._s)
        return polynomial(self._current(commutator) + self._c * central)


def affine_pva(
    lie_type: LieAlgebraLike, c: ScaleLike = 1, s: MatrixLike | None = None, *, backend: str | None = None
) -> AffineBracket:
    """The affine PVA for the form κ = c·tr and a matrix s in g. Its fields are named as `LieAlgebra.basis` is.

    >>> affine_pva("sl2", c="k")("e1", "f1")
    lam*k + h1
    """
    inside = classification_of(lie_algebra(lie_type, backend))
    g = inside.g
    scale = read_scale(g, c)
    parameters, odd = [scale] if isinstance(scale, str) else [], list(compress(g.names, g.parities))
    algebra = DifferentialAlgebra(g.names, parameters, odd=odd, backend=backend or inside.backend)
    return AffineBracket(g, algebra, g.basis, scale, [] if s is None else [(algebra(1), g.read(s, "s"))])
