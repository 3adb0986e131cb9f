"""The matrices of the irreducible module with a given highest weight, from the Cartan matrix alone."""

from collections.abc import Sequence

from pvalg.interface.errors import LimitError
from pvalg.interface.linear_algebra import LinearAlgebra, Row, combination
from pvalg.lie.matrices import Matrix, from_entries

MAX_DIMENSION = 5000


def highest_weight_module(
    cartan: Sequence[Sequence[int]], highest: Sequence[int], linear_algebra: LinearAlgebra
) -> list[tuple[Matrix, Matrix]]:
    """The pairs (e_i, f_i), with e_i upper triangular.

    The vectors f_i·b span each level. In an irreducible module a vector is known by its images under the e_j,
    and those follow from e_j f_i = f_i e_j + δ_ij h_i.
    """
    nodes = range(len(cartan))
    weights = [tuple(highest)]
    up: list[dict[int, Row]] = [{0: {}} for _ in nodes]
    down: list[dict[int, Row]] = [{} for _ in nodes]

    def raised(j: int, i: int, b: int) -> Row:
        """e_j f_i b."""
        if i != j and not up[j][b]:
            return {}
        return combination([*((c, down[i][k]) for k, c in up[j][b].items()), (weights[b][i] * (i == j), {b: 1})])

    level = [0]
    while level:
        images = {(i, b): [raised(j, i, b) for j in nodes] for b in level for i in nodes}
        # Of several multiples of one vector the smallest is taken, which keeps the entries integers.
        candidates = sorted(images, key=lambda key: sum(c * c for row in images[key] for c in row.values()))
        dependent = linear_algebra.dependencies(
            [{(j, k): c for j in nodes for k, c in images[key][j].items()} for key in candidates]
        )
        numbers = {k: len(weights) + n for n, k in enumerate(k for k in range(len(candidates)) if k not in dependent)}
        for k, (i, b) in enumerate(candidates):
            down[i][b] = {numbers[other]: c for other, c in dependent.get(k, {k: 1}).items()}
            if k in numbers:
                weights.append(tuple(weights[b][j] - cartan[j][i] for j in nodes))
                for j in nodes:
                    up[j][numbers[k]] = images[i, b][j]
        level = list(numbers.values())
        if len(weights) > MAX_DIMENSION:
            raise LimitError(f"the module has more than {MAX_DIMENSION:,} dimensions: choose a smaller highest weight")

    def matrix(columns: dict[int, Row]) -> Matrix:
        return from_entries(
            len(weights), {(i + 1, j + 1): c for j, column in columns.items() for i, c in column.items()}
        )

    return [(matrix(up[i]), matrix(down[i])) for i in nodes]
