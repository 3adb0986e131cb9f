"""One identity in λ, μ and the jets, split into the equations that it amounts to."""

from pvalg.differential.deciding.identities import numerator
from pvalg.differential.deciding.sampling import are_independent
from pvalg.differential.deciding.zero_test import is_zero
from pvalg.differential.tower import Kind, Tower, factored, ordered_terms, simplify
from pvalg.interface.ring import Polynomial

_VARYING = (Kind.LAMBDA, Kind.MU, Kind.JET, Kind.COORDINATE)
_MAX_FUNCTIONS = 30


def split(tower: Tower, p: Polynomial) -> list[Polynomial]:
    """Equations on the parameters and unknown functions, each up to a factor, that hold exactly when p = 0."""
    ring = tower.ring
    p = numerator(tower, p)
    free = set(tower.select(ring.variables(p), *_VARYING)) - tower.closure(tower.atoms(p))
    if free:
        parts = _coefficients(tower, p, free)
        return [equation for part in parts for equation in split(tower, part)]
    if is_zero(tower, p):
        return []
    varying = {v for v in ring.variables(p) if not tower.is_constant(v)}
    if varying and not tower.select(tower.closure(varying), Kind.FUNCTION, Kind.PARAMETER):
        functions = [
            tower.monomial(monomial) for monomial in sorted(ring.collect(p, varying), key=tower.freeze_monomial)
        ]
        if len(functions) <= _MAX_FUNCTIONS and are_independent(tower, functions):
            return [equation for part in _coefficients(tower, p, varying) for equation in split(tower, part)]
    _, monomial, primitive = factored(tower, p)
    may_vanish = [(v, e) for v, e in monomial if tower.kind(v) not in _VARYING and not tower.is_positive(v)]
    equation = simplify(tower, ring.multiply(primitive, tower.monomial(may_vanish)))
    unconditional = not tower.involved(equation, Kind.FUNCTION, Kind.PARAMETER) and is_zero(tower, equation) is False
    return [ring.constant(1) if unconditional else equation]


def _coefficients(tower: Tower, p: Polynomial, variables: set[int]) -> list[Polynomial]:
    parts = tower.ring.collect(p, variables)
    return [parts[tuple(sorted(monomial))] for monomial, _ in ordered_terms(tower, ((m, 1) for m in parts))]
