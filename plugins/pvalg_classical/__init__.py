"""The classical Lie algebras, in the realizations of Drinfeld and Sokolov that Casati and Valeri use.

sl(n+1) is the traceless matrices. The others are the fixed points of σ(A) = −S·A^at·S, where A^at is the
transpose in the antidiagonal and S is a diagonal matrix of signs.
"""

from pvalg.interface import LieSeries, LieType, hookimpl


def _realization(name: str, size: int, positions: list[tuple[int, int]], signs: list[int] | None) -> LieType:
    """The algebra whose e_i has a 1 at the i-th position, and whatever else σ demands."""
    generators = []
    for i, j in positions:
        e = {(i, j): 1}
        if signs:
            e[size + 1 - j, size + 1 - i] = -signs[size - j] * signs[size - i]
        generators.append((e, {(column, row): entry for (row, column), entry in e.items()}))
    return LieType(name, generators=generators, matrix_size=size, signs=signs)


def _superdiagonal(count: int) -> list[tuple[int, int]]:
    return [(i, i + 1) for i in range(1, count + 1)]


def _alternating(count: int) -> list[int]:
    return [(-1) ** k for k in range(count)]


def _type_a(n: int) -> LieType:
    return _realization(f"A{n}", n + 1, _superdiagonal(n), None)


def _type_b(n: int) -> LieType:
    return _realization(f"B{n}", 2 * n + 1, _superdiagonal(n), _alternating(2 * n + 1))


def _type_c(n: int) -> LieType:
    return _realization(f"C{n}", 2 * n, _superdiagonal(n), _alternating(2 * n))


def _type_d(n: int) -> LieType:
    positions = [*_superdiagonal(n - 1), (n - 1, n + 1)]
    return _realization(f"D{n}", 2 * n, positions, _alternating(n) + _alternating(n)[::-1])


@hookimpl
def pvalg_lie_types() -> list[LieType | LieSeries]:
    return [
        LieSeries("A", _type_a, min_rank=1, matrix_names=("sl",), matrix_size=(1, 1)),
        LieSeries("B", _type_b, min_rank=2, matrix_names=("so", "o"), matrix_size=(2, 1)),
        LieSeries("C", _type_c, min_rank=2, matrix_names=("sp",), matrix_size=(2, 0)),
        LieSeries("D", _type_d, min_rank=3, matrix_names=("so", "o"), matrix_size=(2, 0)),
        # so3 and sp2 stand outside their series, so that a user's plugin may still claim those two names.
        _type_b(1),
        _type_c(1),
    ]
