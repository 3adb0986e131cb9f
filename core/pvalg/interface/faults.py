"""What goes wrong in code that is not ours, as one line."""

from collections.abc import Iterator
from contextlib import contextmanager

from pvalg.interface.errors import PluginError, PvalgError


def one_line(error: BaseException) -> str:
    """The kind of an exception, and the start of its message."""
    return f"{type(error).__name__}: {' '.join(str(error).split()):.300}".removesuffix(": ")


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Turn an exception in a plugin's code into a PluginError that names the plugin."""
    try:
        yield
    except (PvalgError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(f"{culprit}: {one_line(error)}") from error
