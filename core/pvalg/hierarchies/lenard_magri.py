"""The Lenard-Magri scheme for any compatible pair, by undetermined coefficients."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import comb

from pvalg.differential.calculus import integrable_part
from pvalg.differential.expression import Expression, polynomial
from pvalg.differential.scope import scope_of
from pvalg.differential.tower import Kind, reciprocal, simplify
from pvalg.hierarchies.hierarchy import Flow, Hierarchy
from pvalg.interface.errors import InputError, NoSolutionError
from pvalg.interface.linear_algebra import Row, combination
from pvalg.interface.numbers import Rational
from pvalg.interface.pickling import Reduced, public
from pvalg.interface.ring import Monomial, Polynomial
from pvalg.poisson import ansatz
from pvalg.poisson.functionals import Density, Functional, density
from pvalg.poisson.structure import LambdaBracket, carried, formula_of
from pvalg.poisson.vector_fields import VectorField

_CASIMIR_DERIVATIVES = 2
_CASIMIR_SHAPES = 500


def lenard_magri(H0: LambdaBracket, H1: LambdaBracket, seed: Density | None = None) -> Hierarchy:
    """The densities with H1 δh_{n+1} = H0 δh_n, and their flows under H0.

    They start from the seed density or, without one, from each Casimir of H1 that is found.

    >>> from pvalg import DifferentialAlgebra
    >>> V = DifferentialAlgebra("u")
    >>> lenard_magri(V.lambda_bracket("D^3 + u*D + D*u"), V.lambda_bracket("D"))[1]
    h = 1/2*u**2
    du/dt = 3*u*u_x + u_xxx
    """
    if not isinstance(H0, LambdaBracket) or not H0.is_compatible(H1):
        raise InputError("the two brackets are not a compatible Poisson pair: see jacobi() and compatibility()")
    H1 = carried(H1, H0.algebra)
    if seed is not None:
        h = Expression(H0.algebra, density(scope_of(H0), seed))
        return Hierarchy((H0, H1), _Scheme(H0, H1, h, [h]))
    count = len(H0.algebra.fields)
    degree = max(d for d in range(1, 5) if d == 1 or comb(count + d, d) <= _CASIMIR_SHAPES)
    seeds = [h for h in _casimirs(H1, degree) if H0.flow(h)]
    if not seeds:
        raise NoSolutionError(
            f"among polynomials over Q of degree up to {degree} with up to {_CASIMIR_DERIVATIVES} derivatives, "
            "the second bracket has no Casimir that the first gives a flow: give a seed, or exchange the two brackets"
        )
    return Hierarchy((H0, H1), _Scheme(H0, H1, None, seeds))


@dataclass
class _Scheme:
    """The source of the flows, which is pickled as the call that made it."""

    H0: LambdaBracket
    H1: LambdaBracket
    given: Expression | None
    seeds: list[Expression]

    def __call__(self) -> Iterator[Flow]:
        return _flows(self.H0, self.H1, self.seeds)

    def __reduce__(self) -> Reduced:
        return partial, (public("lenard_magri"), self.H0, self.H1, self.given)


def _flows(H0: LambdaBracket, H1: LambdaBracket, seeds: list[Expression]) -> Iterator[Flow]:
    """Released pickles call this too."""
    gradings = _gradings(H1)
    latest: dict[int, Flow | None] = dict.fromkeys(range(len(seeds)))
    while latest:
        for series, previous in list(latest.items()):
            h = _step(H1, gradings, previous.equations) if previous else seeds[series]
            if equations := H0.flow(h):
                latest[series] = flow = Flow(h, equations, None, series)
                yield flow
            else:
                del latest[series]


def _pairs(H: LambdaBracket) -> Iterator[tuple[int, ...]]:
    return product(range(len(scope_of(H).names)), repeat=2)


def _sides(H: LambdaBracket, p: Polynomial) -> list[Polynomial]:
    return [polynomial(side) for side in H.flow(Expression(H.algebra, p)).values()]


def _in_normal_form(H: LambdaBracket, monomials: list[Monomial]) -> list[Polynomial]:
    return [scope_of(H).tower.monomial(m) for m in monomials if m and not integrable_part(scope_of(H).tower, m)]


def _casimirs(H: LambdaBracket, degree: int) -> list[Expression]:
    tower = scope_of(H).tower
    candidates = _in_normal_form(H, ansatz.monomials(tower, degree, _CASIMIR_DERIVATIVES))
    kernel = tower.linear_algebra.kernel(ansatz.stacked(tower, [_sides(H, p) for p in candidates]))
    found = (
        Expression(H.algebra, tower.ring.linear_combination((c, candidates[k]) for k, c in x.items())) for x in kernel
    )
    return [h for h in found if Functional(H.algebra, h)]


def _weight_vector(H: LambdaBracket, monomial: Monomial, *less: int) -> Row:
    """The exponent of each field, then the number of derivatives and λ's; with 1 taken off at each place in `less`."""
    vector, last = Counter[int](), len(scope_of(H).names)
    for v, e in monomial:
        symbol = scope_of(H).tower.symbols[v]
        vector[symbol.number] += e * (symbol.kind is Kind.JET)
        vector[last] += e * (sum(symbol.orders) + (symbol.kind is Kind.LAMBDA))
    vector.subtract(less)
    return {k: n for k, n in vector.items() if n}


