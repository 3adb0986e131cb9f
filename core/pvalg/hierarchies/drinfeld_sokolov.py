"""The generalized Drinfeld-Sokolov hierarchy of a W-algebra."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count
from operator import methodcaller
from typing import Generic, TypeVar

from pvalg.differential.calculus import integrate_by_parts
from pvalg.differential.expression import Expression
from pvalg.differential.tower import ordered_terms
from pvalg.hierarchies.hierarchy import Flow, Hierarchy, restricted
from pvalg.hierarchies.resolvent import Resolvent
from pvalg.interface.numbers import Rational, quotient
from pvalg.interface.pickling import Reduced
from pvalg.interface.ring import Polynomial
from pvalg.poisson.ansatz import bidegree
from pvalg.walgebras.construction import Constructed, Construction, construction_of

WAlgebraT = TypeVar("WAlgebraT", bound=Constructed)
"""Always WAlgebra, which makes this class and so cannot be imported by it."""


class DrinfeldSokolov(Hierarchy, Generic[WAlgebraT]):
    """The flows of `W.hierarchy()`, by rising weight."""

    _starts_at_casimirs = True

    def __init__(self, walgebra: WAlgebraT) -> None:
        W = construction_of(walgebra)
        super().__init__(W.pencil, partial(_flows, W))
        self.walgebra = walgebra
        """The W-algebra, with the s that was used."""

    def __reduce__(self) -> Reduced:
        return methodcaller("hierarchy"), (self.walgebra,)

    def reduced(self, flows: int) -> list[Flow]:
        """Dirac's reduction of the first flows: the generators of weight 1 are set to zero, if they stay zero."""
        return [restricted(flow, currents(construction_of(self.walgebra))) for flow in self[:flows]]


def currents(W: Construction) -> list[str]:
    """The generators of weight 1."""
    return [name for name, weight in zip(W.names, W.weights, strict=True) if weight == 1]


def _flows(W: Construction) -> Iterator[Flow]:
    resolvent = Resolvent(W.tower, W.bases, W.s[0].vector)
    series = [(m, resolvent.gradients(m, a)) for m, a in resolvent.centre()]
    factors: dict[int, Rational] = {}
    for n in count():
        for number, (m, gradients) in enumerate(series):
            p = _density(W, next(gradients))
            if number not in factors:
                factors[number] = quotient(1, _simplest_coefficient(W, p))
            # The generating series obeys (H0 + z·H1) δh = 0, so the signs alternate.
            density = _for_the_form(W, W.tower.ring.scale((-1) ** n * factors[number], p))
            yield Flow(density, W.pencil[0].flow(density), quotient(m + n * resolvent.period + 2, 2), number)


def _density(W: Construction, gradient: list[Polynomial]) -> Polynomial:
    """By Euler's theorem, Σ w_j δh/δw_j is each term of h times its degree."""
    tower, ring = W.tower, W.tower.ring
    weighted = ring.sum_of_products((tower.field(j), p) for j, p in enumerate(gradient))
    normal = integrate_by_parts(tower, weighted)[1]
    return ring.from_terms({monomial: quotient(c, bidegree(tower, monomial)[0]) for monomial, c in ring.terms(normal)})


def _simplest_coefficient(W: Construction, p: Polynomial) -> Rational:
    return min(ordered_terms(W.tower, W.tower.ring.terms(p)), key=lambda term: bidegree(W.tower, term[0]))[1]


def _for_the_form(W: Construction, p: Polynomial) -> Expression:
    """c·h(w/c)."""
    h, c = Expression(W.algebra, p), W.algebra(W.c)
    return h if W.c == 1 else c * h.subs({w: w / c for w in W.algebra.fields})
