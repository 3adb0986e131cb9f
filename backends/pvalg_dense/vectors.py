"""Homogeneous polynomials as dense vectors, and the linear operations on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import starmap
from math import gcd, lcm

import numpy as np

from pvalg.interface import Packed, Rational
from pvalg_dense import limbs
from pvalg_dense.layout import Array, Layout, MonomialValues

_WORTH_DIVIDING = 1 << 36


@dataclass(eq=False)
class Vector:
    """scale · Σ integer·monomial over all the monomials of one weight."""

    weight: int
    digits: Array
    bits: int
    """The integers are below 2 to this power; 0 if they are all zero."""
    scale: Fraction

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
        return Vector(self.weight, self.digits, self.bits, self.scale * factor)

    def pack(self, layout: Layout) -> Packed:
        positions = np.flatnonzero(self.support())
        content, digits, bits = limbs.without_content(self.digits.take(positions, axis=0), self.bits, 2)
        scale = self.scale * content
        numerators, words = limbs.to_bytes(digits, bits, scale.numerator), layout.words(self.weight, positions)
        return Packed(scale.denominator, words.shape[1], numerators.shape[1], words.tobytes(), numerators.tobytes())

    def evaluate(self, values: MonomialValues, prime: int) -> int:
        point, shifts = values[self.weight], np.array([[0], [17], [34]])
        parts = limbs.chunks(len(point))
        sums = limbs.weighted_sums((((point[k] >> shifts) & 0x1FFFF).astype(np.float64), self.digits[k]) for k in parts)
        total = sum(value << (17 * k) for k, value in enumerate(sums))
        return total * self.scale.numerator * pow(self.scale.denominator, -1, prime) % prime


def scattered(layout: Layout, weight: int, positions: Sequence[int] | Array, data: bytes, denominator: int) -> Vector:
    """The vector with the integers of `data`, all of one size, at the given positions."""
    rows, bits = limbs.from_bytes(data, len(data) // len(positions))
    digits = np.zeros((layout.counting.dimension(weight), rows.shape[1]), np.int32)
    digits[positions] = rows
    return Vector(weight, digits, bits, Fraction(1, denominator))


def unpacked(layout: Layout, weight: int, packed: Packed) -> Vector | None:
    positions = layout.positions(weight, np.frombuffer(packed.monomials, "<u2").reshape(-1, packed.degree))
    return None if positions is None else scattered(layout, weight, positions, packed.numerators, packed.denominator)


def combine(
    layout: Layout, weight: int, groups: Mapping[int | None, Sequence[tuple[Rational, Vector]]], max_bits: int
) -> Vector | None:
    """Σ variable·(Σ c·vector), all of the given weight; None if the coefficients would be too long."""
    scalars = {variable: [c * vector.scale for c, vector in terms] for variable, terms in groups.items()}
    flat = [scalar for group in scalars.values() for scalar in group]
    top, bottom = gcd(*(s.numerator for s in flat)), lcm(*(s.denominator for s in flat))
    whole = {
        variable: [
            (s.numerator // top * (bottom // s.denominator), vector)
            for s, (_, vector) in zip(scalars[variable], terms, strict=True)
        ]
        for variable, terms in groups.items()
    }
    bits = max(n.bit_length() + vector.bits for terms in whole.values() for n, vector in terms) + len(flat).bit_length()
    if bits > max_bits:
        return None
    width, size = limbs.width_for(bits), layout.counting.dimension(weight)
    edges = [*range(0, size, limbs.CHUNK), size]
    batches = []
    for variable, terms in whole.items():
        rows = None if variable is None else layout.product(variable, terms[0][1].weight)[0]
        bounds = edges if rows is None else np.searchsorted(rows, np.array(edges, rows.dtype)).tolist()
        for batch in _exact_batches(terms):
            matrix = np.concatenate([limbs.toeplitz(n, vector.digits.shape[1], width) for n, vector in batch])
            batches.append((rows, bounds, [vector.digits for _, vector in batch], matrix))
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
    content, result, bits = limbs.without_content(result, bits, _WORTH_DIVIDING) if bits else (1, result, 0)
    return Vector(weight, result, bits, Fraction(top * content, bottom))


def _places(rows: Array, start: int) -> slice | Array:
    first, last = int(rows[0]) - start, int(rows[-1]) - start
    return slice(first, last + 1) if last - first + 1 == len(rows) else rows - start


def _exact_batches(terms: Sequence[tuple[int, Vector]]) -> list[list[tuple[int, Vector]]]:
    """The terms in groups whose sum float64 holds exactly."""
    batches: list[list[tuple[int, Vector]]] = []
    products = limbs.MAX_PRODUCTS
    for n, vector in terms:
        cost = min(limbs.width_for(n.bit_length()), vector.digits.shape[1])
        if products + cost > limbs.MAX_PRODUCTS:
            batches.append([])
            products = 0
        batches[-1].append((n, vector))
        products += cost
    return batches


class Derivation:
    """A derivation that sends variables to multiples of variables or of 1, and shifts all weights alike."""

    def __init__(self, layout: Layout, images: Mapping[int, tuple[int, int | None]], shift: int) -> None:
        self._layout, self._images, self.shift = layout, images, shift
        self._matrices: dict[int, tuple[int, list[tuple[Array, Array]]]] = {}

    def _matrix(self, weight: int) -> tuple[int, list[tuple[Array, Array]]]:
        """The bits that it adds and, for each chunk of the result, each row's sources and their coefficients."""
        counting = self._layout.counting
        size = counting.dimension(weight + self.shift)
        used = np.zeros(size, np.uint16)
        entries = []
        for variable, (factor, image) in self._images.items():
            rest = weight - counting.weights[variable]
            if counting.dimension(rest):
                rows = np.arange(size) if image is None else self._layout.product(image, rest)[0]
                slots = used.take(rows)
                used[rows] = slots + 1
                entries.append((rows, slots, factor, *self._layout.product(variable, rest)))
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
        weight = vector.weight + self.shift
        size = self._layout.counting.dimension(weight)
        if not size:
            return Vector(weight, np.zeros((0, 0), np.int32), 0, vector.scale)
        if vector.weight not in self._matrices:
            self._matrices[vector.weight] = self._matrix(vector.weight)
        growth, matrix = self._matrices[vector.weight]
        width = limbs.width_for(vector.bits + growth)
        shared = min(width, vector.digits.shape[1])

        def block(sources: Array, factors: Array) -> Array:
            sums = np.zeros((len(sources), width), np.int64)
            for start in range(0, len(sources), 512):
                rows = slice(start, start + 512)
                gathered = vector.digits.take(sources[rows], axis=0).astype(np.float64)
                sums[rows, :shared] = np.matmul(factors[rows, None].astype(np.float64), gathered)[:, 0, :shared]
            return limbs.carry(sums, growth)

        return Vector(weight, *limbs.assembled(size, width, starmap(block, matrix)), vector.scale)
