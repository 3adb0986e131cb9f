"""Time, peak memory and ratios, all from one run. Each job is a process of its own.

python benchmarks/run.py                  everything but the parts e8 and surveys
python benchmarks/run.py --all
python benchmarks/run.py scaling check    only these parts
python benchmarks/run.py --against PYTHON also each job's CPU time as a multiple of that of another install

The unit is the time of the plain recurrence for principal E7, in baselines.py.
"""

import argparse
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from timing import Run, Timer, once

HERE = Path(__file__).parent
BACKENDS = ("dense", "flint", "symengine", "sympy")
TIMER = Timer()


@cache
def measure(*arguments: str) -> Run:
    is_script = not arguments[0].startswith("-")
    timer = Timer() if is_script else TIMER
    return timer.best(lambda python: once(python, *arguments))


def pvalg(*arguments: str) -> Run:
    return measure("-m", "pvalg", *arguments)


def summary(lie_type: str, *more: str) -> Run:
    return pvalg("walg", lie_type, "--format", "summary", "--jobs", "1", *more)


def baseline(method: str, lie_type: str) -> Run:
    run = measure(str(HERE / "baselines.py"), method, lie_type)
    if run.terms != summary(lie_type).terms:
        sys.exit(f"the baseline {method} has {run.terms} terms for {lie_type}, and pvalg {summary(lie_type).terms}")
    return run._replace(seconds=float(run.output.split()[-2]))


def row(label: str, run: Run, note: str = "") -> None:
    figures = f"{run.seconds:7.2f} s {run.cpu_seconds:7.2f} CPU s {run.megabytes:6.0f} MB"
    if TIMER.other:
        figures += f"  {run.ratio:4.2f} × other" if run.ratio else " " * 14
    print(f"  {label:54} {figures}  {note}", flush=True)


def units(run: Run, target: float | None = None) -> str:
    return f"{run.seconds / baseline('plain', 'E7').seconds:.2f} units" + (f", target {target}" if target else "")


def baselines() -> None:
    """The baselines' brackets alone, against the whole command"""
    for method, lie_type in (("chains", "sl6"), ("plain", "sl10"), ("plain", "E6"), ("plain", "E7")):
        slow, fast = baseline(method, lie_type), summary(lie_type)
        row(f"{lie_type}, {method}", slow)
        row(f"{lie_type}, pvalg", fast, f"{slow.seconds / fast.seconds:.1f} times as fast")
    slow, ours = measure(str(HERE / "baselines.py"), "kdv", "23"), pvalg("hierarchy", "sl2", "--flows", "23")
    flows = [line for line in ours.output.splitlines() if line.startswith("dw1/dt")]
    if slow.terms != (terms := sum(1 + line.count(" + ") + line.count(" - ") for line in flows)):
        sys.exit(f"the baseline kdv has {slow.terms} terms, and pvalg {terms}")
    slow = slow._replace(seconds=float(slow.output.split()[-2]))
    row("23 flows of KdV, recursion for KdV alone", slow)
    row("23 flows of KdV, pvalg", ours, f"{ours.seconds / slow.seconds:.1f} times as long")


def covariant() -> None:
    """The covariant form"""
    for orbit, target in (("E8", 0.25), ("D7", 0.25), ("D4", None), ("E8(a5)", None), ("E6+A1", 3)):
        run = summary("E8", "--orbit", orbit, "--covariant")
        row(f"{orbit} of E8, {run.terms} terms", run, units(run, target))
    script = "import pvalg; pvalg.WAlgebra('E7', covariant={}).bracket('w7', 'w7')"
    direct, expanded = (measure("-c", script.format(flag)) for flag in (False, True))
    row("the largest bracket of E7, directly", direct)
    row("the largest bracket of E7, by expansion", expanded, f"{expanded.seconds / direct.seconds:.1f} times as long")


def backends() -> None:
    """Each backend"""
    for lie_type, orbit in (("sl10", "principal"), ("E6", "principal"), ("F4", "A2~")):
        runs = {backend: summary(lie_type, "--orbit", orbit, "--backend", backend) for backend in BACKENDS}
        for backend, run in runs.items():
            row(f"{lie_type}, {orbit}, {backend}", run, f"{run.seconds / runs['dense'].seconds:.1f} × dense")


def scaling() -> None:
    """Time for each term of the result, after the start-up that sl2 takes"""
    for n in range(10, 17):
        run = summary(f"sl{n}")
        row(f"sl{n}, {run.terms} terms", run, f"{_seconds_a_term(run) * 1e6:.1f} µs a term")


