"""Integrals of total derivatives beyond polynomials, one jet at a time.

If p = ∂F, then p is linear in its highest jet u^(n), and the coefficient is ∂F/∂u^(n−1). That is an integral in one
variable, which a plugin finds. What it gives is checked by differentiating.
"""

from time import monotonic

from pvalg.differential.calculus import (
    integrate_by_parts,
    jet_rank,
    partial_derivative,
    searched_integral,
    total_derivative,
)
from pvalg.differential.deciding import is_zero
from pvalg.differential.notation import from_tree, to_tree
from pvalg.differential.tower import Kind, Tower, simplify
from pvalg.interface.errors import InputError, UndecidedError
from pvalg.interface.numbers import quotient
from pvalg.interface.registry import registry
from pvalg.interface.ring import Polynomial

SECONDS = 15


def antiderivative(tower: Tower, p: Polynomial, direction: int = 0) -> Polynomial | None:
    """An F with ∂F = p, or None if none is found. For polynomials the search is complete."""
    ring, (integral, rest) = tower.ring, integrate_by_parts(tower, p, direction)
    if is_zero(tower, rest):
        return integral
    if all(map(tower.is_constant, tower.atoms(rest))):
        return None
    deadline, integral, rest = monotonic() + SECONDS, ring.constant(0), simplify(tower, p)
    jets = tower.involved(rest, Kind.JET)
    while not is_zero(tower, rest):
        if not jets:
            by, slope = tower.family(Kind.COORDINATE)[direction], rest
        else:
            jets.remove(top := max(jets, key=lambda jet: jet_rank(tower, jet, direction)))
            if is_zero(tower, slope := simplify(tower, partial_derivative(tower, rest, top))):
                continue
            if not tower.symbols[top].orders[direction] or not is_zero(tower, partial_derivative(tower, slope, top)):
                return None
            by = tower.variable(tower.symbols[top].raised(direction, -1))
        if (part := _in_one_variable(tower, slope, by, deadline)) is None:
            return None
        integral = ring.sum([integral, part])
        rest = simplify(tower, ring.subtract(rest, total_derivative(tower, part, direction)))
        if tower.kind(by) is not Kind.JET:
            break
        below = jet_rank(tower, top, direction)
        jets = [jet for jet in tower.involved(rest, Kind.JET) if jet_rank(tower, jet, direction) < below]
    return simplify(tower, integral) if is_zero(tower, rest) else None


def _in_one_variable(tower: Tower, p: Polynomial, by: int, deadline: float) -> Polynomial | None:
    """Each coefficient of what is free of the variable is integrated on its own or, failing that, all together."""
    ring = tower.ring
    if by in tower.odd:
        return ring.multiply(ring.variable(by), p)
    passive = [v for v in ring.variables(p) if by not in tower.closure([v])]
    pairs, left = [], []
    for monomial, part in sorted(ring.collect(p, passive).items(), key=lambda item: tower.freeze_monomial(item[0])):
        if (found := _integral(tower, part, by, deadline)) is not None:
            pairs.append((found, tower.monomial(monomial)))
        else:
            left.append((part, tower.monomial(monomial)))
    if left:
        if (found := _integral(tower, ring.sum_of_products(left), by, deadline)) is None:
            return None
        pairs.append((found, ring.constant(1)))
    return ring.sum_of_products(pairs)


def _integral(tower: Tower, p: Polynomial, by: int, deadline: float) -> Polynomial | None:
    ring = tower.ring
    if by not in tower.closure(tower.atoms(p)):
        parts = tower.coefficients(p, [by]).items()
        return ring.sum_of_products([(tower.monomial([(by, n + 1)], quotient(1, n + 1)), c) for (n,), c in parts])
    # SymPy's methods are weak on unknown functions, and slow to give up.
    if any(by in tower.closure([v]) for v in tower.involved(p, Kind.FUNCTION)):
        return searched_integral(tower, p, by, lambda: monotonic() > deadline)
    if tower.odd.keys() & ring.variables(p):
        return None
    name = tower.declarations.name(tower.symbols[by])
    tree = registry().algorithms().integral(to_tree(tower, p, functions=False), name, deadline - monotonic())
    try:
        found = None if tree is None else from_tree(tower, tree)
    except (InputError, UndecidedError):
        return None
    return (
        found if found is not None and is_zero(tower, ring.subtract(partial_derivative(tower, found, by), p)) else None
    )
