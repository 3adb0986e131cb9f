"""Rationals to and from SymEngine, which does not take Fractions."""

from fractions import Fraction

from symengine import Expr, Integer

from pvalg.interface import Rational, integer_from_text


def _integer(n: int) -> Expr:
    # SymEngine reads long integers through str(), which Python refuses past 4300 digits.
    if n.bit_length() < 2000:
        return Integer(n)
    half = n.bit_length() // 2
    return _integer(n >> half) * Integer(2) ** half + _integer(n & ((1 << half) - 1))


def to_symengine(value: Rational) -> Expr:
    numerator = _integer(value.numerator)
    return numerator if value.denominator == 1 else numerator / _integer(value.denominator)


def from_symengine(value: Expr) -> Rational:
    numerator, _, denominator = str(value).partition("/")
    whole = integer_from_text(numerator)
    return Fraction(whole, integer_from_text(denominator)) if denominator else whole
