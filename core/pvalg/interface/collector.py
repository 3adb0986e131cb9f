"""Python's collector of cycles, which searches a growing heap again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def making_no_cycles() -> Iterator[None]:
    """Pause the collector, for work that makes many objects and leaves it nothing to find."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
