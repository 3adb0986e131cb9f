"""The generalized Drinfeld-Sokolov hierarchy of a W-algebra."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count

from pvalg.differential.expression import Expression
from pvalg.differential.integration import integrate_by_parts
from pvalg.differential.ordering import ordered_terms
from pvalg.differential.symbols import Polynomial
from pvalg.hierarchies.hierarchy import Flow, Hierarchy, restricted
from pvalg.hierarchies.resolvent import Resolvent
from pvalg.interface.numbers import Rational, quotient
from pvalg.poisson.ansatz import bidegree
from pvalg.walgebras.walgebra import WStructure


class DrinfeldSokolov(Hierarchy):
    """The flows of `W.hierarchy()`, by rising weight."""

    _starts_at_casimirs = True

    def __init__(self, walgebra: WStructure) -> None:
        super().__init__(walgebra.pencil, partial(_flows, walgebra))
        self.walgebra = walgebra
        """The W-algebra, with the s that was used."""

    def __reduce__(self) -> tuple[object, ...]:
        return DrinfeldSokolov, (self.walgebra,)

    def _currents(self) -> list[str]:
        return [name for name, weight in zip(self.walgebra._names, self.walgebra.weights, strict=True) if weight == 1]

    def reduced(self, flows: int) -> list[Flow]:
        """Dirac's reduction of the first flows: the generators of weight 1 are set to zero, if they stay zero."""
        return [restricted(flow, self._currents()) for flow in self[:flows]]


def _flows(W: WStructure) -> Iterator[Flow]:
    resolvent = Resolvent(W._tower, W._bases, W._s[0].vector)
    series = [(m, resolvent.gradients(m, a)) for m, a in resolvent.centre()]
    factors: dict[int, Rational] = {}
    for n in count():
        for number, (m, gradients) in enumerate(series):
            p = _density(W, next(gradients))
            if number not in factors:
                factors[number] = quotient(1, _simplest_coefficient(W, p))
            # The generating series obeys (H0 + z·H1) δh = 0, so the signs alternate.
            density = _for_the_form(W, W._tower.ring.scale((-1) ** n * factors[number], p))
            yield Flow(density, W.pencil[0].flow(density), quotient(m + n * resolvent.period + 2, 2), number)


def _density(W: WStructure, gradient: list[Polynomial]) -> Polynomial:
    """By Euler's theorem, Σ w_j δh/δw_j is each term of h times its degree."""
    tower, ring = W._tower, W._tower.ring
    weighted = ring.sum_of_products(zip((w._polynomial for w in W.generators), gradient, strict=True))
    normal = integrate_by_parts(tower, weighted)[1]
    return ring.from_terms({monomial: quotient(c, bidegree(tower, monomial)[0]) for monomial, c in ring.terms(normal)})


def _simplest_coefficient(W: WStructure, p: Polynomial) -> Rational:
    return min(ordered_terms(W._tower, W._tower.ring.terms(p)), key=lambda term: bidegree(W._tower, term[0]))[1]


def _for_the_form(W: WStructure, p: Polynomial) -> Expression:
    """c·h(w/c)."""
    h, c = Expression(W.algebra, p), W.algebra(W.c)
    return h if W.c == 1 else c * h.subs({w: w / c for w in W.generators})
