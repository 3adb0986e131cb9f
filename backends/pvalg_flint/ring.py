"""Polynomials as FLINT's fmpq_mpoly.

A term there has a place for each variable of the ring. So among very many variables, a polynomial stays the dict of
its terms until it meets work that is worth that.
"""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from itertools import compress, count

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from pvalg.interface import Monomial, Rational, Ring, integer_from_text

_MANY_VARIABLES = 256
_FEW_PRODUCTS = 16
_FEW_DIVISIONS = 200


class Polynomial:
    """One of the two forms, or both, and the variables once they are known."""

    __slots__ = ("terms", "value", "variables")

    def __init__(self, value: fmpq_mpoly | None, terms: dict[Monomial, Rational] | None = None) -> None:
        self.value = value
        self.terms = terms
        self.variables: frozenset[int] | None = None


class _Factors(dict[str, tuple[int, int]]):
    """'v3^2' ↦ (3, 2)."""

    def __missing__(self, text: str) -> tuple[int, int]:
        variable, _, exponent = text[1:].partition("^")
        self[text] = int(variable), int(exponent or 1)
        return self[text]


class _Products(dict[Monomial, fmpq_mpoly]):
    """Monomials from their halves, which the terms of a long sum have in common."""

    def __init__(self, context: fmpq_mpoly_ctx) -> None:
        super().__init__({(): context.constant(1)})
        self._context = context

    def of(self, monomial: Monomial) -> fmpq_mpoly:
        if len(monomial) == 1:
            ((variable, exponent),) = monomial
            return self._context.gen(variable) ** exponent
        middle = len(monomial) // 2
        return self[monomial[:middle]] * self[monomial[middle:]]

    def __missing__(self, half: Monomial) -> fmpq_mpoly:
        self[half] = self.of(half)
        return self[half]


