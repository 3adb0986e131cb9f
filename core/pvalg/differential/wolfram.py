"""The Wolfram Language."""

import re
from collections.abc import Iterable, Iterator

from pvalg.differential.printing import Printer
from pvalg.differential.symbols import Kind, Symbol
from pvalg.interface.numbers import Rational


def wolfram_name(name: str) -> str:
    """u1 as Subscript[u, 1]. A capital could be a built-in such as E or D, and '_' would make a pattern."""
    if match := re.fullmatch(r"([a-z]+)([1-9][0-9]*)", name):
        return f"Subscript[{match[1]}, {match[2]}]"
    name = "".join(c if c.isascii() else f"$u{ord(c):x}$" for c in name.replace("_", "$"))
    return name if name[0].islower() else f"my${name}"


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


def wolfram_list(items: Iterable[Iterable[str]], separator: str = ", ") -> Iterator[str]:
    yield "{"
    for k, item in enumerate(items):
        yield separator * (k > 0)
        yield from item
    yield "}"


def wolfram_string(text: str) -> str:
    return '"' + "".join("\\" + c if c in '\\"' else c if c.isascii() else f"\\|{ord(c):06x}" for c in text) + '"'


def wolfram_matrix(rows: Iterable[Iterable[Iterable[str]]]) -> Iterator[str]:
    return wolfram_list((wolfram_list(row, ",\n  ") for row in rows), ",\n ")
