"""Linear algebra on SymEngine's DenseMatrix."""

from collections.abc import Sequence

from symengine import DenseMatrix, Integer

from pvalg.interface import LinearAlgebra, Row
from pvalg_symengine.numbers import from_symengine, to_symengine

_ZERO = Integer(0)


def _matrix(rows: Sequence[Row], width: int) -> DenseMatrix:
    entries = [to_symengine(row[j]) if j in row else _ZERO for row in rows for j in range(width)]
    return DenseMatrix(len(rows), width, entries)


def _rows(matrix: DenseMatrix) -> list[Row]:
    return [{j: from_symengine(entry) for j, entry in enumerate(row) if not entry.is_zero} for row in matrix.tolist()]


class SymEngineLinearAlgebra(LinearAlgebra):
    def row_reduce(self, rows: Sequence[Row], width: int) -> list[Row]:
        # SymEngine has no echelon form, and its solvers abort on a singular matrix: Gauss-Jordan on row matrices.
        echelon: dict[int, DenseMatrix] = {}
        for entries in rows:
            row = _matrix([entries], width)
            for column in entries.keys() & echelon.keys():
                row = row + echelon[column] * -row[0, column]
            pivot = next((j for j, entry in enumerate(row.tolist()[0]) if not entry.is_zero), None)
            if pivot is not None:
                row = row * (1 / row[0, pivot])
                for column, other in echelon.items():
                    if not other[0, pivot].is_zero:
                        echelon[column] = other + row * -other[0, pivot]
                echelon[pivot] = row
        return [_rows(echelon[pivot])[0] for pivot in sorted(echelon)]

    def product(self, left: Sequence[Row], right: Sequence[Row], width: int) -> list[Row]:
        return _rows(_matrix(left, len(right)) * _matrix(right, width))
