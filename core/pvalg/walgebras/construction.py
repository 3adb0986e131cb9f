"""A W-algebra from the inside: the data that define it, and what is asked of its table.

The table comes in two forms, `Whole` and `Covariant`, which are the two kinds of `Construction`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from random import Random
from typing import TYPE_CHECKING, ClassVar, Protocol, TypeAlias

from pvalg.differential.expression import Expression, polynomial
from pvalg.differential.scope import scope_of
from pvalg.interface.backend import Backend, Workload
from pvalg.interface.numbers import Rational, quotient
from pvalg.interface.registry import registry
from pvalg.interface.ring import Polynomial
from pvalg.lie.algebra import LieAlgebra, classification_of
from pvalg.lie.matrices import MatrixLike
from pvalg.lie.orbits import Orbit, OrbitName
from pvalg.lie.realization import Vector
from pvalg.lie.triples import AdaptedBases
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.axioms.master_formula import flipped
from pvalg.poisson.structure import LambdaBracket
from pvalg.walgebras import form, memory, size
from pvalg.walgebras.assembly import Assembly
from pvalg.walgebras.generators import Currents
from pvalg.walgebras.recurrence import Recurrence, recurrence
from pvalg.walgebras.solved import Solved
from pvalg.walgebras.solver import Parts, jets
from pvalg.walgebras.table import Storage, Table

if TYPE_CHECKING:
    from pvalg.walgebras.modular import Program

Basis: TypeAlias = list[tuple[int, Vector]]
"""Of g^f, as pairs (2δ, q) by rising δ."""
Entries: TypeAlias = Callable[[int, int], Parts]
"""The entries of a table, for i ≤ j."""


@dataclass(frozen=True, kw_only=True)
class Choices:
    """All that is chosen besides g and the form of the table. `pvalg.WAlgebra` documents them."""

    orbit: OrbitName | MatrixLike = "principal"
    c: form.ScaleLike = 1
    s: form.ShiftLike | None = None
    x: MatrixLike | None = None
    basis: Iterable[MatrixLike] | None = None
    backend: str | None = None
    check_memory: bool = True


class Construction(ABC):
    entry_name: ClassVar[str]
    """What one entry of the table is called."""
    exact_extent: ClassVar[str]
    """What else the exact verification covers, as words that follow the name of the table."""

    def __init__(self, g: LieAlgebra, choices: Choices) -> None:
        self.lie_algebra = g
        self.orbits = classification_of(g)
        self.g = self.orbits.g
        self.backend = choices.backend or self.orbits.backend
        self.checks_memory = choices.check_memory
        self.storage: Storage | None = None

        self.c = form.read_scale(self.g, choices.c)
        self.triple = self.orbits.triple(choices.orbit, choices.x)
        self.s = form.read_s(self.triple, choices.s)
        self.s_is_given = choices.s is not None and self.s != form.read_s(self.triple, "generic")
        self.centralizer = self._default_basis() if choices.basis is None else self._given_basis(choices.basis)

        self.weights = tuple(quotient(degree + 2, 2) for degree, _ in self.centralizer)
        self.names = [f"w{j + 1}" for j in range(len(self.centralizer))]
        self.current_names = [name for name, weight in zip(self.names, self.weights, strict=True) if weight == 1]
        self.odd = [name for name, (_, q) in zip(self.names, self.centralizer, strict=True) if self.g.parity(q)]
        parameters = form.parameters(self.c, self.s)
        self.algebra = DifferentialAlgebra(self.names, parameters, odd=self.odd, backend=self.backend)
        self.scope = scope_of(self.algebra)
        self.tower = self.scope.tower
        self.entries = cache(self._bracket)
        """(i, j) ↦ the whole bracket {w_i λ w_j}, in either form."""
        self.expression = cache(self._expression)
        """The same, as users get it: it is counted and printed without leaving the solver's ring."""

    # What the two forms differ in.

    def _default_basis(self) -> Basis:
        return self.triple.centralizer()

    def _given_basis(self, basis: Iterable[MatrixLike]) -> Basis:
        vectors = [self.g.read(q, f"element {k} of the basis") for k, q in enumerate(basis, 1)]
        return self.triple.checked_centralizer(vectors)

    @cached_property
    @abstractmethod
    def fields(self) -> list[int]:
        """The generators that the table is about."""

    @cached_property
    @abstractmethod
    def table(self) -> Table:
        """What is computed, stored, printed and verified."""

    @cached_property
    @abstractmethod
    def assembly(self) -> Assembly:
        """For the parts that `table` gives."""

    @abstractmethod
    def whole_brackets(self, entries: Entries) -> Callable[[int, int], Polynomial]:
        """{w_i λ w_j} for all i ≤ j, if the table had these entries."""

    @abstractmethod
    def solved(self, i: int, j: int) -> Polynomial:
        """The whole bracket of any pair, anew from the recurrence."""

    @abstractmethod
    def table_rows(self, program: Program, random: Random) -> list[list[int]]:
        """For each i of `fields`, what the whole recurrence makes the entries (i, j) at its point, by j."""

    @abstractmethod
    def checks_beside_table(self, program: Program, random: Random) -> dict[str, tuple[str, ...]]:
        """Compare what is printed beside the table with the whole recurrence: for each check, where it fails."""

    @abstractmethod
    def _upper_parts(self, i: int, j: int) -> Parts:
        """The whole bracket, for i ≤ j."""

    @cached_property
    @abstractmethod
    def _expressions(self) -> Solved:
        """For those parts."""

    @property
    @abstractmethod
    def _neutral_fields(self) -> Sequence[Rational]:
        """The weights of those of `fields` that belong to the Levi subalgebra."""

    @property
    @abstractmethod
    def _is_smallest(self) -> bool:
        """Whether there is no smaller form to advise when memory runs out."""

    # What they share.

    @property
    def has_covariant_form(self) -> bool:
        """A change of coordinate moves L only by (e|f) times the Schwarzian. In a superalgebra that may be 0."""
        return not self.triple.f or self.g.trace_form(self.triple.e, self.triple.f) != 0

    def _table_of(self, recurrence: Recurrence, storage: Storage | None) -> Table:
        backend = self.solver_backend
        return Table(recurrence, backend, storage, checks_memory=self.checks_memory, is_smallest=self._is_smallest)

    @cached_property
    def orbit(self) -> Orbit:
        return self.orbits.of_diagram(self.triple.diagram)

    @cached_property
    def bases(self) -> AdaptedBases:
        return AdaptedBases(self.triple, self.centralizer)

    @cached_property
    def recurrence(self) -> Recurrence:
        """The one for the whole brackets."""
        return recurrence(self.bases, [x for _, x in self.s])

    @cached_property
    def solver_backend(self) -> Backend:
        return registry().backend(self.backend, Workload(len(self.names), graded=True))

    @cached_property
    def currents(self) -> Currents:
        return Currents(self.bases, self.c, self.s, self.backend)

    def w(self, a: Vector) -> Expression[DifferentialAlgebra]:
        """w(a^♯)."""
        terms = [(c, self.tower.field(j)) for j, c in self.bases.project(a).items()]
        return Expression(self.algebra, self.tower.ring.linear_combination(terms))

    def _bracket(self, i: int, j: int) -> Polynomial:
        if i > j:
            return flipped(self.tower, self.entries(j, i), i, j)
        value = self.expression(i, j)
        with self.table.explained():
            return polynomial(value)

    def _expression(self, i: int, j: int) -> Expression[DifferentialAlgebra]:
        first, last = sorted((i, j))
        return self._expressions.in_either_order(self._upper_parts(first, last), first, last)(i, j)

    def _table_parts(self, i: int, j: int) -> Parts:
        self._require_room(self.fields, self._neutral_fields, (i, j), as_terms=True)
        with self.table.explained():
            return self.table[i, j]

    def table_entry(self, i: int, j: int) -> Polynomial:
        """{w_i λ w_j} as the table has it."""
        if i > j:
            return flipped(self.tower, self.table_entry(j, i), i, j)
        parts = self._table_parts(i, j)
        with self.table.explained():
            return self.assembly.polynomial(parts)

    @cached_property
    def pencil(self) -> tuple[LambdaBracket[DifferentialAlgebra], LambdaBracket[DifferentialAlgebra]]:
        """(H0, H1), where the bracket is H0 + z·H1."""
        (z,) = self.scope.variables(["z"])
        tower, bracket = self.tower, self.entries
        zero = tower.ring.constant(0)
        return (
            LambdaBracket(self.algebra, lambda i, j: tower.coefficients(bracket(i, j), [z]).get((0,), zero)),
            LambdaBracket(self.algebra, lambda i, j: tower.ring.partial(bracket(i, j), z)),
        )

    @cached_property
    def _neutral_weights(self) -> tuple[Rational, ...]:
        return self.orbits.neutral_weights(self.orbit)

    def room(self) -> dict[tuple[int, int], int]:
        """For each pair of the table, the number of terms that the weights allow."""
        return {(i, j): self.table.room(i, j) for i, j in self.table.pairs()}

    def require_room(self, *, as_terms: bool = False) -> None:
        """Refuse the table if its largest bracket clearly cannot fit."""
        self._require_room(self.fields, self._neutral_fields, (-1, -1), as_terms=as_terms)

    def _require_room(
        self, fields: Sequence[int], neutral_weights: Sequence[Rational], pair: tuple[int, int], *, as_terms: bool
    ) -> None:
        """Refuse one bracket, as a polynomial in these fields, if it clearly cannot fit."""
        left, right = (self.weights[j] for j in pair)
        if not self.checks_memory or left + right < 12:
            return
        variables = len(jets([degree + 2 for degree, _ in self.centralizer], fields))
        per_term = max(self.solver_backend.bytes_per_term(variables), 100 if as_terms else 0)
        needed = size.memory(neutral_weights, left, right, per_term)
        memory.require(needed, self._is_smallest)


class Constructed(Protocol):
    """A WAlgebra, to the layers below it."""

    _construction: Construction


def construction_of(W: Constructed) -> Construction:
    return W._construction  # noqa: SLF001
