"""Index maps between the lists of monomials of each weight, shared by all polynomials."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pvalg_dense.counting import Counting

Array: TypeAlias = NDArray[Any]


class _Table:
    """A value for every monomial up to some weight, all in one array so that a recursion is one gather."""

    def __init__(self, dtype: type, value_at_one: int) -> None:
        self.values: Array = np.full(1, value_at_one, dtype)
        self._starts = [0, 1]

    @property
    def next_weight(self) -> int:
        return len(self._starts) - 1

    def append(self, values: Array) -> None:
        start, end = self._starts[-1], self._starts[-1] + len(values)
        if end > len(self.values):
            grown = np.empty(2 * end, self.values.dtype)  # pages that are never written take no memory
            grown[:start] = self.values[:start]
            self.values = grown
        self.values[start:end] = values
        self._starts.append(end)

    def start(self, weight: int) -> int:
        return self._starts[weight]

    def __getitem__(self, weight: int) -> Array:
        return self.values[self._starts[weight] : self._starts[weight + 1]]


class Layout:
    def __init__(self, counting: Counting) -> None:
        self.counting = counting
        self._last = _Table(np.int32, -1)
        self._parent = _Table(np.intp, 0)  # the monomial without its last variable, as a place in a _Table
        self._products: dict[int, tuple[_Table, _Table]] = {}
        self._before: list[Array] = []

    def _extend(self, weight: int) -> None:
        while (n := self._last.next_weight) <= weight:
            before = self.before(n)
            sizes = np.diff(before)
            starts = np.array([self._last.start(max(n - own, 0)) for own in self.counting.weights])
            self._last.append(np.repeat(np.arange(len(sizes)), sizes))
            self._parent.append(np.arange(before[-1]) + np.repeat(starts - before[:-1], sizes))

    def before(self, weight: int) -> Array:
        while len(self._before) <= weight:
            self._before.append(np.array(self.counting.before(len(self._before))))
        return self._before[weight]

    def product(self, variable: int, weight: int) -> tuple[Array, Array]:
        """For each monomial m of this weight, the position of variable·m (a rising map) and its exponent there."""
        own = self.counting.weights[variable]
        if variable not in self._products:
            self._products[variable] = _Table(np.int32, self.counting.before(own)[variable]), _Table(np.uint8, 1)
        positions, exponents = self._products[variable]
        self._extend(weight)
        while (n := positions.next_weight) <= weight:
            last, parent = self._last[n], self._parent[n]
            if not len(last):
                positions.append(last)
                exponents.append(last)
                continue
            before, (low, high) = self.before(n + own), self.counting.before(n)[variable : variable + 2]
            position, exponent = before[last] + positions.values[parent], exponents.values[parent]
            position[:high] = np.arange(before[variable], before[variable] + high)
            exponent[low:high] += 1
            positions.append(position)
            exponents.append(exponent)
        return positions[weight], exponents[weight]

    def words(self, weight: int, positions: Array) -> Array:
        """The monomials at these positions, in the form of `Packed`."""
        self._extend(weight)
        places = positions + self._last.start(weight)
        columns = []
        while places.any():
            columns.append((self._last.values[places] + 1).astype("<u2"))
            places = self._parent.values[places]
        return np.array(columns, "<u2").reshape(len(columns), len(positions)).T

    def positions(self, weight: int, words: Array) -> Array | None:
        """The inverse of `words`; None unless all the monomials have this weight."""
        weights = np.array([0, *self.counting.weights])
        present = np.flatnonzero(np.bincount(words.ravel()))
        if not all(self.counting.variable_weight(word - 1) for word in present.tolist() if word):
            return None
        if (sum(weights[column] for column in words.T) != weight).any():
            return None
        self.before(weight)
        table = np.pad(np.array(self._before[: weight + 1]), ((0, 0), (1, 0)))
        left, positions = np.full(len(words), weight), np.zeros(len(words), np.intp)
        for column in words.T:
            positions += table[left, column]
            left -= weights[column]
        return positions


class MonomialValues:
    """The values of the monomials at a point, modulo a prime below 2^50."""

    def __init__(self, layout: Layout, point: Sequence[int], prime: int) -> None:
        self._layout, self._prime = layout, prime
        self._point = np.array([value % prime for value in point], np.int64)
        self._values = _Table(np.int64, 1)

    def __getitem__(self, weight: int) -> Array:
        self._layout._extend(weight)
        while (n := self._values.next_weight) <= weight:
            a, b = self._point[self._layout._last[n]], self._values.values[self._layout._parent[n]]
            # The float quotient is off by at most one, so the remainder is exact despite the overflow of a·b.
            quotient = (a.astype(np.float64) * b / self._prime).astype(np.int64)
            self._values.append((a * b - quotient * self._prime) % self._prime)
        return self._values[weight]
