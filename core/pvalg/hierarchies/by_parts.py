"""Integration by parts for large polynomials over Q in the jets alone, in one pass over their terms.

It gives the integral and the normal form of `integrate_by_parts`. The jets are ranked by order, then by falling field,
so ∂ adds the number of fields to a rank. A monomial is an integer, whose digit at each rank is that jet's exponent.
It stands for the product of its odd jets by falling rank.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import factorial, lcm

from pvalg.differential.tower import Kind, Symbol, Tower
from pvalg.interface.ring import Polynomial, monomial_degree


def _symbol(rank: int, fields: int) -> Symbol:
    return Symbol(Kind.JET, fields - 1 - rank % fields, (rank // fields,))


def _raising_sign(odd_part: int, place: int, raised: int) -> int:
    """That of taking an odd jet to the place of its derivative, past the odd jets between; 0 if that is a factor."""
    if odd_part >> raised & 1:
        return 0
    passed = (odd_part & (1 << raised) - 1) >> place + 1
    return -1 if passed.bit_count() % 2 else 1


class ByParts:
    """p = ∂(integral) + remainder, where p has no constant term."""

    def __init__(self, tower: Tower, p: Polynomial) -> None:
        self._tower = tower
        self._fields = fields = len(tower.declarations.fields)
        self._jet = cache(lambda rank: tower.variable(_symbol(rank, fields)))
        terms = list(tower.ring.terms(p))
        degree = max((monomial_degree(monomial) for monomial, _ in terms), default=1)
        # In the basis of divided powers no step divides, so with this scale each division is exact.
        self._scale = lcm(*{c.denominator for _, c in terms}) * factorial(degree)
        self._bits = bits = degree.bit_length()
        jets = {v: tower.symbols[v] for v in tower.ring.variables(p)}
        places = {v: bits * ((jet.orders[0] + 1) * fields - 1 - jet.number) for v, jet in jets.items()}
        lowest_odd = {places[v] % (bits * fields) for v in jets if v in tower.odd}
        end = max(places.values(), default=0) + 1
        self._odd = sum(1 << place for lowest in lowest_odd for place in range(lowest, end, bits * fields))
        """The product of all jets of the odd fields."""
        self._integral: dict[int, int] = {}
        self._remainder: dict[int, int] = {}
        codes = {sum([e << places[v] for v, e in m]): c.numerator * (self._scale // c.denominator) for m, c in terms}
        self._reduce(self._reordered(codes))

    def _factors(self, code: int) -> Iterator[tuple[int, int]]:
        """The variables with their exponents, by falling rank."""
        bits, jet = self._bits, self._jet
        while code:
            rank = (code.bit_length() - 1) // bits
            exponent = code >> rank * bits
            code -= exponent << rank * bits
            yield jet(rank), exponent

    def _reordered(self, terms: dict[int, int]) -> dict[int, int]:
        """From the ring's order of odd factors to ours, or back."""
        if not self._odd:
            return terms

        @cache
        def sign(odd_part: int) -> int:
            keys = [self._tower.odd[v] for v, _ in self._factors(odd_part)]
            return -1 if sum(a > b for a, b in combinations(keys, 2)) % 2 else 1

        return {code: sign(code & self._odd) * c for code, c in terms.items()}

    def _reduce(self, terms: dict[int, int]) -> None:
        bits, step, odd = self._bits, self._bits * self._fields, self._odd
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
                if lower < 0 or rest >> lower + bits or (rest & odd) >> lower:
                    self._remainder[code] = c
                    continue
                integral, exponent = rest + (1 << lower), rest >> lower
                c = self._integral[integral] = c // (exponent + 1)
                rest -= exponent << lower
                while rest:
                    place = (rest.bit_length() - 1) // bits * bits
                    exponent, raised = rest >> place, place + step
                    rest -= exponent << place
                    if odd and odd >> place & 1:
                        exponent = _raising_sign(integral & odd, place, raised)
                        if not exponent:
                            continue
                    by_top[raised if raised > lower else lower][integral - (1 << place) + (1 << raised)] -= c * exponent

    def _polynomial(self, terms: dict[int, int], by_degree: bool = False) -> Polynomial:
        monomials = ((tuple(sorted(self._factors(code))), c) for code, c in self._reordered(terms).items())
        return self._tower.ring.from_terms(
            {m: Fraction(c, self._scale * (monomial_degree(m) if by_degree else 1)) for m, c in monomials}
        )

    def integral(self) -> Polynomial:
        return self._polynomial(self._integral)

    def remainder(self, by_degree: bool = False) -> Polynomial:
        """If `by_degree`, each term is divided by its degree."""
        return self._polynomial(self._remainder, by_degree)
