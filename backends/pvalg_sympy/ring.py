"""Polynomials as elements of SymPy's sparse PolyRing."""

from collections.abc import Iterable, Mapping
from itertools import compress

from sympy import QQ, Symbol
from sympy.polys.rings import PolyElement, PolyRing

from pvalg.interface import Monomial, Rational, Ring
from pvalg_sympy.numbers import from_domain, to_domain


class SymPyRing(Ring[PolyElement]):
    def __init__(self) -> None:
        super().__init__()
        self._current = PolyRing([Symbol("v0")], QQ)

    @property
    def _ring(self) -> PolyRing:
        """A PolyRing with room for all variables. It grows in small steps, since unused generators cost time."""
        if self._current.ngens < len(self.weights):
            size = len(self.weights) * 9 // 8 + 4
            self._current = PolyRing([Symbol(f"v{k}") for k in range(size)], QQ)
        return self._current

    def _widened(self, p: PolyElement) -> PolyElement:
        ring = self._ring
        if p.ring is ring:
            return p
        padding = (0,) * (ring.ngens - p.ring.ngens)
        return ring.zero.new({exponents + padding: c for exponents, c in p.items()})

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> PolyElement:
        result, size = self._ring.zero, self._ring.ngens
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
        return {variable for variable, column in enumerate(zip(*p, strict=True)) if any(column)}

    def linear_combination(self, terms: Iterable[tuple[Rational, PolyElement]]) -> PolyElement:
        parts = [p if c == 1 else p.mul_ground(to_domain(c)) for c, p in terms if c and p]
        parts = [self._widened(p) for p in parts] or [self._ring.zero]
        # A balanced tree, since each sum copies its left operand.
        while len(parts) > 1:
            parts = [parts[k] + parts[k + 1] if k + 1 < len(parts) else parts[k] for k in range(0, len(parts), 2)]
        return parts[0]

    def multiply(self, p: PolyElement, q: PolyElement) -> PolyElement:
        p, q = sorted((self._widened(p), self._widened(q)), key=len)
        return q.mul_term(next(iter(p.items()))) if len(p) == 1 else p * q

    def partial(self, p: PolyElement, variable: int) -> PolyElement:
        return self._widened(p).diff(variable)

    def divide(self, p: PolyElement, divisor: PolyElement) -> PolyElement:
        quotient, remainder = self._widened(p).div(self._widened(divisor))
        return None if remainder else quotient
