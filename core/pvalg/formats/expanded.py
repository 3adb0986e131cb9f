"""Reading the brackets of a W-algebra from the expanded sums that JSON holds.

Each half of a monomial is read only once, as `walgebras/spelling.py` spells it only once. Any text that is not
exactly ours goes to the parser.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache

from pvalg.differential.notation import printer
from pvalg.differential.tower import Kind, Symbol
from pvalg.interface import limits
from pvalg.interface.collector import making_no_cycles
from pvalg.interface.errors import InputError, located
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial
from pvalg.poisson.axioms.master_formula import flipped
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.solver import Parts
from pvalg.walgebras.spelling import Spelling, Word

_TERMS_AT_A_TIME = 20_000
_HALVES_KEPT = 200_000
_NUMBER = "[1-9][0-9]{0,599}"
_EXPONENT = "[1-9][0-9]{0,2}"


class Reader:
    """Reads the brackets of one W-algebra."""

    def __init__(self, W: Construction) -> None:
        spelling = self._spelling = Spelling(W.tower, W.assembly, W.table.solver, "text")
        over = printer(W.tower, "text").over
        self._divisor = cache(lambda degree: over(spelling.divisors(degree)))
        declarations = W.tower.declarations
        self._W, self._half = W, lru_cache(_HALVES_KEPT)(self._read_half)
        self._variables = {
            declarations.name(Symbol(Kind.JET, j, (m,))): v for v, (j, m) in enumerate(W.table.solver.jets)
        }
        self._odd = {v for v, (j, _) in enumerate(W.table.solver.jets) if W.names[j] in declarations.odd}
        self._parts = {
            (spelling.factors(spelling.parameters(k, has_jets)), has_jets): k
            for k in range(len(W.assembly.markers))
            for has_jets in (False, True)
        }
        lam, parameter = declarations.name(Symbol(Kind.LAMBDA)), "|".join(declarations.parameters) or "(?!)"
        self._term = re.compile(
            rf"(-?{_NUMBER})(?:/({_NUMBER}))?(\*{lam}\b(?:\*\*({_EXPONENT}))?)?((?:\*(?:{parameter})\b)*)([^/]*)(.*)"
        )

    def __call__(self, text: str, flip: bool, *pair: int) -> Parts:
        """With `flip`, the text is the bracket of the two generators in the other order. Odd ones need the pair."""
        W = self._W
        if not flip and isinstance(text, str) and (parts := self._read_own(text)) is not None:
            return parts
        p = W.tower.ring.sum(list(map(W.scope.read, _in_runs(text))))
        return W.assembly.parts(flipped(W.tower, p, *pair) if flip else p)

    @making_no_cycles()
    def _read_own(self, text: str) -> Parts | None:
        """None unless each term is as we write it, and comes once."""
        groups: dict[tuple[int, int], dict[Monomial, Rational]] = defaultdict(dict)
        terms = [] if text == "0" else text.replace(" - ", " + -").split(" + ")
        half, divisor, c = self._half, self._divisor, self._W.assembly.number
        for term in terms:
            if not (match := self._term.fullmatch(term) or self._term.fullmatch(re.sub("^-?", r"\g<0>1*", term))):
                return None
            top, bottom, lam, power, parameters, jets, after = match.groups()
            middle = max(jets.find("*w", len(jets) // 2 - 3), 0)
            left, right, part = half(jets[:middle]), half(jets[middle:]), self._parts.get((parameters, jets != ""))
            if not left or not right or part is None:
                return None
            (word1, factors1, top1, bottom1), (word2, factors2, top2, bottom2) = left, right
            if (word1 and word1[-1] <= word2[0]) or after != divisor(len(word1) + len(word2)):
                return None
            groups[int(power or 1) if lam else 0, part][tuple(sorted(factors1 + factors2))] = Fraction(
                int(top) * (c.denominator * bottom1 * bottom2), int(bottom or 1) * (c.numerator * top1 * top2)
            )
        if sum(map(len, groups.values())) < len(terms):
            return None
        return {key: self._W.table.solver.ring.from_terms(group) for key, group in groups.items()}

    def _read_half(self, text: str) -> tuple[Word, Monomial, int, int] | None:
        powers = re.findall(rf"(\w+)(?:\*\*({_EXPONENT}))?", text)
        exponents = {self._variables.get(name, -1): int(exponent or 1) for name, exponent in powers}
        if -1 in exponents or sum(exponents.values()) > limits.MAX_ORDER:
            return None
        if any(exponents[v] > 1 for v in self._odd.intersection(exponents)):
            return None
        letters = "".join(self._spelling.halves.letters[v] * e for v, e in exponents.items())
        word, spelled, top, bottom = self._spelling.jets(letters)
        return (word, tuple(exponents.items()), top, bottom) if spelled == text else None


def read_table(W: Construction, brackets: Iterable[Mapping[str, str]]) -> None:
    """Take these as the table of W. Each pair must come once, in either order."""
    read = Reader(W)
    for bracket in brackets:
        with located(f"the bracket of {bracket['left']} and {bracket['right']}"):
            i, j = map(W.scope.field_number, (bracket["left"], bracket["right"]))
            if i not in W.fields or j not in W.fields:
                raise InputError("a covariant table has no brackets of the currents or of the Virasoro generator")
            if (pair := (min(i, j), max(i, j))) in W.table.known:
                raise InputError("this pair is given twice")
            W.table.known[pair] = read(bracket["value"], i > j, i, j)
    for i, j in W.table.missing():
        raise InputError(f"the bracket of w{i + 1} and w{j + 1} is missing")


def _in_runs(text: str) -> Iterator[str]:
    """An expanded sum in shorter sums, so that no size of our own output is past the parser's limits."""
    terms = [text] if "+ " in "".join(re.findall(r"\(([^()]*)", text)) else text.split(" + ")
    return (" + ".join(terms[k : k + _TERMS_AT_A_TIME]) for k in range(0, len(terms), _TERMS_AT_A_TIME))
