"""The ring that a backend supplies: polynomials over Q in variables that are added as they appear."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Generic, NewType, TypeAlias, TypeVar

from pvalg.interface.numbers import Rational, modulo
from pvalg.interface.packed import Monomial as Monomial
from pvalg.interface.packed import Packed
from pvalg.interface.series import Equations, SeriesSystem

P = TypeVar("P")
Polynomial = NewType("Polynomial", object)
"""A value of some backend's ring, as the core sees it: only that ring can do anything with it."""
Columns: TypeAlias = Mapping[int, Sequence[tuple[int, int | None, int]]]
"""A sparse matrix whose entries are linear in the variables: for each column, its terms (row, variable, integer)."""
LinearMap: TypeAlias = Callable[[Mapping[int, P], Container[int]], Iterator[tuple[int, P]]]


def monomial_degree(monomial: Iterable[tuple[int, int]]) -> int:
    return sum([exponent for _, exponent in monomial])


def monomial_product(left: Iterable[tuple[int, int]], right: Iterable[tuple[int, int]]) -> Monomial:
    exponents = dict(left)
    for variable, exponent in right:
        exponents[variable] = exponents.get(variable, 0) + exponent
    return tuple(sorted(item for item in exponents.items() if item[1]))


class Ring(ABC, Generic[P]):
    """Polynomials of a type P that is the backend's own affair. No operation may change its operands.

    The seven abstract methods are enough. The others are written in terms of them, and a backend overrides
    those that its library does faster.
    """

    def __init__(self) -> None:
        self.weights: list[int | None] = []

    def add_variable(self, weight: int | None = None) -> int:
        """Add a variable and return its number: 0, 1, 2, ... A positive weight is a hint that there is a grading."""
        self.weights.append(weight)
        return len(self.weights) - 1

    def set_charges(self, charges: Sequence[int], modulus: int) -> None:
        """A hint of a second grading, modulo `modulus`: variable k has charges[k]. No result depends on it."""

    def set_odd(self, variables: Sequence[int]) -> bool:
        """An offer, made before any polynomial is, to put in the signs of these odd variables.

        A monomial stands for the product of its odd variables in this order. A ring that returns True multiplies by
        them on the right in `combine` and `linear_map`, and leaves their squares out of a `derivation`'s result.
        """
        return False

    @abstractmethod
    def from_terms(self, terms: Mapping[Monomial, Rational]) -> P:
        """The polynomial with these coefficients, of which some may be zero."""

    @abstractmethod
    def terms(self, p: P) -> Iterable[tuple[Monomial, Rational]]:
        """The non-zero terms, in any order."""

    @abstractmethod
    def term_count(self, p: P) -> int:
        """The number of non-zero terms."""

    @abstractmethod
    def variables(self, p: P) -> set[int]:
        """The variables that occur in p."""

    @abstractmethod
    def linear_combination(self, terms: Iterable[tuple[Rational, P]]) -> P:
        """Σ c·p."""

    @abstractmethod
    def multiply(self, p: P, q: P) -> P:
        """p·q."""

    @abstractmethod
    def partial(self, p: P, variable: int) -> P:
        """∂p/∂variable."""

    def constant(self, value: Rational) -> P:
        """A number as a polynomial."""
        return self.from_terms({(): value})

    def variable(self, variable: int) -> P:
        """A variable as a polynomial."""
        return self.from_terms({((variable, 1),): 1})

    def is_zero(self, p: P) -> bool:
        """Whether p has no terms."""
        return self.term_count(p) == 0

    def sum(self, terms: Iterable[P]) -> P:
        """Σ p."""
        return self.linear_combination((1, p) for p in terms)

    def scale(self, factor: Rational, p: P) -> P:
        """factor·p."""
        return self.linear_combination([(factor, p)])

    def subtract(self, p: P, q: P) -> P:
        """p − q."""
        return self.linear_combination([(1, p), (-1, q)])

    def sum_of_products(self, pairs: Iterable[tuple[P, P]]) -> P:
        """Σ p·q."""
        return self.sum(self.multiply(p, q) for p, q in pairs)

    def combine(self, groups: Mapping[int | None, Sequence[tuple[Rational, P]]]) -> P:
        """Σ variable·(Σ c·p), where the variable None stands for 1: a step of a linear recurrence."""
        sums = ((variable, self.linear_combination(terms)) for variable, terms in groups.items())
        return self.sum(p if variable is None else self.multiply(self.variable(variable), p) for variable, p in sums)

    def linear_map(self, columns: Columns, factors: Mapping[int, Rational]) -> LinearMap[P]:
        """The map x ↦ y with y_row = factors[row]·Σ integer·x_column·variable: many steps of a recurrence at once.

        It takes the non-zero x_column, which it reads at once, and the rows that are wanted. It yields (row, y_row)
        by rising row, and may leave out a y_row that is zero.
        """
        scaled = {k: [(row, v, n * factors[row]) for row, v, n in column] for k, column in columns.items()}

        def apply(x: Mapping[int, P], rows: Container[int]) -> Iterator[tuple[int, P]]:
            groups: dict[int, dict[int | None, list[tuple[Rational, P]]]] = defaultdict(lambda: defaultdict(list))
            for k, p in x.items():
                for row, variable, c in scaled.get(k, ()):
                    if row in rows:
                        groups[row][variable].append((c, p))
            return ((row, self.combine(groups.pop(row))) for row in sorted(groups))

        return apply

    def power(self, p: P, exponent: int) -> P:
        """p to an exponent from 0."""
        if exponent < 2:
            return p if exponent else self.constant(1)
        half = self.power(p, exponent // 2)
        square = self.multiply(half, half)
        return self.multiply(square, p) if exponent % 2 else square

    def derivation(self, images: Mapping[int, P]) -> Callable[[P], P]:
        """The derivation that sends the given variables to their images, and the others to zero."""
        return lambda p: self.sum_of_products((images[v], self.partial(p, v)) for v in self.variables(p) if v in images)

    def collect(self, p: P, variables: Collection[int]) -> dict[Monomial, P]:
        """The non-zero coefficients of p as a polynomial in some of the variables."""
        groups: dict[Monomial, dict[Monomial, Rational]] = defaultdict(dict)
        for monomial, coefficient in self.terms(p):
            outer = tuple(factor for factor in monomial if factor[0] in variables)
            groups[outer][tuple(factor for factor in monomial if factor[0] not in variables)] = coefficient
        return {outer: self.from_terms(terms) for outer, terms in groups.items()}

    def substitute(self, p: P, images: Mapping[int, P]) -> P:
        """Replace the given variables by their images, all at once."""
        powers: dict[tuple[int, int], P] = {}
        parts = []
        for monomial, part in self.collect(p, images).items():
            for factor in monomial:
                if factor not in powers:
                    powers[factor] = self.power(images[factor[0]], factor[1])
                part = self.multiply(part, powers[factor])
            parts.append(part)
        return self.sum(parts)

    def divide(self, p: P, divisor: P) -> P | None:
        """p/divisor if that is a polynomial, otherwise None. The divisor is not zero."""
        divisor_terms = dict(self.terms(divisor))
        leader = max(divisor_terms, key=_lexicographic)
        inverse = [(variable, -exponent) for variable, exponent in leader]
        remainder, result = dict(self.terms(p)), {}
        while remainder:
            top = max(remainder, key=_lexicographic)
            monomial = monomial_product(top, inverse)
            if any(exponent < 0 for _, exponent in monomial):
                return None
            factor = result[monomial] = Fraction(remainder[top], divisor_terms[leader])
            for other, coefficient in divisor_terms.items():
                key = monomial_product(monomial, other)
                remainder[key] = remainder.get(key, 0) - factor * coefficient
                if not remainder[key]:
                    del remainder[key]
        return self.from_terms(result)

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[P], int]:
        """The map to the integers modulo a prime below 2^50 that sends variable k to values[k]."""

        def evaluate(p: P) -> int:
            sums: dict[int, int] = defaultdict(int)
            for monomial, coefficient in self.terms(p):
                term = coefficient.numerator
                for variable, exponent in monomial:
                    term = term * pow(values[variable], exponent, prime) % prime
                sums[coefficient.denominator] += term
            return sum(modulo(Fraction(total, denominator), prime) for denominator, total in sums.items()) % prime

        return evaluate

    def long_integer(self, n: int) -> int:
        """n, or a stand-in that the library multiplies faster. It needs only `+`, `*` and `int()`."""
        return n

    def series_system(self, equations: Equations, prime: int) -> SeriesSystem:
        """The solver for a recurrence on power series modulo a prime below 2^50, which verification runs."""
        return SeriesSystem(equations, prime, self.long_integer)

    def pack(self, p: P) -> Packed:
        """p as flat bytes."""
        return Packed.from_terms(self.terms(p))

    def unpack(self, packed: Packed) -> P:
        """The inverse of `pack`."""
        return self.from_terms(dict(packed.terms()))


def _lexicographic(monomial: Monomial) -> Monomial:
    return monomial[::-1]
