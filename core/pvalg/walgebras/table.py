"""The table of brackets {w_i λ w_j} for i ≤ j: computed on demand, or in one sweep that may be stored and shared."""

from __future__ import annotations

import pickle
import threading
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

from pvalg.differential.symbols import Polynomial
from pvalg.interface.backend import Backend, Workload
from pvalg.interface.packed import Packed
from pvalg.interface.registry import registry
from pvalg.walgebras.modular import Point
from pvalg.walgebras.recurrence import Recurrence
from pvalg.walgebras.solver import Parts, Solver

if TYPE_CHECKING:
    from concurrent.futures import Executor

PackedParts: TypeAlias = dict[tuple[int, int], Packed]


class Storage(Protocol):
    def has(self, i: int, j: int) -> bool: ...

    def load(self, i: int, j: int) -> PackedParts: ...

    def save(self, i: int, j: int, parts: PackedParts) -> None: ...


class Entry(NamedTuple):
    i: int
    j: int
    terms: int
    residue: int | None
    """The value at the sweep's point, if it has one."""
    parts: Parts
    """Empty unless the sweep was asked for the polynomials."""


class Table:
    def __init__(self, recurrence: Recurrence, backend: Backend, storage: Storage | None = None) -> None:
        self.recurrence, self.backend, self.storage = recurrence, backend, storage
        self.size = len(recurrence.weights)
        self.known: dict[tuple[int, int], Parts] = {}
        self._rows: dict[int, tuple[Iterator[tuple[int, Polynomial]], dict[int, Polynomial]]] = {}

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.recurrence, self.backend.ring())

    def compute(self, i: int, j: int) -> Parts:
        """Solve for any pair. The row stays suspended, so that a later pair of it costs only the extra levels."""
        row, values = self._rows.pop(i, (self.solver.row(i), {}))  # an interrupted row is dropped
        while j not in values:
            k, values[k] = next(row)
        if j < self.size - 1:
            self._rows[i] = row, values
        del row  # frees the last row's values before the powers of λ are made
        return self.solver.complete(i, j, values[j])

    def _pack(self, parts: Parts) -> PackedParts:
        return {key: self.solver.ring.pack(p) for key, p in parts.items()}

    def _unpack(self, packed: PackedParts) -> Parts:
        return {key: self.solver.ring.unpack(p) for key, p in packed.items()}

    def _is_stored(self, i: int, j: int) -> bool:
        return self.storage is not None and self.storage.has(i, j)

    def _obtain(self, i: int, j: int) -> Parts:
        if (i, j) in self.known:
            return self.known[i, j]
        if self.storage and self.storage.has(i, j):
            return self._unpack(self.storage.load(i, j))
        parts = self.compute(i, j)
        if self.storage:
            self.storage.save(i, j, self._pack(parts))
        return parts

    def __getitem__(self, pair: tuple[int, int]) -> Parts:
        self.known[pair] = self._obtain(*pair)
        return self.known[pair]

    def pairs(self) -> list[tuple[int, int]]:
        return [(i, j) for i in range(self.size) for j in range(i, self.size)]

    def missing(self) -> list[tuple[int, int]]:
        return [pair for pair in self.pairs() if pair not in self.known and not self._is_stored(*pair)]

    def sweep(
        self,
        keep: bool,
        point: Point | None = None,
        executor: Executor | None = None,
        finished: Callable[[int, int], None] = lambda i, j: None,
    ) -> Iterator[Entry]:
        """All entries in order, without holding on to any. `finished` hears of each as soon as it is done."""
        remote = self._distribute(executor, keep, point, finished) if executor else {}
        evaluate = point.evaluation(self.solver) if point else None
        for i, j in self.pairs():
            if (i, j) in remote:
                terms, residue, packed = remote.pop((i, j))
                yield Entry(
                    i,
                    j,
                    terms,
                    residue,
                    (self._unpack(packed) if packed else self._obtain(i, j)) if keep and terms else {},
                )
                continue
            if self.storage and not keep and not evaluate and (i, j) not in self.known and self.storage.has(i, j):
                entry = Entry(i, j, sum(p.term_count for p in self.storage.load(i, j).values()), None, {})
            else:
                entry = self._entry(i, j, self._obtain(i, j), evaluate, keep)
            finished(i, j)
            yield entry
            del entry

    def _entry(self, i: int, j: int, parts: Parts, evaluate: Callable[[Parts], int] | None, keep: bool) -> Entry:
        terms = sum(map(self.solver.ring.term_count, parts.values()))
        return Entry(i, j, terms, evaluate(parts) if evaluate else None, parts if keep else {})

    def _distribute(
        self, executor: Executor, keep: bool, point: Point | None, finished: Callable[[int, int], None]
    ) -> dict[tuple[int, int], _Result]:
        from concurrent.futures import as_completed

        rows: dict[int, list[int]] = {}
        for i, j in self.missing():
            rows.setdefault(i, []).append(j)
        # Pickled once, and opened once by each worker: it is much larger than the rest of a task.
        job, pack = pickle.dumps((self.recurrence, self.backend.name)), keep or self.storage is not None
        futures = {executor.submit(_solve_row, job, i, rows[i], pack, point): i for i in sorted(rows, reverse=True)}
        results = {}
        try:
            for future in as_completed(futures):
                i = futures.pop(future)
                for j, result in zip(rows[i], future.result(), strict=True):
                    if self.storage:
                        self.storage.save(i, j, result.packed)
                    results[i, j] = result._replace(packed={}) if self.storage else result
                    finished(i, j)
        finally:
            for future in futures:
                future.cancel()
        return results


class _Result(NamedTuple):
    terms: int
    residue: int | None
    packed: PackedParts


_worker = threading.local()


def _solve_row(job: bytes, i: int, columns: list[int], pack: bool, point: Point | None) -> list[_Result]:
    if getattr(_worker, "job", None) != job:
        recurrence, backend = pickle.loads(job)
        _worker.table, _worker.job = Table(recurrence, registry().backend(backend, Workload())), job
    table: Table = _worker.table
    evaluate = point.evaluation(table.solver) if point else None
    entries = (table._entry(i, j, table.compute(i, j), evaluate, pack) for j in columns)
    return [_Result(entry.terms, entry.residue, table._pack(entry.parts)) for entry in entries]
