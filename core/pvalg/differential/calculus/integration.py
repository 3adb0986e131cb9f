"""Integration of total derivatives, and the normal form of a density modulo them."""

from collections.abc import Iterator

from pvalg.differential.calculus.derivatives import total_derivative
from pvalg.differential.deciding import coordinates, is_zero
from pvalg.differential.tower import Frozen, Kind, Tower, reciprocal, simplify
from pvalg.interface.numbers import Rational, quotient
from pvalg.interface.ring import Monomial, Polynomial, monomial_product

_SEARCH_ROUNDS = 12
_MAX_CANDIDATES = 1500


def _jet_rank(tower: Tower, jet: int, direction: int) -> tuple[int, ...]:
    symbol = tower.symbols[jet]
    return symbol.orders[direction], -symbol.number, *symbol.orders


def integrable_part(tower: Tower, monomial: Monomial, direction: int = 0) -> tuple[Monomial, int] | None:
    """(m, k) if this monomial, times k, is the leading term of ∂m; None if it belongs to the normal form.

    That is when its highest jet is a derivative, occurs to the first power, and has nothing above its own integral.
    """
    if any(v in tower.arguments and not tower.is_constant(v) for v, _ in monomial):
        return None
    jets = sorted((_jet_rank(tower, v, direction), v, e) for v, e in monomial if tower.kind(v) is Kind.JET)
    if not jets:
        lower, change = tower.family(Kind.COORDINATE)[direction], []
    else:
        _, top, exponent = jets[-1]
        if exponent > 1 or not tower.symbols[top].orders[direction]:
            return None
        lower, change = tower.variable(tower.symbols[top].raised(direction, -1)), [(top, -1)]
        if len(jets) > 1 and jets[-2][0] > _jet_rank(tower, lower, direction):
            return None
    integral = monomial_product(monomial, [*change, (lower, 1)])
    return integral, dict(integral)[lower]


def integrate_by_parts(tower: Tower, p: Polynomial, direction: int = 0) -> tuple[Polynomial, Polynomial]:
    """(F, r) with p = ∂F + r. For a polynomial p, the remainder r depends only on the class of p modulo ∂."""
    ring, integrals, settled = tower.ring, [], []
    p = simplify(tower, p)
    while not ring.is_zero(p):
        # The highest jets go first, so that no term is integrated twice.
        found: dict[tuple[int, ...], dict[Monomial, Rational]] = {}
        normal = {}
        for monomial, c in ring.terms(p):
            if part := integrable_part(tower, monomial, direction):
                top = max(
                    (_jet_rank(tower, v, direction) for v, _ in monomial if tower.kind(v) is Kind.JET), default=()
                )
                found.setdefault(top, {})[part[0]] = quotient(c, part[1])
            else:
                normal[monomial] = c
        settled.append(ring.from_terms(normal))
        integrals.append(ring.from_terms(found[max(found)] if found else {}))
        derivative = total_derivative(tower, integrals[-1], direction)
        p = ring.linear_combination([(1, p), (-1, settled[-1]), (-1, derivative)])
    return ring.sum(integrals), ring.sum(settled)


def antiderivative(tower: Tower, p: Polynomial, direction: int = 0) -> Polynomial | None:
    """An F with ∂F = p, or None if none is found. For polynomials the search is complete."""
    ring = tower.ring
    integral, rest = integrate_by_parts(tower, p, direction)
    if is_zero(tower, rest):
        return integral
    if all(map(tower.is_constant, tower.atoms(rest))):
        return None
    # Undetermined coefficients, for the monomials whose derivatives meet the terms seen so far.
    candidates: dict[Frozen, tuple[Polynomial, Polynomial]] = {}
    frontier, seen = [simplify(tower, p)], set[Monomial]()
    for _ in range(_SEARCH_ROUNDS):
        monomials = {m for q in frontier for m, _ in ring.terms(q)} - seen
        seen |= monomials
        frontier = []
        for monomial in sorted(monomials, key=tower.freeze_monomial):
            for candidate in _candidates(tower, monomial, direction):
                if (key := tower.freeze(candidate)) not in candidates and len(candidates) < _MAX_CANDIDATES:
                    frontier.append(simplify(tower, total_derivative(tower, candidate, direction)))
                    candidates[key] = candidate, frontier[-1]
        if not frontier:
            break
        pairs = [candidates[key] for key in sorted(candidates, key=_size)]
        *images, target = coordinates(tower, [*(derivative for _, derivative in pairs), p])
        if solution := tower.linear_algebra.solve(images, [target]):
            return ring.linear_combination((c, pairs[k][0]) for k, c in solution[0].items())
    return None


def _size(frozen: Frozen) -> tuple[int, Frozen]:
    return sum(e for monomial, _ in frozen for _, e in monomial), frozen


def _candidates(tower: Tower, monomial: Monomial, direction: int) -> Iterator[Polynomial]:
    """monomial·y/t, for each variable y that might have left a term t of its derivative in this monomial."""
    ring, exponents = tower.ring, dict(monomial)
    sources = {tower.family(Kind.COORDINATE)[direction]} if _is_explicit(tower, monomial) else set()
    for v, _ in monomial:
        symbol = tower.symbols[v]
        if symbol.kind is Kind.JET and symbol.orders[direction]:
            sources.add(tower.variable(symbol.raised(direction, -1)))
        elif symbol.kind is Kind.FUNCTION:
            sources.update(tower.variable(symbol.raised(k, -1)) for k, n in enumerate(symbol.orders) if n)
        elif symbol.kind in (Kind.SIN, Kind.COS):
            sources.add(tower.variable(symbol._replace(kind=Kind.SIN if symbol.kind is Kind.COS else Kind.COS)))
        elif symbol.kind is Kind.INVERSE and not tower.is_constant(v):
            sources.add(tower.atom(Kind.LOG, tower.arguments[v][0]))
        if symbol.arguments and not tower.is_constant(v):
            sources.add(v)
    for y in tower.ranked(sources):
        derivative = simplify(tower, total_derivative(tower, ring.variable(y), direction))
        for term, _ in sorted(ring.terms(derivative), key=lambda term: tower.freeze_monomial(term[0])):
            lacking = [(v, e - exponents.get(v, 0)) for v, e in term if e > exponents.get(v, 0)]
            if all(tower.kind(v) is Kind.INVERSE or _is_free_constant(tower, v) for v, _ in lacking):
                kept = tower.monomial(monomial_product(monomial, [*lacking, *((v, -e) for v, e in term), (y, 1)]))
                yield simplify(tower, ring.multiply(kept, reciprocal(tower, tower.monomial(lacking))))


def _is_free_constant(tower: Tower, variable: int) -> bool:
    return (
        tower.is_constant(variable)
        and tower.kind(variable) in (Kind.PARAMETER, Kind.ROOT)
        and variable not in tower.relations.variables
    )


def _is_explicit(tower: Tower, monomial: Monomial) -> bool:
    kinds = {tower.kind(v) for v in tower.closure([v for v, _ in monomial])}
    return Kind.COORDINATE in kinds or Kind.JET not in kinds
