"""Small or scattered polynomials, in Python's own integers.

Each variable is a prime and each monomial the product of its variables, so that multiplying monomials is one
multiplication of small integers, however many variables there are.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, takewhile
from math import gcd, lcm, prod
from typing import Any

from pvalg.interface import Monomial, Packed, Rational, Ring


@dataclass(slots=True, eq=False)
class Sparse:
    numerators: dict[int, int]
    denominator: int
    twin: Any = None
    """The same polynomial as a vector, once it has been needed so."""


def _reduced(numerators: dict[int, int], denominator: int) -> Sparse:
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
    return _reduced(total, common)


class _Monomials(dict[int, Monomial]):
    """Products of primes, factored once."""

    def __init__(self) -> None:
        super().__init__({1: ()})
        self.primes: list[int] = []

    def add_prime(self) -> None:
        for n in count(self.primes[-1] + 1 if self.primes else 2):
            if all(n % p for p in takewhile(lambda p: p * p <= n, self.primes)):  # noqa: B023
                self[n] = ((len(self.primes), 1),)
                self.primes.append(n)
                return

    def __missing__(self, code: int) -> Monomial:
        factors, rest = [], code
        for variable, prime in enumerate(self.primes):
            if rest % prime == 0:
                exponent = 0
                while rest % prime == 0:
                    rest, exponent = rest // prime, exponent + 1
                factors.append((variable, exponent))
                if rest in self:
                    break
        monomial = self[code] = (*factors, *self[rest])
        return monomial


class SparseRing(Ring[Sparse]):
    def __init__(self) -> None:
        super().__init__()
        self.monomials = _Monomials()
        self._primes = self.monomials.primes

    def add_variable(self, weight: int | None = None) -> int:
        self.monomials.add_prime()
        return super().add_variable(weight)

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Sparse:
        common = lcm(*{c.denominator for c in terms.values()})
        numerators = {}
        for monomial, c in terms.items():
            if c:
                code = prod([self._primes[v] ** e for v, e in monomial])
                numerators[code] = c.numerator * (common // c.denominator)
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
                (1 if variable is None else self._primes[variable], c.numerator, c.denominator, p)
                for variable, terms in groups.items()
                for c, p in terms
            ]
        )

    def multiply(self, p: Sparse, q: Sparse) -> Sparse:
        return self.sum_of_products([(p, q)])

    def sum_of_products(self, pairs: Iterable[tuple[Sparse, Sparse]]) -> Sparse:
        ordered = (sorted(pair, key=self.term_count) for pair in pairs)
        return _sum_of_multiples([(code, n, p.denominator, q) for p, q in ordered for code, n in p.numerators.items()])

    def partial(self, p: Sparse, variable: int) -> Sparse:
        prime = self._primes[variable]
        terms = [(code, n) for code, n in p.numerators.items() if code % prime == 0]
        return _reduced({code // prime: n * dict(self.monomials[code])[variable] for code, n in terms}, p.denominator)

    def derivation(self, images: Mapping[int, Sparse]) -> Callable[[Sparse], Sparse]:
        common = lcm(*[image.denominator for image in images.values()])
        whole = {v: [(m, n * (common // q.denominator)) for m, n in q.numerators.items()] for v, q in images.items()}
        monomials, primes = self.monomials, self._primes

        def derive(p: Sparse) -> Sparse:
            total: dict[int, int] = {}
            known = total.get
            for code, n in p.numerators.items():
                for variable, exponent in monomials[code]:
                    if variable in whole:
                        for image, factor in whole[variable]:
                            image *= code // primes[variable]
                            total[image] = known(image, 0) + exponent * factor * n
            return _reduced(total, common * p.denominator)

        return derive

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[Sparse], int]:
        def evaluate(p: Sparse) -> int:
            total = 0
            for code, n in p.numerators.items():
                for variable, exponent in self.monomials[code]:
                    n *= values[variable] if exponent == 1 else pow(values[variable], exponent, prime)
                total += n
            return total * pow(p.denominator, -1, prime) % prime

        return evaluate

    def pack(self, p: Sparse) -> Packed:
        monomials = map(self.monomials.__getitem__, p.numerators)
        return Packed.from_numerators(zip(monomials, p.numerators.values(), strict=True), p.denominator)

    def unpack(self, packed: Packed) -> Sparse:
        prime = [1, *self._primes].__getitem__
        return Sparse({prod(map(prime, words)): n for words, n in packed.rows()}, packed.denominator)
