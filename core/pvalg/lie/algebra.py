"""A simple Lie algebra of matrices, as users meet it."""

import copyreg
from typing import Any

from pvalg.interface.backend import Workload
from pvalg.interface.errors import InputError, PluginError
from pvalg.interface.lie_type import LieType
from pvalg.interface.numbers import Rational
from pvalg.interface.pickling import Reduced, public
from pvalg.interface.registry import registry
from pvalg.lie.matrices import Matrix, MatrixLike, trace_of_product
from pvalg.lie.orbits import Classification, Orbit, OrbitList, OrbitName, is_matrix
from pvalg.lie.realization import Realization


class LieAlgebra:
    """A split simple Lie algebra, by name ("B3", "so7", "sl(3)") or from a LieType.

    >>> g = LieAlgebra("sl2")
    >>> g.commutator(g.E(1, 2), g.E(2, 1))
    Matrix({(1, 1): 1, (2, 2): -1}, size=2)
    """

    def __init__(self, lie_type: str | LieType, *, backend: str | None = None) -> None:
        if not isinstance(lie_type, str | LieType):
            raise InputError(f"a Lie type is a name such as 'B3' or a LieType, not {lie_type!r:.60}")
        self._type = registry().lie_type(lie_type) if isinstance(lie_type, str) else lie_type
        self._g = Realization(self._type, registry().backend(backend, Workload()).linear_algebra())
        self._orbits = Classification(self._g, backend)
        if self._type.signs is not None:
            if len(self._type.signs) != self.matrix_size or not set(self._type.signs) <= {1, -1}:
                raise PluginError(f"Lie type {self.name}: the signs must be {self.matrix_size} numbers ±1")
            if any(self.sigma(x) != x for pair in self._g.generators for x in pair):
                raise PluginError(f"Lie type {self.name}: σ(A) = A fails for a generator")

    @property
    def name(self) -> str:
        """As the plugin gives it: 'B3' for so7."""
        return self._g.name

    @property
    def rank(self) -> int:
        """The dimension of a Cartan subalgebra."""
        return self._g.roots.rank

    @property
    def dim(self) -> int:
        """The dimension."""
        return self._g.dimension

    @property
    def matrix_size(self) -> int:
        """The number of rows of its matrices."""
        return self._g.size

    @property
    def cartan_matrix(self) -> list[list[int]]:
        """Entry [i][j] is α_j(h_i), with the nodes in Bourbaki's order."""
        return [list(row) for row in self._g.roots.cartan]

    @property
    def basis(self) -> dict[str, Matrix]:
        """The Chevalley basis e1, e2, ..., h1, ..., f1, ..., with the root vectors by rising height."""
        return dict(zip(self._g.names, self._g.matrices, strict=True))

    def E(self, row: int, column: int) -> Matrix:
        """The elementary matrix, counted from 1."""
        return Matrix({(row, column): 1}, self.matrix_size)

    def __contains__(self, matrix: MatrixLike) -> bool:
        return self._g.coordinates(Matrix(matrix, self.matrix_size)) is not None

    def sigma(self, matrix: MatrixLike) -> Matrix:
        """σ(A) = −S·A^at·S, for the orthogonal and symplectic algebras and G2."""
        if (signs := self._type.signs) is None:
            raise InputError(f"{self.name} has no involution σ: only the types B, C, D and G2 do")
        n, entries = self.matrix_size, Matrix(matrix, self.matrix_size).entries
        return Matrix({(n + 1 - j, n + 1 - i): -signs[n - j] * signs[n - i] * a for (i, j), a in entries.items()}, n)

    def commutator(self, a: MatrixLike, b: MatrixLike) -> Matrix:
        """[a, b]."""
        return Matrix(a, self.matrix_size).commutator(b)

    def form(self, a: MatrixLike, b: MatrixLike) -> Rational:
        """tr(ab)."""
        return trace_of_product(Matrix(a, self.matrix_size), Matrix(b, self.matrix_size))

    def orbits(self) -> OrbitList:
        """All nilpotent orbits, by rising dimension."""
        return self._orbits.all

    def orbit(self, given: OrbitName | MatrixLike) -> Orbit:
        """The orbit with this name, label, partition or "diagram:..."; or that of a nilpotent matrix."""
        return (
            self._orbits.of_diagram(self._orbits.triple(given).diagram)
            if is_matrix(given)
            else self._orbits.select(given)
        )

    def representative(self, orbit: OrbitName | MatrixLike) -> Matrix:
        """A sparse element of the orbit, lower triangular for the built-in types."""
        return self._g.matrix(self._orbits.representative(self.orbit(orbit)))

    def __eq__(self, other: object) -> bool:
        return self._g.generators == other._g.generators if isinstance(other, LieAlgebra) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._g.generators))

    def __reduce__(self) -> Reduced:
        return public("LieAlgebra", backend=self._orbits.backend), (self._type,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Released pickles call this."""
        LieAlgebra.__init__(self, **state)

    def __repr__(self) -> str:
        return f"LieAlgebra({self.name!r})"


def lie_algebra(given: str | LieType | LieAlgebra, backend: str | None) -> LieAlgebra:
    return given if isinstance(given, LieAlgebra) else LieAlgebra(given, backend=backend)


def classification_of(g: LieAlgebra) -> Classification:
    return g._orbits  # noqa: SLF001


copyreg.pickle(LieType, lambda lie_type: (public("LieType", **vars(lie_type)), ()))
