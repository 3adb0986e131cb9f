"""G2 as the part of o(8) that triality fixes, with the Chevalley generators of Casati and Valeri."""

from fractions import Fraction

from pvalg.interface import LieType, hookimpl

_SHORT = (
    {(1, 2): 1, (3, 4): 1, (5, 6): 1, (7, 8): 1, (3, 5): Fraction(1, 2), (4, 6): Fraction(1, 2)},
    {(2, 1): 1, (4, 3): 1, (6, 5): 1, (8, 7): 1, (5, 3): 2, (6, 4): 2},
)
_LONG = ({(2, 3): 1, (6, 7): 1}, {(3, 2): 1, (7, 6): 1})


@hookimpl
def pvalg_lie_types() -> list[LieType]:
    return [LieType("G2", generators=[_SHORT, _LONG], matrix_size=8, signs=(1, -1, 1, -1, -1, 1, -1, 1))]
