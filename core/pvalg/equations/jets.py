"""The monomials in the jets that have a given weight."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement, islice, product
from math import comb, floor, lcm

from pvalg.differential.calculus import jet_rank
from pvalg.differential.tower import Kind, Orders, Symbol, Tower
from pvalg.equations.grading import Grading
from pvalg.equations.shapes import needed
from pvalg.interface import limits
from pvalg.interface.numbers import Rational, quotient
from pvalg.interface.ring import Monomial, monomial_degree

COUNTED = "the number of candidates"


class JetMonomials:
    """A jet is *light* if its weight is not positive. A monomial has at most `degree` light factors."""

    def __init__(self, tower: Tower, grading: Grading, degree: int) -> None:
        self._tower = tower
        self._grading = grading
        self._degree = degree
        self._scale = lcm(*(weight.denominator for weight in (*grading.fields, *grading.directions)))
        self._lists: dict[tuple[Rational, range], list[Monomial]] = {}

    def of_weight(self, weight: Rational, limit: int, sites: range) -> list[Monomial]:
        """By degree, and then from the highest jet down. The sites matter only on a lattice."""
        key = weight, sites if self._tower.declarations.is_lattice else range(0)
        if key not in self._lists:
            self._lists[key] = self._listed(weight, limit, sites, in_normal_form=False)
        return self._lists[key]

    def in_normal_form(self, weight: Rational, limit: int) -> list[Monomial]:
        """Without 1, and without those that are the leading term of a derivative along the first direction."""
        found = self._listed(weight, limit, range(0), in_normal_form=True)
        return [monomial for monomial in found if monomial]

    def _jets(self, highest: Rational, sites: range) -> list[tuple[int, int]]:
        """The variables with their weights, scaled to integers, from the highest rank down."""
        tower, grading = self._tower, self._grading
        found = []
        for field, own in enumerate(grading.fields):
            jets: list[tuple[Orders, Rational]]
            if tower.declarations.is_lattice:
                jets = [((site,), own) for site in sites]
            else:
                most = [floor(quotient(highest - own, weight)) for weight in grading.directions]
                limits.check(max(most), limits.MAX_ORDER, "the order of a candidate")
                everything = product(*(range(n + 1) for n in most))
                jets = [(n, own + sum(k * w for k, w in zip(n, grading.directions, strict=True))) for n in everything]
            for orders, weight in jets:
                if weight <= max(highest, 0):
                    found.append((tower.variable(Symbol(Kind.JET, field, orders)), int(weight * self._scale)))
        return sorted(found, key=lambda jet: jet_rank(tower, jet[0], 0), reverse=True)

    def _listed(self, weight: Rational, limit: int, sites: range, in_normal_form: bool) -> list[Monomial]:
        tower = self._tower
        if (weight * self._scale).denominator != 1:
            return []
        jets = self._jets(weight - self._degree * min(0, *self._grading.fields), sites)
        light = [jet for jet in jets if jet[1] <= 0]
        heavy = [jet for jet in jets if jet[1] > 0]
        limits.check(comb(len(light) + self._degree, self._degree), limit, COUNTED)
        by_parts = in_normal_form and not light
        walk = _Walk(tower, heavy)

        def everything() -> Iterator[Monomial]:
            for count in range(self._degree + 1):
                for chosen in combinations_with_replacement(light, count):
                    factors = tuple(Counter(v for v, _ in chosen).items())
                    rest = int(weight * self._scale) - sum(own for _, own in chosen)
                    if not any(e > 1 and v in tower.odd for v, e in factors):
                        yield from walk.normal_forms(rest) if by_parts else walk.products(rest, 0, factors)

        found = list(islice(everything(), limit + 1))
        limits.check(len(found), limit, COUNTED)
        if in_normal_form and light:
            found = list(needed(tower, (), found))
        return [tuple(sorted(monomial)) for monomial in sorted(found, key=monomial_degree)]


class _Walk:
    """Products of jets of positive weights, which are listed from the highest rank down."""

    def __init__(self, tower: Tower, jets: list[tuple[int, int]]) -> None:
        self._tower = tower
        self._jets = jets
        self._dead_ends: set[tuple[int, int]] = set()

    def products(self, weight: int, first: int, factors: Monomial, last: int | None = None) -> Iterator[Monomial]:
        """The factors times jets from the position `first` on, of which the highest stands before `last`."""
        if weight == 0 and last is None:
            yield factors
            return
        if (weight, first) in self._dead_ends:
            return
        is_dead = last is None
        for position in range(first, len(self._jets) if last is None else last):
            variable, own = self._jets[position]
            most = weight // own
            for exponent in range(min(most, 1) if variable in self._tower.odd else most, 0, -1):
                for monomial in self.products(weight - exponent * own, position + 1, (*factors, (variable, exponent))):
                    is_dead = False
                    yield monomial
        if is_dead:
            self._dead_ends.add((weight, first))

    def normal_forms(self, weight: int) -> Iterator[Monomial]:
        """Those that `integrable_part` leaves: a highest jet that stands alone needs a second above its integral."""
        tower = self._tower
        positions = {variable: position for position, (variable, _) in enumerate(self._jets)}
        for position, (variable, own) in enumerate(self._jets):
            symbol = tower.symbols[variable]
            most = weight // own
            for exponent in range(min(most, 1) if variable in tower.odd else most, 0, -1):
                last = None
                if exponent == 1 and symbol.orders[0]:
                    integral = tower.variable(symbol.raised(0, -1))
                    last = positions[integral] + (integral in tower.odd)
                yield from self.products(weight - exponent * own, position + 1, ((variable, exponent),), last)
