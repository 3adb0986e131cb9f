"""The Casimirs of a Slodowy slice, as the solutions of {w_i, C} = 0 in each weight.

This needs no matrices, and is the quickest way where the generators are few, as for a subregular orbit.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from pvalg.differential import ansatz
from pvalg.geometry.chart import Chart, weighted_powers
from pvalg.geometry.invariants import degrees
from pvalg.geometry.matrices import Square
from pvalg.interface import limits
from pvalg.interface.errors import PluginError
from pvalg.interface.ring import Monomial, Polynomial, monomial_degree

MAX_UNKNOWNS = 2_000


def solutions(chart: Chart, bracket: Square) -> Iterator[Polynomial]:
    """By rising weight. Each has the coefficient 1 at its last monomial, which the others do not have."""
    ring, tower = chart.ring, chart.tower
    fields = [ring.derivation(dict(zip(chart.variables, row, strict=True))) for row in bracket]
    found: list[Polynomial] = []
    weights = degrees(chart.W.g)
    for weight, count in Counter(weights).items():
        basis = list(map(tower.monomial, _candidates(chart, weight)))
        central = ansatz.kernel(tower, basis, [[field(p) for field in fields] for p in basis])
        products = [_product(chart, found, powers) for powers in weighted_powers(weights[: len(found)], weight)]
        old = ansatz.relations(tower, [[p] for p in (*products, *central)])
        new = [p for k, p in enumerate(central, len(products)) if k not in old]
        if len(new) != count:
            raise PluginError("a Casimir is missing: run the suites of pvalg.testing on the backend and the Lie type")
        found += new
        yield from new


def _candidates(chart: Chart, weight: int) -> list[Monomial]:
    """The generators themselves come last."""
    monomials = list(islice(chart.monomials(2 * weight, range(chart.size)), MAX_UNKNOWNS + 1))
    limits.check(len(monomials), MAX_UNKNOWNS, "the number of unknown coefficients")
    return sorted(monomials, key=lambda monomial: -monomial_degree(monomial))


def _product(chart: Chart, factors: Sequence[Polynomial], powers: Monomial) -> Polynomial:
    result = chart.ring.constant(1)
    for k, e in powers:
        result = chart.ring.multiply(result, chart.ring.power(factors[k], e))
    return result
