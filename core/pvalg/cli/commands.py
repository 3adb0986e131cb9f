"""What each command does. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from enum import IntEnum
from typing import TYPE_CHECKING

from pvalg.api import survey as surveys
from pvalg.api.walgebra import WAlgebra
from pvalg.formats import hierarchy as hierarchy_format
from pvalg.formats import orbits as orbits_format
from pvalg.formats.files import replacing
from pvalg.formats.report import Report
from pvalg.formats.structure_file import read_structures
from pvalg.interface.errors import InputError, LimitError, PluginError
from pvalg.interface.registry import registry
from pvalg.lie.algebra import LieAlgebra
from pvalg.poisson.verification import Verification
from pvalg.walgebras.verification import Verifier

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    CLOSED_PIPE = 141


def _write(options: Namespace, chunks: Iterable[str]) -> None:
    with nullcontext(sys.stdout) if options.output in (None, "-") else replacing(options.output) as file:
        file.writelines(chunks)
        file.flush()


def _reported(verification: Verification) -> Status:
    print(verification, file=sys.stderr)
    return Status.DONE if verification else Status.FAILED


def walg(options: Namespace) -> Status:
    """the lambda-brackets of a W-algebra"""
    W = WAlgebra(
        options.type,
        options.orbit,
        c=options.c,
        backend=options.backend,
        store=options.store,
        check_memory=not options.no_memory_check,
    )
    verifier = Verifier(W) if options.verify else None
    _write(options, W._chunks(options.format, options.symmetric, verifier, options.jobs))
    return _reported(verifier.result()) if verifier else Status.DONE


def check(options: Namespace) -> Status:
    """whether the structures in a file are Poisson, and compatible"""
    report = Report(read_structures(options.file, backend=options.backend))
    _write(options, report.chunks(options.format))
    return {True: Status.DONE, False: Status.FAILED, None: Status.UNDECIDED}[report.verdict]


def hierarchy(options: Namespace) -> Status:
    """the Drinfeld-Sokolov hierarchy of a W-algebra"""
    found = WAlgebra(options.type, options.orbit, c=options.c, backend=options.backend).hierarchy()
    zero = found._currents() if options.reduce else []
    flows = found.reduced(options.flows) if zero else found[: options.flows]
    _write(options, hierarchy_format.chunks(found.walgebra, flows, options.format, zero))
    return _reported(found.verify(options.flows)) if options.verify else Status.DONE


def orbits(options: Namespace) -> Status:
    """the nilpotent orbits of a Lie algebra"""
    _write(options, orbits_format.chunks(LieAlgebra(options.type, backend=options.backend).orbits(), options.format))
    return Status.DONE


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


def plugins(options: Namespace) -> Status:
    """the backends and Lie types that are installed"""
    for plugin in registry().plugins:
        print(f"{plugin.name} ({plugin.origin})" + (f": failed to load: {plugin.failure}" if plugin.failure else ""))
        for backend in plugin.backends:
            missing = ", ".join(backend.missing_modules())
            print(f"  backend {backend.name}" + f" (unusable: {missing} is not installed)" * bool(missing))
        for lie_type in plugin.lie_types:
            print(f"  Lie type {lie_type.describe()}")
    if conflicts := registry().conflicts():
        raise PluginError("; ".join(conflicts))
    return Status.DONE
