"""Integration with the help of a plugin, which is reached through the notation. Its answers are checked."""

from pvalg.differential import notation
from pvalg.differential.calculus import (
    antidifference,
    integral_by_jets,
    partial_derivative,
    with_real_logarithms,
)
from pvalg.differential.deciding import is_zero
from pvalg.differential.tower import Tower
from pvalg.interface.errors import InputError, UndecidedError
from pvalg.interface.registry import registry
from pvalg.interface.ring import Polynomial


def antiderivative(tower: Tower, p: Polynomial, direction: int = 0) -> Polynomial | None:
    """An F with ∂F = p, or None if none is found. For polynomials the search is complete.

    On a lattice, S − 1 stands in place of ∂.
    """
    if tower.declarations.is_lattice:
        return antidifference(tower, p)
    return integral_by_jets(tower, p, direction, _by_plugin)


def _by_plugin(tower: Tower, p: Polynomial, by: int, seconds: float) -> Polynomial | None:
    ring, name = tower.ring, tower.declarations.name(tower.symbols[by])
    if (tree := registry().algorithms().integral(notation.to_tree(tower, p, functions=False), name, seconds)) is None:
        return None
    try:
        found = with_real_logarithms(tower, notation.from_tree(tower, tree), [p])
    except (InputError, UndecidedError):
        return None
    return found if is_zero(tower, ring.subtract(partial_derivative(tower, found, by), p)) else None
