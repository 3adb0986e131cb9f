"""Evaluating what the parser has read, within the limits.

A term stays a list of factors until it is added, so that a denominator keeps the factors it was written with.
Everything is first a differential operator; outside an operator, it is then applied to 1.
"""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from pvalg.differential.calculus import check_order, compose, invert
from pvalg.differential.tower import Kind, Tower, product
from pvalg.interface import limits
from pvalg.interface.errors import InputError
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial


class Evaluated(NamedTuple):
    polynomial: Polynomial
    acts: bool = False
    """Whether it has a D that will act on what follows."""
    bare: bool = False
    """Whether it ends in a D, which is a mistake unless something follows."""


class Variable(NamedTuple):
    number: int


Factors: TypeAlias = list[tuple[Rational | Variable | Evaluated, int]]
"""Bases with their exponents. Only numbers have negative ones until the term is evaluated."""


class Evaluator:
    def __init__(self, tower: Tower, operator: bool) -> None:
        self.tower, self.ring, self.operator = tower, tower.ring, operator
        self.blamed = 0
        """The token that an error would be placed at."""
        self._expanded = 0

    def raised(self, factors: Factors, n: int, start: int) -> Factors:
        self.blamed = start
        if n == 0:
            return [(1, 1)]
        if len(factors) > 1 and any(is_operator(base) for base, _ in factors):
            factors = [(self.multiply(factors), 1)]
        result: Factors = []
        for base, exponent in factors:
            exponent *= n
            limits.check(abs(exponent), limits.MAX_EXPONENT, "the exponent")
            if isinstance(base, Variable | Evaluated) and exponent < 0:
                base, exponent = Evaluated(invert(self.tower, self.polynomial(base))), -exponent
            elif base == 0 and exponent < 0:
                raise InputError("division by zero")
            result.append((base, exponent))
        return result

    def polynomial(self, base: Variable | Evaluated) -> Polynomial:
        return self.ring.variable(base.number) if isinstance(base, Variable) else base.polynomial

    def function(self, value: Evaluated) -> Polynomial:
        """The operator applied to 1."""
        if value.bare or (self.operator and value.acts):
            raise InputError("D has nothing to act on here: write D(u) for a derivative, or lam in a bracket")
        operators = self.tower.select(self.ring.variables(value.polynomial), Kind.OPERATOR)
        if not operators:
            return value.polynomial
        return self.ring.collect(value.polynomial, operators).get((), self.ring.constant(0))

    def add(self, terms: list[tuple[int, Factors]]) -> Evaluated:
        monomials: dict[Monomial, Rational] = {}
        values = []
        for self.blamed, factors in terms:
            if any(type(base) is Evaluated for base, _ in factors):
                values.append(self.multiply(factors))
            else:
                monomial, coefficient = _monomial(factors)
                monomials[monomial] = monomials.get(monomial, 0) + coefficient
        total = self.ring.sum([self.ring.from_terms(monomials), *(value.polynomial for value in values)])
        return Evaluated(total, any(value.acts for value in values), any(value.bare for value in values))

    def multiply(self, factors: Factors) -> Evaluated:
        last = max((k for k, (base, _) in enumerate(factors) if is_operator(base)), default=-1)
        result = self.expand(factors[last + 1 :])
        if last < 0:
            return Evaluated(result)
        acts = self.operator or all(map(self.tower.is_constant, self.ring.variables(result)))
        tail = factors[last][0]
        bare = isinstance(tail, Evaluated) and tail.bare and all(exponent < 0 for _, exponent in factors[last + 1 :])
        for base, exponent in reversed(factors[: last + 1]):
            if isinstance(base, Evaluated) and base.acts:
                self.check_composition(base.polynomial, exponent, result)
                for _ in range(exponent):
                    result = compose(self.tower, base.polynomial, result)
            else:
                result = self.expand([(base, exponent), (Evaluated(result), 1)])
        return Evaluated(result, acts, bare)

    def check_composition(self, operator: Polynomial, exponent: int, operand: Polynomial) -> None:
        order = exponent * max(map(sum, self.tower.coefficients(operator, self.tower.family(Kind.OPERATOR))), default=0)
        shape = self.expand([(Evaluated(operator), exponent - 1), (Evaluated(operand), 1)])
        check_order(self.tower, shape, order)

    def expand(self, factors: Factors) -> Polynomial:
        monomial, coefficient = _monomial([factor for factor in factors if not isinstance(factor[0], Evaluated)])
        powers = [(base.polynomial, n) for base, n in factors if isinstance(base, Evaluated)]
        if len(powers) > 1 or any(n > 1 for _, n in powers):
            self._expanded += limits.check_expansion(self.ring, powers)
            limits.check(self._expanded, 5 * limits.MAX_TERMS, "the number of terms in all the expansions")
        first = self.ring.from_terms({monomial: coefficient})
        return product(self.tower, [first, *(self.ring.power(p, n) for p, n in powers)])


def _monomial(factors: Factors) -> tuple[Monomial, Rational]:
    exponents: dict[int, int] = {}
    coefficient: Rational = 1
    for base, n in factors:
        if isinstance(base, Variable):
            exponents[base.number] = exponents.get(base.number, 0) + n
        elif not isinstance(base, Evaluated):
            if abs(n) > 1 or coefficient != 1:
                size = abs(n) * (limits.digits(base) + 1) + limits.digits(coefficient)
                limits.check(size, 2 * limits.MAX_DIGITS if n == -1 else limits.MAX_DIGITS, "the number of digits")
            coefficient = coefficient * base**n if n > 0 else Fraction(coefficient, base**-n)
    limits.check(max(exponents.values(), default=0), limits.MAX_EXPONENT, "the exponent")
    return tuple(sorted(exponents.items())), coefficient


def is_operator(base: object) -> bool:
    return isinstance(base, Evaluated) and base.acts
