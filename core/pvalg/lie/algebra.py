"""A simple Lie algebra of matrices, as users meet it."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from pvalg.interface.backend import Workload
from pvalg.interface.errors import InputError, PluginError
from pvalg.interface.lie_type import LieType
from pvalg.interface.numbers import Rational
from pvalg.interface.registry import registry
from pvalg.lie.matrices import Matrix
from pvalg.lie.orbits import Classification, Orbit, OrbitList
from pvalg.lie.realization import Realization
from pvalg.lie.triples import Triple, neutral_element


def is_matrix(given: Any) -> bool:
    """Whether an orbit is given by a matrix, rather than by a name or a list of numbers."""
    rows = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(rows, list | tuple):
        return any(isinstance(row, list | tuple) for row in rows)
    if not isinstance(given, Mapping | Orbit | str | Integral):
        raise InputError(f"an orbit is given by a name, a label, a partition or a matrix, not by {given!r:.60}")
    return isinstance(given, Mapping)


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
        self._backend = backend
        self._g = Realization(self._type, registry().backend(backend, Workload()).linear_algebra())
        self._orbits = Classification(self._g)
        if self._type.signs is not None:
            if len(self._type.signs) != self.matrix_size or not set(self._type.signs) <= {1, -1}:
                raise PluginError(f"Lie type {self.name}: the signs must be {self.matrix_size} numbers ±1")
            if any(self.sigma(x) != x for pair in self._g.generators for x in pair):
                raise PluginError(f"Lie type {self.name}: σ(A) = A fails for a generator")

    @property
    def name(self) -> str:
        return self._g.name

    @property
    def rank(self) -> int:
        return self._g.roots.rank

    @property
    def dim(self) -> int:
        return self._g.dimension

    @property
    def matrix_size(self) -> int:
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

    def __contains__(self, matrix: Any) -> bool:
        return self._g.coordinates(Matrix(matrix, self.matrix_size)) is not None

    def sigma(self, matrix: Any) -> Matrix:
        """σ(A) = −S·A^at·S, for the orthogonal and symplectic algebras and G2."""
        if (signs := self._type.signs) is None:
            raise InputError(f"{self.name} has no involution σ: only the types B, C, D and G2 do")
        n, entries = self.matrix_size, Matrix(matrix, self.matrix_size).entries
        return Matrix({(n + 1 - j, n + 1 - i): -signs[n - j] * signs[n - i] * a for (i, j), a in entries.items()}, n)

    def commutator(self, a: Any, b: Any) -> Matrix:
        return Matrix(a, self.matrix_size).commutator(b)

    def form(self, a: Any, b: Any) -> Rational:
        """tr(ab)."""
        return Matrix(a, self.matrix_size)._trace_of_product(Matrix(b, self.matrix_size))

    def orbits(self) -> OrbitList:
        """All nilpotent orbits, by rising dimension."""
        return self._orbits.all

    def orbit(self, given: Any) -> Orbit:
        """The orbit with this name, label, partition or "diagram:..."; or that of a nilpotent matrix."""
        return self._orbits.of_diagram(self._triple(given).diagram) if is_matrix(given) else self._orbits.select(given)

    def representative(self, orbit: Any) -> Matrix:
        """A sparse element of the orbit, lower triangular for the built-in types."""
        return self._g.matrix(self._orbits.representative(self.orbit(orbit)))

    def _triple(self, given: Any, x: Any = None) -> Triple:
        g = self._g
        if is_matrix(given):
            f = g.read(given, "f")
            h = neutral_element(g, f) if x is None else None
        else:
            orbit = self._orbits.select(given)
            f, h = self._orbits.representative(orbit), g.cartan_element(orbit.diagram)
        return Triple(g, f, h if x is None and h is not None else g.read(Matrix(x, g.size) * 2, "x"))

    def __eq__(self, other: object) -> bool:
        return self._g.generators == other._g.generators if isinstance(other, LieAlgebra) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._g.generators))

    def __getstate__(self) -> dict[str, Any]:
        return {"lie_type": self._type, "backend": self._backend}

    def __setstate__(self, state: dict[str, Any]) -> None:
        LieAlgebra.__init__(self, **state)

    def __repr__(self) -> str:
        return f"LieAlgebra({self.name!r})"


def lie_algebra(given: str | LieType | LieAlgebra, backend: str | None) -> LieAlgebra:
    return given if isinstance(given, LieAlgebra) else LieAlgebra(given, backend=backend)
