"""SymPy's Gröbner bases and integrals, each within a time limit."""

import sys
from collections.abc import Callable, Sequence
from time import monotonic
from types import FrameType
from typing import TypeVar

from pvalg.interface import InputError, Terms, Tree
from pvalg_sympy.translator import SymPyTranslator

T = TypeVar("T")


class _OutOfTime(BaseException):
    """No Exception, as SymPy catches those."""


def _within(seconds: float, work: Callable[[], T]) -> T | None:
    """A profiler keeps the time, since signals reach neither threads nor Windows."""
    deadline, previous = monotonic() + seconds, sys.getprofile()

    def watch(frame: FrameType, event: str, argument: object) -> None:
        # An exception is lost in a generator that is being closed, and the profiler with it.
        if event == "call" and monotonic() > deadline and not frame.f_code.co_flags & 0x20:
            raise _OutOfTime

    sys.setprofile(watch)
    try:
        return work()
    except _OutOfTime:
        return None
    finally:
        sys.setprofile(previous if callable(previous) else None)


class SymPyAlgorithms:
    def groebner_basis(self, generators: Sequence[Terms], seconds: float) -> list[Terms] | None:
        from sympy import QQ, lex
        from sympy.polys.groebnertools import groebner
        from sympy.polys.rings import PolyRing

        from pvalg_sympy.numbers import from_domain, to_domain

        if not (size := len(next(iter(generators[0])))):
            return [{(): 1}]
        ring = PolyRing([f"v{k}" for k in range(size)], QQ, lex)
        polynomials = [ring.from_dict({m: to_domain(c) for m, c in p.items()}) for p in generators]
        basis = _within(seconds, lambda: groebner(polynomials, ring))
        return None if basis is None else [{m: from_domain(c) for m, c in p.items()} for p in basis]

    def integral(self, integrand: Tree, variable: str, seconds: float) -> Tree | None:
        import sympy

        translator = SymPyTranslator()
        function = translator.export(integrand)
        # Positive symbols give real logarithms and arctangents, and no cases.
        positive = {s: sympy.Symbol(s.name, positive=True) for s in function.free_symbols}
        function, by = function.xreplace(positive), sympy.Symbol(variable, positive=True)

        # The core writes 1/√(1 − u²) as −√(1 − u²)/(u² − 1), in which SymPy does not see it.
        powers = function.atoms(sympy.Pow)
        radicands = {p.base for p in powers if not p.exp.is_Integer}
        negated = (p for p in powers if p.exp.is_Integer and -p.base in radicands)
        function = function.xreplace({p: (-1) ** p.exp * (-p.base) ** p.exp for p in negated})

        def search() -> Tree | None:
            for options in ({}, {"manual": True}):
                try:
                    return translator.read(sympy.integrate(function, by, conds="none", **options))
                except (
                    InputError,
                    ArithmeticError,
                    NotImplementedError,
                    ValueError,
                    sympy.polys.polyerrors.BasePolynomialError,
                ):
                    continue
            return None

        return _within(seconds, search)
