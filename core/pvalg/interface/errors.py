"""The exceptions of pvalg. Each message is one line that names the cause."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class PvalgError(Exception):
    """The base of every exception that pvalg raises on purpose."""


class InputError(PvalgError, ValueError):
    """The input is not valid."""


class LimitError(InputError):
    """The input is past a documented limit on size or memory."""


class PluginError(PvalgError):
    """A plugin is unusable, or what it supplies breaks an axiom."""


class StoreError(PvalgError):
    """Stored results are damaged, belong to other input, or cannot be written."""


class UndecidedError(PvalgError):
    """pvalg can prove neither answer."""


class NoSolutionError(PvalgError):
    """What was asked for does not exist, or not in the class that the message names."""


class PluginWarning(UserWarning):
    """A plugin failed to load; the others still work."""


class NotationWarning(UserWarning):
    """A formula has been read as the manual says, which may not be what was meant."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any error of ours."""
    try:
        yield
    except PvalgError as error:
        raise type(error)(f"{place}: {error}") from None


def suggestion(word: str, valid: Iterable[str]) -> str:
    """A clause to end an error with: the valid words nearest to a wrong one, or nothing."""
    from difflib import get_close_matches

    by_case: dict[str, list[str]] = {}
    for name in valid:
        by_case.setdefault(name.lower(), []).append(name)
    nearest = [name for key in get_close_matches(word.lower()[:100], by_case, 3, 0.6) for name in by_case[key]]
    return f"; did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""
