"""Computing and verifying every orbit of a Lie algebra."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from pathlib import Path
from time import monotonic, time
from typing import TYPE_CHECKING, Any, NamedTuple

from pvalg.api import runs
from pvalg.api.processes import process_pool
from pvalg.api.progress import progress_bar
from pvalg.api.walgebra import WAlgebra
from pvalg.formats.files import PathLike, replacing
from pvalg.interface.errors import LimitError, StoreError
from pvalg.interface.lie_type import LieType
from pvalg.interface.pickling import Reduced, public
from pvalg.lie.algebra import LieAlgebra, classification_of, lie_algebra
from pvalg.lie.orbits import Orbit
from pvalg.walgebras import size
from pvalg.walgebras.construction import construction_of
from pvalg.walgebras.form import ScaleLike
from pvalg.walgebras.sweep import as_finished
from pvalg.walgebras.verification import Verifier

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SUMMARY = "survey.json"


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


def _survey_orbit(
    g: LieAlgebra, orbit: Orbit, store: Path, deadline: float | None, options: dict[str, Any]
) -> SurveyResult:
    start, terms = monotonic(), 0

    def result(status: str, details: str) -> SurveyResult:
        return SurveyResult(orbit, status, details, terms, round(monotonic() - start, 1), store)

    try:
        if deadline and time() > deadline:
            return result("unfinished", "out of time")
        W = construction_of(WAlgebra(g, orbit, store=store, **options))
        W.require_room()
        verifier = Verifier(W)
        for entry in runs.entries(W, False, verifier, progress=False):
            terms += entry.terms
            if deadline and time() > deadline and entry.i < len(W.weights) - 1:
                return result("unfinished", "out of time")
        verification = verifier.result()
    except (LimitError, MemoryError) as error:
        return result("unfinished", str(error) or "out of memory")
    failures = ", ".join(name for name, cases in verification.checks.items() if cases)
    return result("failed", failures) if failures else result("verified", verification.method)


def _cost(g: LieAlgebra, orbit: Orbit) -> float:
    """A guess, for the order of work only. Each dimension of the centralizer's torus thins the monomials out."""
    top, torus = orbit.weights[-1], g.rank - len(classification_of(g).roots(orbit))
    terms = size.bracket_terms(size.monomial_counts(orbit.weights, 2 * top), top, top)
    return float(terms * orbit.weights.count(top) ** 2 / (2 * top) ** torus)


def _directory_name(orbit: Orbit) -> str:
    return re.sub(r"[^\w+~-]", lambda match: {"'": "p", ",": "-", ":": "-"}.get(match[0], ""), orbit.label)


def survey(
    lie_type: str | LieType | LieAlgebra,
    store: PathLike,
    *,
    c: ScaleLike = 1,
    jobs: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
    backend: str | None = None,
    check_memory: bool = True,
    progress: bool | None = None,
    report: Callable[[SurveyResult], None] = lambda result: None,
) -> list[SurveyResult]:
    """Compute and verify the W-algebra of each orbit, cheapest first, into one store each under `store`.

    A second run reads what the first one finished, and verifies it again. After `time_limit` seconds no new
    bracket is begun. With an executor on several machines, they must all see the directory.
    """
    g, directory = lie_algebra(lie_type, backend), Path(store).absolute()
    _claim(directory, g.name)
    deadline = None if time_limit is None else time() + time_limit
    options = {"c": c, "backend": backend, "check_memory": check_memory}
    orbits = sorted(g.orbits(), key=lambda orbit: _cost(g, orbit))
    tasks = [(g, orbit, directory / _directory_name(orbit), deadline, options) for orbit in orbits]
    results: dict[Orbit, SurveyResult] = {}
    with process_pool(jobs, executor) as pool, progress_bar(f"orbits of {g.name}", len(tasks), progress) as advance:
        for result in as_finished(pool, _survey_orbit, tasks):
            results[result.orbit] = result
            _write_summary(directory, g.name, [results[orbit] for orbit in g.orbits() if orbit in results])
            report(result)
            advance(1)
    return [results[orbit] for orbit in g.orbits()]


def _claim(directory: Path, name: str) -> None:
    try:
        directory.mkdir(parents=True, exist_ok=True)
        found = json.loads((directory / _SUMMARY).read_bytes())["lie_type"] if (directory / _SUMMARY).exists() else None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StoreError(f"cannot use {directory / _SUMMARY}: {error}") from None
    if found not in (None, name):
        raise StoreError(f"{directory} holds a survey of {found}, not of {name}: use another directory")


def _write_summary(directory: Path, name: str, results: list[SurveyResult]) -> None:
    rows = [result._asdict() | {"orbit": result.orbit.label, "store": result.store.name} for result in results]
    with replacing(directory / _SUMMARY) as file:
        json.dump({"format": 1, "lie_type": name, "results": rows}, file, indent=1)
