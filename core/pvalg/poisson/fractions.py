"""Short forms of fractions, for the Master Formula."""

from pvalg.differential.tower import Kind, Relations, Tower
from pvalg.interface.ring import Polynomial

_MAX_LINEAR_DENOMINATORS = 6


def partial_fractions(tower: Tower, p: Polynomial) -> Polynomial:
    """p reduced by the relations r·q = 1 of its linear denominators, where that shortens it.

    Derivatives then stay short, which is what decides the cost of the Jacobi identity.
    """
    ring = tower.ring
    bases = {v: tower.arguments[v][0] for v in tower.select(tower.atoms(p), Kind.INVERSE)}
    linear = [v for v, q in bases.items() if all(sum(e for _, e in monomial) < 2 for monomial, _ in ring.terms(q))]
    if not 0 < len(linear) <= _MAX_LINEAR_DENOMINATORS:
        return p
    relations = [ring.subtract(ring.multiply(ring.variable(v), bases[v]), ring.constant(1)) for v in linear]
    return min(p, Relations(ring, relations, kept=linear).reduce(p), key=ring.term_count)
