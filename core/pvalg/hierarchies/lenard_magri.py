"""The Lenard-Magri scheme for any compatible pair, by undetermined coefficients."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import comb

from pvalg.differential.expression import Expression
from pvalg.differential.scope import scope_of
from pvalg.hierarchies.hierarchy import Flow, Hierarchy
from pvalg.hierarchies.shapes import casimir_shapes
from pvalg.hierarchies.step import Ansatz, leading_coefficients, next_density, sides_of
from pvalg.interface.errors import InputError, NoSolutionError
from pvalg.interface.pickling import Reduced, public
from pvalg.poisson import ansatz
from pvalg.poisson.functionals import Density, Functional, density
from pvalg.poisson.structure import LambdaBracket, carried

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
    return Hierarchy((H0, H1), _Scheme(H0, H1, None, _seeds(H0, H1)))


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
    latest: dict[int, Flow | None] = dict.fromkeys(range(len(seeds)))
    while latest:
        for series, previous in list(latest.items()):
            h = next_density(H1, previous.equations) if previous else seeds[series]
            if equations := H0.flow(h):
                latest[series] = flow = Flow(h, equations, None, series)
                yield flow
            else:
                del latest[series]


def _casimirs(H: LambdaBracket, search: Ansatz) -> list[Expression]:
    tower = scope_of(H).tower
    candidates = [tower.monomial(m) for m in search.candidates(tower)]
    kernel = tower.linear_algebra.kernel(ansatz.stacked(tower, [sides_of(H, p) for p in candidates]))
    found = (
        Expression(H.algebra, tower.ring.linear_combination((c, candidates[k]) for k, c in x.items())) for x in kernel
    )
    return [h for h in found if Functional(H.algebra, h)]


def _seeds(H0: LambdaBracket, H1: LambdaBracket) -> list[Expression]:
    """The Casimirs of H1 that have a flow under H0."""
    tower, count = scope_of(H1).tower, len(H1.algebra.fields)
    degree = max(d for d in range(1, 5) if d == 1 or comb(count + d, d) <= _CASIMIR_SHAPES)
    searches = [Ansatz([()], degree, _CASIMIR_DERIVATIVES)]
    if shapes := casimir_shapes(tower, leading_coefficients(H1)):
        searches.append(Ansatz(shapes, 1, 0))
    for search in searches:
        if seeds := [h for h in _casimirs(H1, search) if H0.flow(h)]:
            return seeds
    raise NoSolutionError(
        f"over Q, among {', and among '.join(search.described(H1) for search in searches)}, "
        "the second bracket has no Casimir that the first gives a flow: give a seed, or exchange the two brackets"
    )
