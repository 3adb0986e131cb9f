"""Going through the table of a W-algebra with processes, progress and verification."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pvalg import documents as doc
from pvalg.formats import tables, walgebra
from pvalg.formats.definition import title
from pvalg.formats.opening import definition
from pvalg.poisson.printed.table import chosen_notation
from pvalg.running.processes import process_pool
from pvalg.running.progress import progress_bar
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.sweep import Entry, sweep

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from pvalg.walgebras.verification import Verifier


def entries(
    W: Construction,
    keep: bool,
    verifier: Verifier | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Iterator[Entry]:
    """All the brackets in order, each shown to the verifier."""
    keep = keep or bool(verifier and verifier.is_exact)
    with (
        W.table.explained(),
        process_pool(jobs, executor) as pool,
        progress_bar(title(W), W.table.total_room(), progress) as advance,
    ):
        point = verifier.point if verifier else None
        for entry in sweep(W.table, keep, point, pool, advance=advance):
            if verifier:
                verifier.see(entry)
            yield entry
            del entry


def chunks(
    W: Construction,
    style: str,
    symmetric: bool,
    verifier: Verifier | None = None,
    jobs: int = 1,
    *,
    notation: str = "lambda",
    roots: bool = False,
) -> Iterator[str]:
    """The whole table in a format."""
    doc.require_format(style, tables.FORMATS)
    chosen = chosen_notation(W.scope.declarations, style, notation, symmetric)
    W.require_room(as_terms=style != "summary")  # before the recurrence is set up, which is slow for such a rank
    table = walgebra.table(definition(W, roots), lambda keep: entries(W, keep, verifier, jobs), chosen)
    with W.table.explained():
        return _explained(W, doc.chunks(table, style))


def _explained(W: Construction, pieces: Iterator[str]) -> Iterator[str]:
    with W.table.explained():
        yield from pieces
