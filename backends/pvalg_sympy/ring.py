"""Polynomials as elements of SymPy's sparse PolyRing."""

from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

from sympy import QQ, Symbol
from sympy.polys.rings import PolyRing

from pvalg.interface import Monomial, Rational, Ring
from pvalg_sympy.numbers import from_domain, to_domain


class SymPyRing(Ring[Any]):
    def __init__(self) -> None:
        super().__init__()
        self._current = PolyRing([Symbol("v0")], QQ)

    @property
    def _ring(self) -> Any:
        """A PolyRing with room for all variables. It grows in small steps, since unused generators cost time."""
        if self._current.ngens < len(self.weights):
            size = len(self.weights) * 9 // 8 + 4
            self._current = PolyRing([Symbol(f"v{k}") for k in range(size)], QQ)
        return self._current

    def _widened(self, p: Any) -> Any:
        ring = self._ring
        if p.ring is ring:
            return p
        padding = (0,) * (ring.ngens - p.ring.ngens)
        return ring.zero.new({exponents + padding: c for exponents, c in p.items()})

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Any:
        result, size = self._ring.zero, self._ring.ngens
        for monomial, coefficient in terms.items():
            if coefficient:
                exponents = [0] * size
                for variable, exponent in monomial:
                    exponents[variable] = exponent
                result[tuple(exponents)] = to_domain(coefficient)
        return result

    def terms(self, p: Any) -> Iterable[tuple[Monomial, Rational]]:
        return [(tuple(compress(enumerate(exponents), exponents)), from_domain(c)) for exponents, c in p.items()]

    def term_count(self, p: Any) -> int:
        return len(p)

    def variables(self, p: Any) -> set[int]:
        return {variable for variable, column in enumerate(zip(*p, strict=True)) if any(column)}

    def linear_combination(self, terms: Iterable[tuple[Rational, Any]]) -> Any:
        parts = [p if c == 1 else p.mul_ground(to_domain(c)) for c, p in terms if c and p]
        parts = [self._widened(p) for p in parts] or [self._ring.zero]
        # A balanced tree, since each sum copies its left operand.
        while len(parts) > 1:
            parts = [parts[k] + parts[k + 1] if k + 1 < len(parts) else parts[k] for k in range(0, len(parts), 2)]
        return parts[0]

    def multiply(self, p: Any, q: Any) -> Any:
        p, q = sorted((self._widened(p), self._widened(q)), key=len)
        return q.mul_term(next(iter(p.items()))) if len(p) == 1 else p * q

    def partial(self, p: Any, variable: int) -> Any:
        return self._widened(p).diff(variable)

    def divide(self, p: Any, divisor: Any) -> Any:
        quotient, remainder = self._widened(p).div(self._widened(divisor))
        return None if remainder else quotient
