"""Expressions in the Wolfram Language."""

from pvalg.differential.notation.printing import Printer
from pvalg.differential.tower import Kind, Symbol
from pvalg.interface.numbers import Rational
from pvalg.typesetting.wolfram import wolfram_name


class WolframPrinter(Printer):
    """λ is \\[Beta], the formal parameter that MasterPVA expects by default."""

    def name(self, symbol: Symbol) -> str:
        space = ", ".join(map(wolfram_name, self.declarations.space))
        if symbol.kind is Kind.JET:
            return _derivative(self.declarations.fields[symbol.number], symbol, space)
        if symbol.kind in (Kind.PARAMETER, Kind.COORDINATE):
            return wolfram_name(super().name(symbol))
        letter = {Kind.LAMBDA: r"\[Beta]", Kind.MU: r"\[Mu]", Kind.OPERATOR: r"\[Delta]"}[symbol.kind]
        return letter if self.declarations.dimension == 1 else f"Subscript[{letter}, {symbol.number + 1}]"

    def power(self, base: str, exponent: Rational) -> str:
        return f"{base}^{exponent}" if exponent.denominator == 1 else f"{base}^({exponent})"

    def call(self, function: str, *arguments: str) -> str:
        return f"{function.title()}[{', '.join(arguments)}]"

    def unknown_function(self, symbol: Symbol, arguments: list[str]) -> str:
        return _derivative(self.declarations.functions[symbol.number][0], symbol, ", ".join(arguments))


def _derivative(name: str, symbol: Symbol, arguments: str) -> str:
    head = wolfram_name(name)
    if any(symbol.orders):
        head = f"Derivative[{', '.join(map(str, symbol.orders))}][{head}]"
    return f"{head}[{arguments}]"
