"""Small or scattered polynomials, in Python's own integers.

Each variable is a prime and each monomial the product of its variables, so that multiplying monomials is one
multiplication of small integers, however many variables there are.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from math import gcd, isqrt, lcm, prod
from operator import mul
from typing import Any

from pvalg.interface import Columns, LinearMap, Monomial, Packed, Rational, Ring

_BLOCK = 12
_remembered = lru_cache(1 << 16)
"""For what depends on a monomial alone. The polynomials of a table have the same monomials over and over."""


@dataclass(slots=True, eq=False)
class Sparse:
    numerators: dict[int, int]
    denominator: int
    twin: Any = None
    """The same polynomial as a vector, once it has been needed so."""


def reduced(numerators: dict[int, int], denominator: int) -> Sparse:
    common = gcd(denominator, *numerators.values())
    if common > 1 or 0 in numerators.values():
        numerators = {code: n // common for code, n in numerators.items() if n}
    return Sparse(numerators, denominator // common)


def _sum_of_multiples(parts: Sequence[tuple[int, int, int, Sparse]]) -> Sparse:
    """Σ monomial·(numerator/denominator)·p."""
    common = lcm(*[denominator * p.denominator for _, _, denominator, p in parts])
    total: dict[int, int] = {}
    known = total.get
    for shift, numerator, denominator, p in parts:
        factor = numerator * (common // (denominator * p.denominator))
        for code, n in p.numerators.items():
            code *= shift
            total[code] = known(code, 0) + factor * n
    return reduced(total, common)


def _scaled(factor: Rational, numerators: Mapping[int, int], denominator: int) -> Sparse:
    """The integers need not be reduced, and some may be zero."""
    if not (content := gcd(*numerators.values())) or not factor:
        return Sparse({}, 1)
    top, bottom = content * factor.numerator, denominator * factor.denominator
    common = gcd(top, bottom)
    top //= common
    return Sparse({code: n // content * top for code, n in numerators.items() if n}, bottom // common)


class _Monomials(dict[int, Monomial]):
    """Products of primes, factored once."""

    def __init__(self) -> None:
        super().__init__({1: ()})
        self.primes: list[int] = []
        self._blocks: list[int] = []
        """The product of each run of primes: one gcd rules them all out."""

    def add_prime(self) -> None:
        candidates = count(self.primes[-1] + 1 if self.primes else 2)
        prime = next(
            n for n in candidates if all(gcd(n, block) == 1 for block in self._blocks[: 1 + isqrt(n) // _BLOCK])
        )
        if len(self.primes) % _BLOCK == 0:
            self._blocks.append(1)
        self._blocks[-1] *= prime
        self[prime] = ((len(self.primes), 1),)
        self.primes.append(prime)

    def __missing__(self, code: int) -> Monomial:
        """Small factors are taken out until the rest is known."""
        factors, rest, block = [], code, 0
        primes, blocks = self.primes, self._blocks
        while rest not in self:
            while gcd(rest, blocks[block]) == 1:
                block += 1
            variable = block * _BLOCK
            while rest % primes[variable]:
                variable += 1
            prime, exponent = primes[variable], 0
            while rest % prime == 0:
                rest //= prime
                exponent += 1
            factors.append((variable, exponent))
        monomial = self[code] = (*factors, *self[rest])
        return monomial


class SparseRing(Ring[Sparse]):
    def __init__(self) -> None:
        super().__init__()
        self.monomials = _Monomials()
        self._primes = self.monomials.primes
        self.odd: dict[int, int] = {}
        """The place of each odd variable in a product."""
        self._power_code = _remembered(lambda factor: self._primes[factor[0]] ** factor[1])
        self._odd_factors = _remembered(self._odd_places)
        self._words = _remembered(lambda code: Packed.words(self.monomials[code]))

    def set_odd(self, variables: Sequence[int]) -> bool:
        self.odd = {variable: place for place, variable in enumerate(variables)}
        return True

    def _odd_places(self, code: int) -> int:
        """Those of the odd factors of a monomial, as bits."""
        return sum(1 << self.odd[v] for v, _ in self.monomials[code] if v in self.odd)

    def _before(self, variable: int | None, p: Sparse) -> Sparse:
        """What the variable multiplies as an even one would, to give p·variable."""
        if variable not in self.odd:
            return p
        place, odd_factors = self.odd[variable], self._odd_factors
        terms = ((code, n, odd_factors(code) >> place) for code, n in p.numerators.items())
        return Sparse(
            {code: -n if later.bit_count() & 1 else n for code, n, later in terms if not later & 1}, p.denominator
        )

    def add_variable(self, weight: int | None = None) -> int:
        self.monomials.add_prime()
        return super().add_variable(weight)

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Sparse:
        ratios = [c.as_integer_ratio() for c in terms.values()]
        common = lcm(*{bottom for _, bottom in ratios})
        numerators = {}
        for monomial, (top, bottom) in zip(terms, ratios, strict=True):
            if top:
                numerators[prod(map(self._power_code, monomial))] = top * (common // bottom)
        return Sparse(numerators, common)

    def terms(self, p: Sparse) -> Iterable[tuple[Monomial, Rational]]:
        whole = p.denominator == 1
        return ((self.monomials[code], n if whole else Fraction(n, p.denominator)) for code, n in p.numerators.items())

    def term_count(self, p: Sparse) -> int:
        return len(p.numerators)

    def variables(self, p: Sparse) -> set[int]:
        return {variable for code in p.numerators for variable, _ in self.monomials[code]}

    def linear_combination(self, terms: Iterable[tuple[Rational, Sparse]]) -> Sparse:
        return _sum_of_multiples([(1, c.numerator, c.denominator, p) for c, p in terms])

    def combine(self, groups: Mapping[int | None, Sequence[tuple[Rational, Sparse]]]) -> Sparse:
        return _sum_of_multiples(
            [
                (
                    1 if variable is None else self._primes[variable],
                    c.numerator,
                    c.denominator,
                    self._before(variable, p),
                )
                for variable, terms in groups.items()
                for c, p in terms
            ]
        )

    def scale(self, factor: Rational, p: Sparse) -> Sparse:
        if factor.numerator == 1:
            return reduced(p.numerators, p.denominator * factor.denominator)
        return _scaled(factor, p.numerators, p.denominator)

    def linear_map(self, columns: Columns, factors: Mapping[int, Rational]) -> LinearMap[Sparse]:
        primes, odd = self._primes, self.odd

        def apply(x: Mapping[int, Sparse], rows: Container[int]) -> Iterator[tuple[int, Sparse]]:
            used = [(columns[k], p) for k, p in x.items() if k in columns]
            common = lcm(*{p.denominator for _, p in used})
            totals: dict[int, dict[int, int]] = defaultdict(dict)
            for column, p in used:
                widening, plain = common // p.denominator, p.numerators.items()
                for row, variable, factor in column:
                    if row not in rows:
                        continue
                    total = totals[row]
                    terms = self._before(variable, p).numerators.items() if variable in odd else plain
                    shift = 1 if variable is None else primes[variable]
                    factor *= widening
                    for code, n in terms:
                        code *= shift
                        total[code] = total.get(code, 0) + factor * n
            return ((row, _scaled(factors[row], totals.pop(row), common)) for row in sorted(totals))

        return apply

    def multiply(self, p: Sparse, q: Sparse) -> Sparse:
        return self.sum_of_products([(p, q)])

    def sum_of_products(self, pairs: Iterable[tuple[Sparse, Sparse]]) -> Sparse:
        ordered = (sorted(pair, key=self.term_count) for pair in pairs)
        return _sum_of_multiples([(code, n, p.denominator, q) for p, q in ordered for code, n in p.numerators.items()])

    def partial(self, p: Sparse, variable: int) -> Sparse:
        prime = self._primes[variable]
        terms = [(code, n) for code, n in p.numerators.items() if code % prime == 0]
        return reduced({code // prime: n * dict(self.monomials[code])[variable] for code, n in terms}, p.denominator)

    def derivation(self, images: Mapping[int, Sparse]) -> Callable[[Sparse], Sparse]:
        common = lcm(*[image.denominator for image in images.values()])
        whole = {v: [(m, n * (common // q.denominator)) for m, n in q.numerators.items()] for v, q in images.items()}
        monomials, primes = self.monomials, self._primes

        odd, odd_factors = self.odd, self._odd_factors

        def derive(p: Sparse) -> Sparse:
            total: dict[int, int] = {}
            known = total.get
            for code, n in p.numerators.items():
                for variable, exponent in monomials[code]:
                    if variable in whole:
                        rest = code // primes[variable]
                        for image, factor in whole[variable]:
                            if odd and odd_factors(image) & odd_factors(rest):
                                continue
                            image *= rest
                            total[image] = known(image, 0) + exponent * factor * n
            return reduced(total, common * p.denominator)

        return derive

    def collect(self, p: Sparse, variables: Collection[int]) -> dict[Monomial, Sparse]:
        groups: dict[int, dict[int, int]] = defaultdict(dict)
        for code, n in p.numerators.items():
            outer = prod([self._power_code(factor) for factor in self.monomials[code] if factor[0] in variables])
            groups[outer][code // outer] = n
        return {self.monomials[outer]: reduced(group, p.denominator) for outer, group in groups.items()}

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[Sparse], int]:
        power = cache(lambda factor: pow(values[factor[0]], factor[1], prime))
        value = _remembered(lambda code: prod(map(power, self.monomials[code])) % prime)
        inverse = _remembered(lambda denominator: pow(denominator, -1, prime))

        def evaluate(p: Sparse) -> int:
            total: int = sum(map(mul, map(value, p.numerators), p.numerators.values()))
            return total * inverse(p.denominator) % prime

        return evaluate

    def pack(self, p: Sparse) -> Packed:
        words = map(self._words, p.numerators)
        return Packed.from_words(dict(zip(words, p.numerators.values(), strict=True)), p.denominator)

    def unpack(self, packed: Packed) -> Sparse:
        prime = [1, *self._primes].__getitem__
        return Sparse({prod(map(prime, words)): n for words, n in packed.rows()}, packed.denominator)
