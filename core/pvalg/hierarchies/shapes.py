"""The shapes of densities: products of roots, denominators, exponentials, logarithms and other functions.

A candidate for a density is a shape times a monomial in the jets. The polynomials have the shape 1.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

from pvalg.differential.calculus import elementary_function, integrable_part, invert, power, total_derivative
from pvalg.differential.tower import Kind, Tower, factored, logarithm, product, reciprocal, simplify
from pvalg.interface.errors import InputError, UndecidedError
from pvalg.interface.ring import Monomial, Polynomial, monomial_product


def shapes_in(tower: Tower, polynomials: Iterable[Polynomial]) -> list[Monomial]:
    """Those of the terms, and those that integrating them can leave, simplest first."""
    waiting = [
        tuple((v, e) for v, e in monomial if tower.kind(v) is not Kind.JET and not tower.is_constant(v))
        for p in polynomials
        for monomial, _ in tower.ring.terms(simplify(tower, p))
    ]
    found: set[Monomial] = set()
    while waiting:
        if (shape := waiting.pop()) not in found:
            found.add(shape)
            waiting += _lowered(tower, shape)
    return sorted(found, key=lambda shape: (sum(e for _, e in shape), tower.freeze_monomial(shape)))


def _lowered(tower: Tower, shape: Monomial) -> Iterator[Monomial]:
    for v, _ in shape:
        symbol, partners = tower.symbols[v], []
        if symbol.kind in (Kind.SIN, Kind.COS):
            partners = [symbol._replace(kind=Kind.SIN if symbol.kind is Kind.COS else Kind.COS)]
        elif symbol.kind is Kind.FUNCTION:
            partners = [symbol.raised(k, -1) for k, n in enumerate(symbol.orders) if n]
        if symbol.kind not in (Kind.ROOT, Kind.EXP):
            yield monomial_product(shape, [(v, -1)])
        yield from (monomial_product(shape, [(v, -1), (tower.variable(other), 1)]) for other in partners)


def wider_shapes(tower: Tower, shapes: list[Monomial], coefficients: list[Polynomial]) -> list[Monomial]:
    """Also their derivatives, their quotients by the coefficients of a bracket, and all times log of a denominator."""
    ring, own = tower.ring, [tower.monomial(shape) for shape in shapes]
    terms = {
        tuple((v, e) for v, e in monomial if not tower.is_constant(v))
        for p in coefficients
        for monomial, _ in ring.terms(p)
    }
    divisors = [reciprocal(tower, tower.monomial(term)) for term in terms]
    quotients = [ring.multiply(p, divisor) for p in own for divisor in divisors]
    wider = shapes_in(tower, [*own, *quotients, *(total_derivative(tower, p) for p in own)])
    bases = {v for shape in wider for v, _ in shape if tower.kind(v) is Kind.INVERSE}
    factors = [ring.constant(1), *(logarithm(tower, *tower.arguments[v]) for v in bases)]
    if any(tower.kind(v) is Kind.COORDINATE for shape in wider for v, _ in shape):
        factors += map(ring.variable, tower.family(Kind.COORDINATE))
    return shapes_in(tower, [ring.multiply(tower.monomial(shape), p) for shape in wider for p in factors])


def casimir_shapes(tower: Tower, coefficients: list[Polynomial]) -> list[Monomial]:
    """For each coefficient c of a bracket, c^(1/2), c^(−1/2) and the logarithms of its factors."""
    ring, found = tower.ring, []
    for p in coefficients:
        _, monomial, primitive = factored(tower, p)
        factors = [(primitive, 1), *((ring.variable(v), e) for v, e in monomial)]
        if factors := [(base, e) for base, e in factors if tower.involved(base, Kind.JET)]:
            with suppress(InputError, UndecidedError):  # a factor is never positive, or may be zero
                root = product(tower, [power(tower, base, ring.constant(Fraction(e, 2))) for base, e in factors])
                found += [root, invert(tower, root), *(elementary_function(tower, "log", base) for base, _ in factors)]
    return shapes_in(tower, found)


def is_needed(tower: Tower, shape: Monomial, monomial: Monomial) -> bool:
    """False if the product is constant, if it cancels, or if integration by parts makes it simpler."""
    if not shape:
        return bool(monomial) and not integrable_part(tower, monomial)
    divisors = {tower.as_variable(*tower.arguments[v]) for v, _ in shape if tower.kind(v) is Kind.INVERSE}
    if any(v in divisors for v, _ in monomial):
        return False
    inside = tower.select(tower.closure([v for v, _ in shape]), Kind.JET)
    order, inner_order = (
        max((tower.symbols[v].orders[0] for v in jets), default=0) for jets in (dict(monomial), inside)
    )
    return order < inner_order + 2 or not integrable_part(tower, monomial)
