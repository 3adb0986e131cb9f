"""Results go to standard output, and all else to standard error."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import nullcontext
from enum import IntEnum
from typing import TYPE_CHECKING

from pvalg.documents import replacing

if TYPE_CHECKING:
    from pvalg.poisson.verification import Verification


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    CLOSED_PIPE = 141


def write(options: Namespace, chunks: Iterable[str]) -> None:
    with nullcontext(sys.stdout) if options.output in (None, "-") else replacing(options.output) as file:
        file.writelines(chunks)
        file.flush()


def reported(verification: Verification) -> Status:
    print(verification, file=sys.stderr)
    return Status.DONE if verification else Status.FAILED
