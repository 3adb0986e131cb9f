"""Timing a job as a process of its own, alone or side by side with another install of pvalg."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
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
    """The CPU time over that of the other install: the median of the rounds."""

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
        first = job(sys.executable)
        if self.other:
            return _side_by_side(job, first, self.other)
        if first.seconds > _SHORT_SECONDS:
            return first
        return min(first, job(sys.executable), job(sys.executable))


def _rounds(seconds: float) -> int:
    """How often to compare a job that takes so long."""
    if seconds < 1:
        return 15
    return 5 if seconds < 12 else 1


def _side_by_side(job: Callable[[str], Run], first: Run, other: str) -> Run:
    """The two take turns, since a machine's speed drifts by more than they differ."""
    try:
        ours, theirs = [first], [job(other).cpu_seconds]
    except FailedJob:  # the other install lacks the feature
        return first
    for _ in range(_rounds(max(first.cpu_seconds, theirs[0])) - 1):
        ours.append(job(sys.executable)._replace(output=first.output))  # a child starts with our memory
        theirs.append(job(other).cpu_seconds)
    ratio = median(run.cpu_seconds / seconds for run, seconds in zip(ours, theirs, strict=True))
    return min(ours)._replace(ratio=ratio)
