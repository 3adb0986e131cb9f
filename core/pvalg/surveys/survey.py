"""Computing and verifying every orbit of a Lie algebra."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from time import time
from typing import TYPE_CHECKING, NamedTuple

from pvalg.api.walgebra import WAlgebra
from pvalg.documents import PathLike
from pvalg.interface.errors import InputError, LimitError
from pvalg.interface.messages import brief
from pvalg.interface.pickling import Reduced, public
from pvalg.interface.registry import chosen_backend
from pvalg.lie.algebra import LieAlgebra, LieAlgebraLike, classification_of, lie_algebra
from pvalg.lie.orbits import Orbit
from pvalg.running.processes import process_pool
from pvalg.running.progress import progress_bar
from pvalg.surveys.directory import Row, Subject, Summary, store_name
from pvalg.surveys.task import OUT_OF_TIME, Job, Outcome, Task, survey_orbit
from pvalg.walgebras.cost import cost
from pvalg.walgebras.form import ScaleLike

if TYPE_CHECKING:
    from concurrent.futures import Executor


class SurveyResult(NamedTuple):
    """What became of one orbit."""

    orbit: Orbit
    status: str
    """"verified", "failed" (a check does not hold), or "unfinished"."""
    details: str
    """The method of verification, what failed, or why the work stopped."""
    terms: int
    seconds: float
    store: Path

    def __reduce__(self) -> Reduced:
        return public("SurveyResult"), tuple(self)


def survey(
    lie_type: LieAlgebraLike,
    store: PathLike,
    *,
    c: ScaleLike = 1,
    covariant: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
    backend: str | None = None,
    check_memory: bool = True,
    progress: bool | None = None,
    report: Callable[[SurveyResult], None] = lambda result: None,
) -> list[SurveyResult]:
    """Compute and verify the W-algebra of each orbit, or its covariant form, into one store each under `store`.

    A second run does what the first one left, and then verifies the rest again. After `time_limit` seconds no new
    bracket is begun, and an earlier verdict stands if its store is unchanged. With an executor on several machines,
    they must all see the directory.
    """
    g, directory = lie_algebra(lie_type, backend), Path(store).absolute()
    backend = chosen_backend(backend or classification_of(g).backend)
    # Bad input is refused before anything is written.
    scale = WAlgebra(g, c=c, backend=backend).c
    if not isinstance(covariant, bool):
        raise InputError(f"covariant must be True or False, not {brief(covariant)}")
    results: dict[str, SurveyResult] = {}
    orbits = {orbit.label: orbit for orbit in g.orbits()}
    with ExitStack() as stack:
        pool = stack.enter_context(process_pool(jobs, executor))
        summary = Summary(directory, Subject(g.name, str(scale), covariant, _checksum(g)), list(orbits))
        earlier, mark = summary.earlier, None
        if executor is not None:
            from pvalg.running.workers import marking

            mark = stack.enter_context(marking(directory))
        # Cheap orbits go first, unless all will be done: then no worker should end with a long one.
        sign = -1 if covariant and pool and time_limit is None else 1
        order = sorted(orbits, key=lambda label: (_turn(earlier.get(label)), sign * cost(g, orbits[label], covariant)))
        deadline = None if time_limit is None else time() + time_limit
        job = Job(g, directory, scale, covariant, backend, check_memory, deadline, mark)
        has_time = time_limit is None or time_limit > 0
        tasks = [Task(job, label, earlier.get(label), has_time and label == order[0]) for label in order]
        advance = stack.enter_context(progress_bar(f"orbits of {g.name}", len(tasks), progress))
        for row, is_news in stack.enter_context(closing(_outcomes(pool, tasks))):
            summary.record(row, replace=is_news)
            label, place = row["orbit"], directory / store_name(row["orbit"])
            results[label] = SurveyResult(
                orbits[label], row["status"], row["details"], row["terms"], row["seconds"], place
            )
            report(results[label])
            advance(1)
    return [results[label] for label in orbits]


def _checksum(g: LieAlgebra) -> str:
    generators = classification_of(g).g.generators
    entries = [[(key, str(a)) for key, a in x.entries.items()] for pair in generators for x in pair]
    return hashlib.sha256(repr(entries).encode()).hexdigest()


def _turn(earlier: Row | None) -> int:
    """What is likely to get further goes first, so that runs under a time limit add up."""
    if earlier is None or earlier["details"].endswith(OUT_OF_TIME):
        return 0
    return 2 if earlier["status"] == "unfinished" else 3 if "sha256" in earlier else 1


def _outcomes(pool: Executor | None, tasks: Sequence[Task]) -> Generator[Outcome, None, None]:
    if pool is None:
        yield from map(survey_orbit, tasks)
        return
    from concurrent.futures import as_completed

    futures = {pool.submit(survey_orbit, task): task for task in tasks}
    try:
        for future in as_completed(futures):
            try:
                yield future.result()
            except LimitError as error:  # a cluster gave up on this orbit
                yield futures[future].stopped(str(error))
    finally:
        for future in futures:
            future.cancel()