def _seconds_a_term(run: Run) -> float:
    return (run.seconds - summary("sl2").seconds) / run.terms


def sparse() -> None:
    """The same for tables whose brackets mostly vanish"""
    for n in (20, 25, 30):
        run = summary(f"sl{n}", "--orbit", "minimal")
        row(f"minimal sl{n}, {run.terms} terms", run, f"{_seconds_a_term(run) * 1e6:.1f} µs a term")


def odd() -> None:
    """A term of a W-superalgebra, against one of sl14"""
    for lie_type in ("sl(6|5)", "sl(7|6)", "sl(8|7)"):
        run = summary(lie_type)
        ratio = _seconds_a_term(run) / _seconds_a_term(summary("sl14"))
        row(f"{lie_type}, {run.terms} terms", run, f"{ratio:.1f} × sl14")


def commands() -> None:
    """Whole commands"""
    for command in (
        "walg A2",
        "walg sl10",
        "walg E7 --format summary --verify",
        "walg sl(4|3)",
        "walg F(3|1) --orbit minimal --format summary --verify",
        "orbits E8",
        "frobenius E8",
        "slice E8 --orbit subregular",
        "analyze u_t=u_xxx+6uu_x",
        "hierarchy sl2 --flows 15",
        "hierarchy G2 --flows 3",
        "hierarchy E6 --flows 2",
        "hierarchy E8 --orbit D4(a1)+A2 --flows 1",
    ):
        row(command, pvalg(*command.split()))


def check() -> None:
    """The exact axioms: on a pair with large rational coefficients, and on a W-algebra"""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "wdvv.toml")
        path.write_text(measure(str(HERE / "wdvv.py")).output)
        for backend in BACKENDS:
            run = pvalg("check", str(path), "--backend", backend)
            row(f"the WDVV pair in flat coordinates, {backend}", run, units(run))
    run = measure("-c", "import pvalg; assert pvalg.WAlgebra('F4').is_poisson()")
    row("is_poisson() on principal F4", run, units(run))


def json() -> None:
    """Writing and loading the JSON of principal E7"""
    with tempfile.TemporaryDirectory() as directory:
        path = str(Path(directory, "e7.json"))
        written = pvalg("walg", "E7", "--format", "json", "--jobs", "1", "--output", path)
        loaded = measure("-c", "import sys, pvalg; pvalg.load(sys.argv[1])", path)
    for label, run in (("writing", written), ("loading", loaded)):
        row(label, run, f"{run.seconds / summary('E7').seconds:.1f} × summary")


def e8() -> None:
    """Whole tables of E8"""
    for more in ((), ("--verify",), ("--orbit", "D7")):
        run = summary("E8", *more)
        row(" ".join(("E8", *more)) + f", {run.terms} terms", run, units(run))


def _survey(lie_type: str, *more: str) -> Run:
    stored = {}

    def job(python: str) -> Run:
        with tempfile.TemporaryDirectory() as directory:
            run = once(python, "-m", "pvalg", "survey", lie_type, "--store", directory, "--jobs", "2", *more)
            stored[python] = sum(path.stat().st_size for path in Path(directory).rglob("*.bracket")) / 2**20
        return run

    run = TIMER.best(job)
    terms = sum(map(int, re.findall(r"(\d+) terms", run.output)))
    note = f"{run.output.splitlines()[-1]}; {terms} terms, {stored[sys.executable]:.0f} MB stored"
    row(" ".join(("survey", lie_type, *more)), run, note)
    return run


def surveys() -> None:
    """Every orbit, computed, stored and verified, with two jobs"""
    runs = [_survey(lie_type, "--covariant") for lie_type in ("G2", "F4", "E6", "E7", "E8")]
    seconds, cpu_seconds = sum(run.seconds for run in runs), sum(run.cpu_seconds for run in runs)
    total = Run(seconds, cpu_seconds, max(run.megabytes for run in runs), "")
    row("all 157 exceptional orbits, covariant", total, units(total, 8))
    for lie_type in ("G2", "F4", "E6", "E7"):
        _survey(lie_type)


PARTS: dict[str, Callable[[], None]] = {
    f.__name__: f for f in (baselines, covariant, backends, scaling, sparse, odd, commands, check, json, e8, surveys)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--against", metavar="PYTHON", help="the interpreter of an environment with another pvalg")
    options = parser.parse_args()
    TIMER.other = options.against
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"unknown part {unknown.pop()!r}")
    for name in options.parts or list(PARTS)[: None if options.all else -2]:
        print(PARTS[name].__doc__)
        PARTS[name]()
