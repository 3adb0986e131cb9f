"""Reading the notation. Text is parsed by recursive descent and is never executed.

    sum     = term {("+" | "-") term}
    term    = factor {["*" | "/"] factor}
    factor  = {"+" | "-"} primary {"'"} ["^" factor]
    primary = number | name | name "(" sum {"," sum} ")" | "(" sum ")"

A term stays a list of factors until it is added, so that a denominator keeps the factors it was written with.
Everything is first read as a differential operator; outside an operator, it is then applied to 1.
"""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from pvalg.differential import elementary, limits
from pvalg.differential.derivatives import check_order, compose, partial_derivative, total_derivative
from pvalg.differential.powers import product
from pvalg.differential.simplification import simplify
from pvalg.differential.symbols import Kind, Polynomial, Symbol
from pvalg.differential.tokens import END, Tokens
from pvalg.differential.tower import Tower
from pvalg.interface.errors import InputError, PvalgError
from pvalg.interface.numbers import Rational, integer_from_text, quotient
from pvalg.interface.ring import Monomial


class _Value(NamedTuple):
    polynomial: Polynomial
    acts: bool = False
    """Whether it has a D that will act on what follows."""
    bare: bool = False
    """Whether it ends in a D, which is a mistake unless something follows."""


class _Variable(NamedTuple):
    number: int


_Factors: TypeAlias = list[tuple[Rational | _Variable | _Value, int]]
"""Bases with their exponents. Only numbers have negative ones until the term is evaluated."""


def parse(tower: Tower, text: str, operator: bool = False) -> Polynomial:
    parser = _Parser(tower, text, operator)
    try:
        return parser.whole()
    except PvalgError as error:
        raise parser.tokens.located(error, parser.blamed) from None


