"""Linear relations whose coefficients are any constants: polynomials and fractions in the parameters."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pvalg.differential.deciding.identities import coordinates
from pvalg.differential.deciding.zero_test import is_unit, is_zero
from pvalg.differential.tower import Tower, reciprocal, simplify
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial

_Vector = dict[object, Polynomial]


def constant_relations(tower: Tower, vectors: Sequence[Sequence[Polynomial]]) -> dict[int, dict[int, Polynomial]]:
    """Each list of functions that is found to depend on earlier ones, as a combination of those that do not.

    Only units are divided by, so every relation holds, also where the constants are no field.
    """
    ring, pivots, found = tower.ring, list[tuple[object, Polynomial, _Vector, _Vector]](), {}
    columns = _by_monomial(tower, vectors)
    uses = Counter(key for vector in columns for key in vector)
    for k, vector in enumerate(columns):
        combination: _Vector = {k: ring.constant(-1)}
        for key, inverse, row, made_of in pivots:
            if key in vector:
                factor = ring.scale(-1, ring.multiply(vector[key], inverse))
                _add(tower, vector, factor, row)
                _add(tower, combination, factor, made_of)
        if not vector:
            found[k] = {j: c for j, c in combination.items() if isinstance(j, int) and j != k}
        elif (key := _pivot(tower, vector, uses)) is not None:
            pivots.append((key, reciprocal(tower, vector[key]), vector, combination))
    return found


def _pivot(tower: Tower, vector: _Vector, uses: Counter[object]) -> object | None:
    """The place of the simplest unit, and of those the one that the fewest vectors must be cleared of."""
    ring = tower.ring
    keys = sorted(vector, key=lambda key: (ring.term_count(vector[key]), len(ring.variables(vector[key])), uses[key]))
    return next((key for key in keys if is_unit(tower, vector[key])), None)


def _by_monomial(tower: Tower, vectors: Sequence[Sequence[Polynomial]]) -> list[_Vector]:
    terms: list[dict[object, dict[Monomial, Rational]]] = [defaultdict(dict) for _ in vectors]
    for row, functions in enumerate(zip(*vectors, strict=True)):
        for own, function in zip(terms, coordinates(tower, functions), strict=True):
            for monomial in sorted(function, key=tower.freeze_monomial):
                varying = tuple(factor for factor in monomial if not tower.is_constant(factor[0]))
                own[row, varying][tuple(factor for factor in monomial if factor not in varying)] = function[monomial]
    return [{key: tower.ring.from_terms(c) for key, c in own.items()} for own in terms]


def _add(tower: Tower, vector: _Vector, factor: Polynomial, other: _Vector) -> None:
    ring = tower.ring
    for key, c in other.items():
        vector[key] = simplify(tower, ring.sum([ring.multiply(factor, c), vector.get(key, ring.constant(0))]))
        if is_zero(tower, vector[key]):
            del vector[key]
