"""Going through the whole table without holding it, in this process or with a task for each row."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import starmap
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from pvalg.interface.backend import Workload
from pvalg.interface.registry import registry
from pvalg.walgebras.solver import Parts
from pvalg.walgebras.symmetry import Rows
from pvalg.walgebras.table import PackedParts, Storage, Table

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from pvalg.walgebras.modular import Point

T = TypeVar("T")


class Entry(NamedTuple):
    i: int
    j: int
    terms: int
    residue: int | None
    """The value at the sweep's point, if it has one and the prime divides no denominator."""
    parts: Parts
    """Empty unless the sweep was asked to keep the polynomials."""


_Result: TypeAlias = tuple[Entry, PackedParts | None]
"""An entry without its parts; and those packed, if they are wanted and not in the store."""


def sweep(
    table: Table,
    keep: bool,
    point: Point | None = None,
    executor: Executor | None = None,
    advance: Callable[[int], None] = lambda room: None,
) -> Iterator[Entry]:
    """All entries in order. `advance` hears of the room of those that are done."""
    remote = _distribute(table, executor, keep, point, advance) if executor else {}
    visitor = _Visitor(table, keep, point)
    fields = table.recurrence.fields
    for k, i in enumerate(fields):
        if not remote and table.is_blank(i, fields[k:]):
            yield from visitor.solved_row(i, advance)
            continue
        for j in fields[k:]:
            if (i, j) in remote:
                entry, packed = remote.pop((i, j))
                if keep:
                    entry = entry._replace(parts=table.obtain(i, j) if packed is None else table.unpack(packed))
            else:
                entry = visitor.visit(i, j)
                advance(table.room(i, j))
            yield entry
            del entry  # or two brackets would be in memory at once


class _Visitor:
    def __init__(self, table: Table, keep: bool, point: Point | None) -> None:
        self._table = table
        self._keep = keep
        self._evaluate = point.evaluation(table.solver) if point else None

    @cached_property
    def _rows(self) -> Rows:
        return Rows(self._table.solver)

    def entry(self, i: int, j: int, parts: Parts) -> Entry:
        terms = sum(map(self._table.solver.ring.term_count, parts.values()))
        return Entry(i, j, terms, self._evaluate(parts) if self._evaluate else None, parts if self._keep else {})

    def solved_row(self, i: int, advance: Callable[[int], None]) -> Iterator[Entry]:
        """Most brackets of a large table may vanish, and those cost next to nothing here."""
        table = self._table
        solver, central = table.solver, table.recurrence.central[i]
        room = table.row_room(i)
        for j, value in self._rows.row(i):
            if value is solver.zero and j not in central:
                yield Entry(i, j, 0, 0, table.saved(i, j, {}))
                continue
            advance(own := table.room(i, j))
            room -= own
            yield self.entry(i, j, table.saved(i, j, solver.complete(i, j, value)))
        advance(room)

    def visit(self, i: int, j: int) -> Entry:
        if not self._keep and not self._evaluate and (packed := self._table.stored(i, j)) is not None:
            return Entry(i, j, sum(p.term_count for p in packed.values()), None, {})
        return self.entry(i, j, self._table.obtain(i, j))


def _distribute(
    table: Table, executor: Executor, keep: bool, point: Point | None, advance: Callable[[int], None]
) -> dict[tuple[int, int], _Result]:
    import pickle  # late, for a quicker start

    rows: dict[int, list[int]] = {}
    for i, j in reversed(table.missing()):  # the last rows are the longest to compute
        rows.setdefault(i, []).insert(0, j)
    # Pickled once, and opened once by each worker: it is much larger than the rest of a task.
    job = pickle.dumps((table.recurrence, table.backend.name, table.checks_memory))
    tasks = [(job, table.storage, i, columns, keep, point) for i, columns in rows.items()]
    results = {}
    for row in as_finished(executor, _solve_row, tasks):
        for entry, packed in row:
            if table.storage and packed is not None:
                table.storage.save(entry.i, entry.j, packed)
            results[entry.i, entry.j] = entry, None if table.storage else packed
            advance(table.room(entry.i, entry.j))
    return results


def as_finished(executor: Executor | None, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
    """The function's results for each tuple of arguments. Tasks that have not begun are cancelled on an error."""
    if executor is None:
        yield from starmap(function, tasks)
        return
    from concurrent.futures import as_completed

    futures = dict.fromkeys(executor.submit(function, *task) for task in tasks)
    try:
        for future in as_completed(futures):
            del futures[future]
            yield future.result()
    finally:
        for future in futures:
            future.cancel()


_worker = threading.local()


def _solve_row(
    job: bytes, storage: Storage | None, i: int, columns: list[int], keep: bool, point: Point | None
) -> list[_Result]:
    import pickle

    if getattr(_worker, "job", None) != job:
        recurrence, backend, checks_memory = pickle.loads(job)
        _worker.table = Table(recurrence, registry().backend(backend, Workload()), checks_memory=checks_memory)
        _worker.job = job
    table: Table = _worker.table
    table.storage = storage if storage and storage.is_reachable() else None
    send = table.storage is None and (keep or storage is not None)
    entries = map(partial(_Visitor(table, send, point).visit, i), columns)
    return [(entry._replace(parts={}), table.pack(entry.parts) if send else None) for entry in entries]
