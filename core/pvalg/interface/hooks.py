"""The hooks that a plugin may implement. Each is called once, when the plugin is registered."""

from collections.abc import Iterable

import pluggy

from pvalg.interface.algorithms import Algorithms
from pvalg.interface.backend import Backend
from pvalg.interface.super_type import LieOffer
from pvalg.interface.translator import Translator

hookspec = pluggy.HookspecMarker("pvalg")
hookimpl = pluggy.HookimplMarker("pvalg")


@hookspec
def pvalg_backends() -> Iterable[Backend]:
    """The plugin's backends."""
    raise NotImplementedError


@hookspec
def pvalg_lie_types() -> Iterable[LieOffer]:
    """The plugin's Lie types: single algebras and superalgebras, series by rank, and families."""
    raise NotImplementedError


@hookspec
def pvalg_translators() -> Iterable[Translator]:
    """The plugin's converters to and from other libraries' expressions."""
    raise NotImplementedError


@hookspec
def pvalg_algorithms() -> Iterable[Algorithms]:
    """The plugin's Gröbner bases and integration in one variable, which serve every backend."""
    raise NotImplementedError
