"""What is left of an axiom: its residuals, and the equations that they amount to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn

from pvalg.differential import latex
from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.expression import Expression, Value
from pvalg.differential.splitting import split
from pvalg.differential.symbols import Polynomial
from pvalg.differential.zero_test import is_zero
from pvalg.interface.errors import UndecidedError


class Conditions(Mapping[tuple[str, ...], Expression]):
    """The residuals that are not proved to vanish, by the pair or triple of fields that they belong to."""

    def __init__(self, name: str, algebra: JetAlgebra, residuals: Iterable[tuple[tuple[str, ...], Polynomial]]) -> None:
        self.name, self._algebra = name, algebra
        self._residuals: dict[tuple[str, ...], Expression] = {}
        undecided = []
        for key, p in residuals:
            if not (verdict := is_zero(algebra._tower, p)):
                self._residuals[key] = Expression(algebra, p)
                undecided += [key] * (verdict is None)
        self.undecided = tuple(undecided)
        """The keys of the residuals that are not proved to be non-zero either."""

    def __getitem__(self, key: tuple[str, ...]) -> Expression:
        return self._residuals[key]

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return iter(self._residuals)

    def __len__(self) -> int:
        return len(self._residuals)

    def __hash__(self) -> int:
        return hash(frozenset(self._residuals))

    def __bool__(self) -> NoReturn:
        raise TypeError("conditions have no truth value: ask holds()")

    @property
    def verdict(self) -> bool | None:
        """True if all residuals vanish identically, False if one does not, None if that is undecided."""
        return False if len(self) > len(self.undecided) else None if self.undecided else True

    def holds(self) -> bool:
        """The verdict, with UndecidedError in place of None."""
        if self.verdict is None:
            raise UndecidedError(f"cannot decide {self.name}: is {str(self[self.undecided[0]])[:200]} zero?")
        return self.verdict

    def equations(self) -> list[Expression]:
        """The coefficients of λ, μ and the jets, without repeats: the axiom holds where all of them are zero."""
        tower = self._algebra._tower
        unique = {tower.freeze(p): p for residual in self.values() for p in split(tower, residual._polynomial)}
        return [Expression(self._algebra, p) for p in unique.values()]

    def to_sympy(self) -> list[Any]:
        """The equations, ready for `solve`, `dsolve` or `pdsolve`."""
        return [equation.to_sympy() for equation in self.equations()]

    def subs(self, values: Mapping[Value, Value] | None = None, /, **named: Value) -> Conditions:
        substitute = self._algebra._substitution({**(values or {}), **named})
        return Conditions(self.name, self._algebra, ((key, substitute(r._polynomial)) for key, r in self.items()))

    def __repr__(self) -> str:
        word = {True: "holds", False: "fails", None: "is undecided"}[self.verdict]
        return "\n".join([f"{self.name} {word}", *(f"  ({', '.join(key)}): {r.format()}" for key, r in self.items())])

    def _repr_latex_(self) -> str:
        if self.verdict:
            return f"$\\text{{{self.name} holds}}$"
        labels = {key: ", ".join(map(latex.latex_name, key)) for key in self}
        rows = ("".join(latex.aligned(f"({labels[key]}):\\quad 0", r._shown())) for key, r in self.items())
        return latex.displayed(rows, len(self), "residuals")
