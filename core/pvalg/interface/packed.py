"""A polynomial as flat bytes, the same from every backend."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import groupby
from math import lcm
from typing import NamedTuple

from pvalg.interface.numbers import Rational


class Packed(NamedTuple):
    """The terms of a polynomial over their least common denominator.

    A monomial is `degree` little-endian 16-bit words: 1 + the number of each of its variables, repeated by
    exponent, in falling order, then zeros. Terms come in rising lexicographic order of those words.
    A numerator is `width` little-endian bytes of two's complement.
    """

    denominator: int
    degree: int
    width: int
    monomials: bytes
    numerators: bytes

    @property
    def term_count(self) -> int:
        return len(self.numerators) // self.width

    @classmethod
    def from_terms(cls, terms: Iterable[tuple[tuple[tuple[int, int], ...], Rational]]) -> Packed:
        rows = sorted(([v + 1 for v, e in reversed(monomial) for _ in range(e)], c) for monomial, c in terms)
        denominator = lcm(*{c.denominator for _, c in rows})
        numerators = [c.numerator * (denominator // c.denominator) for _, c in rows]
        degree = max((len(words) for words, _ in rows), default=0)
        width = max(((~n if n < 0 else n).bit_length() for n in numerators), default=0) // 8 + 1
        pack = struct.Struct(f"<{degree}H").pack
        return cls(
            denominator,
            degree,
            width,
            b"".join(pack(*words, *[0] * (degree - len(words))) for words, _ in rows),
            b"".join(n.to_bytes(width, "little", signed=True) for n in numerators),
        )

    def terms(self) -> Iterator[tuple[tuple[tuple[int, int], ...], Fraction]]:
        unpack = struct.Struct(f"<{self.degree}H").unpack_from
        for k in range(self.term_count):
            words = unpack(self.monomials, 2 * self.degree * k)
            numerator = int.from_bytes(self.numerators[k * self.width : (k + 1) * self.width], "little", signed=True)
            monomial = tuple((word - 1, len(list(run))) for word, run in groupby(reversed(words)) if word)
            yield monomial, Fraction(numerator, self.denominator)
