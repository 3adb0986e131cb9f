"""A tidy form of an expression, for printing and for the arguments of atoms. It is equal, not canonical."""

from math import prod

from pvalg.differential.tower.quotients import cancel, reduce_roots
from pvalg.differential.tower.symbols import Kind
from pvalg.differential.tower.tower import Tower
from pvalg.interface import limits
from pvalg.interface.ring import Polynomial, monomial_degree


def simplify(tower: Tower, p: Polynomial) -> Polynomial:
    if tower.atoms(p):
        p = _merge_exponentials(tower, cancel(tower, reduce_roots(tower, p)))
        p = min(p, reduce_cosines(tower, p), key=tower.ring.term_count)
    return tower.relations.reduce(p)


def _merge_exponentials(tower: Tower, p: Polynomial) -> Polynomial:
    ring = tower.ring
    exponentials = tower.select(tower.atoms(p), Kind.EXP)
    if not exponentials:
        return p
    pairs = []
    for monomial, part in ring.collect(p, set(exponentials)).items():
        if monomial_degree(monomial) < 2:
            pairs.append((tower.monomial(monomial), part))
        else:
            total = simplify(tower, ring.linear_combination((e, tower.arguments[v][0]) for v, e in monomial))
            pairs.append((tower.monomial([] if ring.is_zero(total) else [(tower.atom(Kind.EXP, total), 1)]), part))
    return ring.sum_of_products(pairs)


def reduce_cosines(tower: Tower, p: Polynomial) -> Polynomial:
    """Replace cos² by 1 − sin²."""
    ring = tower.ring
    cosines = tower.ranked(tower.in_powers(p, tower.select(tower.atoms(p), Kind.COS)))
    sizes = (prod(k // 2 + 1 for k in powers) for powers in (tower.coefficients(p, cosines) if cosines[1:] else ()))
    limits.check(max(sizes, default=0), limits.MAX_TERMS, "the number of terms in the expansion of the cosines")
    for cosine in cosines:
        sine = tower.variable(tower.symbols[cosine]._replace(kind=Kind.SIN))
        square = ring.from_terms({(): 1, ((sine, 2),): -1})
        p = ring.sum_of_products(
            (ring.multiply(limits.checked_power(ring, square, k // 2), tower.monomial([(cosine, k % 2)])), part)
            for (k,), part in tower.coefficients(p, [cosine]).items()
        )
    return p
