"""The functions of each weight among which an equation's densities, symmetries and operators are searched.

Each is a shape times a monomial in the jets, and on request times one in x and t. For a polynomial equation with
positive weights the only shape is 1, and the weight leaves finitely many monomials. Otherwise the shapes are those
of the Lenard-Magri scheme, and the degree in the jets whose weight is not positive is bounded.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, product
from math import ceil, floor

from pvalg.differential import ansatz
from pvalg.differential.calculus import (
    gradient,
    jet_rank,
    repeated_derivative,
    total_derivative,
    variational_derivatives,
)
from pvalg.differential.tower import Kind, Tower, simplify
from pvalg.equations.grading import Grading
from pvalg.equations.jets import COUNTED, JetMonomials
from pvalg.equations.shapes import (
    coefficient_logarithms,
    has_logarithm,
    needed,
    orders_in,
    placed,
    shapes_in,
    undivided,
    wider_shapes,
)
from pvalg.interface import limits
from pvalg.interface.numbers import Rational, content, quotient
from pvalg.interface.ring import Monomial, Polynomial, monomial_product

_MAX_MULTIPLIED = 3


class Candidates:
    """`explicit` bounds the degree in the space variables and the time, and `degree` that in the light jets."""

    def __init__(
        self,
        tower: Tower,
        sides: Sequence[Polynomial],
        grading: Grading,
        degree: int | None,
        explicit: int = 0,
        time: int | None = None,
    ) -> None:
        self._tower = tower
        self._sides = sides
        self._grading = grading
        self.is_bounded = min(grading.fields) <= 0
        """Whether some jets are light: their weight is not positive."""
        self.degree = (self._default_degree() if degree is None else degree) if self.is_bounded else 0
        self.explicit = explicit
        self._jets = JetMonomials(tower, grading, self.degree)
        variables = [*tower.family(Kind.COORDINATE), *([] if time is None else [time])] if explicit else []
        products = (chosen for d in range(explicit + 1) for chosen in combinations_with_replacement(variables, d))
        self._explicit_factors = [tuple(sorted(Counter(chosen).items())) for chosen in products]
        self._time = time

    def _default_degree(self) -> int:
        """Twice that of the equation, since a Hamiltonian operator is quadratic in what a flow is linear in."""
        tower = self._tower
        monomials = (monomial for p in self._sides for monomial, _ in tower.ring.terms(p))
        own = max(sum(e for v, e in monomial if self._is_light(v)) for monomial in monomials)
        if tower.declarations.is_lattice:  # there every site has light jets
            return max(2 * own, 1)
        light_fields = sum(weight <= 0 for weight in self._grading.fields)
        return max(2 * own, 4 if light_fields == 1 else 3)

    @cached_property
    def density_shapes(self) -> list[Monomial]:
        """Those of K, and what the next flow has beyond them; and quotients by the coefficient of the dispersion."""
        tower = self._tower
        own = shapes_in(tower, [tower.ring.constant(1), *self._sides])
        if tower.declarations.is_lattice or (own == [()] and not self.is_bounded):
            return own
        own = shapes_in(
            tower, [repeated_derivative(tower, tower.monomial(shape), n) for shape in own for n in range(3)]
        )
        functions = [tower.monomial(shape) for shape in own if not tower.select(dict(shape), Kind.INVERSE, Kind.ROOT)]
        if len(functions) <= _MAX_MULTIPLIED:  # as sine-Gordon's next flow has sin² u
            products = (tower.ring.multiply(*pair) for pair in combinations_with_replacement(functions, 2))
            own = shapes_in(tower, [*map(tower.monomial, own), *products])
        diagonal = [item for i, p in enumerate(self._sides) for item in gradient(tower, p).get(i, {}).items()]
        highest = max((sum(orders) for orders, _ in diagonal), default=0)
        return wider_shapes(tower, own, [c for orders, c in diagonal if sum(orders) == highest > 0])

    @cached_property
    def shapes(self) -> list[Monomial]:
        """Integration makes logarithms, so only densities get new ones."""
        tower = self._tower
        own = shapes_in(tower, self._sides)
        return [shape for shape in self.density_shapes if shape in own or not has_logarithm(tower, shape)]

    @cached_property
    def logarithms(self) -> list[Monomial]:
        """On a lattice, the densities of weight zero such as log u."""
        tower = self._tower
        if not tower.declarations.is_lattice:
            return []
        partials = [item for p in self._sides for own in gradient(tower, p).values() for item in own.items()]
        of_shifts = [c for orders, c in partials if any(orders)]
        sites = self.sites_of_density(0)
        return [shape for shape in coefficient_logarithms(tower, of_shifts) if max(orders_in(tower, shape)) in sites]

    @cached_property
    def reach(self) -> int:
        """On a lattice, the largest shift in the equation."""
        jets = (v for p in self._sides for v in self._tower.involved(p, Kind.JET))
        return max([1, *(abs(self._tower.symbols[v].orders[0]) for v in jets)])

    def _reach_of(self, weight: Rational) -> int:
        return self.reach * max(ceil(weight), 1)

    def sites_of_density(self, weight: Rational) -> range:
        return range(self._reach_of(weight) + 1)

    def sites_of_symmetry(self, weight: Rational) -> range:
        return range(-self._reach_of(weight), self._reach_of(weight) + 1)

    @cached_property
    def unit(self) -> Rational:
        """Every weight is a multiple of this."""
        grading = self._grading
        shapes = map(grading.weight, self.density_shapes)
        return content([1, grading.time, grading.step, *grading.fields, *grading.directions, *shapes])

    @cached_property
    def lowest(self) -> Rational:
        """No function has a lower weight."""
        weight = self._grading.weight
        of_jets = self.degree * min(0, *self._grading.fields)
        return min(map(weight, self.density_shapes)) + min(map(weight, self._explicit_factors)) + of_jets

    def weights(self, lowest: Rational, highest: Rational) -> Iterator[Rational]:
        first, last = ceil(quotient(lowest, self.unit)), floor(quotient(highest, self.unit))
        return (quotient(k * self.unit, 1) for k in range(first, last + 1))

    def functions(self, weight: Rational, limit: int, sites: range = range(0)) -> list[Monomial]:
        """Independent monomials, simplest first. The sites matter only on a lattice."""
        tower = self._tower
        shapes = placed(tower, self.shapes, sites) if tower.declarations.is_lattice else self.shapes

        def of_shape(shape: Monomial, rest: Rational) -> Iterable[Monomial]:
            monomials = undivided(tower, shape, self._jets.of_weight(rest, limit, sites))
            return (monomial_product(shape, monomial) for monomial in monomials)

        return self._products(weight, limit, shapes, [of_shape], (lambda p: [p]) if shapes[1:] else None)

    def densities(self, weight: Rational, limit: int, sites: range = range(0)) -> list[Monomial]:
        """Monomials that are independent modulo total derivatives and constants, simplest first."""
        tower = self._tower
        declarations = tower.declarations
        shapes = placed(tower, self.density_shapes, sites) if declarations.is_lattice else self.density_shapes
        logarithms = self.logarithms if weight == 0 else []

        def of_shape(shape: Monomial, rest: Rational) -> Iterable[Monomial]:
            if shape in logarithms and shape not in shapes:
                return [shape] if rest == 0 else []
            if shape or declarations.is_lattice:
                return needed(tower, shape, self._jets.of_weight(rest, limit, sites))
            return self._jets.in_normal_form(rest, limit)

        def beyond_the_normal_form(shape: Monomial, rest: Rational) -> Iterable[Monomial]:
            """What integration by parts would take out of the class."""
            if declarations.is_lattice or not (shape or self.is_bounded):
                return []
            monomials = list(undivided(tower, shape, self._jets.of_weight(rest, limit, sites)))
            listed = set(needed(tower, shape, monomials))
            is_closed = self._holds_the_derivative_of(shape)
            leaving = (m for m in monomials if not is_closed or self._integrates_to_a_light_jet(m))
            return [whole for m in leaving if (whole := monomial_product(shape, m)) not in listed]

        def variations(p: Polynomial) -> list[Polynomial]:
            found = variational_derivatives(tower, p)
            return [found.get(i, tower.ring.constant(0)) for i in range(len(declarations.fields))]

        is_polynomial = shapes == [()] and not logarithms and not self.explicit
        has_only_normal_forms = declarations.is_lattice or not self.is_bounded
        is_canonical = is_polynomial and has_only_normal_forms and declarations.dimension == 1
        listings = [of_shape, beyond_the_normal_form]
        return self._products(weight, limit, [*shapes, *logarithms], listings, None if is_canonical else variations)

    def _is_light(self, variable: int) -> bool:
        return self._tower.kind(variable) is Kind.JET and self._grading.weight(((variable, 1),)) <= 0

    def _holds_the_derivative_of(self, shape: Monomial) -> bool:
        """Whether it has only shapes of ours, and no light jet."""
        tower = self._tower
        derivative = simplify(tower, total_derivative(tower, tower.monomial(shape)))
        has_light_jet = any(map(self._is_light, tower.ring.variables(derivative)))
        return not has_light_jet and set(shapes_in(tower, [derivative])) <= set(self.density_shapes)

    def _integrates_to_a_light_jet(self, monomial: Monomial) -> bool:
        tower = self._tower
        top = max((v for v, _ in monomial), key=lambda v: jet_rank(tower, v, 0), default=None)
        if top is None or not tower.symbols[top].orders[0]:
            return False
        return self._is_light(tower.variable(tower.symbols[top].raised(0, -1)))

    def _products(
        self,
        weight: Rational,
        limit: int,
        shapes: Sequence[Monomial],
        listings: Sequence[Callable[[Monomial, Rational], Iterable[Monomial]]],
        image: Callable[[Polynomial], list[Polynomial]] | None,
    ) -> list[Monomial]:
        """Those whose image does not depend on earlier ones. The time is a parameter, so each power goes apart."""
        tower = self._tower
        by_time: dict[Monomial, list[Monomial]] = {}
        for of_shape, factor in product(listings, self._explicit_factors):
            of_time = tuple((v, e) for v, e in factor if v == self._time)
            of_space = tuple((v, e) for v, e in factor if v != self._time)
            for shape in shapes:
                rest = weight - self._grading.weight(monomial_product(factor, shape))
                found = of_shape(shape, rest)
                by_time.setdefault(of_time, []).extend(_times(of_space, found))
                limits.check(sum(map(len, by_time.values())), limit, COUNTED)
        independent = []
        for of_time, monomials in by_time.items():
            dependent = ansatz.relations(tower, [image(tower.monomial(m)) for m in monomials]) if image else {}
            independent += _times(of_time, (m for k, m in enumerate(monomials) if k not in dependent))
        return independent


def _times(factor: Monomial, monomials: Iterable[Monomial]) -> list[Monomial]:
    return [monomial_product(factor, monomial) for monomial in monomials] if factor else list(monomials)
