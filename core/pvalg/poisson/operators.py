"""Matrices of differential operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from pvalg.differential import latex
from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.derivatives import Shift, Shifted, compose, gradient
from pvalg.differential.expression import Expression, Value
from pvalg.differential.parser import parse
from pvalg.differential.printing import joined
from pvalg.differential.styles import printer
from pvalg.differential.symbols import Kind, Polynomial
from pvalg.interface.errors import InputError, located
from pvalg.poisson.conditions import Conditions


@dataclass(frozen=True, eq=False, repr=False)
class Operator:
    """A matrix of differential operators. `@` composes, and calling applies it to a list of functions."""

    algebra: JetAlgebra
    _rows: tuple[tuple[Expression, ...], ...]
    """With ∂ as a variable that stands at the right."""

    @classmethod
    def _read(cls, algebra: JetAlgebra, rows: Value) -> Operator:
        if isinstance(rows, Operator):
            algebra._require_same(rows.algebra)
            return cls._build(algebra, *rows.shape, lambda i, j: algebra._read(rows._rows[i][j]))
        rows = rows.tolist() if hasattr(rows, "tolist") else rows
        table = rows if isinstance(rows, list | tuple) else [[rows]]
        if not table or not all(isinstance(row, list | tuple) and row for row in table):
            raise InputError('an operator is a list of rows, each a list of entries, as in [["D"]]')
        for number, row in enumerate(table, 1):
            if len(row) != len(table[0]):
                raise InputError(f"row {number} has {len(row)} entries, but row 1 has {len(table[0])}")

        def entry(i: int, j: int) -> Polynomial:
            with located(f"row {i + 1}, column {j + 1}"):
                if isinstance(table[i][j], str):
                    return parse(algebra._tower, table[i][j], operator=True)
                return algebra._read_free_of(table[i][j], "an operator", Kind.LAMBDA, Kind.MU)

        return cls._build(algebra, len(table), len(table[0]), entry)

    @classmethod
    def _build(cls, algebra: JetAlgebra, height: int, width: int, entry: Callable[[int, int], Polynomial]) -> Operator:
        return cls(algebra, tuple(tuple(Expression(algebra, entry(i, j)) for j in range(width)) for i in range(height)))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows), len(self._rows[0])

    def _at(self, i: int, j: int) -> Polynomial:
        return self._rows[i][j]._polynomial

    def __getitem__(self, position: tuple[int, int]) -> Operator:
        """An entry, counted from 0, as a 1×1 operator."""
        return Operator(self.algebra, ((self._rows[position[0]][position[1]],),))

    def _operand(self, other: Value, size: int) -> Operator:
        """Another operator, where a single function or operator in text stands for a diagonal matrix."""
        read = Operator._read(self.algebra, other)
        if isinstance(other, Operator | list | tuple) or read.shape != (1, 1):
            return read
        zero = self.algebra._tower.ring.constant(0)
        return Operator._build(self.algebra, size, size, lambda i, j: read._at(0, 0) if i == j else zero)

    def __add__(self, other: Value) -> Operator:
        right, ring = self._operand(other, self.shape[0]), self.algebra._tower.ring
        if right.shape != self.shape:
            raise InputError(f"cannot add operators of shapes {self.shape} and {right.shape}")
        return Operator._build(self.algebra, *self.shape, lambda i, j: ring.sum([self._at(i, j), right._at(i, j)]))

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return Operator(self.algebra, tuple(tuple(-entry for entry in row) for row in self._rows))

    def __sub__(self, other: Value) -> Operator:
        return self + -self._operand(other, self.shape[0])

    def __rsub__(self, other: Value) -> Operator:
        return self._operand(other, self.shape[0]) - self

    def __matmul__(self, other: Value) -> Operator:
        (height, inner), tower = self.shape, self.algebra._tower
        right = self._operand(other, inner)
        if right.shape[0] != inner:
            raise InputError(f"cannot compose operators of shapes {self.shape} and {right.shape}")

        def entry(i: int, j: int) -> Polynomial:
            return tower.ring.sum([compose(tower, self._at(i, k), right._at(k, j)) for k in range(inner)])

        return Operator._build(self.algebra, height, right.shape[1], entry)

    def __rmatmul__(self, other: Value) -> Operator:
        return self._operand(other, self.shape[0]) @ self

    __mul__, __rmul__ = __matmul__, __rmatmul__

    def adjoint(self) -> Operator:
        """The transpose, with a·∂^n replaced by (−∂)^n ∘ a."""
        tower = self.algebra._tower
        operators = tower.family(Kind.OPERATOR)
        shift, (height, width) = Shift(tower, operators), self.shape
        return Operator._build(
            self.algebra, width, height, lambda i, j: shift.adjoint(tower.coefficients(self._at(j, i), operators))
        )

    def __call__(self, functions: Sequence[Value]) -> list[Expression]:
        tower = self.algebra._tower
        if not isinstance(functions, list | tuple) or len(functions) != self.shape[1]:
            raise InputError(f"this operator acts on a list of {self.shape[1]} function(s)")
        operators, column = (
            tower.family(Kind.OPERATOR),
            [Shifted(Shift(tower), self.algebra._read(f)) for f in functions],
        )
        rows = (
            [f.under(tower.coefficients(e._polynomial, operators)) for e, f in zip(row, column, strict=True)]
            for row in self._rows
        )
        return [Expression(self.algebra, tower.ring.sum(row)) for row in rows]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Operator):
            return NotImplemented
        self.algebra._require_same(other.algebra)
        if self.shape != other.shape:
            return False
        entries = (
            ((str(i), str(j)), e._polynomial) for i, row in enumerate((self - other)._rows) for j, e in enumerate(row)
        )
        return Conditions("whether the operators are equal", self.algebra, entries).holds()

    def __hash__(self) -> int:
        return hash(self._rows)

    def _pieces(self, style: str) -> list[list[Iterable[str]]]:
        print_operator = printer(self.algebra._tower, style).operator
        return [[print_operator(entry._polynomial) for entry in row] for row in self._rows]

    def tolist(self) -> list[list[str]]:
        """The entries as text that `algebra.operator` reads back."""
        return [["".join(joined(pieces)) for pieces in row] for row in self._pieces("text")]

    def __repr__(self) -> str:
        return repr(self.tolist())

    def _repr_latex_(self) -> str:
        rows = [
            " & ".join(
                "".join(joined(latex.abridged(pieces, e.term_count))) for pieces, e in zip(row, entries, strict=True)
            )
            for row, entries in zip(self._pieces("latex"), self._rows, strict=True)
        ]
        return "$$\\begin{pmatrix}" + " \\\\ ".join(rows) + "\\end{pmatrix}$$"


def frechet_derivative(algebra: JetAlgebra, functions: Sequence[Value]) -> Operator:
    """The matrix Σ_n ∂F_i/∂u_j^(n) ∂^n."""
    tower = algebra._tower
    operators = tower.family(Kind.OPERATOR)
    gradients = [gradient(tower, algebra._read_free_of(f, "a function", Kind.LAMBDA, Kind.MU)) for f in functions]
    if not gradients:
        raise InputError("the Fréchet derivative needs at least one function")

    def entry(i: int, j: int) -> Polynomial:
        partials = gradients[i].get(j, {}).items()
        return tower.ring.sum_of_products([(p, tower.monomial(zip(operators, n, strict=True))) for n, p in partials])

    return Operator._build(algebra, len(gradients), len(tower.declarations.fields), entry)