class _Parser:
    def __init__(self, tower: Tower, text: str, operator: bool) -> None:
        self.tower, self.ring, self.declarations = tower, tower.ring, tower.declarations
        self.tokens = Tokens(text, tower.declarations)
        self.operator = operator
        self.blamed = self.depth = self.expanded = 0
        self.names: dict[str, _Variable | _Value] = {}

    def whole(self) -> Polynomial:
        value = self.add(self.sum())
        self.expect(END)
        return value.polynomial if self.operator else self.function(value)

    def unexpected(self, wanted: str) -> InputError:
        self.blamed = self.tokens.position
        found = "the end" if self.tokens.next == END else f"{self.tokens.next!r:.30}"
        return InputError(f"expected {wanted}, found {found}")

    def expect(self, token: str) -> None:
        if self.tokens.next != token:
            raise self.unexpected(repr(token) if token else "an operator or the end")
        self.tokens.take()

    def sum(self) -> list[tuple[int, _Factors]]:
        """The terms, each with the position where it starts."""
        terms = [(self.tokens.position, self.term())]
        while self.tokens.next in ("+", "-"):
            terms.append((self.tokens.position + 1, self.term()))
        return terms

    def term(self) -> _Factors:
        tokens, factors, ambiguous = self.tokens, self.factor(), False
        while True:
            token = tokens.next
            if token == "*":
                tokens.take()
                factors += self.factor()
                ambiguous = False
            elif token == "/":
                ambiguous = not (_is_number(tokens.peek(-1)) and _is_number(tokens.peek(1)))
                tokens.take()
                start = tokens.position
                factors += self.raised(self.factor(), -1, start)
            elif token == "(" or _is_name(token):
                if ambiguous:
                    raise self.unexpected("'*' or parentheses, to show where the denominator ends")
                factors += self.factor()
            else:
                return factors

    def factor(self) -> _Factors:
        tokens, sign = self.tokens, 1
        self.depth += 1
        limits.check(self.depth - 1, limits.MAX_NESTING, "the nesting")
        while tokens.next in ("+", "-"):
            sign *= -1 if tokens.take() == "-" else 1
        start = tokens.position
        factors = self.primary()
        if tokens.next == "'":
            factors = [(self.derivative(self.function(self.multiply(factors)), self.direction(), self.primes()), 1)]
        if tokens.accept("^"):
            factors = self.power(factors, self.factor(), start)
        self.depth -= 1
        return factors if sign > 0 else [(-1, 1), *factors]

    def primes(self) -> int:
        count = 0
        while self.tokens.accept("'"):
            count += 1
        return count

    def direction(self) -> int:
        if self.declarations.dimension > 1:
            raise InputError("a prime is ambiguous in several dimensions: write u_x or D_x(u)")
        return 0

    def derivative(self, p: Polynomial, direction: int, order: int) -> _Value:
        check_order(self.tower, p, order)
        for _ in range(order):
            p = total_derivative(self.tower, p, direction)
        return _Value(p)

    def power(self, base: _Factors, exponent: _Factors, start: int) -> _Factors:
        if len(exponent) == 1 and type(n := exponent[0][0]) is int and exponent[0][1] == 1:
            return self.raised(base, n, start)
        value = simplify(self.tower, self.function(self.multiply(exponent)))
        if (number := self.tower.number(value)) is not None and number.denominator == 1:
            return self.raised(base, int(number), start)
        self.blamed = start
        return [(_Value(elementary.power(self.tower, self.function(self.multiply(base)), value)), 1)]

    def raised(self, factors: _Factors, n: int, start: int) -> _Factors:
        self.blamed = start
        if n == 0:
            return [(1, 1)]
        if len(factors) > 1 and any(_acts(base) for base, _ in factors):
            factors = [(self.multiply(factors), 1)]
        result: _Factors = []
        for base, exponent in factors:
            exponent *= n
            limits.check(abs(exponent), limits.MAX_EXPONENT, "the exponent")
            if isinstance(base, _Variable | _Value) and exponent < 0:
                base, exponent = _Value(elementary.invert(self.tower, self.polynomial(base))), -exponent
            elif base == 0 and exponent < 0:
                raise InputError("division by zero")
            result.append((base, exponent))
        return result

    def primary(self) -> _Factors:
        tokens, token = self.tokens, self.tokens.next
        self.blamed = start = tokens.position
        if _is_number(token):
            limits.check(len(token), limits.MAX_DIGITS, "the number of digits")
            whole, _, decimals = tokens.take().partition(".")
            number = integer_from_text(whole + decimals)
            return [(quotient(number, 10 ** len(decimals)) if decimals else number, 1)]
        if tokens.accept("("):
            terms = self.sum()
            self.expect(")")
            if len(terms) == 1 and not any(_acts(base) for base, _ in terms[0][1]):
                return terms[0][1]
            value = self.add(terms)
            return [(value if value.acts else _Value(self.function(value)), 1)]
        if not _is_name(token):
            raise self.unexpected("a name, a number or '('")
        tokens.take()
        if token in self.names and tokens.next not in ("(", "^"):
            return [(self.names[token], 1)]
        return [(self.named(token, start), 1)]

    def named(self, name: str, start: int) -> _Variable | _Value:
        tokens, tower, declarations = self.tokens, self.tower, self.declarations
        if name in declarations.function_numbers:
            return _Value(self.unknown_function(declarations.function(declarations.function_numbers[name])))
        known = self.names.get(name)
        symbol = tower.symbols[known.number] if isinstance(known, _Variable) else declarations.symbol(name)
        if symbol is None:
            return _Value(self.built_in(name, start))
        if symbol.kind is Kind.OPERATOR:
            if tokens.next == "^" and tokens.peek(1).isdigit() and tokens.peek(2) == "(":
                order = integer_from_text(tokens.peek(1)[:20])
                tokens.take(), tokens.take()
            elif tokens.next == "(":
                order = 1
            else:
                return _Value(tower.polynomial(symbol), acts=True, bare=True)
            return self.derivative(self.arguments(name, 1)[0], symbol.number, order)
        if self.operator and symbol.kind in (Kind.LAMBDA, Kind.MU):
            raise InputError(f"{name!r} has no meaning in an operator: write D")
        if tokens.next == "(" and symbol.kind is Kind.JET:
            written = f"({','.join(declarations.space)})"
            if "".join(tokens.peek(k) for k in range(2 * declarations.dimension + 1)) != written:
                raise InputError(f"{name!r} is not a function: write {name}*(...) for a product")
            self.arguments(name, declarations.dimension)
        return self.names.setdefault(name, _Variable(tower.variable(symbol)))

    def arguments(self, name: str, count: int | None = None) -> list[Polynomial]:
        start = self.tokens.position - 1
        self.expect("(")
        arguments = [self.function(self.add(self.sum()))]
        while self.tokens.accept(","):
            arguments.append(self.function(self.add(self.sum())))
        self.expect(")")
        self.blamed = start
        if count not in (None, len(arguments)):
            raise InputError(f"{name} takes {count} argument(s), not {len(arguments)}")
        return arguments

    def unknown_function(self, symbol: Symbol) -> Polynomial:
        name = self.declarations.functions[symbol.number][0]
        if order := self.primes():
            if len(symbol.orders) > 1 or self.tokens.next != "(":
                raise InputError(f"{name}' is ambiguous: write diff({name}, ...) or D({name})")
            symbol = symbol.raised(0, order)
        if self.tokens.next != "(":
            return self.tower.polynomial(symbol)
        return elementary.unknown_function(self.tower, symbol.number, symbol.orders, self.arguments(name))

    def built_in(self, name: str, start: int) -> Polynomial:
        tower = self.tower
        name = name.rstrip("_") if name.rstrip("_") in (*elementary.NAMES, "diff") else name
        if name in elementary.NAMES:
            return elementary.apply(tower, name, *self.arguments(name, 1))
        if name != "diff":
            raise self.declarations.unknown_name(name, (*elementary.NAMES, "diff"))
        is_function = self.tokens.peek(1) in self.declarations.function_numbers and self.tokens.peek(2) == ","
        p, *variables = self.arguments(name)
        if not variables:
            raise InputError("diff needs a variable, as in diff(g, u)")
        for variable in differentiation_variables(tower, variables):
            if tower.kind(variable) is Kind.COORDINATE and tower.select(self.ring.variables(p), Kind.JET):
                raise InputError("diff is a partial derivative: write u_x or D(...) for the total one")
            p = partial_derivative(tower, p, variable)
        if is_function and self.tokens.next == "(" and not self.ring.is_zero(p):
            return self.unknown_function(tower.symbols[min(self.ring.variables(p))])
        return p

    def polynomial(self, base: _Variable | _Value) -> Polynomial:
        return self.ring.variable(base.number) if isinstance(base, _Variable) else base.polynomial

    def function(self, value: _Value) -> Polynomial:
        """The operator applied to 1."""
        if value.bare or (self.operator and value.acts):
            raise InputError("D has nothing to act on here: write D(u) for a derivative, or lam in a bracket")
        operators = self.tower.select(self.ring.variables(value.polynomial), Kind.OPERATOR)
        if not operators:
            return value.polynomial
        return self.ring.collect(value.polynomial, operators).get((), self.ring.constant(0))

    def add(self, terms: list[tuple[int, _Factors]]) -> _Value:
        monomials: dict[Monomial, Rational] = {}
        values = []
        for self.blamed, factors in terms:
            if any(type(base) is _Value for base, _ in factors):
                values.append(self.multiply(factors))
            else:
                monomial, coefficient = _monomial(factors)
                monomials[monomial] = monomials.get(monomial, 0) + coefficient
        total = self.ring.sum([self.ring.from_terms(monomials), *(value.polynomial for value in values)])
        return _Value(total, any(value.acts for value in values), any(value.bare for value in values))

    def multiply(self, factors: _Factors) -> _Value:
        last = max((k for k, (base, _) in enumerate(factors) if _acts(base)), default=-1)
        result = self.expand(factors[last + 1 :])
        if last < 0:
            return _Value(result)
        acts = self.operator or all(map(self.tower.is_constant, self.ring.variables(result)))
        tail = factors[last][0]
        bare = isinstance(tail, _Value) and tail.bare and all(exponent < 0 for _, exponent in factors[last + 1 :])
        for base, exponent in reversed(factors[: last + 1]):
            if isinstance(base, _Value) and base.acts:
                self.check_composition(base.polynomial, exponent, result)
                for _ in range(exponent):
                    result = compose(self.tower, base.polynomial, result)
            else:
                result = self.expand([(base, exponent), (_Value(result), 1)])
        return _Value(result, acts, bare)

    def check_composition(self, operator: Polynomial, exponent: int, operand: Polynomial) -> None:
        order = exponent * max(map(sum, self.tower.coefficients(operator, self.tower.family(Kind.OPERATOR))), default=0)
        shape = self.expand([(_Value(operator), exponent - 1), (_Value(operand), 1)])
        check_order(self.tower, shape, order)

    def expand(self, factors: _Factors) -> Polynomial:
        monomial, coefficient = _monomial([factor for factor in factors if not isinstance(factor[0], _Value)])
        powers = [(base.polynomial, n) for base, n in factors if isinstance(base, _Value)]
        if len(powers) > 1 or any(n > 1 for _, n in powers):
            self.expanded += limits.check_expansion(self.ring, powers)
            limits.check(self.expanded, 5 * limits.MAX_TERMS, "the number of terms in all the expansions")
        first = self.ring.from_terms({monomial: coefficient})
        return product(self.tower, [first, *(self.ring.power(p, n) for p, n in powers)])


