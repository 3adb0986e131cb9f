"""The terms of the solver's polynomials, each monomial cut in two by generator.

Monomials are nearly as many as terms, but their halves are few, so what is done for a half is done only once.
"""

import struct
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import Generic, TypeVar

from pvalg.interface.packed import Packed
from pvalg.walgebras.solver import Solver

T = TypeVar("T")

_KEPT = 200_000


class Remembered(dict[str, T], Generic[T]):
    """A function of a half, as a dict that fills itself."""

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function

    def __missing__(self, letters: str) -> T:
        if len(self) > _KEPT:
            self.clear()
        value = self[letters] = self._function(letters)
        return value


class Halves:
    """A half is a string with a letter for each jet, repeated by exponent. Jets are printed by falling letter."""

    def __init__(self, solver: Solver) -> None:
        jets = solver.jets
        in_order = sorted(range(len(jets)), key=jets.__getitem__, reverse=True)
        self.letters = {variable: chr(k) for k, variable in enumerate(in_order, 1)}
        self.variables = {letter: variable for variable, letter in self.letters.items()}
        light = _light_generators(solver)
        # A packed word is 1 + a variable. The word after the last one ends a monomial, and becomes a zero.
        self._end = chr(len(jets) + 1)
        first = {v + 1: self.letters[v] for v, (j, _) in enumerate(jets) if j in light}
        second = {v + 1: self.letters[v] for v, (j, _) in enumerate(jets) if j not in light}
        self._filters = [_filter(letters | {ord(self._end): "\0"}) for letters in (first, second)]

    def of(self, packed: Packed) -> tuple[list[str], list[str]]:
        """The first half of each monomial, and the second."""
        words, degree = packed.monomials.decode("utf-16-le"), packed.degree
        monomials = self._end.join([words[k * degree : (k + 1) * degree] for k in range(packed.term_count)])
        first, second = (keep(monomials).split("\0") for keep in self._filters)
        return first, second


def _filter(letters: dict[int, str]) -> Callable[[str], str]:
    """What replaces these codes by their letters, and drops all others. Bytes do that many times faster."""
    table = [letters.get(code) for code in range(max(letters) + 1)]
    if len(table) > 256:
        return lambda text: text.replace("\0", "").translate(table)
    images = bytes(ord(letter or "\0") for letter in table).ljust(256)
    dropped = bytes(code for code, letter in enumerate(table) if letter is None)
    return lambda text: text.encode("latin-1").translate(images, dropped).decode("latin-1")


def numerators(packed: Packed) -> list[int]:
    from_bytes = int.from_bytes
    rows = struct.iter_unpack(f"{packed.width}s", packed.numerators)
    return [from_bytes(data, "little", signed=True) for (data,) in rows]


def _light_generators(solver: Solver) -> set[int]:
    """They occur most often. They go in the first half, until they have about half of the factors."""
    fields, weights = solver.recurrence.fields, solver.recurrence.weights
    shares = list(accumulate(Fraction(1, weights[j]) for j in fields))
    return {j for j, share in zip(fields, shares, strict=True) if 2 * share <= shares[-1]} or set(fields[:1])
