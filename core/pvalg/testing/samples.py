"""Seeded polynomials that are large in one respect at a time, and a ring that is checked as it is fed them."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement
from random import Random
from typing import Generic, NamedTuple, TypeVar

from pvalg.interface.limits import MAX_EXPONENT
from pvalg.interface.numbers import Rational
from pvalg.interface.packed import Monomial
from pvalg.interface.ring import Ring
from pvalg.testing.reference import Terms, monomial

P = TypeVar("P")

WEIGHTS = (1, 1, 2, 2, 3, 3, 4, 5)
"""Those of the first eight variables. Later ones have none."""


class CheckedRing(Generic[P]):
    """A ring, with a record of the polynomials put into it."""

    def __init__(self, ring: Ring[P]) -> None:
        self.ring, self.made = ring, list[tuple[P, Terms]]()
        assert [ring.add_variable(weight) for weight in WEIGHTS] == list(range(8))
        self._count = 8

    def __call__(self, terms: Terms) -> P:
        """The polynomial with these terms, after a sum, which lets the ring choose how to hold it."""
        self.made.append((self.ring.sum([self.ring.from_terms(terms)]), terms))
        return self.made[-1][0]

    def grow(self, count: int) -> None:
        """Add variables until there are this many."""
        while self._count < count:
            assert self.ring.add_variable() == self._count
            self._count += 1

    def agrees(self, p: P | None, terms: Terms) -> bool:
        """Assert that every way of looking at p shows these terms."""
        assert p is not None
        found = list(self.ring.terms(p))
        if dict(found) != terms:  # pytest would take minutes to compare large dicts
            raise AssertionError(_difference(dict(found), terms))
        assert all(type(c) in (int, Fraction) and all(type(n) is int for f in m for n in f) for m, c in found)
        assert self.ring.term_count(p) == len(found) == len(terms)
        assert self.ring.is_zero(p) is (not terms)
        assert self.ring.variables(p) == {v for m in terms for v, _ in m}
        return True

    def is_unchanged(self) -> bool:
        """Whether all the operands are still what they were."""
        return all(dict(self.ring.terms(p)) == terms for p, terms in self.made)


def _difference(found: Terms, expected: Terms) -> str:
    m = next(m for m in (*expected, *found) if found.get(m) != expected.get(m))
    ours, theirs = (_short(terms.get(m)) for terms in (expected, found))
    return f"the coefficient of the monomial {m} should be {ours}, and is {theirs}"


def _short(c: Rational | None) -> str:
    bits = max(c.numerator.bit_length(), c.denominator.bit_length()) if c else 0
    return "absent" if c is None else repr(c) if bits < 300 else f"a number of {bits} bits"


def number(random: Random, bits: int) -> Rational:
    """A non-zero int or Fraction whose numerator has about this many bits."""
    numerator = random.choice((-1, 1)) * (random.getrandbits(bits) | 1 << bits - 1)
    denominator = random.choice((1, 1, 1, 2, 15, 7**9, 3 ** (bits * 5 // 8)))
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def scattered(random: Random, count: int = 6, bits: int = 0, variables: tuple[int, ...] = tuple(range(8))) -> Terms:
    """Up to this many terms of low degree."""
    monomials = [monomial(*((random.choice(variables), 1) for _ in range(random.randrange(5)))) for _ in range(count)]
    return {m: number(random, bits or random.choice((2, 80))) for m in monomials}


@cache
def _monomials(weight: int) -> list[Monomial]:
    choices = (c for degree in range(weight + 1) for c in combinations_with_replacement(range(8), degree))
    return [monomial(*((v, 1) for v in c)) for c in choices if sum(WEIGHTS[v] for v in c) == weight]


def homogeneous(random: Random, weight: int, bits: int) -> Terms:
    """Nine tenths of the monomials of a weight: what a backend may keep as a dense vector."""
    return {m: number(random, bits) for m in _monomials(weight) if random.random() < 0.9}


class Sample(NamedTuple):
    """Operands for every method of a ring."""

    p: Terms
    q: Terms
    """Not zero, and short."""
    c: Rational
    variables: tuple[int, int]
    """Two different variables: those in which the sample is large, if any."""


def _special(random: Random) -> Iterator[Sample]:
    x, y = ((0, 1),), ((1, 1),)
    polynomials: list[Terms] = [{(): 1}, {(): Fraction(-2, 3)}, {x: -1}, {((0, 2), (1, 1)): 3}, {x: 1, (): 1}]
    polynomials += [{x: 1, y: 1}, {x: 1, y: -1}]
    for p in ({}, *polynomials):
        for q in polynomials:
            yield Sample(p, q, random.choice((0, 1, -1, Fraction(4, 2), Fraction(-1, 2))), (0, 1))


def _small(random: Random) -> Iterator[Sample]:
    for _ in range(8):
        first, second = random.sample(range(8), 2)
        yield Sample(scattered(random), scattered(random, 4), number(random, 70), (first, second))


def _exponents(random: Random) -> Iterator[Sample]:
    for e in (*range(2, 18), 31, 32, 63, 64, 127, 128, 255, 256, 1023, 1024, MAX_EXPONENT):
        u, v = random.sample(range(8), 2)
        p: Terms = {monomial((u, e)): number(random, 3), monomial((u, 1), (v, min(e, 300))): 1, (): 5}
        yield Sample(p, {monomial((u, e)): -2, monomial((v, 1)): 3}, 7, (u, v))


def _variables(random: Random) -> Iterator[Sample]:
    # E8 has 248 currents, each with its jets; W(sl64, 0) has 4095 generators.
    for top in (9, 24, 32, 64, 128, 256, 1024, 4096):
        some = top, top, top - 1, random.randrange(top), 0
        p = scattered(random, 4, 9, some) | {monomial((top - 1, 1), (top, 2)): 3}
        yield Sample(p, scattered(random, 2, 9, some) | {monomial((top, 1)): 1}, -3, (top, top - 1))


def _coefficients(random: Random) -> Iterator[Sample]:
    # Either side of a byte, of the machine's integers and floats, and of Python's 4300 digits.
    for bits in (7, 8, 16, 24, 31, 32, 53, 54, 63, 64, 65, 128, 1100, 15_000):
        p = scattered(random, 2, bits) | {monomial((0, 1)): 2**bits - 1, monomial((1, 2)): -(2**bits)}
        yield Sample(p, scattered(random, 2, bits), number(random, bits), (0, 1))


def _terms(random: Random) -> Iterator[Sample]:
    p = {monomial(*((v, random.randrange(4)) for v in range(8))): random.randint(1, 99) for _ in range(1100)}
    yield Sample(dict(p), {monomial((0, 1)): 1, monomial((5, 2)): -2}, 3, (2, 7))


def _graded(random: Random) -> Iterator[Sample]:
    yield Sample(homogeneous(random, 12, 30), {monomial((0, 2)): 3, monomial((2, 1)): -1}, Fraction(5, 3), (6, 7))


SIZES: dict[str, Callable[[Random], Iterator[Sample]]] = {
    "special": _special,
    "small": _small,
    "large_exponents": _exponents,
    "large_indices": _variables,
    "large_coefficients": _coefficients,
    "large_sums": _terms,
    "large_homogeneous": _graded,
}


def samples(R: CheckedRing[P], size: str) -> Iterator[Sample]:
    """The samples of one kind. The ring grows as they need, and no operand may have changed by the next one."""
    for sample in SIZES[size](Random(size)):
        R.grow(max(sample.variables) + 1)
        yield sample
        assert R.is_unchanged(), "an operation changed its operand"
        del R.made[1:]  # the first stays, and must outlive the growth of the ring
