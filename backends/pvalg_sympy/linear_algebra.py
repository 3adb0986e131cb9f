"""Linear algebra on SymPy's sparse DomainMatrix."""

from collections.abc import Sequence

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from pvalg.interface import LinearAlgebra, Row
from pvalg_sympy.numbers import from_domain, to_domain


def _matrix(rows: Sequence[Row], width: int) -> DomainMatrix:
    entries = {i: {j: to_domain(entry) for j, entry in row.items()} for i, row in enumerate(rows) if row}
    return DomainMatrix(entries, (len(rows), width), QQ)


def _rows(matrix: DomainMatrix) -> list[Row]:
    entries = matrix.to_dod()
    return [{j: from_domain(entry) for j, entry in entries.get(i, {}).items()} for i in range(matrix.shape[0])]


class SymPyLinearAlgebra(LinearAlgebra):
    def row_reduce(self, rows: Sequence[Row], width: int) -> list[Row]:
        echelon, pivots = _matrix(rows, width).rref()
        return _rows(echelon)[: len(pivots)]

    def product(self, left: Sequence[Row], right: Sequence[Row], width: int) -> list[Row]:
        return _rows(_matrix(left, len(right)) * _matrix(right, width))
