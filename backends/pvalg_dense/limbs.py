"""Vectors of long integers as matrices: a row holds one integer's signed digits in base 2^24, lowest first.

Digits are at most 2^23 + 2^15 in size, so a row is zero only if all its digits are. Multiplying by an integer is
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
CHUNK = 2048
"""Rows handled at a time, so that the work stays in the processor's cache."""
_HALF = 1 << (BITS - 1)


def chunks(length: int) -> Iterator[slice]:
    return (slice(start, min(start + CHUNK, length)) for start in range(0, length, CHUNK))


def width_for(bits: int) -> int:
    """The number of digits that holds integers below 2^bits with room to spare."""
    return (bits + 2) // BITS + 1


def bit_bound(limbs: Array) -> int:
    """Every integer in the vector is below 2 to this power."""
    return BITS * (limbs.shape[1] - 1) + (int(np.abs(limbs[:, -1]).max()) + 1).bit_length()


def carry(sums: Array) -> Array:
    """Bring int64 digits below 2^62 back to size, in place, modulo base^width."""
    flat = sums.reshape(-1)
    for _ in range(2):
        high = sums + _HALF
        high >>= BITS
        sums -= high << BITS
        high[:, -1] = 0
        flat[1:] += high.reshape(-1)[:-1]
    return sums


def trimmed(limbs: Array) -> Array:
    width = limbs.shape[1]
    while width and not limbs[:, width - 1].any():
        width -= 1
    return np.ascontiguousarray(limbs[:, :width])


@cache
def _diagonals(rows: int, width: int) -> Array:
    return np.arange(width) - np.arange(rows)[:, None] + rows


def toeplitz(factor: int, rows: int, width: int) -> Array:
    """The matrix that multiplies an integer of `rows` digits by `factor`, modulo base^width."""
    digits = [0] * (rows + width)
    for place in range(rows, rows + width):
        if not factor:
            break
        factor, digit = divmod(factor + _HALF, 1 << BITS)
        digits[place] = digit - _HALF
    return np.array(digits, np.float64)[_diagonals(rows, width)]


def weighted_sums(blocks: Iterable[tuple[Array, Array]]) -> list[int]:
    """Σ weights @ integers over chunks, for weights below 2^17."""
    total = sum((weights @ limbs.astype(np.float64)).astype(np.int64).astype(object) for weights, limbs in blocks)
    return [_integer(row) for row in np.asarray(total).tolist()]


def _integer(digits: Sequence[int]) -> int:
    return sum(digit << (BITS * place) for place, digit in enumerate(digits))


@cache
def _probes() -> Array:
    # Any weights would do, as the division is checked; these are as good as random.
    return (np.arange(1, 6 * CHUNK + 1, dtype=np.int64) ** 4 % 131071).astype(np.float64).reshape(6, CHUNK)


def without_content(limbs: Array, at_least: int) -> tuple[int, Array]:
    """The gcd and the quotients by it; or 1 and the same integers, if the gcd is below `at_least`."""
    divisor = gcd(*weighted_sums((_probes()[:, : part.stop - part.start], limbs[part]) for part in chunks(len(limbs))))
    divisor = divisor or _integer(limbs[np.flatnonzero(limbs[:, -1])[0]].tolist())
    while abs(divisor) >= at_least and abs(divisor) > 1:
        result = _quotients(limbs, abs(divisor))
        if not isinstance(result, int):
            return abs(divisor), result
        divisor = gcd(divisor, result)
    return 1, limbs


def _quotients(limbs: Array, divisor: int) -> Array | int:
    """The exact quotients, or an integer of the vector that the divisor does not divide.

    With divisor = 2^k·odd, multiply by 2^−k·base^shift/odd modulo a power of the base and drop `shift` digits.
    If what remains is short enough, its product with the divisor agrees with the dividend as an integer too.
    """
    twos = (divisor & -divisor).bit_length() - 1
    shift = -(-twos // BITS)
    odd, bits = divisor >> twos, bit_bound(limbs)
    kept = width_for(max(bits - divisor.bit_length() + 1, 0))
    width = shift + kept + width_for(odd.bit_length())
    matrix = toeplitz(pow(odd, -1, 1 << BITS * width) << (BITS * shift - twos), limbs.shape[1], width)
    result = np.empty((len(limbs), kept), np.int32)
    for part in chunks(len(limbs)):
        digits = carry((limbs[part].astype(np.float64) @ matrix).astype(np.int64))
        result[part] = digits[:, shift : shift + kept]
        digits[:, shift : shift + kept] = 0
        if digits.any():
            return _integer(limbs[part][np.flatnonzero(digits.any(axis=1))[0]].tolist())
    return trimmed(result)


def from_bytes(data: bytes, size: int) -> Array:
    """From little-endian two's complement integers of `size` bytes each."""
    rows = np.frombuffer(data, np.uint8).reshape(-1, size)
    width = width_for(8 * size)
    result = np.empty((len(rows), width), np.int32)
    for part in chunks(len(rows)):
        padded = np.empty((len(rows[part]), 3 * width), np.int64)
        padded[:, :size], padded[:, size:] = rows[part], (rows[part, -1:] >> 7) * 255
        result[part] = carry(padded[:, ::3] + (padded[:, 1::3] << 8) + (padded[:, 2::3] << 16))
    return trimmed(result)


def to_bytes(limbs: Array, factor: int) -> Array:
    """The integers times a factor, as rows of little-endian two's complement bytes, no longer than needed."""
    width = width_for(bit_bound(limbs) + factor.bit_length())
    matrix = toeplitz(factor, limbs.shape[1], width)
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
