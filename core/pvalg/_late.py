"""Doors whose names are imported on first use: importing everything would outlast a short run."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def on_first_use(door: dict[str, Any], homes: Mapping[str, str], first: str | None = None) -> Callable[[str], object]:
    """The `__getattr__` of a package, from its globals and the names that each of its modules supplies.

    The subpackage `first` is one of its names, and is imported before all others. If one thread began with a
    subpackage and another with a module in it, each would wait for the other.
    """
    package = door["__name__"]
    home_of = {name: module for module, names in homes.items() for name in names.split()}

    def find(name: str) -> object:
        if name != first and name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if first:
            door[first] = import_module(f"{package}.{first}")
        if name in home_of:
            door[name] = getattr(import_module(f"{package}.{home_of[name]}"), name)
        return door[name]

    return find
