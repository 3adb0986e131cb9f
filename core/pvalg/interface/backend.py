"""How a backend describes itself, without importing its library."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from numbers import Real
from typing import Any, NamedTuple

from pvalg.interface.errors import PluginError
from pvalg.interface.linear_algebra import LinearAlgebra
from pvalg.interface.names import name_tuple
from pvalg.interface.ring import Ring


class Workload(NamedTuple):
    """What a ring is wanted for."""

    fields: int = 1
    """The number of fields, each of which will bring several jets."""
    graded: bool = False
    """Whether the work is a linear recurrence on polynomials that are homogeneous for the weights."""


@dataclass(frozen=True)
class Backend:
    """A name, and factories that import their library when they are called.

    A plain number does for a `speed` or `bytes_per_term` that never varies, and one name for `requires`.
    """

    name: str
    ring: Callable[[], Ring[Any]]
    linear_algebra: Callable[[], LinearAlgebra]
    requires: tuple[str, ...] = ()
    """The modules that must be installed."""
    speed: Callable[[Workload], int] = lambda workload: 0
    """Unless the user names a backend, the one with the highest number is used. Ours range from 10 to 50."""
    bytes_per_term: Callable[[int], int] = lambda variables: 0
    """What a term takes at the least, besides its coefficient, in a ring with this many variables."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise PluginError(f"a backend needs a name such as 'mine', not {self.name!r:.60}")
        object.__setattr__(self, "requires", name_tuple(self.requires, f"backend {self.name}: requires"))
        for key in ("speed", "bytes_per_term"):
            if isinstance(value := getattr(self, key), Real):
                object.__setattr__(self, key, lambda argument, value=value: value)
            elif not callable(value):
                raise PluginError(f"backend {self.name}: {key} must be a number or a function, not {value!r:.60}")

    def missing_modules(self) -> list[str]:
        """Those of `requires` that are not installed."""
        return [module for module in self.requires if not _is_installed(module)]


def _is_installed(module: str) -> bool:
    try:
        return sys.modules.get(module) is not None or find_spec(module) is not None
    except (Exception, SystemExit):  # looking for a.b imports a, which may be absent or broken
        return False
