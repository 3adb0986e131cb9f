"""Doors whose names are imported on first use: importing everything would outlast a short run."""

from collections.abc import Callable, Container, Mapping
from importlib import import_module
from typing import Any


def on_first_use(door: dict[str, Any], homes: Mapping[str, str], rooms: Container[str] = ()) -> Callable[[str], object]:
    """The `__getattr__` of a package, from its globals and the names that each of its modules supplies.

    `rooms` are the subpackages that may be named with no import of their own.
    """
    package = door["__name__"]
    home_of = {name: module for module, names in homes.items() for name in names.split()}

    def find(name: str) -> object:
        if name in rooms:
            return import_module(f"{package}.{name}")
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        door[name] = getattr(import_module(f"{package}.{home_of[name]}"), name)
        return door[name]

    return find
