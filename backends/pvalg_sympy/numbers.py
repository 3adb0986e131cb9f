"""Rationals to and from SymPy's ground domain."""

from fractions import Fraction

from sympy import QQ
from sympy.external.gmpy import MPQ

from pvalg.interface import Rational


def to_domain(value: Rational) -> MPQ:
    return QQ(value.numerator, value.denominator)


def from_domain(value: MPQ) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))
