"""A λ-bracket on an algebra of differential functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any

from pvalg.differential import latex, limits
from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.derivatives import Shift, check_order, gradient
from pvalg.differential.expression import Expression, Value
from pvalg.differential.printing import joined
from pvalg.differential.substitution import Substitution
from pvalg.differential.symbols import Kind, Polynomial
from pvalg.differential.trees import sympy_translator
from pvalg.differential.wolfram import wolfram_matrix
from pvalg.interface.errors import InputError, located
from pvalg.poisson.conditions import Conditions
from pvalg.poisson.dispersion import by_dispersive_order
from pvalg.poisson.functionals import Functional, constant, density
from pvalg.poisson.master_formula import Entries, Jacobiator, MasterFormula, flipped, renamed
from pvalg.poisson.operators import Operator
from pvalg.poisson.variables import ChangeOfVariables
from pvalg.poisson.vector_fields import VectorField


class LambdaBracket:
    """H(f, g) is {f λ g}. It need not be Poisson: ask `is_poisson()`.

    Brackets add, and multiply by constants, so `H0 + z*H1` is a pencil.
    """

    def __init__(self, algebra: JetAlgebra, entries: Entries) -> None:
        self._algebra, self._tower = algebra, algebra._tower
        self._names = self._tower.declarations.fields
        self._formula = MasterFormula(self._tower, entries)

    @property
    def algebra(self) -> JetAlgebra:
        return self._algebra

    def _entry(self, i: int, j: int) -> Expression:
        return Expression(self._algebra, self._formula.entry(i, j))

    def _pairs(self) -> Iterator[tuple[int, int]]:
        return product(range(len(self._names)), range(len(self._names)))

    def _mapped(self, change: Callable[[Polynomial], Polynomial], algebra: JetAlgebra | None = None) -> LambdaBracket:
        return LambdaBracket(algebra or self._algebra, lambda i, j: change(self._formula.entry(i, j)))

    def _partner(self, other: LambdaBracket) -> MasterFormula:
        """The other bracket's formula, on our ring."""
        if not isinstance(other, LambdaBracket):
            raise InputError(f"expected a λ-bracket, not {other!r:.60}: make one with algebra.lambda_bracket(...)")
        self._algebra._require_same(other._algebra)
        if other._algebra is self._algebra:
            return other._formula
        return MasterFormula(self._tower, lambda i, j: self._algebra._read(other._entry(i, j)))

    def bracket(self, f: Value, g: Value, variable: Value = None) -> Expression:
        """{f λ g}, by the Master Formula. To nest brackets, give one of them the variable "mu"."""
        if isinstance(f, int) and isinstance(g, int):
            raise InputError(f"a bracket takes fields or expressions, such as {self._names[0]!r}, and not positions")
        tower, family = self._tower, self._algebra._family(variable, Kind.LAMBDA)
        p, q = self._algebra._read(f), self._algebra._read(g)
        if any(tower.ring.variables(r).intersection(family) for r in (p, q)):
            raise InputError(f"the arguments already involve {variable or 'λ'}: choose another, as in variable='mu'")
        value = self._formula.bracket(gradient(tower, p), gradient(tower, q), Shift(tower, family))
        return Expression(self._algebra, value)

    __call__ = bracket

    def flow(self, hamiltonian: Value) -> VectorField:
        """The Hamiltonian equation du/dt = {∫h, u} = H(∂) δh/δu."""
        formula, tower = self._formula, self._tower
        covector = formula.covector(gradient(tower, density(self._algebra, hamiltonian)), Shift(tower))
        sides = [Expression(self._algebra, formula.vector(covector, j)) for j in range(len(self._names))]
        return VectorField(self._algebra, sides)

    def functional_bracket(self, f: Value, g: Value) -> Functional:
        """{∫f, ∫g} = ∫ δg/δu · H(∂) δf/δu."""
        right, flow = Functional(self._algebra, g), self.flow(f)
        return Functional(self._algebra, sum(right.variational_derivative(u) * flow[u] for u in flow))

    def _conditions(
        self, name: str, keys: Iterator[tuple[int, ...]], residual: Callable[..., Polynomial]
    ) -> Conditions:
        return Conditions(name, self._algebra, ((tuple(self._names[i] for i in key), residual(*key)) for key in keys))

    @cached_property
    def _skew_symmetry(self) -> Conditions:
        pairs = combinations_with_replacement(range(len(self._names)), 2)
        return self._conditions("skew-symmetry", pairs, self._formula.skew_symmetry)

    def skew_symmetry(self) -> Conditions:
        """The residuals {u_i λ u_j} + {u_j −λ−∂ u_i}, for i ≤ j."""
        return self._skew_symmetry

    def _triples(self, *others: LambdaBracket) -> Iterator[tuple[int, ...]]:
        fields = range(len(self._names))
        if all(H.skew_symmetry().verdict for H in (self, *others)):
            return combinations_with_replacement(fields, 3)
        return product(fields, repeat=3)

    def jacobi(self) -> Conditions:
        """The residuals of the Jacobi identity; only for i ≤ j ≤ k if skew-symmetry makes the rest follow."""
        return self._conditions("the Jacobi identity", self._triples(), Jacobiator(self._formula, self._formula))

    def compatibility(self, other: LambdaBracket) -> Conditions:
        """The mixed terms in the Jacobi identity of the sum. Two Poisson structures are compatible if they vanish."""
        partner = self._partner(other)
        halves = Jacobiator(self._formula, partner), Jacobiator(partner, self._formula)
        return self._conditions(
            "compatibility", self._triples(other), lambda *key: self._tower.ring.sum([half(*key) for half in halves])
        )

    def is_poisson(self) -> bool:
        """Whether both axioms hold for all values of the parameters and functions; UndecidedError if unknown."""
        return self.skew_symmetry().verdict is not False and self.jacobi().holds() and self.skew_symmetry().holds()

    def is_compatible(self, other: LambdaBracket) -> bool:
        """Whether every linear combination of the two is a Poisson structure."""
        return self.compatibility(other).holds() and self.is_poisson() and other.is_poisson()

    @property
    def operator(self) -> Operator:
        """The matrix H(∂), with {u_i λ u_j} = H_ji(λ)."""
        size = len(self._names)
        return Operator._build(
            self._algebra,
            size,
            size,
            lambda i, j: renamed(self._tower, self._formula.entry(j, i), Kind.LAMBDA, Kind.OPERATOR),
        )

    def subs(self, values: Mapping[Value, Value] | None = None, /, **named: Value) -> LambdaBracket:
        """Substitute in the brackets of the fields. To change the fields themselves, use `change_variables`."""
        return self._mapped(self._algebra._substitution({**(values or {}), **named}))

    def change_variables(self, algebra: JetAlgebra, new: Value, inverse: Value = None) -> LambdaBracket:
        """The bracket of another algebra's fields, which `new` gives in terms of ours.

        `inverse` gives our fields in terms of theirs. It may be left out if the change is triangular, or if all
        is polynomial, as for a Miura map.
        """
        change = ChangeOfVariables(self._algebra, algebra, new, inverse)
        size = range(len(change.new))
        table = [[change.rewrite(self.bracket(change.new[i], change.new[j])) for j in size] for i in size]
        return LambdaBracket(algebra, lambda i, j: table[i][j])

    def with_dispersion(self, parameter: str = "eps") -> LambdaBracket:
        """The bracket with each λ and each derivative multiplied by a parameter, which is declared if it is new."""
        known = parameter in self._tower.declarations.parameters
        algebra = self._algebra if known else self._algebra.extended([parameter])
        move, epsilon = Substitution(self._tower, algebra._tower, {}), algebra(parameter)

        def weighted(p: Polynomial) -> Polynomial:
            parts = by_dispersive_order(self._tower, p).items()
            return algebra._tower.ring.sum_of_products([(move(part), (epsilon**k)._polynomial) for k, part in parts])

        return self._mapped(weighted, algebra)

    def dispersionless(self) -> LambdaBracket:
        """The leading term as the dispersion parameter goes to zero. It is Poisson if this bracket is."""
        parts = {pair: by_dispersive_order(self._tower, self._formula.entry(*pair)) for pair in self._pairs()}
        order = min((k for by_order in parts.values() for k in by_order), default=0)
        return LambdaBracket(self._algebra, lambda i, j: parts[i, j].get(order, self._tower.ring.constant(0)))

    def __add__(self, other: LambdaBracket) -> LambdaBracket:
        mine, theirs = self._formula.entry, self._partner(other).entry
        return LambdaBracket(self._algebra, lambda i, j: self._tower.ring.sum([mine(i, j), theirs(i, j)]))

    def __radd__(self, other: int) -> LambdaBracket:
        return self if other == 0 else NotImplemented  # so that sum() works

    def __sub__(self, other: LambdaBracket) -> LambdaBracket:
        return self + -other

    def __neg__(self) -> LambdaBracket:
        return self * -1

    def __mul__(self, factor: Value) -> LambdaBracket:
        scalar = constant(self._algebra, factor)._polynomial
        return self._mapped(lambda p: self._tower.ring.multiply(scalar, p))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Value) -> LambdaBracket:
        return self * constant(self._algebra, divisor) ** -1

    def __eq__(self, other: object) -> bool:
        """Equality of the brackets of the fields, whatever the backends."""
        if not isinstance(other, LambdaBracket):
            return NotImplemented
        if other._tower.declarations != self._tower.declarations:
            self._algebra._require_same(other._algebra)

        def difference(i: int, j: int) -> Polynomial:
            return (self._entry(i, j) - self._algebra(other._entry(i, j)))._polynomial

        return self._conditions("whether the brackets are equal", self._pairs(), difference).holds()

    def __hash__(self) -> int:
        return hash(self._tower.declarations)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_table, (
            self._algebra,
            {(self._names[i], self._names[j]): self._entry(i, j) for i, j in self._pairs()},
        )

    def to_sympy(self, functions: bool = False) -> Any:
        """The SymPy matrix H(λ), with {u_i λ u_j} in row j and column i."""
        size = range(len(self._names))
        return sympy_translator().export_matrix([[self._entry(i, j).to_sympy(functions) for i in size] for j in size])

    def _shown_pairs(self) -> list[tuple[int, int]]:
        """The pairs that determine the rest."""
        if self.skew_symmetry().verdict:
            return [(i, j) for i, j in self._pairs() if i <= j]
        return list(self._pairs())

    def format(self, style: str = "text", *, symmetric: bool = False) -> str:
        """The brackets of the fields as "text" or "latex", or the matrix H(λ) for "mathematica"."""
        names, size = self._names, range(len(self._names))
        if style == "mathematica":
            return "".join(
                wolfram_matrix(
                    [joined(self._entry(i, j)._pieces(style, symmetric=symmetric)) for i in size] for j in size
                )
            )
        sides = [
            (names[i], names[j], self._entry(i, j)._pieces(style, symmetric=symmetric)) for i, j in self._shown_pairs()
        ]
        if style == "latex":
            return "".join(latex.display((latex.bracket(u, v), pieces) for u, v, pieces in sides))
        return "\n".join(f"{{{u} lam {v}}} = {''.join(joined(pieces))}" for u, v, pieces in sides)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        pairs, names = self._shown_pairs(), self._names
        rows = ("".join(latex.aligned(latex.bracket(names[i], names[j]), self._entry(i, j)._shown())) for i, j in pairs)
        return latex.displayed(rows, len(pairs), "brackets")


