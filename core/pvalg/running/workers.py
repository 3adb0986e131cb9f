"""What a task takes along to another process: the plugins registered here, and the demand for the same pvalg."""

import hashlib
import os
import pickle
import platform
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Generic, ParamSpec, TypeVar

from pvalg.documents import replacing
from pvalg.interface.errors import InputError, PluginError, StoreError, located
from pvalg.interface.faults import one_line
from pvalg.interface.registry import Plugin, registry

T = TypeVar("T")
Arguments = ParamSpec("Arguments")

ANOTHER_PVALG = "its pvalg is not the same as the client's: install one version on all, and start them again"


@cache
def _fingerprint() -> str:
    """Of the core's source, since two commits may differ and have one version number."""
    root = Path(__file__).parent.parent
    sources = sorted(path.read_bytes().replace(b"\r\n", b"\n") for path in root.rglob("*.py"))
    return hashlib.sha256(b"".join(sources)).hexdigest()


def _pickled(value: object) -> bytes:
    import cloudpickle  # unlike pickle, it takes lambdas and the classes of a notebook

    return bytes(cloudpickle.dumps(value))


class Shipping(Executor):
    """An executor whose workers first become like this process. It leaves the real one open when it shuts down."""

    def __init__(self, executor: Executor, *, is_foreign: bool = True) -> None:
        self._executor = executor
        self.fingerprint = _fingerprint() if is_foreign else None

    @cached_property
    def plugins(self) -> list[tuple[str, bytes, bytes]]:
        """The name, token and pickle of each plugin that was registered at run time."""
        found = []
        for plugin in (plugin for plugin in registry().plugins if not plugin.entry_point):
            try:
                data = _pickled(plugin)
            except Exception as error:  # it matters only if a task needs this plugin
                data = _pickled(Plugin(plugin.name, failure=f"it cannot be pickled: {one_line(error)}"))
            found.append((plugin.name, plugin.token, data))
        return found

    def submit(
        self, function: Callable[Arguments, T], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[T]:
        """Schedule the call."""
        return self._executor.submit(Task(partial(function, *args, **kwargs), self))


class Task(Generic[T]):
    """A call. In another process it is unpickled only once that process is ready for it."""

    def __init__(self, call: Callable[[], T], shipping: Shipping) -> None:
        self._call, self._shipping = call, shipping

    def __call__(self) -> T:
        """Make the call in this process."""
        return self._call()

    def __reduce__(self) -> tuple[object, ...]:
        return partial, (_receive, self._shipping.fingerprint, self._shipping.plugins, _pickled(self._call))


def _receive(fingerprint: str | None, plugins: list[tuple[str, bytes, bytes]], data: bytes) -> object:
    with on_worker():
        if fingerprint and fingerprint != _fingerprint():
            raise InputError(ANOTHER_PVALG)
        for plugin in plugins:
            _adopt(*plugin)
        call = pickle.loads(data)
    return call()


def _adopt(name: str, token: bytes, data: bytes) -> None:
    if any(plugin.token == token for plugin in registry().plugins):
        return
    try:
        plugin = pickle.loads(data)
    except Exception as error:
        plugin = Plugin(name, failure=one_line(error))
    # The worker may have it already, from an entry point or from importing the script.
    if not (plugin.failure and any(own.name == name for own in registry().plugins)):
        with suppress(PluginError):
            registry().add(plugin)


@contextmanager
def on_worker() -> Iterator[None]:
    """Name this machine in any error of ours."""
    with located(f"a worker on {platform.node()}"):
        yield


@contextmanager
def marking(directory: Path) -> Iterator[Path]:
    """A new file in the directory. A worker that does not see it has no such directory, or one of its own."""
    mark = directory / f".{os.urandom(6).hex()}.mark"
    try:
        with replacing(mark):
            pass
        yield mark
    finally:
        with suppress(OSError):
            mark.unlink()


def require_mark(mark: Path) -> None:
    """Refuse to work where the client would never see the results."""
    with on_worker():
        if not os.access(mark, os.F_OK):
            raise StoreError(f"it does not see the client's {mark.parent}: use a directory that all machines share")
        if not os.access(mark.parent, os.W_OK):
            raise StoreError(f"it may not write to {mark.parent}")
