"""Vectors of long integers as matrices: a row holds one integer's signed digits in base 2^24, lowest first.

Digits are at most 2^23 + 2^18 in size, so a row is zero only if all its digits are. Multiplying by an integer is
a product with a Toeplitz matrix, which BLAS does in float64. That is exact: no sum has more than MAX_PRODUCTS
products of two digits, so every partial result is an integer below 2^53.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from math import gcd

import numpy as np

from pvalg_dense.layout import Array

BITS = 24
MAX_PRODUCTS = 120
CHUNK = 4096
"""Rows handled at a time, so that the work stays in the cache. With more, `weighted_sums` could pass 2^53."""
_HALF = 1 << (BITS - 1)
_BYTES = np.array([1.0, 2.0**8, 2.0**16])
_PROBES = (np.arange(1, 6 * CHUNK + 1, dtype=np.int64) ** 4 % 131071).astype(np.float64).reshape(6, CHUNK)
"""Weights for sums whose gcd is likely the vector's. Any would do, as the division is checked."""


def chunks(length: int) -> Iterator[slice]:
    return (slice(start, min(start + CHUNK, length)) for start in range(0, length, CHUNK))


def width_for(bits: int) -> int:
    """The number of digits that holds integers below 2^bits with room to spare."""
    return (bits + 2) // BITS + 1


def bit_bound(limbs: Array) -> int:
    """Every integer in the vector is below 2 to this power; 0 if all are zero."""
    for place in reversed(range(limbs.shape[1])):
        if largest := int(np.abs(limbs[:, place]).max()):
            return BITS * place + (largest + 1).bit_length()
    return 0


def assembled(length: int, width: int, blocks: Iterable[Array]) -> tuple[Array, int]:
    """The vector of these chunks, and its bit bound, which is taken while each is in the cache."""
    result, bits = np.empty((length, width), np.int32), 0
    for part, block in zip(chunks(length), blocks, strict=True):
        result[part] = block
        bits = max(bits, bit_bound(block))
    needed = -(-bits // BITS)
    return result if width <= needed + 1 else result[:, :needed].copy(), bits


def carry(sums: Array, growth: int = 38) -> Array:
    """Bring int64 digits, grown by at most so many bits, back to size: in place, and modulo base^width."""
    flat = sums.reshape(-1)
    for _ in range(1 if growth <= 18 else 2):
        high = sums + _HALF
        high >>= BITS
        sums -= high << BITS
        high[:, -1] = 0
        flat[1:] += high.reshape(-1)[:-1]
    return sums


@cache
def _diagonals(rows: int, width: int) -> Array:
    """The digit of a factor at each place of its matrix; below the diagonal, `width`."""
    shifts = np.arange(width) - np.arange(rows)[:, None]
    return np.where(shifts < 0, width, shifts)


def toeplitz(factors: Sequence[int], rows: Sequence[int], width: int) -> Array:
    """The matrix that takes integers of so many digits, side by side, to Σ factor·integer modulo base^width."""
    mask = (1 << BITS * width) - 1
    offset = mask // ((1 << BITS) - 1) * _HALF  # makes the signed digits unsigned
    data = b"".join([((n + offset) & mask | _HALF << BITS * width).to_bytes(3 * width + 3, "little") for n in factors])
    digits = np.frombuffer(data, np.uint8).reshape(-1, 3) @ _BYTES - _HALF
    places = np.concatenate([_diagonals(count, width) for count in rows])
    places += np.arange(0, len(digits), width + 1).repeat(rows)[:, None]
    matrix: Array = digits.take(places)
    return matrix


def weighted_sums(blocks: Iterable[tuple[Array, Array]]) -> list[int]:
    """Σ weights @ integers over chunks, for weights below 2^17."""
    total = sum((weights @ limbs.astype(np.float64)).astype(np.int64).astype(object) for weights, limbs in blocks)
    return [_integer(row) for row in np.asarray(total).tolist()]


def _integer(digits: Sequence[int]) -> int:
    return sum(digit << (BITS * place) for place, digit in enumerate(digits))


def without_content(limbs: Array, bits: int, at_least: int) -> tuple[int, Array, int]:
    """The gcd, the quotients by it and their bit bound; or 1 and the same integers, if the gcd is below `at_least`."""
    if 1 << bits <= at_least:
        return 1, limbs, bits
    divisor = gcd(*weighted_sums((_PROBES[:, : part.stop - part.start], limbs[part]) for part in chunks(len(limbs))))
    divisor = divisor or abs(_integer(limbs[np.flatnonzero(limbs.any(axis=1))[0]].tolist()))
    while divisor >= at_least:
        try:
            return divisor, *_quotients(limbs, bits, divisor)
        except _NotDivisibleError as error:
            divisor = gcd(divisor, *error.args)
    return 1, limbs, bits


class _NotDivisibleError(Exception):
    """Carries an integer of the vector that the divisor does not divide."""


def _quotients(limbs: Array, bits: int, divisor: int) -> tuple[Array, int]:
    """With divisor = 2^k·odd, multiply by 2^−k·base^shift/odd modulo a power of the base, and drop `shift` digits.

    If what remains is short enough, its product with the divisor agrees with the dividend as an integer too.
    """
    twos = (divisor & -divisor).bit_length() - 1
    odd, shift = divisor >> twos, -(-twos // BITS)
    kept = width_for(max(bits - divisor.bit_length() + 1, 0))
    width = shift + kept + width_for(odd.bit_length())
    matrix = toeplitz([pow(odd, -1, 1 << BITS * width) << (BITS * shift - twos)], limbs.shape[1:], width)

    def block(part: slice) -> Array:
        digits = carry((limbs[part].astype(np.float64) @ matrix).astype(np.int64))
        quotients = digits[:, shift : shift + kept].copy()
        digits[:, shift : shift + kept] = 0
        if digits.any():
            raise _NotDivisibleError(_integer(limbs[part][np.flatnonzero(digits.any(axis=1))[0]].tolist()))
        return quotients

    return assembled(len(limbs), kept, map(block, chunks(len(limbs))))


def from_bytes(data: bytes, size: int) -> tuple[Array, int]:
    """From little-endian two's complement integers of `size` bytes each."""
    rows, width = np.frombuffer(data, np.uint8).reshape(-1, size), width_for(8 * size)

    def block(part: slice) -> Array:
        padded = np.empty((len(rows[part]), 3 * width), np.int64)
        padded[:, :size], padded[:, size:] = rows[part], (rows[part, -1:] >> 7) * 255
        return carry(padded[:, ::3] + (padded[:, 1::3] << 8) + (padded[:, 2::3] << 16))

    return assembled(len(rows), width, map(block, chunks(len(rows))))


def to_bytes(limbs: Array, bits: int, factor: int) -> Array:
    """The integers times a factor, as rows of little-endian two's complement bytes, no longer than needed."""
    width = width_for(bits + factor.bit_length())
    matrix = toeplitz([factor], limbs.shape[1:], width)
    result = np.empty((len(limbs), 3 * width), np.uint8)
    for part in chunks(len(limbs)):
        digits = (matrix.T @ limbs[part].astype(np.float64).T).astype(np.int64)
        for place in range(width - 1):
            digits[place + 1] += digits[place] >> BITS
        result[part] = (
            digits.T.astype("<i4", order="C").view(np.uint8).reshape(-1, width, 4)[:, :, :3].reshape(-1, 3 * width)
        )
    size = 3 * width
    while size > 1 and (result[:, size - 1] == (result[:, size - 2] >> 7) * 255).all():
        size -= 1
    return result[:, :size]
