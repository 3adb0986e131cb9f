"""Sparse square matrices over Q."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from pvalg.differential.trees import sympy_translator
from pvalg.interface.errors import InputError
from pvalg.interface.linear_algebra import combination
from pvalg.interface.numbers import Rational, quotient, rational

_MAX_SHOWN_SIZE = 14


class Matrix:
    """An immutable matrix, from a list of rows or from {(row, column): entry}. Rows and columns count from 1.

    >>> Matrix([[0, 1], [0, 0]]) @ Matrix({(2, 1): "1/2"}, size=2)
    Matrix({(1, 1): '1/2'}, size=2)
    """

    _entries: dict[tuple[int, int], Rational]
    __array_ufunc__ = None

    def __init__(self, entries: Any, size: int | None = None) -> None:
        if isinstance(entries, Matrix):
            own, entries = entries.size, entries._entries
        elif isinstance(entries, Mapping):
            if size is None:
                raise InputError("a matrix given by its entries needs a size")
            own = size
        else:
            rows = entries.tolist() if hasattr(entries, "tolist") else entries
            if not isinstance(rows, list | tuple) or not all(
                isinstance(r, list | tuple) and len(r) == len(rows) for r in rows
            ):
                raise InputError("a matrix must be a square list of rows, or a dict {(row, column): entry}")
            own, entries = len(rows), {(i, j): a for i, row in enumerate(rows, 1) for j, a in enumerate(row, 1)}
        if size not in (None, own):
            raise InputError(f"the matrix is {own}×{own}, but {size}×{size} is needed")
        for key in entries:
            if (
                not isinstance(key, tuple)
                or len(key) != 2
                or not all(isinstance(k, int) and 1 <= k <= own for k in key)
            ):
                raise InputError(f"{key!r:.60} is no position (row, column) between 1 and {own}")
        self._size: int = own
        self._entries = {key: a for key, value in entries.items() if (a := rational(value, "a matrix entry"))}

    @classmethod
    def _of(cls, size: int, entries: dict[tuple[int, int], Rational]) -> Matrix:
        matrix = cls.__new__(cls)
        matrix._size, matrix._entries = size, entries
        return matrix

    @classmethod
    def _combination(cls, size: int, terms: Iterable[tuple[Rational, Matrix]]) -> Matrix:
        return cls._of(size, combination((c, matrix._entries) for c, matrix in terms))

    @property
    def size(self) -> int:
        return self._size

    @property
    def entries(self) -> dict[tuple[int, int], Rational]:
        """The non-zero entries, row by row."""
        return dict(sorted(self._entries.items()))

    @cached_property
    def _rows(self) -> dict[int, dict[int, Rational]]:
        rows: dict[int, dict[int, Rational]] = {}
        for (i, j), a in self._entries.items():
            rows.setdefault(i, {})[j] = a
        return rows

    def __getitem__(self, position: tuple[int, int]) -> Rational:
        if not all(1 <= k <= self._size for k in position):
            raise IndexError(f"rows and columns count from 1 to {self._size}")
        return self._entries.get(position, 0)

    def __add__(self, other: Any) -> Matrix:
        if isinstance(other, int) and other == 0:  # so that sum() works
            return self
        return Matrix._combination(self._size, [(1, self), (1, self._same_size(other))])

    __radd__ = __add__

    def __sub__(self, other: Any) -> Matrix:
        return Matrix._combination(self._size, [(1, self), (-1, self._same_size(other))])

    def __neg__(self) -> Matrix:
        return self * -1

    def __mul__(self, factor: Any) -> Matrix:
        if isinstance(factor, Matrix):
            raise InputError("the product of matrices is written a @ b")
        return Matrix._combination(self._size, [(rational(factor, "a factor"), self)])

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> Matrix:
        if not (value := rational(divisor, "a divisor")):
            raise InputError("division by zero")
        return self if value == 1 else self * quotient(1, value)

    def __matmul__(self, other: Any) -> Matrix:
        rows = self._same_size(other)._rows
        product: dict[tuple[int, int], Rational] = defaultdict(int)
        for (i, k), a in self._entries.items():
            if k in rows:
                for j, b in rows[k].items():
                    product[i, j] += a * b
        return Matrix._of(self._size, {key: a for key, a in product.items() if a})

    def commutator(self, other: Any) -> Matrix:
        b = self._same_size(other)
        return self @ b - b @ self

    def _same_size(self, other: Any) -> Matrix:
        return other if isinstance(other, Matrix) and other._size == self._size else Matrix(other, self._size)

    def _trace_of_product(self, other: Matrix) -> Rational:
        return quotient(sum(a * other._entries.get((j, i), 0) for (i, j), a in self._entries.items()), 1)

    def _ratio(self, other: Matrix) -> Rational | None:
        """The c with self = c·other, for a non-zero other."""
        key, a = next(iter(other._entries.items()))
        c = quotient(self._entries.get(key, 0), a)
        return c if (self == other * c if c else not self) else None

    def __bool__(self) -> bool:
        return bool(self._entries)

    def __eq__(self, other: object) -> bool:
        return (
            (self._size, self._entries) == (other._size, other._entries)
            if isinstance(other, Matrix)
            else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def tolist(self) -> list[list[Rational]]:
        return [[self[i, j] for j in range(1, self._size + 1)] for i in range(1, self._size + 1)]

    def to_sympy(self) -> Any:
        translator = sympy_translator()
        return translator.export_matrix([[translator.export(("number", a)) for a in row] for row in self.tolist()])

    def __repr__(self) -> str:
        entries = {key: a if a.denominator == 1 else str(a) for key, a in self.entries.items()}
        return f"Matrix({entries}, size={self._size})"

    def _repr_latex_(self) -> str | None:
        if self._size > _MAX_SHOWN_SIZE:
            return None
        return (
            "$\\begin{pmatrix}" + " \\\\ ".join(" & ".join(map(str, row)) for row in self.tolist()) + "\\end{pmatrix}$"
        )
