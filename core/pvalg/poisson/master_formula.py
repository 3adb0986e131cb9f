"""The Master Formula, and the left sides of the axioms on the fields."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeAlias

from pvalg.differential.calculus import Shift, Shifted
from pvalg.differential.tower import Kind, Orders, Tower
from pvalg.interface.ring import Polynomial
from pvalg.poisson.fractions import partial_fractions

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
