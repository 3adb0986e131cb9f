"""Reading the notation. Text is parsed by recursive descent and is never executed.

sum     = term {("+" | "-") term}
term    = factor {["*" | "/"] factor}
factor  = {"+" | "-"} primary {"'"} ["^" factor]
primary = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
"""

from pvalg.differential.calculus import (
    FUNCTIONS,
    check_order,
    differentiation_variables,
    elementary_function,
    partial_derivative,
    power,
    total_derivative,
    unknown_function,
)
from pvalg.differential.notation.evaluation import Evaluated, Evaluator, Factors, Variable, is_operator
from pvalg.differential.notation.tokens import END, Tokens
from pvalg.differential.tower import Kind, Symbol, Tower, simplify
from pvalg.interface import limits
from pvalg.interface.errors import InputError, PvalgError
from pvalg.interface.numbers import integer_from_text, quotient
from pvalg.interface.ring import Polynomial


def parse(tower: Tower, text: str, operator: bool = False) -> Polynomial:
    parser = _Parser(tower, text, operator)
    try:
        return parser.whole()
    except PvalgError as error:
        raise parser.tokens.located(error, parser.blamed) from None


class _Parser(Evaluator):
    def __init__(self, tower: Tower, text: str, operator: bool) -> None:
        super().__init__(tower, operator)
        self.declarations = tower.declarations
        self.tokens = Tokens(text, tower.declarations)
        self.depth = 0
        self.names: dict[str, Variable | Evaluated] = {}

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

    def sum(self) -> list[tuple[int, Factors]]:
        """The terms, each with the position where it starts."""
        terms = [(self.tokens.position, self.term())]
        while self.tokens.next in ("+", "-"):
            terms.append((self.tokens.position + 1, self.term()))
        return terms

    def term(self) -> Factors:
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

    def factor(self) -> Factors:
        tokens, sign = self.tokens, 1
        self.depth += 1
        limits.check(self.depth - 1, limits.MAX_NESTING, "the nesting")
        while tokens.next in ("+", "-"):
            sign *= -1 if tokens.take() == "-" else 1
        start = tokens.position
        factors = self.primary()
        if tokens.next == "'":
            if _is_number(tokens.peek(-1)):
                raise InputError("a prime on a number is a mistake: write (u^2)' or u'^2")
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

    def derivative(self, p: Polynomial, direction: int, order: int) -> Evaluated:
        check_order(self.tower, p, order)
        for _ in range(order):
            p = total_derivative(self.tower, p, direction)
        return Evaluated(p)

    def power(self, base: Factors, exponent: Factors, start: int) -> Factors:
        if len(exponent) == 1 and type(n := exponent[0][0]) is int and exponent[0][1] == 1:
            return self.raised(base, n, start)
        value = simplify(self.tower, self.function(self.multiply(exponent)))
        if (number := self.tower.number(value)) is not None and number.denominator == 1:
            return self.raised(base, int(number), start)
        self.blamed = start
        return [(Evaluated(power(self.tower, self.function(self.multiply(base)), value)), 1)]

    def primary(self) -> Factors:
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
            if len(terms) == 1 and not any(is_operator(base) for base, _ in terms[0][1]):
                return terms[0][1]
            value = self.add(terms)
            return [(value if value.acts else Evaluated(self.function(value)), 1)]
        if not _is_name(token):
            raise self.unexpected("a name, a number or '('")
        tokens.take()
        if token in self.names and tokens.next not in ("(", "^"):
            return [(self.names[token], 1)]
        return [(self.named(token, start), 1)]

    def named(self, name: str, start: int) -> Variable | Evaluated:
        tokens, tower, declarations = self.tokens, self.tower, self.declarations
        if name in declarations.function_numbers:
            return Evaluated(self.unknown_function(declarations.function(declarations.function_numbers[name])))
        known = self.names.get(name)
        symbol = tower.symbols[known.number] if isinstance(known, Variable) else declarations.symbol(name)
        if symbol is None:
            return Evaluated(self.built_in(name, start))
        if symbol.kind is Kind.OPERATOR:
            if tokens.next == "^" and tokens.peek(1).isdigit() and tokens.peek(2) == "(":
                order = integer_from_text(tokens.peek(1)[:20])
                tokens.take(), tokens.take()
            elif tokens.next == "(":
                order = 1
            else:
                return Evaluated(tower.polynomial(symbol), acts=True, bare=True)
            return self.derivative(self.arguments(name, 1)[0], symbol.number, order)
        if self.operator and symbol.kind in (Kind.LAMBDA, Kind.MU):
            raise InputError(f"{name!r} has no meaning in an operator: write D")
        if tokens.next == "(" and symbol.kind is Kind.JET:
            written = f"({','.join(declarations.space)})"
            if "".join(tokens.peek(k) for k in range(2 * declarations.dimension + 1)) != written:
                raise InputError(f"{name!r} is not a function: write {name}*(...) for a product")
            self.arguments(name, declarations.dimension)
        return self.names.setdefault(name, Variable(tower.variable(symbol)))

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
        return unknown_function(self.tower, symbol.number, symbol.orders, self.arguments(name))

    def built_in(self, name: str, start: int) -> Polynomial:
        tower = self.tower
        name = name.rstrip("_") if name.rstrip("_") in (*FUNCTIONS, "diff") else name
        if name in FUNCTIONS:
            return elementary_function(tower, name, *self.arguments(name, 1))
        if name != "diff":
            raise self.declarations.unknown_name(name, (*FUNCTIONS, "diff"))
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


def _is_number(token: str) -> bool:
    return token[:1] in "0123456789." and token not in (END, ".")


def _is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] == "∂"
