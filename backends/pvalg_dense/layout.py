"""The lists of monomials of each grade and the index maps between them, shared by all polynomials."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pvalg_dense.counting import Counting, Grade

Array: TypeAlias = NDArray[Any]
_Blocks: TypeAlias = list[tuple[int, Array]]
"""For each last variable, the values at the quotients by it."""

_WORTH_KEEPING = 1 << 22
"""The bytes up to which the table of a whole grade is kept."""


class _Table:
    """A value for each monomial, made from its last variable and the value at the quotient by that.

    The quotients are the first monomials of a lower grade, so of most grades only a beginning is ever made.
    """

    def __init__(self, counting: Counting, at_one: Array, step: Callable[[Grade, _Blocks], Array]) -> None:
        self._counting, self._step = counting, step
        self._known = {(0, 0): (len(counting.weights), at_one)}

    def _beginning(self, grade: Grade, end: int) -> Array:
        """The values at the monomials in the variables before `end`."""
        before = self._counting.before(grade)
        done, values = self._known.get(grade, (0, None))
        if values is None or len(values) < before[end]:
            lasts = [v for v in range(done, end) if before[v] < before[v + 1]]
            new = self._step(grade, [(v, self._beginning(self._counting.times(grade, v, -1), v + 1)) for v in lasts])
            values = new if values is None else np.concatenate([values, new])
            self._known[grade] = end, values
        return values[: before[end]]

    def __getitem__(self, grade: Grade) -> Array:
        """The values at all the monomials of a grade that has some."""
        earlier = self._known.get(grade)
        values = self._beginning(grade, len(self._counting.weights))
        if values.nbytes > _WORTH_KEEPING:
            del self._known[grade]
            self._known |= {grade: earlier} if earlier else {}
        return values


class Multiples(NamedTuple):
    """The monomials of a grade that one variable divides. In this order, their quotients by it are a whole grade."""

    positions: Array
    exponents: Array


class Layout:
    def __init__(self, counting: Counting) -> None:
        self.counting = counting
        self.words = _Table(counting, np.zeros((1, 1), "<u2"), self._longer_words)
        """The monomials in the form of `Packed`, with at least one column of zeros."""
        self.multiples = cache(self._multiples)

    def _longer_words(self, grade: Grade, blocks: _Blocks) -> Array:
        words = np.zeros((sum(len(rest) for _, rest in blocks), grade[0] // self.counting.lightest + 1), "<u2")
        start = 0
        for variable, rest in blocks:
            block = words[start : start + len(rest)]
            block[:, 0], block[:, 1 : rest.shape[1] + 1] = variable + 1, rest
            start += len(rest)
        return words

    def _multiples(self, grade: Grade) -> dict[int, Multiples]:
        """For each variable that occurs in the grade."""
        words = self.words[grade]
        flat = words.reshape(-1)
        ends = np.flatnonzero(flat[1:] != flat[:-1])  # of the runs of one variable, or of zeros
        letters, ends = flat.take(ends), ends.astype(np.min_scalar_type(len(flat)))
        lengths = np.empty(len(ends), np.uint8)
        lengths[:1], lengths[1:] = ends[:1] + 1, ends[1:] - ends[:-1]
        order = letters.argsort(kind="stable")
        edges = np.bincount(letters, minlength=1).cumsum().tolist()
        order, edges = order[edges[0] :], [edge - edges[0] for edge in edges]
        exponents = lengths.take(order)
        positions = (ends // words.shape[1]).astype(np.int32).take(order)
        runs = ((v, slice(*edges[v : v + 2])) for v in range(len(edges) - 1) if edges[v] < edges[v + 1])
        return {v: Multiples(positions[run], exponents[run]) for v, run in runs}

    def values(self, point: Sequence[int], prime: int) -> Callable[[Grade], Array]:
        """The values of the monomials at a point, modulo a prime below 2^50."""

        def step(grade: Grade, blocks: _Blocks) -> Array:
            a = np.repeat(np.array([point[v] % prime for v, _ in blocks], np.int64), [len(rest) for _, rest in blocks])
            b = np.concatenate([rest for _, rest in blocks])
            # The float quotient is off by at most one, so the remainder is exact despite the overflow of a·b.
            quotient = (a.astype(np.float64) * b / prime).astype(np.int64)
            remainder: Array = (a * b - quotient * prime) % prime
            return remainder

        return _Table(self.counting, np.ones(1, np.int64), step).__getitem__
