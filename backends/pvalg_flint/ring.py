"""Polynomials as FLINT's fmpq_mpoly."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from pvalg.interface import Monomial, Rational, Ring, integer_from_text


class Polynomial:
    """A holder, so that a polynomial from a narrower context is widened only once."""

    __slots__ = ("value",)

    def __init__(self, value: fmpq_mpoly) -> None:
        self.value = value


class _Factors(dict[str, tuple[int, int]]):
    """'v3^2' ↦ (3, 2)."""

    def __missing__(self, text: str) -> tuple[int, int]:
        variable, _, exponent = text[1:].partition("^")
        self[text] = int(variable), int(exponent or 1)
        return self[text]


class FlintRing(Ring[Polynomial]):
    def __init__(self) -> None:
        super().__init__()
        self._capacity = 24
        self._current = fmpq_mpoly_ctx.get(("v", self._capacity), "lex")
        self._factors = _Factors()

    @property
    def _context(self) -> fmpq_mpoly_ctx:
        """A context with room for all variables. It grows in large steps, since widening is slow."""
        if self._capacity < len(self.weights):
            self._capacity = max(self._capacity * 5 // 3, len(self.weights))
            self._current = fmpq_mpoly_ctx.get(("v", self._capacity), "lex")
        return self._current

    def _value(self, p: Polynomial) -> fmpq_mpoly:
        if p.value.context() is not self._context:
            # project_to_context takes time quadratic in the width for each term.
            p.value = self.from_terms(dict(self.terms(p))).value
        return p.value

    def _balanced_sum(self, values: Iterable[fmpq_mpoly]) -> Polynomial:
        stack: list[fmpq_mpoly] = []
        for value in values:
            while stack and len(stack[-1]) <= 2 * len(value):
                value = value + stack.pop()
            stack.append(value)
        total = stack.pop() if stack else self._context.constant(0)
        while stack:
            total = total + stack.pop()
        return Polynomial(total)

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Polynomial:
        context = self._context
        powers = {(v, e): context.gen(v) ** e for v, e in {factor for monomial in terms for factor in monomial}}

        def term(monomial: Monomial, coefficient: Rational) -> fmpq_mpoly:
            value = context.constant(fmpq(coefficient.numerator, coefficient.denominator))
            for factor in monomial:
                value = value * powers[factor]
            return value

        return self._balanced_sum(term(*item) for item in terms.items())

    def variable(self, variable: int) -> Polynomial:
        return Polynomial(self._context.gen(variable))

    def terms(self, p: Polynomial) -> Iterable[tuple[Monomial, Rational]]:
        # In a wide context, reading the text is many times faster than to_dict().
        for term in str(p.value).replace(" - ", " + -").split(" + ") if len(p.value) else ():
            sign = -1 if term[0] == "-" else 1
            factors = term.lstrip("-").split("*")
            numerator, _, denominator = ("1" if factors[0][0] == "v" else factors.pop(0)).partition("/")
            whole = sign * integer_from_text(numerator)
            monomial = tuple(map(self._factors.__getitem__, factors))
            yield monomial, Fraction(whole, integer_from_text(denominator)) if denominator else whole

    def term_count(self, p: Polynomial) -> int:
        return len(p.value)

    def variables(self, p: Polynomial) -> set[int]:
        return {variable for variable, degree in enumerate(p.value.degrees()) if degree > 0}

    def linear_combination(self, terms: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
        terms = list(terms)  # making them may add variables, and so change the context
        return self._balanced_sum(
            self._value(p) if c == 1 else self._value(p) * fmpq(c.numerator, c.denominator) for c, p in terms
        )

    def multiply(self, p: Polynomial, q: Polynomial) -> Polynomial:
        return Polynomial(self._value(p) * self._value(q))

    def sum_of_products(self, pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
        pairs = list(pairs)
        return self._balanced_sum(self._value(p) * self._value(q) for p, q in pairs)

    def partial(self, p: Polynomial, variable: int) -> Polynomial:
        return Polynomial(self._value(p).derivative(variable))

    def divide(self, p: Polynomial, divisor: Polynomial) -> Polynomial | None:
        quotient, remainder = divmod(self._value(p), self._value(divisor))
        return Polynomial(quotient) if remainder.is_zero() else None

    def collect(self, p: Polynomial, variables: Collection[int]) -> dict[Monomial, Polynomial]:
        present = sorted(self.variables(p).intersection(variables))
        if len(present) > 6:
            return super().collect(p, variables)
        parts: dict[Monomial, fmpq_mpoly] = {(): self._value(p)} if len(p.value) else {}
        for variable in present:
            generator = self._context.gen(variable)
            earlier, parts = parts, {}
            for monomial, rest in earlier.items():
                exponent = 0
                while not rest.is_zero():
                    rest, part = divmod(rest, generator)
                    if not part.is_zero():
                        parts[(*monomial, (variable, exponent)) if exponent else monomial] = part
                    exponent += 1
        return {monomial: Polynomial(part) for monomial, part in parts.items()}