def from_table(algebra: JetAlgebra, table: Mapping[Value, Value]) -> LambdaBracket:
    """From {(u, v): {u λ v}}. A missing (v, u) follows by skew-symmetry, and a missing pair is zero."""
    tower = algebra._tower
    given: dict[tuple[int, int], Polynomial] = {}
    for key, value in table.items():
        with located(f"the bracket {key!r:.60}"):
            names = key.split(",") if isinstance(key, str) else key
            if not isinstance(names, list | tuple) or len(names) != 2:
                raise InputError('a key is a pair of fields, as in "u,v"')
            pair = algebra._field_number(names[0]), algebra._field_number(names[1])
            if pair in given:
                raise InputError("this pair is given twice")
            given[pair] = _within_limits(algebra, algebra._read_free_of(value, "a bracket", Kind.MU))

    def entry(i: int, j: int) -> Polynomial:
        if (i, j) in given:
            return given[i, j]
        return flipped(tower, given[j, i]) if (j, i) in given else tower.ring.constant(0)

    return LambdaBracket(algebra, entry)


def from_operator(algebra: JetAlgebra, rows: Value) -> LambdaBracket:
    operator, size = Operator._read(algebra, rows), len(algebra.fields)
    if operator.shape != (size, size):
        height, width = operator.shape
        raise InputError(f"the matrix is {height}×{width}, but {size} field(s) need a {size}×{size} one")
    symbols = {
        (i, j): _within_limits(algebra, renamed(algebra._tower, operator._at(j, i), Kind.OPERATOR, Kind.LAMBDA))
        for i in range(size)
        for j in range(size)
    }
    return LambdaBracket(algebra, lambda i, j: symbols[i, j])


def _within_limits(algebra: JetAlgebra, p: Polynomial) -> Polynomial:
    """The axioms take the n-th derivative of the coefficient of λ^n."""
    tower = algebra._tower
    for orders, part in tower.coefficients(p, tower.family(Kind.LAMBDA)).items():
        limits.check(sum(orders), limits.MAX_ORDER, "the order of the bracket")
        check_order(tower, part, sum(orders))
    return p
