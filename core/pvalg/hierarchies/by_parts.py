"""Integration by parts for large polynomials over Q in the jets alone, in one pass over their terms.

It gives the integral and the normal form of `integrate_by_parts`. The jets are ranked by order, then by falling field,
so ∂ adds the number of fields to a rank. A monomial is an integer, whose digit at each rank is that jet's exponent.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import factorial, lcm

from pvalg.differential.tower import Kind, Symbol, Tower
from pvalg.interface.ring import Polynomial


class ByParts:
    """p = ∂(integral) + remainder, where p has no constant term."""

    def __init__(self, tower: Tower, p: Polynomial) -> None:
        self._tower, self._fields = tower, len(tower.declarations.fields)
        terms = list(tower.ring.terms(p))
        degree = max((sum([e for _, e in monomial]) for monomial, _ in terms), default=1)
        # In the basis of divided powers no step divides, so with this scale each division is exact.
        self._scale = lcm(*{c.denominator for _, c in terms}) * factorial(degree)
        self._bits = bits = degree.bit_length()
        jets = {v: tower.symbols[v] for v in tower.ring.variables(p)}
        places = {v: bits * ((jet.orders[0] + 1) * self._fields - 1 - jet.number) for v, jet in jets.items()}
        self._integral: dict[int, int] = {}
        self._remainder: dict[int, int] = {}
        self._reduce(
            {sum([e << places[v] for v, e in m]): c.numerator * (self._scale // c.denominator) for m, c in terms}
        )

    def _reduce(self, terms: dict[int, int]) -> None:
        bits, step = self._bits, self._bits * self._fields
        by_top: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for code, c in terms.items():
            by_top[(code.bit_length() - 1) // bits * bits][code] = c
        while by_top:
            top = max(by_top)
            lower = top - step
            for code, c in by_top.pop(top).items():
                if not c:
                    continue
                rest = code - (1 << top)
                if lower < 0 or rest >> lower + bits:
                    self._remainder[code] = c
                    continue
                integral, exponent = rest + (1 << lower), rest >> lower
                c = self._integral[integral] = c // (exponent + 1)
                rest -= exponent << lower
                while rest:
                    place = (rest.bit_length() - 1) // bits * bits
                    exponent, raised = rest >> place, place + step
                    rest -= exponent << place
                    by_top[raised if raised > lower else lower][integral - (1 << place) + (1 << raised)] -= c * exponent

    def _polynomial(self, terms: dict[int, int], by_degree: bool = False) -> Polynomial:
        bits, fields = self._bits, self._fields

        @cache
        def jet(rank: int) -> int:
            return self._tower.variable(Symbol(Kind.JET, fields - 1 - rank % fields, (rank // fields,)))

        def factors(code: int) -> Iterator[tuple[int, int]]:
            while code:
                rank = (code.bit_length() - 1) // bits
                exponent = code >> rank * bits
                code -= exponent << rank * bits
                yield jet(rank), exponent

        monomials = ((tuple(sorted(factors(code))), c) for code, c in terms.items())
        return self._tower.ring.from_terms(
            {m: Fraction(c, self._scale * (sum(e for _, e in m) if by_degree else 1)) for m, c in monomials}
        )

    def integral(self) -> Polynomial:
        return self._polynomial(self._integral)

    def remainder(self, by_degree: bool = False) -> Polynomial:
        """If `by_degree`, each term is divided by its degree."""
        return self._polynomial(self._remainder, by_degree)
