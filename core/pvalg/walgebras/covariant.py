"""A W-algebra whose table leaves out the currents, the Virasoro generator L and z. `expansion.py` puts them back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import mul
from random import Random
from typing import TYPE_CHECKING

from pvalg.interface.errors import InputError
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Polynomial
from pvalg.lie.matrices import MatrixLike
from pvalg.walgebras.assembly import Assembly
from pvalg.walgebras.construction import Basis, Construction, Entries
from pvalg.walgebras.expansion import Expansion
from pvalg.walgebras.solved import Solved
from pvalg.walgebras.solver import Parts
from pvalg.walgebras.table import Table

if TYPE_CHECKING:
    from pvalg.walgebras.modular import Program


class NoCovariantFormError(InputError):
    """A survey goes on to the next orbit."""


class Covariant(Construction):
    entry_name = "covariant bracket"
    exact_extent = " and its expansion"

    def _default_basis(self) -> Basis:
        self._require_existence()
        return self.triple.primary(super()._default_basis())

    def _given_basis(self, basis: Iterable[MatrixLike]) -> Basis:
        self._require_existence()
        centralizer = super()._given_basis(basis)
        if not self.triple.is_primary(centralizer):
            raise InputError("the covariant form needs a basis that has f itself, and all else orthogonal to e")
        return centralizer

    def _require_existence(self) -> None:
        if not self.has_covariant_form:
            raise NoCovariantFormError(
                f"the orbit {self.orbit.label} of {self.g.name} has no covariant form, since (e|f) = 0 and so no "
                "change of coordinate makes L vanish: use the whole table"
            )

    @cached_property
    def fields(self) -> list[int]:
        return [j for j, (degree, q) in enumerate(self.centralizer) if degree and q != self.triple.f]

    @cached_property
    def table(self) -> Table:
        return self._table_of(self.recurrence.covariant(self.fields), self.storage)

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.scope, self.table.solver, self.c, [])

    @cached_property
    def whole_table(self) -> Table:
        """The table that this one stands for. It is not stored, and expansions are in its ring."""
        return self._table_of(self.recurrence, None)

    @cached_property
    def whole_assembly(self) -> Assembly:
        """For the parts that `expansion` gives."""
        return Assembly(self.scope, self.whole_table.solver, self.c, self.s)

    @cached_property
    def expansion(self) -> Expansion:
        return self._expansion(lambda i, j: self.table[i, j])

    def _expansion(self, entries: Entries) -> Expansion:
        return Expansion(self.bases, entries, self.table.solver, self.whole_table.solver)

    def whole_brackets(self, entries: Entries) -> Callable[[int, int], Polynomial]:
        expansion = self._expansion(entries)
        return lambda i, j: self.whole_assembly.polynomial(expansion.bracket(i, j))

    def solved(self, i: int, j: int) -> Polynomial:
        return self.whole_assembly.polynomial(self.whole_table.compute(i, j))

    def table_rows(self, program: Program, random: Random) -> list[list[int]]:
        """The table's own recurrence gives them sooner. They stand if a random combination is that of the whole one."""
        point, fields = program.point, self.fields
        units = [{i: 1} for i in fields]
        rows = point.program(self.table.recurrence, self.table.solver.ring.series_system).rows(units)
        covector = {i: random.randrange(point.prime) for i in fields}
        combined = [sum(map(mul, covector.values(), column)) % point.prime for column in zip(*rows, strict=True)]
        is_right = not fields or combined == program.row(covector, set(fields))
        return rows if is_right else program.rows(units, set(fields))

    def checks_beside_table(self, program: Program, random: Random) -> dict[str, tuple[str, ...]]:
        return {"action of the currents and of L": self._wrong_action(program, random)}

    def _wrong_action(self, program: Program, random: Random) -> tuple[str, ...]:
        """The generators on which a random combination of the currents and L acts otherwise than in the recurrence."""
        point = program.point
        evaluate = point.evaluation(self.whole_table.solver)
        covector = {i: random.randrange(point.prime) for i in range(len(self.names)) if i not in self.fields}

        def value(j: int) -> int:
            actions = ((c, self.expansion.action(i, j)) for i, c in covector.items())
            return sum(c * (evaluate(parts) or 0) for c, parts in actions if parts) % point.prime

        return tuple(self.names[j] for j, expected in enumerate(program.row(covector)) if value(j) != expected)

    def _upper_parts(self, i: int, j: int) -> Parts:
        self._require_room(range(len(self.names)), self._neutral_weights, (i, j), as_terms=True)
        with self.table.explained():
            return self.expansion.bracket(i, j)

    @cached_property
    def _expressions(self) -> Solved:
        return Solved(self.algebra, self.whole_assembly, self.whole_table.solver)

    @property
    def _is_smallest(self) -> bool:
        return True

    @property
    def _neutral_fields(self) -> Sequence[Rational]:
        weights = list(self._neutral_weights)
        if self.triple.f:
            weights.remove(2)
        return weights
