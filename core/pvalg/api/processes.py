"""A pool of processes that ends with its parent."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pvalg.interface.errors import InputError, PvalgError

if TYPE_CHECKING:
    from concurrent.futures import Executor


def tune_process() -> None:
    """Settings for a process that runs nothing but pvalg."""
    # Our matrices are too small for BLAS threads to help, and one job should mean one core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _start_worker() -> None:
    from multiprocessing import parent_process

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent takes Ctrl-C, and ends us
    tune_process()
    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def process_pool(jobs: int, executor: Executor | None = None) -> Iterator[Executor | None]:
    """The executor if one is given; otherwise a pool of this many processes, or None for one."""
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"the number of jobs must be a positive integer, not {jobs!r}")
    if executor is not None or jobs == 1:
        yield executor
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, initializer=_start_worker)
    try:
        yield pool
    except BaseException as error:
        for process in list(pool._processes.values()):
            process.kill()
        if isinstance(error, BrokenProcessPool):
            raise PvalgError("a worker process died, perhaps for lack of memory: try fewer jobs") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
