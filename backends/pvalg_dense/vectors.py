"""Homogeneous polynomials as dense vectors, and the linear operations on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from math import gcd, lcm

import numpy as np

from pvalg.interface import Packed, Rational
from pvalg_dense import limbs
from pvalg_dense.counting import Grade
from pvalg_dense.layout import Array, Layout
from pvalg_dense.sparse import Sparse

_WORTH_DIVIDING = 1 << 60


@dataclass(eq=False)
class Vector:
    """(numerator/denominator) · Σ integer·monomial over all the monomials of one grade."""

    grade: Grade
    digits: Array
    bits: int
    """The integers are below 2 to this power; 0 if they are all zero."""
    numerator: int
    denominator: int
    twin: Sparse | None = None
    """The same polynomial as a dict, once it has been needed so."""

    @cached_property
    def term_count(self) -> int:
        return int(np.count_nonzero(self.support()))

    def support(self) -> Array:
        # A middle digit settles nearly every row.
        support: Array = self.digits[:, (self.bits - 1) // (2 * limbs.BITS)] != 0
        doubtful = np.flatnonzero(~support)
        support[doubtful] = np.einsum("ij->i", np.abs(self.digits.take(doubtful, axis=0))) != 0
        return support

    def scaled(self, factor: Rational) -> "Vector":
        top, bottom = self.numerator * factor.numerator, self.denominator * factor.denominator
        common = gcd(top, bottom)
        return Vector(self.grade, self.digits, self.bits, top // common, bottom // common)

    def pack(self, layout: Layout) -> Packed:
        positions = np.flatnonzero(self.support())
        content, digits, bits = limbs.without_content(self.digits.take(positions, axis=0), self.bits, 2)
        scale = self.scaled(content)
        numerators, words = limbs.to_bytes(digits, bits, scale.numerator), layout.words[self.grade].take(positions, 0)
        words = words[:, : next(k for k in reversed(range(words.shape[1])) if not k or words[:, k - 1].any())]
        return Packed(scale.denominator, words.shape[1], numerators.shape[1], words.tobytes(), numerators.tobytes())

    def evaluate(self, point: Array, prime: int) -> int:
        """The value modulo a prime, from those of the monomials."""
        shifts = np.array([[0], [17], [34]])
        parts = limbs.chunks(len(point))
        sums = limbs.weighted_sums((((point[k] >> shifts) & 0x1FFFF).astype(np.float64), self.digits[k]) for k in parts)
        total = sum(value << (17 * k) for k, value in enumerate(sums))
        return total * self.numerator * pow(self.denominator, -1, prime) % prime


def scattered(layout: Layout, grade: Grade, positions: Sequence[int] | Array, data: bytes, denominator: int) -> Vector:
    """The vector with the integers of `data`, all of one size, at the given positions."""
    rows, bits = limbs.from_bytes(data, len(data) // len(positions))
    digits = np.zeros((layout.counting.dimension(grade), rows.shape[1]), np.int32)
    digits[positions] = rows
    return Vector(grade, digits, bits, 1, denominator)


def unpacked(layout: Layout, grade: Grade, packed: Packed) -> Vector | None:
    positions = layout.counting.positions(grade, np.frombuffer(packed.monomials, "<u2").reshape(-1, packed.degree))
    return None if positions is None else scattered(layout, grade, positions, packed.numerators, packed.denominator)


def combine(
    layout: Layout, grade: Grade, groups: Mapping[int | None, Sequence[tuple[Rational, Vector]]], max_bits: int
) -> Vector | None:
    """Σ variable·(Σ c·vector), all of the given grade; None if the coefficients would be too long."""
    terms = [term for group in groups.values() for term in group]
    denominators = [c.denominator * vector.denominator for c, vector in terms]
    bottom = lcm(*set(denominators))
    factors = [c.numerator * v.numerator * (bottom // d) for (c, v), d in zip(terms, denominators, strict=True)]
    top = gcd(*factors) or 1
    factors = [n // top for n in factors]
    bits = max([n.bit_length() + v.bits for n, (_, v) in zip(factors, terms, strict=True)]) + len(terms).bit_length()
    if bits > max_bits:
        return None
    width, size = limbs.width_for(bits), layout.counting.dimension(grade)
    operands = [vector.digits for _, vector in terms]
    widths = [digits.shape[1] for digits in operands]
    matrix, starts = limbs.toeplitz(factors, widths, width), list(accumulate(widths, initial=0))
    edges, multiples = np.arange(0, size + limbs.CHUNK, limbs.CHUNK, dtype=np.int32), layout.multiples(grade)
    batches, first = [], 0
    for variable, group in groups.items():
        rows = None if variable is None else multiples[variable].positions
        bounds = [0, size] if size <= limbs.CHUNK else (edges if rows is None else rows.searchsorted(edges)).tolist()
        for a, b in _exact_batches(factors, starts, first, first + len(group)):
            batches.append((rows, bounds, operands[a:b], matrix[starts[a] : starts[b]]))
        first += len(group)
    if len(batches) > 500:  # their sum could pass 2^62
        return None

    def block(k: int, part: slice) -> Array:
        sums = np.zeros((part.stop - part.start, width), np.int64)
        for rows, bounds, operands, matrix in batches:
            if bounds[k] < bounds[k + 1]:
                source = slice(bounds[k], bounds[k + 1])
                products = np.concatenate([digits[source] for digits in operands], axis=1, dtype=np.float64) @ matrix
                places = slice(None) if rows is None else _places(rows[source], part.start)
                if isinstance(places, slice):
                    sums[places] += products.astype(np.int64)
                else:
                    sums[places] = sums.take(places, axis=0) + products.astype(np.int64)
        return limbs.carry(sums)

    result, bits = limbs.assembled(size, width, starmap(block, enumerate(limbs.chunks(size))))
    content, result, bits = limbs.without_content(result, bits, _WORTH_DIVIDING)
    return Vector(grade, result, bits, top * content, bottom).scaled(1)


def _places(rows: Array, start: int) -> slice | Array:
    first, last = int(rows[0]) - start, int(rows[-1]) - start
    return slice(first, last + 1) if last - first + 1 == len(rows) else rows - start


def _exact_batches(factors: Sequence[int], starts: Sequence[int], first: int, end: int) -> list[tuple[int, int]]:
    """The terms from `first` to `end` in runs whose sum float64 holds exactly. `starts` adds up their widths."""
    edges, products = [first], 0
    for k in range(first, end) if starts[end] - starts[first] > limbs.MAX_PRODUCTS else ():
        cost = min(limbs.width_for(factors[k].bit_length()), starts[k + 1] - starts[k])
        if products + cost > limbs.MAX_PRODUCTS:
            edges.append(k)
            products = 0
        products += cost
    return list(pairwise([*edges, end]))


class Derivation:
    """A derivation that sends variables to multiples of variables or of 1, and shifts all grades alike."""

    def __init__(self, layout: Layout, images: Mapping[int, tuple[int, int | None]], shift: Grade) -> None:
        self._layout, self._images, self.shift = layout, images, shift
        self._matrices: dict[Grade, tuple[int, list[tuple[Array, Array]]]] = {}

    def target(self, grade: Grade) -> Grade:
        return grade[0] + self.shift[0], (grade[1] + self.shift[1]) % self._layout.counting.modulus

    def _matrix(self, grade: Grade) -> tuple[int, list[tuple[Array, Array]]]:
        """The bits that it adds and, for each chunk of the result, each row's sources and their coefficients."""
        layout, target = self._layout, self.target(grade)
        size = layout.counting.dimension(target)
        used = np.zeros(size, np.uint16)
        entries = []
        for variable, multiples in layout.multiples(grade).items():
            if variable in self._images:
                factor, image = self._images[variable]
                rows = np.arange(size) if image is None else layout.multiples(target)[image].positions
                slots = used.take(rows)
                used[rows] = slots + 1
                entries.append((rows, slots, factor, *multiples))
        depth = max(int(used.max()), 1)
        sources, factors = np.zeros((depth, size), np.int32), np.zeros((depth, size), np.float32)
        for rows, slots, factor, positions, exponents in entries:
            places = slots * np.intp(size) + rows
            sources.reshape(-1)[places] = positions
            factors.reshape(-1)[places] = exponents * np.float32(factor)
        parts = [(slice(max(int(used[part].max()), 1)), part) for part in limbs.chunks(size)]
        growth = (depth * int(max(factors.max(), -factors.min()))).bit_length()
        return growth, [(sources[part].T.copy(), factors[part].T.copy()) for part in parts]

    def __call__(self, vector: Vector) -> Vector:
        grade = self.target(vector.grade)
        size = self._layout.counting.dimension(grade)
        if not size:
            return Vector(grade, np.zeros((0, 0), np.int32), 0, 1, 1)
        if vector.grade not in self._matrices:
            self._matrices[vector.grade] = self._matrix(vector.grade)
        growth, matrix = self._matrices[vector.grade]
        width = limbs.width_for(vector.bits + growth)
        shared = min(width, vector.digits.shape[1])

        def block(sources: Array, factors: Array) -> Array:
            sums = np.zeros((len(sources), width), np.int64)
            for start in range(0, len(sources), 512):
                rows = slice(start, start + 512)
                gathered = vector.digits.take(sources[rows], axis=0).astype(np.float64)
                sums[rows, :shared] = np.matmul(factors[rows, None].astype(np.float64), gathered)[:, 0, :shared]
            return limbs.carry(sums, growth)

        return Vector(
            grade, *limbs.assembled(size, width, starmap(block, matrix)), vector.numerator, vector.denominator
        )