def differentiation_variables(tower: Tower, arguments: list[Polynomial]) -> list[int]:
    """The variables in diff(g, u, 2, v), one for each derivative."""
    variables: list[int] = []
    for p in arguments:
        count = tower.number(p)
        if variables and count is not None and count.denominator == 1 and count > 0:
            limits.check(int(count), limits.MAX_ORDER, "the order of the derivative")
            variables += variables[-1:] * (int(count) - 1)
        elif (variable := tower.as_variable(p)) is not None and variable not in tower.arguments:
            if variable in tower.relations.variables:
                raise InputError("a parameter that obeys a relation is no variable to differentiate by")
            variables.append(variable)
        else:
            raise InputError("a derivative is taken with respect to a field, a jet, a parameter or a space variable")
    limits.check(len(variables), limits.MAX_ORDER, "the order of the derivative")
    return variables


def _monomial(factors: _Factors) -> tuple[Monomial, Rational]:
    exponents: dict[int, int] = {}
    coefficient: Rational = 1
    for base, n in factors:
        if isinstance(base, _Variable):
            exponents[base.number] = exponents.get(base.number, 0) + n
        elif not isinstance(base, _Value):
            if abs(n) > 1 or coefficient != 1:
                size = abs(n) * (limits.digits(base) + 1) + limits.digits(coefficient)
                limits.check(size, 2 * limits.MAX_DIGITS if n == -1 else limits.MAX_DIGITS, "the number of digits")
            coefficient = coefficient * base**n if n > 0 else Fraction(coefficient, base**-n)
    limits.check(max(exponents.values(), default=0), limits.MAX_EXPONENT, "the exponent")
    return tuple(sorted(exponents.items())), coefficient


def _acts(base: object) -> bool:
    return isinstance(base, _Value) and base.acts


def _is_number(token: str) -> bool:
    return token[:1] in "0123456789." and token not in (END, ".")


def _is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] == "∂"
