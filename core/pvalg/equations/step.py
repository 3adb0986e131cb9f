"""One step of the Lenard-Magri scheme: a density h with H1 δh = X, by undetermined coefficients."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from pvalg.differential import ansatz
from pvalg.differential.expression import Expression, polynomial
from pvalg.differential.scope import scope_of
from pvalg.differential.tower import Kind, Orders, Tower, simplify
from pvalg.equations.scaling import Scaling
from pvalg.equations.shapes import coefficient_logarithms, needed, parity_of, placed, shapes_in, undivided, wider_shapes
from pvalg.equations.tails import flows_of_zero, with_local_flows
from pvalg.interface import limits
from pvalg.interface.errors import LimitError, NoSolutionError
from pvalg.interface.ring import Monomial, Polynomial, monomial_product
from pvalg.poisson.structure import LambdaBracket, formula_of
from pvalg.poisson.vector_fields import VectorField

_RECURSION = "H1 δh = H0 δh_n"
_MAX_WIDER = 2000
"""A search beyond the shapes and bounds of the flow itself is left out if it has more candidates."""


class Ansatz(NamedTuple):
    """The shapes, times the monomials in the jets within two bounds. On a lattice the second is on the shifts."""

    shapes: list[Monomial]
    degree: int
    derivatives: int
    logarithms: Sequence[Monomial] = ()
    """Candidates on their own, with no monomial."""
    is_by_parts: bool = True
    """Whether those are left out that integration by parts makes simpler."""

    def candidates(self, tower: Tower, scaling: Scaling | None = None, parity: int = 0) -> Iterator[Polynomial]:
        """Densities."""
        is_lattice = tower.declarations.is_lattice
        for shape in placed(tower, self.shapes, range(self.derivatives + 1)) if is_lattice else self.shapes:
            wanted = [partial(scaling.allows, shape)] if scaling else []
            found = ansatz.monomials(tower, self.degree, self.derivatives, *wanted)
            of_parity = (m for m in found if parity_of(tower, m) == parity)
            if self.is_by_parts:
                products = needed(tower, shape, of_parity)
            else:
                products = (monomial_product(shape, m) for m in undivided(tower, shape, of_parity))
            yield from map(tower.monomial, products)
        if not parity:
            yield from map(tower.monomial, self.logarithms)

    def described(self, H: LambdaBracket) -> str:
        def listed(shapes: Sequence[Monomial]) -> str:
            text = ", ".join(str(Expression(H.algebra, scope_of(H).tower.monomial(shape))) for shape in shapes)
            return text if len(text) < 200 else text[:200] + "..."

        factors = "" if self.shapes == [()] else f", times {listed(self.shapes)}"
        factors += f", and {listed(self.logarithms)}" if self.logarithms else ""
        extent = f"with up to {self.derivatives} derivatives"
        if scope_of(H).declarations.is_lattice:
            extent = f"on up to {self.derivatives + 1} adjacent sites"
        return f"the polynomials of degree up to {self.degree} {extent}{factors}"


def sides_of(H: LambdaBracket, p: Polynomial) -> list[Polynomial]:
    return [polynomial(side) for side in H.flow(Expression(H.algebra, p)).values()]


def entries_of(H: LambdaBracket) -> dict[tuple[int, int], Polynomial]:
    size, tower = range(len(scope_of(H).names)), scope_of(H).tower
    return {(i, j): simplify(tower, formula_of(H).entry(i, j)) for i, j in product(size, size)}


def _scaling(H: LambdaBracket, flows: Sequence[Sequence[Polynomial]]) -> Scaling:
    targets = [((j,), side) for sides in flows for j, side in enumerate(sides)]
    return Scaling(scope_of(H).tower, entries_of(H), targets)


def _parity(tower: Tower, sides: Sequence[Polynomial]) -> int:
    """That of a flow which is not zero."""
    field, monomial = next((j, monomial) for j, p in enumerate(sides) for monomial, _ in tower.ring.terms(p))
    return parity_of(tower, monomial) ^ tower.declarations.is_odd(tower.declarations.field(field))


def _by_power(H: LambdaBracket) -> list[dict[Orders, Polynomial]]:
    pairs = product(range(len(scope_of(H).names)), repeat=2)
    return [parts for pair in pairs if (parts := formula_of(H).operator(*pair))]


def leading_coefficients(H: LambdaBracket) -> list[Polynomial]:
    return [parts[max(parts)] for parts in _by_power(H)]


def _bounds(tower: Tower, polynomials: Sequence[Polynomial]) -> tuple[int, int]:
    """The highest degree, and the most derivatives, of any term."""
    terms = [ansatz.bidegree(tower, monomial) for p in polynomials for monomial, _ in tower.ring.terms(p)]
    if tower.declarations.is_lattice:  # a shift within a function counts too
        terms += [ansatz.bidegree(tower, ((v, 1),)) for p in polynomials for v in tower.involved(p, Kind.JET)]
    return max(degree for degree, _ in terms), max(derivatives for _, derivatives in terms)


def _searches(H1: LambdaBracket, sides: list[Polynomial]) -> Iterator[Ansatz]:
    tower = scope_of(H1).tower
    degree, derivatives = _bounds(tower, sides)
    shapes = shapes_in(tower, sides)
    yield Ansatz(shapes, degree + 1, derivatives)
    # Terms of h can cancel in H1 δh. And if ε is nilpotent, inverting 1 − ε∂² adds derivatives.
    order = max((sum(n) for parts in _by_power(H1) for n in parts), default=0)
    yield Ansatz(shapes, degree + 2, derivatives + order * max(ansatz.relation_degree(tower), 1))
    if columns := flows_of_zero(H1):
        # D⁻¹ takes a derivative away. And inverting 1 + a·D⁻¹·b trades each derivative for a factor a·b.
        tail_degree, _ = _bounds(tower, [p for column in columns for p in column])
        yield Ansatz(shapes, degree + 1 + 2 * tail_degree * (derivatives + 1), derivatives + 1)
    wider = wider_shapes(tower, shapes, leading_coefficients(H1))
    if wider != shapes:
        yield Ansatz(wider, degree + 2, derivatives)
    # A coefficient of several terms cancels in the flow of its own logarithm, as 1 − uv does for Ablowitz and Ladik.
    sums = [p for p in leading_coefficients(H1) if tower.ring.term_count(p) > 1]
    if logarithms := coefficient_logarithms(tower, sums):
        yield Ansatz(shapes, degree + 1, derivatives, logarithms)


def casimirs_among(H0: LambdaBracket, H1: LambdaBracket, candidates: list[Polynomial]) -> list[Expression]:
    """A basis of the Casimirs of H1 that H0 gives a flow, which is local and not zero."""
    tower = scope_of(H1).tower
    densities = with_local_flows(H1, candidates)
    found = with_local_flows(H0, ansatz.kernel(tower, densities, [sides_of(H1, p) for p in densities]))
    return [h for h in (Expression(H1.algebra, p) for p in found) if H0.flow(h)]


def casimirs_beside(H0: LambdaBracket, H1: LambdaBracket, h: Expression) -> list[Expression]:
    """The Casimirs of H1 whose flows can cancel a part of the flow of h."""
    tower = scope_of(H0).tower
    sides = [simplify(tower, p) for p in sides_of(H0, polynomial(h))]
    degree, derivatives = _bounds(tower, sides)
    candidates = Ansatz([()], degree + 1, derivatives).candidates(tower, _scaling(H0, [sides]))
    return casimirs_among(H0, H1, list(candidates))


def next_density(H1: LambdaBracket, flow: VectorField, equation: str = _RECURSION) -> Expression:
    """A density whose flow under H1 is the given one, which is not zero. An error names the `equation`."""
    return next_density_modulo(H1, flow, [], equation)[0]


def next_density_modulo(
    H1: LambdaBracket, flow: VectorField, others: Sequence[VectorField], equation: str = _RECURSION
) -> tuple[Expression, list[Expression]]:
    """A density h and constants c with H1 δh = flow − Σ c[k]·others[k]. The constants are zero if they can be."""
    step = _Step(H1, flow, others)
    searched: list[Ansatz] = []
    for search in _searches(H1, step.sides):
        try:
            candidates = step.candidates(search, _MAX_WIDER if searched else ansatz.MAX_MONOMIALS)
        except LimitError:
            if not searched:
                raise
            continue
        if found := step.solved(candidates):
            return found
        searched.append(search)

    # Integrating a function by parts can lead out of its class. So "none" needs the candidates that were left out.
    classes = []
    for search in searched:
        remark = ""
        if search.shapes != [()] and not scope_of(H1).declarations.is_lattice:
            try:
                candidates = step.candidates(search._replace(is_by_parts=False), _MAX_WIDER)
            except LimitError:
                remark = " (but for those that integration by parts makes simpler)"
            else:
                if found := step.solved(candidates):
                    return found
        classes.append(search.described(H1) + remark)
    raise NoSolutionError(f"{equation} has no solution h among {'; nor among '.join(classes)}")


class _Step:
    """The linear problem H δh + Σ c[k]·others[k] = flow."""

    def __init__(self, H: LambdaBracket, flow: VectorField, others: Sequence[VectorField]) -> None:
        self._H, self._flow, self._others = H, flow, others
        tower = self._tower = scope_of(H).tower
        self.sides, *self._columns = ([simplify(tower, polynomial(p)) for p in X.values()] for X in (flow, *others))
        self._scaling = _scaling(H, [self.sides, *self._columns])
        self._parity = _parity(tower, self.sides)

    def candidates(self, search: Ansatz, limit: int) -> list[Polynomial]:
        found = list(islice(search.candidates(self._tower, self._scaling, self._parity), limit + 1))
        limits.check(len(found), limit, "the number of densities to search")
        return found

    def solved(self, candidates: list[Polynomial]) -> tuple[Expression, list[Expression]] | None:
        H, tower, others = self._H, self._tower, self._others
        densities = with_local_flows(H, candidates)
        solution = ansatz.solve(tower, [*(sides_of(H, p) for p in densities), *self._columns], self.sides)
        if solution is None:
            return None
        zero = tower.ring.constant(0)
        constants = [Expression(H.algebra, solution.pop(len(densities) + k, zero)) for k in range(len(others))]
        h = Expression(H.algebra, tower.ring.sum_of_products((c, densities[k]) for k, c in solution.items()))
        is_right = sum((X * c for X, c in zip(others, constants, strict=True)), H.flow(h)) == self._flow
        return (h, constants) if is_right else None
