"""Polynomial relations on parameters, such as m² = 1."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product
from math import prod

from pvalg.differential.tower.groebner import Exponents, Small, annihilated, groebner_basis, remainder
from pvalg.interface.errors import InputError
from pvalg.interface.ring import Monomial, Polynomial, Ring


class Relations:
    """The ideal of the relations. Later variables are eliminated in favour of earlier ones, and of those `kept`."""

    def __init__(
        self, ring: Ring[Polynomial], polynomials: Sequence[Polynomial] = (), kept: Collection[int] = ()
    ) -> None:
        self._ring = ring
        self.polynomials = polynomials
        self.variables = frozenset(v for p in polynomials for v in ring.variables(p))
        self._order = sorted(self.variables, key=lambda v: (v in kept, -v))
        self._basis = groebner_basis(map(self._small, polynomials))
        if any(not any(max(g)) for g in self._basis):
            raise InputError("the relations contradict each other: they imply 1 = 0")

    def _exponents(self, monomial: Monomial) -> Exponents:
        return tuple(dict(monomial).get(v, 0) for v in self._order)

    def _small(self, p: Polynomial) -> Small:
        return {self._exponents(monomial): c for monomial, c in self._ring.terms(p)}

    def _polynomial(self, p: Small) -> Polynomial:
        return self._ring.from_terms(
            {tuple(sorted((v, e) for v, e in zip(self._order, m, strict=True) if e)): c for m, c in p.items()}
        )

    def reduce(self, p: Polynomial) -> Polynomial:
        """The normal form of p."""
        if not self.variables or self.variables.isdisjoint(self._ring.variables(p)):
            return p
        return self._ring.sum_of_products(
            (self._polynomial(remainder({self._exponents(monomial): 1}, self._basis)), part)
            for monomial, part in self._ring.collect(p, self.variables).items()
        )

    def is_zero_divisor(self, p: Polynomial) -> bool:
        """Whether p vanishes on a whole component of the solutions, as m − 1 does for m² = 1."""
        coefficients = self._ring.collect(p, self._ring.variables(p) - self.variables).values()
        generators = groebner_basis(map(self._small, coefficients))
        return all(any(max(g)) for g in generators) and annihilated(generators, self._basis)

    def small_solutions(self) -> Iterator[dict[int, int]]:
        """Some solutions in small integers."""
        for values in islice(product((1, -1, 0, 2, -2, 3, -3), repeat=len(self._order)), 3000):
            if not any(sum(c * prod(map(pow, values, m)) for m, c in g.items()) for g in self._basis):
                yield dict(zip(self._order, values, strict=True))