def _balanced_sum(context: fmpq_mpoly_ctx, values: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
    stack: list[fmpq_mpoly] = []
    for value in values:
        while stack and len(stack[-1]) <= 2 * len(value):
            value = value + stack.pop()
        stack.append(value)
    total = stack.pop() if stack else context.constant(0)
    while stack:
        total = total + stack.pop()
    return total


def _built(context: fmpq_mpoly_ctx, terms: Mapping[Monomial, Rational]) -> fmpq_mpoly:
    products = _Products(context)
    multiples = (products.of(monomial) * fmpq(*c.as_integer_ratio()) for monomial, c in terms.items())
    return _balanced_sum(context, multiples)


def _product(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    exponents.update((v, exponents.get(v, 0) + e) for v, e in right)
    return tuple(sorted(exponents.items()))


class FlintRing(Ring[Polynomial]):
    """Each operation takes the context once, when it has all its operands: variables may be added at any time."""

    def __init__(self) -> None:
        super().__init__()
        self._current = 24, fmpq_mpoly_ctx.get(("v", 24), "lex")
        self._factors = _Factors()

    def _context(self) -> fmpq_mpoly_ctx:
        """A context with room for all variables. It grows in large steps, since widening is slow."""
        capacity, context = self._current
        if capacity < len(self.weights):
            capacity = max(capacity * 5 // 3, len(self.weights))
            context = fmpq_mpoly_ctx.get(("v", capacity), "lex")
            self._current = capacity, context
        return context

    def _value(self, p: Polynomial, context: fmpq_mpoly_ctx) -> fmpq_mpoly:
        value = p.value
        if value is None or value.context() is not context:
            # project_to_context takes time quadratic in the width for each term.
            value = p.value = _built(context, dict(self.terms(p)))
        return value

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Polynomial:
        if len(terms) <= _FEW_PRODUCTS or len(self.weights) > _MANY_VARIABLES:
            return Polynomial(None, {m: c.numerator if c.denominator == 1 else c for m, c in terms.items() if c})
        return Polynomial(_built(self._context(), terms))

    def terms(self, p: Polynomial) -> Iterable[tuple[Monomial, Rational]]:
        return self._read(str(p.value)) if p.terms is None else p.terms.items()

    def _read(self, text: str) -> Iterable[tuple[Monomial, Rational]]:
        """In a wide context, reading the text is many times faster than to_dict()."""
        for term in text.replace(" - ", " + -").split(" + ") if text != "0" else ():
            sign = -1 if term[0] == "-" else 1
            factors = term.lstrip("-").split("*")
            numerator, _, denominator = ("1" if factors[0][0] == "v" else factors.pop(0)).partition("/")
            whole = sign * integer_from_text(numerator)
            monomial = tuple(map(self._factors.__getitem__, factors))
            yield monomial, Fraction(whole, integer_from_text(denominator)) if denominator else whole

    def term_count(self, p: Polynomial) -> int:
        return len(p.terms or ()) if p.value is None else len(p.value)

    def variables(self, p: Polynomial) -> set[int]:
        if p.variables is None:
            if p.terms is None and p.value:
                p.variables = frozenset(compress(count(), p.value.degrees()))
            else:
                p.variables = frozenset(v for monomial in p.terms or () for v, _ in monomial)
        return set(p.variables)

    def linear_combination(self, terms: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
        terms = list(terms)
        if len(terms) == 1 and terms[0][0] == 1:
            return terms[0][1]
        if len(self.weights) > _MANY_VARIABLES and all(p.terms is not None for _, p in terms):
            return self._gathered((m, factor * c) for factor, p in terms for m, c in self.terms(p))
        context = self._context()
        values = [(c, self._value(p, context)) for c, p in terms]
        multiples = (value if c == 1 else value * fmpq(c.numerator, c.denominator) for c, value in values)
        return Polynomial(_balanced_sum(context, multiples))

    def _gathered(self, terms: Iterable[tuple[Monomial, Rational]]) -> Polynomial:
        total: dict[Monomial, Rational] = {}
        for monomial, c in terms:
            total[monomial] = total.get(monomial, 0) + c
        return self.from_terms(total)

    def multiply(self, p: Polynomial, q: Polynomial) -> Polynomial:
        if len(self.weights) > _MANY_VARIABLES:
            return self.sum_of_products([(p, q)])
        context = self._context()
        return Polynomial(self._value(p, context) * self._value(q, context))

    def sum_of_products(self, pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
        pairs = list(pairs)
        if len(self.weights) > _MANY_VARIABLES and all(_is_small(p, q) for p, q in pairs):
            terms = ((_product(m, n), a * b) for p, q in pairs for m, a in self.terms(p) for n, b in self.terms(q))
            return self._gathered(terms)
        context = self._context()
        return Polynomial(_balanced_sum(context, (self._value(p, context) * self._value(q, context) for p, q in pairs)))

    def partial(self, p: Polynomial, variable: int) -> Polynomial:
        return Polynomial(self._value(p, self._context()).derivative(variable))

    def divide(self, p: Polynomial, divisor: Polynomial) -> Polynomial | None:
        context = self._context()
        quotient, remainder = divmod(self._value(p, context), self._value(divisor, context))
        return Polynomial(quotient) if remainder.is_zero() else None

    def collect(self, p: Polynomial, variables: Collection[int]) -> dict[Monomial, Polynomial]:
        present = self.variables(p).intersection(variables)
        if not present:
            return {} if self.is_zero(p) else {(): p}
        parts = self._by_division(p, sorted(present)) if p.terms is None and len(present) <= 6 else None
        return super().collect(p, present) if parts is None else parts

    def _by_division(self, p: Polynomial, variables: list[int]) -> dict[Monomial, Polynomial] | None:
        """None if an exponent is too high for that."""
        context = self._context()
        parts: dict[Monomial, fmpq_mpoly] = {(): self._value(p, context)}
        for variable in variables:
            generator = context.gen(variable)
            earlier, parts = parts, {}
            for monomial, rest in earlier.items():
                exponent = 0
                while not rest.is_zero():
                    if exponent > _FEW_DIVISIONS:
                        return None
                    rest, part = divmod(rest, generator)
                    if not part.is_zero():
                        parts[(*monomial, (variable, exponent)) if exponent else monomial] = part
                    exponent += 1
        return {monomial: Polynomial(part) for monomial, part in parts.items()}


def _is_small(p: Polynomial, q: Polynomial) -> bool:
    return p.terms is not None and q.terms is not None and len(p.terms) * len(q.terms) <= _FEW_PRODUCTS
