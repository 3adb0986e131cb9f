"""The shapes of densities: products of roots, denominators, exponentials, logarithms and other functions.

A candidate for a density is a shape times a monomial in the jets. The polynomials have the shape 1.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

from pvalg.differential.ansatz import bidegree, is_polynomial
from pvalg.differential.antiderivatives import antiderivative
from pvalg.differential.calculus import elementary_function, integrable_part, invert, power, shifted, total_derivative
from pvalg.differential.tower import Kind, Tower, factored, logarithm, ordered_terms, product, reciprocal, simplify
from pvalg.interface.errors import InputError, UndecidedError
from pvalg.interface.ring import Monomial, Polynomial, monomial_degree, monomial_product


def parity_of(tower: Tower, monomial: Monomial) -> int:
    return sum(v in tower.odd for v, _ in monomial) % 2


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
    return sorted(found, key=lambda shape: (monomial_degree(shape), tower.freeze_monomial(shape)))


def _lowered(tower: Tower, shape: Monomial) -> Iterator[Monomial]:
    for v, _ in shape:
        symbol = tower.symbols[v]
        if symbol.kind not in (Kind.ROOT, Kind.EXP):
            yield monomial_product(shape, [(v, -1)])
        yield from (monomial_product(shape, [(v, -1), (tower.variable(other), 1)]) for other in symbol.antecedents())


def _integrals(tower: Tower, shapes: list[Monomial]) -> Iterator[Polynomial]:
    """Those of the simplest algebraic functions of one jet, which can be of a new kind, as the arctangent is."""
    for shape in shapes:
        p = tower.monomial(shape)
        jets, atoms = tower.involved(p, Kind.JET), tower.closure(tower.atoms(p)) & tower.arguments.keys()
        is_simple = monomial_degree(shape) <= 2 and all(tower.kind(v) in (Kind.ROOT, Kind.INVERSE) for v in atoms)
        if is_simple and len(jets) == tower.declarations.dimension == 1:
            slope = total_derivative(tower, tower.ring.variable(jets[0]))
            if (integral := antiderivative(tower, tower.ring.multiply(p, slope))) is not None:
                yield integral


def wider_shapes(tower: Tower, shapes: list[Monomial], coefficients: list[Polynomial]) -> list[Monomial]:
    """Also their derivatives, integrals and quotients by the coefficients, and all times the log of a denominator."""
    ring, own = tower.ring, [tower.monomial(shape) for shape in shapes]
    terms = {
        tuple((v, e) for v, e in monomial if not tower.is_constant(v))
        for p in coefficients
        for monomial, _ in ring.terms(p)
    }
    divisors = [reciprocal(tower, tower.monomial(term)) for term in terms]
    quotients = [ring.multiply(p, divisor) for p in own for divisor in divisors]
    if tower.declarations.is_lattice:
        related = [ring.constant(1)]
    else:
        related = [*(total_derivative(tower, p) for p in own), *_integrals(tower, shapes)]
    wider = shapes_in(tower, [*own, *quotients, *related])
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


def coefficient_logarithms(tower: Tower, coefficients: list[Polynomial]) -> list[Monomial]:
    """Those of the factors of the coefficients. On a lattice, each is shifted to begin at the site 0."""
    found: dict[Monomial, None] = {}
    for shape in casimir_shapes(tower, coefficients):
        if has_logarithm(tower, shape):
            p = _real_at_the_origin(tower, shape)
            if tower.declarations.is_lattice:
                p = shifted(tower, p, -min(orders_in(tower, shape), default=0))
            found |= {moved: None for moved, _ in tower.ring.terms(p) if orders_in(tower, moved)}
    return list(found)


def _real_at_the_origin(tower: Tower, shape: Monomial) -> Polynomial:
    """log(1 − uv) in place of log(uv − 1). They have the same derivatives."""
    p = tower.monomial(shape)
    for v in tower.select(tower.ring.variables(p), Kind.LOG):
        (argument,) = tower.arguments[v]
        if is_polynomial(tower, argument) and dict(tower.ring.terms(argument)).get((), 0) < 0:
            p = tower.ring.substitute(p, {v: logarithm(tower, tower.ring.scale(-1, argument))})
    return p


def _leader(tower: Tower, denominator: Polynomial) -> Monomial | None:
    """The jets of its highest term, if dividing by it stays within any bounds on the degree and the derivatives."""
    if not is_polynomial(tower, denominator):
        return None
    terms = [monomial for monomial, _ in ordered_terms(tower, tower.ring.terms(denominator))]
    bounds = tuple(map(max, zip(*(bidegree(tower, monomial) for monomial in terms), strict=True)))
    leader = next((monomial for monomial in terms if bidegree(tower, monomial) == bounds), None)
    return leader and tuple((v, e) for v, e in leader if tower.kind(v) is Kind.JET)


def undivided(tower: Tower, shape: Monomial, monomials: Iterable[Monomial]) -> Iterator[Monomial]:
    """The monomials that no denominator of the shape makes simpler."""
    denominators = (tower.arguments[v][0] for v, _ in shape if tower.kind(v) is Kind.INVERSE)
    leaders = list(filter(None, (_leader(tower, p) for p in denominators)))
    for monomial in monomials:
        exponents = dict(monomial)
        if not any(all(exponents.get(v, 0) >= e for v, e in leader) for leader in leaders):
            yield monomial


def orders_in(tower: Tower, monomial: Monomial) -> list[int]:
    """Those of its jets in the first direction, within atoms too. On a lattice they are the sites."""
    variables = tower.closure([v for v, _ in monomial])
    return [tower.symbols[v].orders[0] for v in variables if tower.kind(v) is Kind.JET]


def needed(tower: Tower, shape: Monomial, monomials: Iterable[Monomial]) -> Iterator[Monomial]:
    """The products with a shape, but for constants and what division or integration by parts makes simpler."""
    integrable_from = max(orders_in(tower, shape), default=0) + 2 if shape else 0
    for monomial in undivided(tower, shape, monomials):
        whole = monomial_product(shape, monomial)
        if tower.declarations.is_lattice:
            if min(orders_in(tower, whole), default=None) == 0:
                yield whole
        elif max(orders_in(tower, monomial), default=0) < integrable_from or not integrable_part(tower, monomial):
            yield whole


def placed(tower: Tower, shapes: Iterable[Monomial], sites: range) -> list[Monomial]:
    """On a lattice, all the shifts of these shapes that lie within the sites."""
    found: dict[Monomial, None] = {}
    for shape in shapes:
        own = orders_in(tower, shape)
        for steps in range(sites.start - min(own), sites.stop - max(own)) if own else [0]:
            found |= {moved: None for moved, _ in tower.ring.terms(shifted(tower, tower.monomial(shape), steps))}
    return list(found)


def has_logarithm(tower: Tower, shape: Monomial) -> bool:
    return any(tower.kind(v) is Kind.LOG for v, _ in shape)
