"""Rationals to and from SymPy's ground domain."""

from fractions import Fraction
from typing import Any

from sympy import QQ

from pvalg.interface import Rational


def to_domain(value: Rational) -> Any:
    return QQ(value.numerator, value.denominator)


def from_domain(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))
