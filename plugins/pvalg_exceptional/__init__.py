"""F4, E6, E7 and E8 in their smallest representations, of dimension 26, 27, 56 and 248."""

from pvalg.interface import LieType, cartan_matrix, hookimpl


def _fundamental(letter: str, rank: int, node: int) -> LieType:
    weight = [int(i == node) for i in range(1, rank + 1)]
    return LieType(f"{letter}{rank}", cartan_matrix=cartan_matrix(letter, rank), highest_weight=weight)


@hookimpl
def pvalg_lie_types() -> list[LieType]:
    return [_fundamental("F", 4, 4), _fundamental("E", 6, 1), _fundamental("E", 7, 7), _fundamental("E", 8, 8)]
