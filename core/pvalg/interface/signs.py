"""Odd variables on top of any backend's ring.

A monomial of the backend stands for the product of its odd variables in the order of their keys, so sums, terms
and packing are the backend's own. Only products and derivatives take signs.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import TypeAlias

from pvalg.interface.numbers import Rational
from pvalg.interface.packed import Packed
from pvalg.interface.ring import Monomial, Polynomial, Ring

Key: TypeAlias = tuple[int, ...]


class SignedRing(Ring[Polynomial]):
    """A supercommutative ring. `partial` is the left derivative, and `derivation` is an even one."""

    def __init__(self, ring: Ring[Polynomial]) -> None:
        self.commutative, self.weights = ring, ring.weights
        self.odd: dict[int, Key] = {}
        """Enter a variable here, with its key, before it is used."""
        self.sign = cache(self._sign)

    def _sign(self, left: Monomial, right: Monomial) -> int:
        """The s in left·right = s·(the two monomials merged)."""
        a, b = ([self.odd[v] for v, _ in monomial if v in self.odd] for monomial in (left, right))
        return 0 if set(a) & set(b) else (-1) ** sum(x > y for x in a for y in b)

    def _by_odd(self, p: Polynomial) -> dict[Monomial, Polynomial]:
        return self.commutative.collect(p, self.odd.keys())

    def _monomial(self, monomial: Monomial, c: Rational = 1) -> Polynomial:
        return self.commutative.from_terms({monomial: c})

    def parities(self, p: Polynomial) -> set[int]:
        """Those of the terms."""
        if self.odd.keys().isdisjoint(self.variables(p)):
            return set() if self.is_zero(p) else {0}
        return {len(monomial) % 2 for monomial in self._by_odd(p)}

    def add_variable(self, weight: int | None = None) -> int:
        return self.commutative.add_variable(weight)

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Polynomial:
        return self.commutative.from_terms(terms)

    def terms(self, p: Polynomial) -> Iterable[tuple[Monomial, Rational]]:
        return self.commutative.terms(p)

    def term_count(self, p: Polynomial) -> int:
        return self.commutative.term_count(p)

    def variables(self, p: Polynomial) -> set[int]:
        return self.commutative.variables(p)

    def linear_combination(self, terms: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
        return self.commutative.linear_combination(terms)

    def divide(self, p: Polynomial, divisor: Polynomial) -> Polynomial | None:
        """The divisor has no odd variable."""
        return self.commutative.divide(p, divisor)

    def pack(self, p: Polynomial) -> Packed:
        return self.commutative.pack(p)

    def unpack(self, packed: Packed) -> Polynomial:
        return self.commutative.unpack(packed)

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[Polynomial], int]:
        """That of the backend's monomials, which is linear but no homomorphism."""
        return self.commutative.evaluation(values, prime)

    def multiply(self, p: Polynomial, q: Polynomial) -> Polynomial:
        ring = self.commutative
        if self.odd.keys().isdisjoint(ring.variables(p)) or self.odd.keys().isdisjoint(ring.variables(q)):
            return ring.multiply(p, q)
        flip = ring.term_count(p) > ring.term_count(q)
        small, large = (q, p) if flip else (p, q)
        terms, pairs = [(self._odd_part(m), m, c) for m, c in ring.terms(large)], []
        for own, part in self._by_odd(small).items():
            signs = {odd: self.sign(odd, own) if flip else self.sign(own, odd) for odd in {odd for odd, _, _ in terms}}
            signed = ring.from_terms({m: signs[odd] * c for odd, m, c in terms if signs[odd]})
            pairs.append((ring.multiply(part, self._monomial(own)), signed))
        return ring.sum_of_products(pairs)

    def _odd_part(self, monomial: Monomial) -> Monomial:
        return tuple(factor for factor in monomial if factor[0] in self.odd)

    def partial(self, p: Polynomial, variable: int) -> Polynomial:
        return self._struck(p, variable, left=True)

    def right_partial(self, p: Polynomial, variable: int) -> Polynomial:
        return self._struck(p, variable, left=False)

    def _struck(self, p: Polynomial, variable: int, left: bool) -> Polynomial:
        """Move the variable to one end of each monomial, and strike it out."""
        p, own = self.commutative.partial(p, variable), ((variable, 1),)
        if variable not in self.odd:
            return p
        terms = ((self._odd_part(m), m, c) for m, c in self.terms(p))
        return self.from_terms({m: c * (self.sign(own, odd) if left else self.sign(odd, own)) for odd, m, c in terms})

    def collect(self, p: Polynomial, variables: Collection[int]) -> dict[Monomial, Polynomial]:
        """p = Σ part·monomial, in this order."""
        parts = self.commutative.collect(p, variables)
        for outer, part in parts.items():
            if odd := self._odd_part(outer):
                parts[outer] = self.from_terms({m: c * self.sign(self._odd_part(m), odd) for m, c in self.terms(part)})
        return parts
