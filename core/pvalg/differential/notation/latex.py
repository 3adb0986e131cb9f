"""Expressions in LaTeX, with primes and subscripts."""

from pvalg.differential.notation.printing import Printer
from pvalg.differential.tower import Kind, Symbol
from pvalg.interface.numbers import Rational, integer_text
from pvalg.typesetting.latex import CLOSING, OPENING, latex_name


class LatexPrinter(Printer):
    times = " "
    opening, closing = OPENING, CLOSING

    def name(self, symbol: Symbol) -> str:
        space = self.declarations.space
        if symbol.kind in (Kind.PARAMETER, Kind.COORDINATE):
            return latex_name(super().name(symbol))
        if symbol.kind is not Kind.JET:
            letter = {Kind.LAMBDA: "lambda", Kind.MU: "mu", Kind.OPERATOR: "partial"}[symbol.kind]
            taken = any(
                latex_name(name) == "\\" + letter for name in (*self.declarations.fields, *self.declarations.parameters)
            )
            letter = rf"\hat{{\{letter}}}" if taken else "\\" + letter
            return letter if len(space) == 1 else f"{letter}_{{{latex_name(space[symbol.number])}}}"
        field, order = self.declarations.fields[symbol.number], sum(symbol.orders)
        if len(space) == 1:
            return latex_name(field) + ("'" * order if order <= 3 else f"^{{({order})}}")
        steps = [
            f"{n}{latex_name(x)}" if n > 3 else " ".join([latex_name(x)] * n)
            for x, n in zip(space, symbol.orders, strict=True)
            if n
        ]
        return latex_name(field, " ".join(steps))

    def power(self, base: str, exponent: Rational) -> str:
        needs_brackets = ("'" in base or "^" in base or "(" in base) and not base.startswith(self.opening)
        return f"({base})^{{{exponent}}}" if needs_brackets else f"{base}^{{{exponent}}}"

    def call(self, function: str, *arguments: str) -> str:
        if function in ("sqrt", "exp"):
            return rf"\sqrt{{{arguments[0]}}}" if function == "sqrt" else rf"\mathrm{{e}}^{{{arguments[0]}}}"
        return rf"\{function}({arguments[0]})"

    def unknown_function(self, symbol: Symbol, arguments: list[str]) -> str:
        name = self.declarations.functions[symbol.number][0]
        variables = zip(self.declarations.function_arguments(symbol.number), symbol.orders, strict=True)
        by = " ".join(self.name(variable) for variable, n in variables for _ in range(n))
        head = latex_name(name, by)
        return head if self.declarations.is_plain_function(symbol) else f"{head}({', '.join(arguments)})"

    def fraction(self, coefficient: Rational, factors: list[str], divisors: list[str]) -> str:
        top = integer_text(coefficient.numerator)
        below = [integer_text(coefficient.denominator)] * (coefficient.denominator > 1) + divisors
        number = rf"\frac{{{top}}}{{{self._product(below)}}}" if below else top
        return self._product(factors if number == "1" and factors else [number, *factors])

    def _product(self, factors: list[str]) -> str:
        return "".join(r" \cdot " * (k > 0 and f[0].isdigit()) + " " * (k > 0) + f for k, f in enumerate(factors))

    def over(self, divisors: list[str]) -> str:
        return rf" \frac{{1}}{{{self._product(divisors)}}}"
