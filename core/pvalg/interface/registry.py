"""Finding plugins, and choosing among what they supply."""

import os
import warnings
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar

import pluggy

from pvalg.interface import hooks
from pvalg.interface.algorithms import Algorithms
from pvalg.interface.backend import Backend, Workload
from pvalg.interface.errors import InputError, PluginError, PluginWarning
from pvalg.interface.lie_type import LieSeries, LieType
from pvalg.interface.translator import Translator

T = TypeVar("T")


@dataclass
class Plugin:
    """What one plugin supplies, or why it supplies nothing."""

    name: str
    entry_point: EntryPoint | None = None
    backends: list[Backend] = field(default_factory=list)
    lie_types: list[LieType | LieSeries] = field(default_factory=list)
    translators: list[Translator] = field(default_factory=list)
    algorithms: list[Algorithms] = field(default_factory=list)
    failure: str | None = None

    @property
    def origin(self) -> str:
        distribution = self.entry_point and self.entry_point.dist
        return f"{distribution.name} {distribution.version}" if distribution else "registered at run time"

    def read_hooks(self, implementation: object) -> None:
        # A manager for each plugin, so that one that raises cannot end the call to the others.
        manager = pluggy.PluginManager("pvalg")
        manager.add_hookspecs(hooks)
        manager.register(implementation, self.name)
        manager.check_pending()
        backends = _supplied(manager.hook.pvalg_backends(), Backend)
        lie_types = _supplied(manager.hook.pvalg_lie_types(), LieType, LieSeries)
        self.translators = _supplied(manager.hook.pvalg_translators(), object)
        self.algorithms = _supplied(manager.hook.pvalg_algorithms(), object)
        self.backends, self.lie_types = backends, lie_types


def _supplied(results: list[Any], *kinds: type) -> list[Any]:
    items = [item for result in results for item in result]
    for item in items:
        if not isinstance(item, kinds):
            raise PluginError(f"a hook returned {item!r:.60} in place of a {kinds[0].__name__}")
    return items


class Registry:
    """The plugins of the entry point group `pvalg`, and those added since."""

    def __init__(self) -> None:
        self.plugins = [Plugin(entry.name, entry) for entry in sorted(entry_points(group="pvalg"), key=str)]
        for plugin in self.plugins:
            try:
                plugin.read_hooks(plugin.entry_point and plugin.entry_point.load())
            except (Exception, SystemExit) as error:
                plugin.failure = f"{type(error).__name__}: {' '.join(str(error).split())}"
                warnings.warn(f"plugin {plugin.name!r} failed to load: {plugin.failure}", PluginWarning, stacklevel=2)

    def add(self, plugin: Plugin) -> None:
        """Add a run-time plugin, in place of an earlier one of that name: notebook cells are run again."""
        others = [other for other in self.plugins if other.entry_point or other.name != plugin.name]
        if conflicts := [text for other in others for text in _conflicts(other, plugin)]:
            raise PluginError(conflicts[0])
        self.plugins = [*others, plugin]

    def conflicts(self) -> list[str]:
        return [text for k, a in enumerate(self.plugins) for b in self.plugins[k + 1 :] for text in _conflicts(a, b)]

    def backend(self, name: str | None, workload: Workload) -> Backend:
        """The backend named here or by PVALG_BACKEND, otherwise the fastest that is installed."""
        offers = [(plugin, backend) for plugin in self.plugins for backend in plugin.backends]
        name = name or os.environ.get("PVALG_BACKEND", "").strip()
        if not name:
            by_speed = sorted((backend for _, backend in offers), key=lambda backend: -backend.speed(workload))
            name = next((backend.name for backend in by_speed if not backend.missing_modules()), None)
            if name is None:
                raise PluginError("no backend is usable: install sympy, symengine or python-flint")
        matches = [(plugin, backend) for plugin, backend in offers if backend.name.lower() == str(name).lower()]
        if not matches:
            known = ", ".join(sorted(backend.name for _, backend in offers))
            raise InputError(f"unknown backend {name!r}: choose one of {known}{self._failures()}")
        backend = _only(f"the backend {name!r}", matches)
        if missing := backend.missing_modules():
            raise PluginError(f"the backend {name!r} needs the module {missing[0]!r}, which is not installed")
        return backend

    def lie_type(self, name: str) -> LieType:
        offers = [(plugin, offer) for plugin in self.plugins for offer in plugin.lie_types]
        matches = [(plugin, offer) for plugin, offer in offers if offer.claims(name)]
        if not matches:
            known = ", ".join(sorted(offer.describe() for _, offer in offers))
            raise InputError(f"unknown Lie type {name!r}: choose from {known}{self._failures()}")
        return _only(f"the Lie type {name!r}", matches).resolve(name)

    def translator(self, library: str) -> Translator | None:
        return next((t for plugin in self.plugins for t in plugin.translators if t.library == library), None)

    def algorithms(self) -> Algorithms:
        """Those of the plugin that was added last."""
        if not (found := [algorithms for plugin in self.plugins for algorithms in plugin.algorithms]):
            raise PluginError(f"Gröbner bases and integrals need the plugin 'sympy'{self._failures()}")
        return found[-1]

    def _failures(self) -> str:
        return "".join(f"; plugin {plugin.name!r} failed to load" for plugin in self.plugins if plugin.failure)


def _only(what: str, matches: list[tuple[Plugin, T]]) -> T:
    if len(matches) > 1:
        raise PluginError(_conflict(what, matches[0][0], matches[1][0]))
    return matches[0][1]


def _conflict(what: str, first: Plugin, second: Plugin) -> str:
    return (
        f"two plugins claim {what}: {first.name!r} ({first.origin}) and {second.name!r} ({second.origin}); "
        "rename or remove one"
    )


def _conflicts(first: Plugin, second: Plugin) -> list[str]:
    names = {backend.name.lower() for backend in first.backends}
    claims = {f"the backend {backend.name!r}" for backend in second.backends if backend.name.lower() in names}
    for one, other in ((first, second), (second, first)):
        for offer in one.lie_types:
            own = [f"{offer.name}{offer.min_rank}"] if isinstance(offer, LieSeries) else [offer.name, *offer.aliases]
            claims |= {f"the Lie type {name!r}" for name in own if any(t.claims(name) for t in other.lie_types)}
    return [_conflict(what, first, second) for what in sorted(claims)]


@cache
def registry() -> Registry:
    """The registry of this process, filled when it is first needed."""
    return Registry()


def sympy_translator() -> Translator:
    if (translator := registry().translator("sympy")) is None:
        raise PluginError("conversion to SymPy needs the plugin 'sympy', which did not load")
    return translator


def register(plugin: object) -> None:
    """Add a LieType, a LieSeries, a Backend, or a module or object with hooks, for the life of this process."""
    if isinstance(plugin, LieType | LieSeries):
        entry = Plugin(plugin.name, lie_types=[plugin])
    elif isinstance(plugin, Backend):
        entry = Plugin(plugin.name, backends=[plugin])
    else:
        entry = Plugin(getattr(plugin, "__name__", type(plugin).__name__))
        try:
            entry.read_hooks(plugin)
        except pluggy.PluginValidationError as error:
            raise PluginError(f"plugin {entry.name!r} is not valid: {' '.join(str(error).split())}") from error
        if not (entry.backends or entry.lie_types or entry.translators or entry.algorithms):
            raise PluginError(f"{entry.name!r} supplies nothing: pass a LieType, a Backend or an object with hooks")
    registry().add(entry)
