"""Pickles that name only public paths, so that modules can move."""

import pkgutil
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

Reduced: TypeAlias = tuple[object, ...]
"""What `__reduce__` returns."""


class _Public:
    """Stands for a name of `pvalg`, and is unpickled as what that names."""

    def __init__(self, name: str) -> None:
        self._path = f"pvalg:{name}"

    def __call__(self, *arguments: object, **keywords: object) -> object:
        return pkgutil.resolve_name(self._path)(*arguments, **keywords)

    def __reduce__(self) -> Reduced:
        return pkgutil.resolve_name, (self._path,)


def public(name: str, /, **keywords: object) -> Callable[..., Any]:
    """The callable `pvalg.name` with these keywords, for a `__reduce__` to return."""
    return partial(_Public(name), **keywords) if keywords else _Public(name)
