"""A third party's Lie type: F4 in its adjoint representation, of dimension 52."""

from pvalg.interface import LieType, hookimpl

CARTAN_MATRIX = [
    [2, -1, 0, 0],
    [-1, 2, -1, 0],
    [0, -2, 2, -1],
    [0, 0, -1, 2],
]


@hookimpl
def pvalg_lie_types() -> list[LieType]:
    return [LieType("F4adjoint", cartan_matrix=CARTAN_MATRIX, highest_weight=[1, 0, 0, 0])]
