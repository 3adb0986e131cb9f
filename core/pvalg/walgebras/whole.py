"""A W-algebra whose table has every bracket of its generators, straight from the recurrence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Polynomial
from pvalg.walgebras.assembly import Assembly
from pvalg.walgebras.construction import Construction, Entries
from pvalg.walgebras.solved import Solved
from pvalg.walgebras.solver import Parts
from pvalg.walgebras.table import Table

if TYPE_CHECKING:
    from pvalg.walgebras.modular import Program


class Whole(Construction):
    entry_name = "bracket"
    exact_extent = ""

    @cached_property
    def fields(self) -> list[int]:
        return list(range(len(self.names)))

    @cached_property
    def table(self) -> Table:
        return self._table_of(self.recurrence, self.storage)

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.scope, self.table.solver, self.c, self.s)

    def whole_brackets(self, entries: Entries) -> Callable[[int, int], Polynomial]:
        return lambda i, j: self.assembly.polynomial(entries(i, j))

    def solved(self, i: int, j: int) -> Polynomial:
        return self.assembly.polynomial(self.table.compute(i, j))

    def table_rows(self, program: Program, random: Random) -> list[list[int]]:
        return program.rows([{i: 1} for i in self.fields])

    def checks_beside_table(self, program: Program, random: Random) -> dict[str, tuple[str, ...]]:
        return {}

    def _upper_parts(self, i: int, j: int) -> Parts:
        return self._table_parts(i, j)

    @cached_property
    def _expressions(self) -> Solved:
        return Solved(self.algebra, self.assembly, self.table.solver)

    @property
    def _is_smallest(self) -> bool:
        return not self.has_covariant_form

    @property
    def _neutral_fields(self) -> Sequence[Rational]:
        return self._neutral_weights
