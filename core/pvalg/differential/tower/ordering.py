"""The one order of terms: lexicographic in λ, parameters, functions, jets, and then the other atoms."""

from collections.abc import Iterable
from typing import TypeAlias

from pvalg.differential.tower.tower import Tower
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial

Term: TypeAlias = tuple[Monomial, Rational]


def ordered_terms(tower: Tower, terms: Iterable[Term]) -> list[Term]:
    """The terms from the leading one down, each with its factors in printed order rather than by variable."""
    terms = list(terms)
    present = {factor for monomial, _ in terms for factor in monomial}
    ranks = {v: k for k, v in enumerate(tower.ranked({v for v, _ in present}))}
    factors = sorted(present, key=lambda factor: (ranks[factor[0]], -factor[1]))
    place, end = {factor: k for k, factor in enumerate(factors)}.__getitem__, len(factors)
    keyed = sorted(((*sorted(map(place, monomial)), end), c) for monomial, c in terms)
    return [(tuple(map(factors.__getitem__, key[:-1])), c) for key, c in keyed]
