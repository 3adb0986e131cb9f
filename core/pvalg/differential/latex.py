"""LaTeX, with primes and subscripts, for amsmath and for MathJax."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from pvalg.differential.printing import Printer, joined
from pvalg.differential.symbols import Kind, Symbol
from pvalg.interface.numbers import Rational, integer_text

_GREEK = re.compile(
    "alpha|beta|[Gg]amma|[Dd]elta|epsilon|zeta|eta|[Tt]heta|iota|kappa|[Ll]ambda|mu|nu|[Xx]i|[Pp]i|rho|[Ss]igma|tau"
    "|[Uu]psilon|[Pp]hi|chi|[Pp]si|[Oo]mega"
)
_ESCAPES = {"\\": r"\backslash{}", "~": r"{\sim}", "^": r"{\wedge}", " ": r"\ ", **{c: "\\" + c for c in "_#$%&{}"}}
LINE_WIDTH = 74
"""In characters of average width."""
MAX_SHOWN_TERMS = 60
_LINES_PER_DISPLAY = 400


def _letter(character: str) -> str:
    if character.isascii() and character.isprintable():
        return _ESCAPES.get(character, character)
    words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    name = "" if words[:1] != ["GREEK"] else words[-1].lower() if "SMALL" in words else words[-1].title()
    return f"\\{name} " if _GREEK.fullmatch(name) else rf"\mathtt{{[U{ord(character):04X}]}}"


def escaped(text: str) -> str:
    """Any text, upright, for use in a formula."""
    return rf"\mathrm{{{''.join(map(_letter, text))}}}"


def _word(text: str) -> str:
    text = {"eps": "epsilon", "lam": "lambda"}.get(text, text)
    if _GREEK.fullmatch(text):
        return "\\" + text
    return "".join(map(_letter, text)).rstrip() if len(text) == 1 or text.isdigit() else escaped(text)


def latex_name(name: str, more: str = "") -> str:
    """w12 as w_{12} and u_a as u_{a}; `more` joins the subscript."""
    match = re.fullmatch(r"([^_]+)_([^_]+)|([^_]*?[^_0-9])([0-9]+)", name)
    stem, subscript = (match[1] or match[3], _word(match[2] or match[4])) if match else (name, "")
    subscript = ",".join(filter(None, [subscript, more]))
    return _word(stem) + (f"_{{{subscript}}}" if subscript else "")


def bracket(left: str, right: str) -> str:
    return rf"\{{{{{latex_name(left)}}}_{{\lambda}}\, {latex_name(right)}\}}"


def time_derivative(field: str, time: str) -> str:
    return rf"\frac{{d {latex_name(field)}}}{{d {time}}}"


class LatexPrinter(Printer):
    times = " "
    opening, closing = r"\bigl(", r"\bigr)"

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


def _width(text: str) -> float:
    text = re.sub(r"\\frac\{(\w*)\}\{(\w*)", lambda match: "." + max(match[1], match[2], key=len), text)
    text = re.sub(r"\\(bigl|bigr|mathrm|frac)|[{}^_ ]", "", text)
    return len(re.sub(r"\\[A-Za-z]+", ".", text)) - text.count("'") / 2 + 2


def aligned(left: str, pieces: Iterable[str], right: str = "") -> Iterator[str]:
    """One equation of an align environment, broken into lines."""
    yield f"{left} &= "
    room = full = max(LINE_WIDTH - _width(left), LINE_WIDTH / 2)
    for piece in joined(pieces):
        if room < _width(piece) and room < full:
            yield " \\\\\n  &\\quad"
            room = full
        room -= _width(piece)
        yield piece
    yield right


def display(equations: Iterable[tuple[str, Iterable[str]]]) -> Iterator[str]:
    """Aligned equations. TeX holds a whole display in memory, so a long one is cut into several."""
    lines = 0
    for left, pieces in equations:
        for chunk in chain([" \\\\\n"], aligned(left, pieces)):
            if chunk.startswith(" \\\\\n"):
                if lines % _LINES_PER_DISPLAY == 0:
                    chunk = "\n\\end{align*}\n" * (lines > 0) + "\\begin{align*}" + chunk[3:]
                lines += 1
            yield chunk
    yield "\n\\end{align*}\n" * (lines > 0)


def abridged(pieces: Iterable[str], total: int) -> list[str]:
    """The first terms of a long sum, with a count of those left out."""
    shown = list(islice(pieces, MAX_SHOWN_TERMS + 1))
    if len(shown) <= MAX_SHOWN_TERMS:
        return shown
    shown.pop()
    still_open = sum(piece.count(LatexPrinter.opening) - piece.count(LatexPrinter.closing) for piece in shown)
    return [*shown, r"+ \cdots" + LatexPrinter.closing * still_open + rf" \quad \text{{({total:,} terms in all)}}"]


def displayed(rows: Iterable[str], total: int, noun: str, limit: int = 30) -> str:
    """The first rows of a table, as a notebook shows them."""
    shown = list(islice(rows, limit))
    if total > len(shown):
        shown.append(rf"&\vdots \quad \text{{({total:,} {noun} in all)}}")
    body = " \\\\\n".join(shown)
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"
