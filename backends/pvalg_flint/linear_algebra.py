"""Linear algebra on FLINT's fmpq_mat."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mat

from pvalg.interface import LinearAlgebra, Row


def _matrix(rows: Sequence[Row], width: int) -> fmpq_mat:
    matrix = fmpq_mat(len(rows), width)
    for i, row in enumerate(rows):
        for j, entry in row.items():
            matrix[i, j] = fmpq(entry.numerator, entry.denominator)
    return matrix


def _rows(matrix: fmpq_mat, count: int) -> list[Row]:
    return [
        {j: Fraction(int(entry.p), int(entry.q)) for j in range(matrix.ncols()) if (entry := matrix[i, j])}
        for i in range(count)
    ]


class FlintLinearAlgebra(LinearAlgebra):
    def row_reduce(self, rows: Sequence[Row], width: int) -> list[Row]:
        return _rows(*_matrix(rows, width).rref())

    def product(self, left: Sequence[Row], right: Sequence[Row], width: int) -> list[Row]:
        return _rows(_matrix(left, len(right)) * _matrix(right, width), len(left))
