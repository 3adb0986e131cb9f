"""The Master Formula, and the left sides of the axioms on the fields."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import TypeAlias

from pvalg.differential.derivatives import Shift, Shifted, gradient
from pvalg.differential.quotients import partial_fractions
from pvalg.differential.symbols import Kind, Orders, Polynomial
from pvalg.differential.tower import Tower

Entries: TypeAlias = Callable[[int, int], Polynomial]
"""(i, j) ↦ {u_i λ u_j}."""
Gradient: TypeAlias = Mapping[int, Mapping[Orders, Polynomial]]


def flipped(tower: Tower, bracket: Polynomial) -> Polynomial:
    """−{f −λ−∂ g}, from {f λ g}: what skew-symmetry makes {g λ f}."""
    lam = tower.family(Kind.LAMBDA)
    return tower.ring.scale(-1, Shift(tower, lam).adjoint(tower.coefficients(bracket, lam)))


def renamed(tower: Tower, p: Polynomial, old: Kind, new: Kind) -> Polynomial:
    """p with λ, μ or ∂ replaced by another of them."""
    variables = tower.family(new)
    parts = tower.coefficients(p, tower.family(old)).items()
    return tower.ring.sum_of_products([(tower.monomial(zip(variables, n, strict=True)), part) for n, part in parts])


class MasterFormula:
    """{f ν g} = Σ ∂g/∂u_j^(n) (ν+∂)^n H_ji(ν+∂) (−ν−∂)^m ∂f/∂u_i^(m), read from right to left."""

    def __init__(self, tower: Tower, entries: Entries) -> None:
        self.tower = tower
        lam = tower.family(Kind.LAMBDA)
        self.entry = cache(entries)
        self.shortened = cache(lambda i, j: partial_fractions(tower, self.entry(i, j)))
        self.operator = cache(lambda i, j: tower.coefficients(self.shortened(i, j), lam))

    def covector(self, df: Gradient, shift: Shift) -> dict[int, Shifted]:
        """Σ_m (−ν−∂)^m ∂f/∂u_i^(m), for each i."""
        return {i: Shifted(shift, shift.adjoint(partials)) for i, partials in df.items()}

    def vector(self, covector: Mapping[int, Shifted], j: int) -> Polynomial:
        """Σ_i H_ji(ν+∂) covector_i, which is {f ν u_j}."""
        return self.tower.ring.sum([component.under(self.operator(i, j)) for i, component in covector.items()])

    def bracket(self, df: Gradient, dg: Gradient, shift: Shift) -> Polynomial:
        covector = self.covector(df, shift)
        return self.tower.ring.sum([Shifted(shift, self.vector(covector, j)).under(dg[j]) for j in dg])

    def skew_symmetry(self, i: int, j: int) -> Polynomial:
        return self.tower.ring.subtract(self.shortened(i, j), flipped(self.tower, self.shortened(j, i)))


class Jacobiator:
    """{u_i λ {u_j μ u_k}} − {u_j μ {u_i λ u_k}} − {{u_i λ u_j} λ+μ u_k}, with one structure outside and one inside."""

    def __init__(self, outer: MasterFormula, inner: MasterFormula) -> None:
        tower = self._tower = outer.tower
        families = {kind: tower.family(kind) for kind in (Kind.LAMBDA, Kind.MU)}

        def entry(formula: MasterFormula, i: int, j: int, kind: Kind) -> Polynomial:
            p = formula.shortened(i, j)
            return p if kind is Kind.LAMBDA else renamed(tower, p, Kind.LAMBDA, kind)

        self._outer = outer
        self._gradient = cache(lambda i, j, kind: gradient(tower, entry(inner, i, j, kind)))
        self._shifted = cache(lambda i, j, kind: Shifted(Shift(tower, families[kind]), entry(outer, i, j, kind)))
        both = Shift(tower, *families.values())
        self._covector = lru_cache(1)(lambda i, j: outer.covector(self._gradient(i, j, Kind.LAMBDA), both))

    def _nested(self, i: int, first: Kind, j: int, second: Kind, k: int) -> list[Polynomial]:
        return [
            self._shifted(i, field, first).under(partials) for field, partials in self._gradient(j, k, second).items()
        ]

    def __call__(self, i: int, j: int, k: int) -> Polynomial:
        plus = self._nested(i, Kind.LAMBDA, j, Kind.MU, k)
        minus = [*self._nested(j, Kind.MU, i, Kind.LAMBDA, k), self._outer.vector(self._covector(i, j), k)]
        return self._tower.ring.linear_combination([*((1, p) for p in plus), *((-1, p) for p in minus)])
