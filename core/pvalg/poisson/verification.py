"""The outcome of checking a result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pvalg.interface.pickling import Reduced, public


@dataclass(frozen=True)
class Verification:
    """True when every check holds."""

    method: str
    """"exact", or "modular" for random points modulo a prime."""
    checks: Mapping[str, tuple[str, ...]]
    """For each check, the cases in which it fails."""
    details: str = ""
    """The method, in words."""

    def __bool__(self) -> bool:
        return not any(self.checks.values())

    def __reduce__(self) -> Reduced:
        return public("Verification"), (self.method, self.checks, self.details)

    def __hash__(self) -> int:
        return hash((self.method, *self.checks.items()))

    def __repr__(self) -> str:
        lines = [f"verification, {self.details or self.method}:"]
        lines += [
            f"  {name}: " + (f"FAILS for {_some(cases)}" if cases else "holds") for name, cases in self.checks.items()
        ]
        return "\n".join(lines)


def _some(cases: tuple[str, ...]) -> str:
    return ", ".join(cases[:10]) + (f" and {len(cases) - 10} more" if len(cases) > 10 else "")


def cases(keys: Iterable[Iterable[object]]) -> tuple[str, ...]:
    return tuple(f"({', '.join(map(str, key))})" for key in keys)
