"""A Dask cluster as an executor that is checked before use, and never waited for in silence."""

from __future__ import annotations

import logging
import os
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError, wait
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from time import monotonic, sleep
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from pvalg.documents import make_directory
from pvalg.interface.backend import Workload
from pvalg.interface.errors import InputError, LimitError, PvalgError
from pvalg.interface.faults import one_line
from pvalg.interface.registry import registry
from pvalg.running.workers import ANOTHER_PVALG, Shipping, Task, marking, on_worker, require_mark

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
Arguments = ParamSpec("Arguments")

_POLL_SECONDS = 0.05


@contextmanager
def dask_cluster(address: str, directory: Path, backend: str | None) -> Iterator[Executor]:
    """An executor on workers that have this pvalg and the backend, and see the directory."""
    try:
        from dask.utils import parse_timedelta
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install the package distributed, the extra [cluster]") from None
    if address.lower().startswith("http"):
        raise InputError(f"{address} may be Dask's dashboard: give the scheduler's address, such as tcp://HOST:8786")
    with _silence():
        with _explaining(f"cannot reach a Dask scheduler at {address}"):
            patience = float(parse_timedelta(os.environ.get("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "10s")))
            # We close it ourselves. Dask's finalizer hangs at exit, and then prints a traceback, if it never connected.
            connect = type("Client", (Client,), {"__del__": lambda self: None})
            client = _within(patience + 1, lambda: connect(address, timeout=patience, set_as_default=False))
        cluster = _Cluster(client, address, patience)
        try:
            cluster.check(directory, backend)
            threading.Thread(target=cluster.watch, daemon=True).start()
            yield cluster
        finally:
            cluster.shutdown()


@contextmanager
def _silence() -> Iterator[None]:
    """Dask logs a traceback for each failure that we explain in a line."""
    previous = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            yield
    finally:
        logging.disable(previous)


def _within(seconds: float, call: Callable[[], T]) -> T:
    """The call's result or a TimeoutError. Dask's own timeouts miss a peer that listens and never answers."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    if not wait([outcome], seconds).done:
        raise TimeoutError(f"no answer in {seconds:g} seconds")
    return outcome.result()


@contextmanager
def _explaining(context: str) -> Iterator[None]:
    try:
        yield
    except PvalgError:
        raise
    except Exception as error:
        # Dask passes some exceptions on only as text.
        if missing := re.search(
            r"(?:No module named|Can.{1,2}t get attribute .* on <module) \W*(pvalg\b[\w.]*)", str(error)
        ):
            reason = "pvalg is not installed there" if missing[1] == "pvalg" else ANOTHER_PVALG
        elif "ssl_context" in str(error):
            reason = "tls:// needs certificates, and require-encryption, in Dask's configuration"
        else:
            reason = one_line(error)
        raise InputError(f"{context}: {reason}") from None


def _require_usable(mark: Path, backend: str | None) -> None:
    require_mark(mark)
    with on_worker():
        registry().backend(backend, Workload()).ring()


class _Cluster(Executor):
    def __init__(self, client: Client, address: str, patience: float) -> None:
        self._client, self._name, self._patience = client, f"the Dask scheduler at {address}", patience
        self._pending: dict[Future[Any], Any] = {}
        """Dask's future for each of ours."""
        self._priorities = count(0, -1)
        self._ended = threading.Event()

    def _await_workers(self, seconds: float) -> None:
        start = monotonic()
        while True:
            with _explaining(f"lost {self._name}"):
                if _within(3 * self._patience, self._client.nthreads):
                    return
            if monotonic() - start > seconds:
                raise InputError(f"{self._name} has had no workers for {seconds:g} seconds: start some")
            sleep(_POLL_SECONDS)

    def check(self, directory: Path, backend: str | None) -> None:
        # Importing pvalg from a shared disk may be slow.
        shipping, seconds = Shipping(self), 6 * self._patience
        with _explaining(self._name):
            _within(seconds, lambda: self._client.run_on_scheduler(_nothing))
        self._await_workers(self._patience)
        make_directory(directory)
        with marking(directory) as mark, _explaining(f"the workers of {self._name}"):
            task = Task(partial(_require_usable, mark, backend), shipping)
            for worker, error in _within(seconds, lambda: self._client.run(task, on_error="return")).items():
                with _explaining(f"the Dask worker at {worker}"):
                    if error is not None:
                        raise error

    def submit(
        self, function: Callable[Arguments, T], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[T]:
        ours: Future[T] = Future()
        with _explaining(f"lost {self._name}"):
            self._pending[ours] = self._client.submit(
                function, *args, **kwargs, pure=False, priority=next(self._priorities)
            )
        return ours

    def watch(self) -> None:
        """Hand over each outcome. If the cluster fails, so does all that waits for it."""
        failure: PvalgError | None = None
        for turn in count():
            if self._ended.wait(_POLL_SECONDS):
                return
            try:
                if turn % 20 == 0 and not failure:
                    self._await_workers(3 * self._patience)  # a dead worker may be replaced
            except PvalgError as error:
                failure = error
            for ours, theirs in self._pending.copy().items():
                if failure or theirs.done():
                    del self._pending[ours]
                    with suppress(InvalidStateError):  # it was cancelled
                        try:
                            ours.set_result(self._result(theirs, failure))
                        except PvalgError as error:
                            ours.set_exception(error)

    def _result(self, future: Any, failure: PvalgError | None) -> Any:
        from distributed import KilledWorker

        if failure:
            raise failure
        if future.cancelled():
            raise InputError(f"lost {self._name}: it closed the connection, or cancelled the work")
        with _explaining("a Dask worker failed"):
            try:
                return _within(6 * self._patience, future.result)
            except KilledWorker:
                raise LimitError("it killed its worker several times, perhaps for lack of memory") from None

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._ended.set()
        with suppress(Exception):
            _within(2, self._client.close)


def _nothing() -> None:
    """A process that can unpickle this has a pvalg that takes our tasks."""
