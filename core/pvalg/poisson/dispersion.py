"""The grading by the number of λ's and derivatives, which the dispersion parameter counts."""

from pvalg.differential.deciding import is_zero
from pvalg.differential.tower import Kind, Tower, simplify
from pvalg.interface.errors import InputError
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial


def _order(tower: Tower, variable: int) -> int:
    symbol = tower.symbols[variable]
    return sum(symbol.orders) if symbol.kind is Kind.JET else int(symbol.kind is Kind.LAMBDA)


def by_dispersive_order(tower: Tower, p: Polynomial) -> dict[int, Polynomial]:
    p = simplify(tower, p)
    if any(_order(tower, v) for v in tower.closure(tower.atoms(p))):
        raise InputError("the dispersive expansion needs a bracket that is polynomial in the derivatives of the fields")
    parts: dict[int, dict[Monomial, Rational]] = {}
    for monomial, c in tower.ring.terms(p):
        parts.setdefault(sum(e * _order(tower, v) for v, e in monomial), {})[monomial] = c
    polynomials = {order: tower.ring.from_terms(terms) for order, terms in parts.items()}
    return {order: part for order, part in polynomials.items() if not is_zero(tower, part)}
