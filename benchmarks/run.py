"""Time, peak memory and ratios, all from one run. Each job is a process of its own.

python benchmarks/run.py                  everything but E8 and the sweeps
python benchmarks/run.py --all
python benchmarks/run.py scaling check    only these parts
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

HERE = Path(__file__).parent
BACKENDS = ("dense", "flint", "symengine", "sympy")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def terms(self) -> int:
        return int(re.findall(r"total: (\d+) terms", self.output)[-1])


def _once(arguments: tuple[str, ...]) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = perf_counter() - start
        output.seek(0)
        if status:
            sys.exit(f"{' '.join(arguments)} failed:\n{output.read()[-2000:]}")
        return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read())


@cache
def measure(*arguments: str) -> Run:
    """The best of three for a short job."""
    first = _once(arguments)
    return first if first.seconds > 2 else min(first, _once(arguments), _once(arguments))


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
    print(f"  {label:46} {run.seconds:8.2f} s {run.megabytes:7.0f} MB  {note}", flush=True)


def baselines() -> None:
    """The baselines' brackets alone, against the whole command"""
    for method, lie_type in (("chains", "sl6"), ("plain", "sl10"), ("plain", "E6"), ("plain", "E7")):
        slow, fast = baseline(method, lie_type), summary(lie_type)
        row(f"{lie_type}, {method}", slow)
        row(f"{lie_type}, pvalg", fast, f"{slow.seconds / fast.seconds:.1f} times as fast")


def backends() -> None:
    """Each backend"""
    for lie_type, orbit in (("sl10", "principal"), ("E6", "principal"), ("F4", "A2~")):
        runs = {backend: summary(lie_type, "--orbit", orbit, "--backend", backend) for backend in BACKENDS}
        for backend, run in runs.items():
            row(f"{lie_type}, {orbit}, {backend}", run, f"{run.seconds / runs['dense'].seconds:.1f} × dense")


def scaling() -> None:
    """Time for each term of the result, after the start-up that sl2 takes"""
    for n in range(6, 17):
        run = summary(f"sl{n}")
        row(
            f"sl{n}, {run.terms} terms",
            run,
            f"{(run.seconds - summary('sl2').seconds) / run.terms * 1e6:.1f} µs a term",
        )


def commands() -> None:
    """Whole commands"""
    for command in (
        "walg A2",
        "walg sl10",
        "walg E7 --format summary --verify",
        "orbits E8",
        "hierarchy sl2 --flows 15",
        "hierarchy G2 --flows 3",
        "hierarchy E6 --flows 2",
    ):
        row(command, pvalg(*command.split()))


def check() -> None:
    """pvalg check on a pair with large rational coefficients"""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "wdvv.toml")
        path.write_text(measure(str(HERE / "wdvv.py")).output)
        row("the WDVV pair in flat coordinates", pvalg("check", str(path)))


def e8() -> None:
    """The principal W-algebra of E8"""
    for more in ((), ("--verify",)):
        run = summary("E8", *more)
        row(
            " ".join((f"E8, {run.terms} terms", *more)),
            run,
            f"{run.seconds / baseline('plain', 'E7').seconds:.1f} × plain E7",
        )


def sweeps() -> None:
    """Every orbit, computed, stored and verified"""
    for lie_type in ("G2", "F4", "E6"):
        with tempfile.TemporaryDirectory() as directory:
            run = _once(("-m", "pvalg", "survey", lie_type, "--store", directory))
            row(f"survey {lie_type}", run, run.output.splitlines()[-1])


PARTS: dict[str, Callable[[], None]] = {
    f.__name__: f for f in (baselines, backends, scaling, commands, check, e8, sweeps)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--all", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"unknown part {unknown.pop()!r}")
    for name in options.parts or list(PARTS)[: None if options.all else -2]:
        print(PARTS[name].__doc__)
        PARTS[name]()
