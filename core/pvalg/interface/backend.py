"""How a backend describes itself, without importing its library."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any, NamedTuple

from pvalg.interface.linear_algebra import LinearAlgebra
from pvalg.interface.ring import Ring


class Workload(NamedTuple):
    """What a ring is wanted for."""

    fields: int = 1
    """The number of fields, each of which will bring several jets."""
    graded: bool = False
    """Whether the work is a linear recurrence on polynomials that are homogeneous for the weights."""


@dataclass(frozen=True)
class Backend:
    """A name, and factories that import their library when they are called."""

    name: str
    ring: Callable[[], Ring[Any]]
    linear_algebra: Callable[[], LinearAlgebra]
    requires: tuple[str, ...] = ()
    """The modules that must be installed."""
    speed: Callable[[Workload], int] = lambda workload: 0
    """Unless the user names a backend, the one with the highest number is used. Ours range from 10 to 50."""
    bytes_per_term: Callable[[int], int] = lambda variables: 0
    """What a term takes at the least, besides its coefficient, in a ring with this many variables."""

    def missing_modules(self) -> list[str]:
        return [module for module in self.requires if find_spec(module) is None]
