"""Limits on input, checked before a library is called: FLINT aborts the process when it runs out of memory."""

from collections import Counter
from collections.abc import Sequence
from math import comb, prod

from pvalg.interface.errors import LimitError
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Polynomial, Ring, monomial_degree

MAX_CHARACTERS = 50_000_000
MAX_NESTING = 100
MAX_DEPTH = MAX_NESTING + 10
"""Of functions within functions in a value. A derivative or a tail is a little deeper than what was written."""
MAX_ATOMS = 100_000
MAX_EXPONENT = 10_000
MAX_ORDER = 1_000
MAX_SHIFT = 1_000
MAX_DIGITS = 50_000
MAX_TERMS = 1_000_000
_MAX_WORK = 10**10


def check(value: int, limit: int, what: str) -> None:
    if value > limit:
        raise LimitError(f"{what} is past the limit of {limit:,}")


def check_growth(terms: int, first: int, what: str) -> None:
    """For a step of a computation that began with `first` terms: results that are already large may grow."""
    check(terms, max(2 * MAX_TERMS, 10 * first), f"the number of terms on the way to {what}")


def digits(value: Rational) -> int:
    """About the number of decimal digits in the numerator or the denominator."""
    return max(value.numerator.bit_length(), value.denominator.bit_length()) * 3 // 10


def check_expansion(ring: Ring[Polynomial], factors: Sequence[tuple[Polynomial, int]]) -> int:
    """Refuse Π p^n if it is too large to expand; otherwise bound its number of terms."""
    count, length, total_degree = 1, 0, 0
    degrees: Counter[int] = Counter()
    for p, n in factors:
        check(n, MAX_EXPONENT, "the exponent")
        terms = list(ring.terms(p)) or [((), 0)]
        count *= comb(n + len(terms) - 1, n)
        length += n * (max(digits(c) for _, c in terms) + (len(terms) - 1).bit_length() // 3 + 1)
        total_degree += n * max(monomial_degree(monomial) for monomial, _ in terms)
        highest = dict(sorted(factor for monomial, _ in terms for factor in monomial))
        degrees.update({v: n * e for v, e in highest.items()})
    check(max(degrees.values(), default=0), MAX_EXPONENT, "the exponent")
    check(length, MAX_DIGITS, "the number of digits")
    if count > 1000:
        count = min(count, prod(d + 1 for d in degrees.values()), comb(len(degrees) + total_degree, total_degree))
    check(count, MAX_TERMS, "the number of terms in the expansion")
    if any(n > 1 for _, n in factors) and count * count * length > 1000 * _MAX_WORK:
        raise LimitError(f"the power is too large to expand: about {count:,} terms of {length:,} digits")
    return count


def derivative_terms(exponents: Sequence[int], order: int) -> int:
    """The number of terms in the derivative of this order of a monomial with these exponents."""
    counts = [1] + [0] * order
    for exponent in exponents:
        for part in range(1, min(exponent, order) + 1):
            for n in range(part, order + 1):
                counts[n] += counts[n - part]
            if counts[order] > MAX_TERMS:
                return counts[order]
    return counts[order]


def checked_power(ring: Ring[Polynomial], p: Polynomial, n: int) -> Polynomial:
    """p^n, where it arises within a computation. Small powers pay nothing."""
    if n > 1 and comb(n + ring.term_count(p), n) > MAX_TERMS // 100:
        check_expansion(ring, [(p, n)])
    return ring.power(p, n)


def checked_product(ring: Ring[Polynomial], p: Polynomial, q: Polynomial) -> Polynomial:
    """p·q, unless that is far past the limit: results that are already large may grow."""
    if ring.term_count(p) * ring.term_count(q) > 50 * MAX_TERMS:
        check_expansion(ring, [(p, 1), (q, 1)])
    return ring.multiply(p, q)