def _gradings(H: LambdaBracket) -> list[Row]:
    """All weights of the fields and of ∂, then a shift, under which each {u λ v} has weight Δ_u + Δ_v + shift."""
    tower, shift = scope_of(H).tower, len(scope_of(H).names) + 1
    entries = {pair: simplify(tower, formula_of(H).entry(*pair)) for pair in _pairs(H)}
    if not all(ansatz.is_polynomial(tower, p) for p in entries.values()):
        return []
    equations = [
        _weight_vector(H, monomial, i, j, shift) for (i, j), p in entries.items() for monomial, _ in tower.ring.terms(p)
    ]
    return tower.linear_algebra.kernel(
        [{k: row[n] for k, row in enumerate(equations) if n in row} for n in range(shift + 1)]
    )


def _step(H1: LambdaBracket, gradings: list[Row], flow: VectorField) -> Expression:
    """A density whose flow under H1 is the given one."""
    tower, last = scope_of(H1).tower, len(scope_of(H1).names)
    sides = [simplify(tower, polynomial(side)) for side in flow.values()]

    def weights(vector: Row) -> tuple[Rational, ...]:
        return tuple(sum(c * grading.get(k, 0) for k, c in vector.items()) for grading in gradings)

    terms = [(j, monomial) for j, p in enumerate(sides) for monomial, _ in tower.ring.terms(p)]
    allowed = {weights(_weight_vector(H1, m, j, last + 1)) for j, m in terms}
    if not all(ansatz.is_polynomial(tower, p) for p in sides):
        raise NoSolutionError("only polynomial densities are searched, and the last flow is not polynomial")

    def wanted(fields: Sequence[int], derivatives: int) -> bool:
        return weights(combination([(derivatives, {last: 1}), *((1, {i: 1}) for i in fields)])) in allowed

    degree, derivatives = map(max, zip(*(ansatz.bidegree(tower, m) for _, m in terms), strict=True))
    monomials = _in_normal_form(H1, ansatz.monomials(tower, degree + 1, derivatives, wanted))
    images = [_sides(H1, p) for p in monomials]
    divisors = [
        reciprocal(tower, p)
        for p in ansatz.constant_factors(tower, [formula_of(H1).entry(*pair) for pair in _pairs(H1)])
    ]
    quotients = (
        simplify(tower, tower.ring.multiply(p, q)) for p in ansatz.constant_factors(tower, sides) for q in divisors
    )
    factors = list({tower.freeze(p): p for p in quotients}.values())
    solution = ansatz.solve(
        tower, [[tower.ring.multiply(c, p) for p in image] for image in images for c in factors], sides
    )
    if solution is None:
        raise NoSolutionError(
            f"H1 δh = H0 δh_n has no solution h among the polynomials of degree up to {degree + 1} with "
            f"up to {derivatives} derivatives, whose coefficients are rational combinations of "
            + (", ".join(str(Expression(H1.algebra, c)) for c in factors)[:200] or "1")
        )
    chosen = [(c, *divmod(k, len(factors))) for k, c in solution.items()]
    return Expression(
        H1.algebra,
        tower.ring.linear_combination((c, tower.ring.multiply(monomials[m], factors[k])) for c, m, k in chosen),
    )
