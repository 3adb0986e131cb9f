"""`pvalg survey`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from pvalg.api import survey as surveys
from pvalg.cli.arguments import SHARED, Command, positive
from pvalg.cli.output import Status
from pvalg.interface.errors import InputError, LimitError
from pvalg.lie.algebra import LieAlgebra

if TYPE_CHECKING:
    from concurrent.futures import Executor


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install the package distributed, the extra [cluster]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise LimitError("one orbit killed its worker several times, perhaps for lack of memory") from None


def survey(options: Namespace) -> Status:
    """compute and verify the W-algebra of every orbit"""

    def report(result: surveys.SurveyResult) -> None:
        print(
            f"{result.orbit.label}: {result.status} ({result.details}), {result.terms} terms, {result.seconds} s",
            flush=True,
        )

    g = LieAlgebra(options.type, backend=options.backend)
    with _cluster(options.scheduler) if options.scheduler else nullcontext() as executor:
        results = surveys.survey(
            g,
            options.store,
            c=options.c,
            jobs=options.jobs,
            executor=executor,
            time_limit=options.time_limit,
            check_memory=not options.no_memory_check,
            report=report,
        )
    statuses = [result.status for result in results]
    print(f"{statuses.count('verified')} of {len(results)} orbits of {g.name} verified")
    return Status.FAILED if "failed" in statuses else Status.UNDECIDED if "unfinished" in statuses else Status.DONE


COMMAND = Command(
    survey,
    "type --store --c --jobs --scheduler --time-limit --no-memory-check --backend",
    (),
    ("F4 --store f4", "E7 --store e7 --scheduler tcp://127.0.0.1:8786"),
    {
        "--store": {**SHARED["--store"], "required": True},
        "--scheduler": {"metavar": "ADDRESS", "help": "run on a Dask cluster, whose workers all see DIR"},
        "--time-limit": {"type": positive, "metavar": "SECONDS", "help": "begin no new bracket after this long"},
    },
)
