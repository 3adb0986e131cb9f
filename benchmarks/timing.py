"""Timing a job as a process of its own, alone or side by side with another install of pvalg."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from statistics import median
from time import perf_counter
from typing import NamedTuple

_SHORT_SECONDS = 2


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The peak of the largest process."""
    output: str
    ratio: float | None = None
    """The CPU time over that of the job that it was compared with: the median of the rounds."""

    @property
    def terms(self) -> int:
        return int(re.findall(r"total: (\d+) terms", self.output)[-1])


class FailedJob(SystemExit):
    pass


def once(python: str, *arguments: str) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = perf_counter()
        process = subprocess.Popen([python, *arguments], stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = perf_counter() - start
        output.seek(0)
        if status:
            raise FailedJob(f"{' '.join(arguments)} failed:\n{output.read()[-2000:]}")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, usage.ru_utime + usage.ru_stime, megabytes, output.read())


@dataclass
class Timer:
    other: str | None = None
    """The interpreter of the install to compare with."""

    def best(self, job: Callable[[str], Run]) -> Run:
        """The quickest run of a job, which takes the interpreter. A short job is run three times."""
        if other := self.other:
            with suppress(FailedJob):  # if the job fails here too, it will again below
                return side_by_side(lambda: job(sys.executable), lambda: job(other))
        first = job(sys.executable)
        if first.seconds > _SHORT_SECONDS:
            return first
        return min(first, job(sys.executable), job(sys.executable))


def _rounds(seconds: float) -> int:
    """How often to compare a job that takes so long."""
    if seconds < 1:
        return 15
    return 7 if seconds < 12 else 1


def side_by_side(job: Callable[[], Run], other: Callable[[], Run]) -> Run:
    """The quickest run of the job. The two take turns, since a machine's speed drifts by more than they may differ."""
    theirs = other().cpu_seconds
    best = job()
    ratios = [best.cpu_seconds / theirs]
    for _ in range(_rounds(max(best.cpu_seconds, theirs)) - 1):
        theirs = other().cpu_seconds
        run = job()
        ratios.append(run.cpu_seconds / theirs)
        best = min(best, run)
    return best._replace(ratio=median(ratios))
