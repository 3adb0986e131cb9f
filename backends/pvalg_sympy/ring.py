"""Polynomials as elements of SymPy's sparse PolyRing."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import compress, count
from typing import Any

from sympy import QQ, Symbol
from sympy.polys.rings import PolyElement, PolyRing

from pvalg.interface import Monomial, Rational, Ring
from pvalg_sympy.numbers import from_domain, to_domain

_MANY_VARIABLES = 400


def _in_ring(ring: PolyRing, p: PolyElement) -> PolyElement:
    """A ring that is narrower than that of p still has all the variables that occur in it."""
    size, padding = ring.ngens, (0,) * (ring.ngens - p.ring.ngens)
    return ring.zero.new({exponents[:size] + padding: c for exponents, c in p.items()})


class SymPyRing(Ring[PolyElement]):
    def __init__(self) -> None:
        super().__init__()
        self._current = PolyRing([Symbol("v0")], QQ)

    def _ring(self) -> PolyRing:
        """A PolyRing with room for all variables.

        It grows in small steps, since unused generators cost time, until making a ring costs more.
        """
        ring = self._current
        if ring.ngens < len(self.weights):
            needed = len(self.weights)
            size = needed * 9 // 8 + 4 if needed < _MANY_VARIABLES else needed * 3 // 2
            ring = self._current = PolyRing([Symbol(f"v{k}") for k in range(size)], QQ)
        return ring

    def _widened(self, *polynomials: PolyElement) -> list[PolyElement]:
        """All in one ring, though another thread may add variables meanwhile."""
        ring = self._ring()
        return [p if p.ring is ring else _in_ring(ring, p) for p in polynomials]

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> PolyElement:
        result = self._ring().zero
        size = result.ring.ngens
        for monomial, coefficient in terms.items():
            if coefficient:
                exponents = [0] * size
                for variable, exponent in monomial:
                    exponents[variable] = exponent
                result[tuple(exponents)] = to_domain(coefficient)
        return result

    def terms(self, p: PolyElement) -> Iterable[tuple[Monomial, Rational]]:
        return [(tuple(compress(enumerate(exponents), exponents)), from_domain(c)) for exponents, c in p.items()]

    def term_count(self, p: PolyElement) -> int:
        return len(p)

    def variables(self, p: PolyElement) -> set[int]:
        return {variable for exponents in p for variable in compress(count(), exponents)}

    def linear_combination(self, terms: Iterable[tuple[Rational, PolyElement]]) -> PolyElement:
        parts = [p if c == 1 else p.mul_ground(to_domain(c)) for c, p in terms if c and p]
        parts = self._widened(*parts) or [self._ring().zero]
        # A balanced tree, since each sum copies its left operand.
        while len(parts) > 1:
            parts = [parts[k] + parts[k + 1] if k + 1 < len(parts) else parts[k] for k in range(0, len(parts), 2)]
        return parts[0]

    def multiply(self, p: PolyElement, q: PolyElement) -> PolyElement:
        p, q = sorted(self._widened(p, q), key=len)
        return q.mul_term(next(iter(p.items()))) if len(p) == 1 else p * q

    def partial(self, p: PolyElement, variable: int) -> PolyElement:
        return self._widened(p)[0].diff(variable)

    def derivation(self, images: Mapping[int, PolyElement]) -> Callable[[PolyElement], PolyElement]:
        """Term by term. That reads p once, where `diff` reads it for each variable."""

        @cache
        def steps(variable: int) -> list[tuple[Monomial, Any]]:
            """The terms of D v/v."""
            terms = images[variable].items() if variable in images else ()
            return [(((variable, -1), *compress(enumerate(exponents), exponents)), c) for exponents, c in terms]

        def derive(p: PolyElement) -> PolyElement:
            (p,) = self._widened(p)
            total: dict[tuple[int, ...], Any] = {}
            for exponents, coefficient in p.items():
                for variable in compress(count(), exponents):
                    for changes, factor in steps(variable):
                        changed = list(exponents)
                        for v, change in changes:
                            changed[v] += change
                        key = tuple(changed)
                        total[key] = coefficient * factor * exponents[variable] + total.get(key, 0)
            return p.new({exponents: c for exponents, c in total.items() if c})

        return derive

    def divide(self, p: PolyElement, divisor: PolyElement) -> PolyElement:
        p, divisor = self._widened(p, divisor)
        quotient, remainder = p.div(divisor)
        return None if remainder else quotient
