"""A λ-bracket on an algebra of differential functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement, product
from operator import methodcaller
from typing import Any

from pvalg import documents as doc
from pvalg.differential.assignments import substitution
from pvalg.differential.calculus import Shift, Substitution, gradient, power, renamed
from pvalg.differential.expression import Assignments, Expression, Solution, Value, Values, polynomial
from pvalg.differential.scope import Algebra, Element, scope_of
from pvalg.differential.tower import Kind, simplify
from pvalg.interface.errors import InputError
from pvalg.interface.features import Operation
from pvalg.interface.messages import brief
from pvalg.interface.pickling import Reduced
from pvalg.interface.registry import sympy_translator
from pvalg.interface.ring import Polynomial
from pvalg.poisson.axioms.master_formula import Entries, MasterFormula
from pvalg.poisson.changes.dispersion import by_dispersive_order
from pvalg.poisson.conditions import Conditions, all_vanish
from pvalg.poisson.functionals import Density, Functional, density
from pvalg.poisson.names import listed, with_parameter
from pvalg.poisson.operators import Operator, build
from pvalg.poisson.potentials import integrated
from pvalg.poisson.printed.notation import Notation, Powers
from pvalg.poisson.printed.table import BracketTable, chosen_notation
from pvalg.poisson.tables import Table, table_entries
from pvalg.poisson.vector_fields import VectorField, along, lie_derivation


class LambdaBracket(Element[Algebra]):
    """H(f, g) is {f λ g}. It need not be Poisson: ask `is_poisson()`.

    Brackets add, and multiply by constants, so `H0 + z*H1` is a pencil.
    """

    def __init__(self, algebra: Algebra, entries: Entries, remark: Callable[[], str] = str) -> None:
        super().__init__(algebra)
        self._remark = remark
        """What to say of the input if skew-symmetry fails."""
        self._names = self._scope.names
        self._formula = MasterFormula(self._tower, entries)

    def _pairs(self) -> Iterator[tuple[int, int]]:
        return product(range(len(self._names)), range(len(self._names)))

    def _mapped(self, change: Callable[[Polynomial], Polynomial]) -> LambdaBracket[Algebra]:
        return LambdaBracket(self._algebra, lambda i, j: change(self._formula.entry(i, j)))

    def bracket(self, f: Value, g: Value, variable: Values | None = None) -> Expression[Algebra]:
        """{f λ g}, by the Master Formula. To nest brackets, give one of them the variable "mu"."""
        if isinstance(f, int) and isinstance(g, int):
            raise InputError(f"a bracket takes fields or expressions, such as {self._names[0]!r}, and not positions")
        tower, family = self._tower, self._scope.family(variable, Kind.LAMBDA)
        p, q = self._scope.read(f), self._scope.read(g)
        i, j = self._as_field(p), self._as_field(q)
        if variable is None and i is not None and j is not None:
            return self._of_fields(i, j)
        if any(tower.ring.variables(r).intersection(family) for r in (p, q)):
            raise InputError(f"the arguments already involve {variable or 'λ'}: choose another, as in variable='mu'")
        if tower.has_tails and tower.kind(family[0]) is Kind.PARAMETER and not self._formula.is_local:
            raise InputError("a bracket with tails takes the variable 'lam' or 'mu', and no parameter")
        value = self._formula.bracket(gradient(tower, p, right=True), gradient(tower, q), Shift(tower, family))
        return Expression(self._algebra, value)

    __call__ = bracket

    def _as_field(self, p: Polynomial) -> int | None:
        if (variable := self._tower.as_variable(p)) is None:
            return None
        symbol = self._tower.symbols[variable]
        return symbol.number if symbol.kind is Kind.JET and not any(symbol.orders) else None

    def _of_fields(self, i: int, j: int) -> Expression[Algebra]:
        return Expression(self._algebra, self._formula.entry(i, j))

    def flow(self, hamiltonian: Density) -> VectorField[Algebra]:
        """The Hamiltonian equation du/dt = {∫h, u} = H(∂) δh/δu. An odd h gives an odd vector field."""
        return VectorField(self._algebra, self._sides(hamiltonian))

    def _sides(self, hamiltonian: Density) -> list[Expression[Algebra]]:
        formula, tower, fields = self._formula, self._tower, range(len(self._names))
        h = density(self._scope, hamiltonian)
        covector = formula.covector(gradient(tower, h, right=True), Shift(tower))
        sides = [formula.local_vector(covector, j) for j in fields]
        if any(tails := [formula.tail_arguments(covector, j) for j in fields]):
            sides = list(map(tower.ring.sum, zip(sides, integrated(self._algebra, tails, [h]), strict=True)))
        return [Expression(self._algebra, side) for side in sides]

    def functional_bracket(self, f: Density, g: Density) -> Functional[Algebra]:
        """{∫f, ∫g} = ∫ (H(∂) δf/δu)·δg/δu."""
        right, sides = Functional(self._algebra, g), zip(self._names, self._sides(f), strict=True)
        return Functional(self._algebra, sum(side * right.variational_derivative(u) for u, side in sides))

    def lie_derivative(self, flow: VectorField, *, time: Value | None = None) -> LambdaBracket[Algebra]:
        """X({u λ v}) − {X(u) λ v} − {u λ X(v)}, whose matrix is X(H) − X′H − HX′*. It is zero if X preserves H.

        If a parameter is named as the `time`, ∂H/∂t is added.
        """
        X, t = lie_derivation(self._algebra, flow, time)
        names = self._names

        def derived(i: int, j: int) -> Polynomial:
            moved = self.bracket(X[names[i]], names[j]) + self.bracket(names[i], X[names[j]])
            return self._tower.ring.subtract(along(X, self._formula.entry(i, j), t), polynomial(moved))

        return LambdaBracket(self._algebra, derived)

    def _conditions(
        self, name: str, residuals: Iterable[tuple[tuple[int, ...], Polynomial]], *others: LambdaBracket
    ) -> Conditions[Algebra]:
        # Only a parameter or an unknown function can make a denominator vanish.
        may_have_poles = self._tower.declarations.parameters or self._tower.declarations.functions
        formulas = [formula_of(carried(H, self._algebra)) for H in (self, *others) if may_have_poles]
        entries = (simplify(self._tower, formula.entry(*pair)) for formula in formulas for pair in self._pairs())
        named = ((tuple(self._names[i] for i in key), p) for key, p in residuals)
        return Conditions(name, self._algebra, named, entries)

    @cached_property
    def _skew_symmetry(self) -> Conditions[Algebra]:
        pairs = combinations_with_replacement(range(len(self._names)), 2)
        conditions = self._conditions("skew-symmetry", ((pair, self._formula.skew_symmetry(*pair)) for pair in pairs))
        if conditions.verdict is False:
            conditions.remark = self._remark()
        return conditions

    def skew_symmetry(self) -> Conditions[Algebra]:
        """The residuals {u_i λ u_j} + {u_j −λ−∂ u_i}, for i ≤ j."""
        return self._skew_symmetry

    def _identity(self, other: LambdaBracket | None) -> tuple[MasterFormula, MasterFormula | None, bool]:
        """The arguments of the module `jacobi`."""
        brackets = [self] if other is None else [self, carried(other, self._algebra)]
        is_skew = all(H.skew_symmetry().verdict for H in brackets)
        return self._formula, None if other is None else formula_of(brackets[1]), is_skew

    def _jacobi(self, other: LambdaBracket | None) -> Conditions[Algebra]:
        from pvalg.poisson.axioms import jacobi  # late, for a quicker start

        residuals = jacobi.residuals(*self._identity(other))
        if other is None:
            return self._conditions("the Jacobi identity", residuals)
        return self._conditions("compatibility", residuals, other)

    def _jacobi_holds(self, other: LambdaBracket | None) -> bool:
        from pvalg.poisson.axioms import jacobi  # late, for a quicker start

        verdict = jacobi.verdict(*self._identity(other))
        return self._jacobi(other).holds() if verdict is None else verdict

    def jacobi(self) -> Conditions[Algebra]:
        """The residuals of the Jacobi identity; only for i ≤ j ≤ k if skew-symmetry makes the rest follow."""
        return self._jacobi(None)

    def compatibility(self, other: LambdaBracket) -> Conditions[Algebra]:
        """The mixed terms in the Jacobi identity of the sum. Two Poisson structures are compatible if they vanish."""
        return self._jacobi(carried(other, self._algebra))

    def is_poisson(self) -> bool:
        """Whether both axioms hold for all values of the parameters and functions; UndecidedError if unknown."""
        return self.skew_symmetry().verdict is not False and self._jacobi_holds(None) and self.skew_symmetry().holds()

    def is_compatible(self, other: LambdaBracket) -> bool:
        """Whether every linear combination of the two is a Poisson structure."""
        return self._jacobi_holds(carried(other, self._algebra)) and self.is_poisson() and other.is_poisson()

    @property
    def operator(self) -> Operator[Algebra]:
        """The matrix H(∂), with {u_i λ u_j} = H_ji(λ)."""
        size, tower, bracket = len(self._names), self._tower, self._formula.entry
        return build(self._algebra, size, size, lambda i, j: renamed(tower, bracket(j, i), Kind.LAMBDA, Kind.OPERATOR))

    def subs(self, values: Solution | None = None, /, **named: Value) -> LambdaBracket[Algebra]:
        """Substitute in the brackets of the fields. To change the fields themselves, use `change_variables`."""
        algebra, substitute = substitution(self._algebra, values, named)
        return LambdaBracket(algebra, lambda i, j: substitute(self._formula.entry(i, j)))

    def change_variables(
        self, algebra: Algebra, new: Values | Assignments, inverse: Values | Assignments | None = None
    ) -> LambdaBracket[Algebra]:
        """The bracket of another algebra's fields, which `new` gives in terms of ours.

        `inverse` gives our fields in terms of theirs. It may be left out if the change is triangular, or if all
        is polynomial, as for a Miura map.
        """
        from pvalg.poisson.changes.variables import ChangeOfVariables  # late, for a quicker start

        change = ChangeOfVariables(self._algebra, algebra, new, inverse)
        table = [[change.rewrite(self.bracket(f, g)) for g in change.new.values()] for f in change.new.values()]
        return LambdaBracket(algebra, lambda i, j: table[i][j])

    def reduced(self, *constraints: Value) -> LambdaBracket[Algebra]:
        """Dirac's reduction: the bracket of the fields that are left where these expressions vanish.

        Each is solved for one field. NoSolutionError says why, if the result is not local or weakly non-local.
        """
        from pvalg.poisson.changes.dirac import reduction  # late, for a quicker start

        return LambdaBracket(*reduction(self._algebra, self.bracket, listed(self._scope, constraints)))

    def with_dispersion(self, parameter: str = "eps") -> LambdaBracket[Algebra]:
        """The bracket with each λ and each derivative multiplied by a parameter, which is declared if it is new."""
        Operation.DISPERSION.require(self._scope.declarations.features)
        algebra = with_parameter(self._algebra, parameter, "the dispersion parameter")
        target = scope_of(algebra).tower
        move, epsilon = Substitution(self._tower, target, {}), scope_of(algebra).read(parameter)

        def weighted(i: int, j: int) -> Polynomial:
            parts = by_dispersive_order(self._tower, self._formula.entry(i, j)).items()
            return target.ring.sum_of_products(
                [(move(part), power(target, epsilon, target.ring.constant(k))) for k, part in parts]
            )

        return LambdaBracket(algebra, weighted)

    def dispersionless(self) -> LambdaBracket[Algebra]:
        """The leading term as the dispersion parameter goes to zero. It is Poisson if this bracket is."""
        parts = {pair: by_dispersive_order(self._tower, self._formula.entry(*pair)) for pair in self._pairs()}
        order = min((k for by_order in parts.values() for k in by_order), default=0)
        return LambdaBracket(self._algebra, lambda i, j: parts[i, j].get(order, self._tower.ring.constant(0)))

    def __add__(self, other: LambdaBracket) -> LambdaBracket[Algebra]:
        mine, theirs = self._formula.entry, formula_of(carried(other, self._algebra)).entry
        return LambdaBracket(self._algebra, lambda i, j: self._tower.ring.sum([mine(i, j), theirs(i, j)]))

    def __radd__(self, other: int) -> LambdaBracket[Algebra]:
        return self if other == 0 else NotImplemented  # so that sum() works

    def __sub__(self, other: LambdaBracket) -> LambdaBracket[Algebra]:
        return self + -other

    def __neg__(self) -> LambdaBracket[Algebra]:
        return self * -1

    def __mul__(self, factor: Value) -> LambdaBracket[Algebra]:
        scalar = self._scope.constant(factor)
        return self._mapped(lambda p: self._tower.ring.multiply(scalar, p))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Value) -> LambdaBracket[Algebra]:
        return self * Expression(self._algebra, self._scope.constant(divisor)) ** -1

    def is_zero(self) -> bool:
        """Whether the brackets of all the fields are zero; UndecidedError if neither can be proved."""
        return all(entry(self, *pair).is_zero() for pair in self._pairs())

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __eq__(self, other: object) -> bool:
        """Equality of the brackets of the fields, whatever the backends."""
        if isinstance(other, int | Fraction) and other == 0:
            return self.is_zero()
        if not isinstance(other, LambdaBracket):
            return NotImplemented
        if scope_of(other).declarations != self._scope.declarations:
            self._scope.require_same(other)
        subtract, carry = self._tower.ring.subtract, self._scope.carry
        differences = (subtract(self._formula.entry(*pair), carry(entry(other, *pair))) for pair in self._pairs())
        return all_vanish("whether the brackets are equal", self._algebra, differences)

    def __hash__(self) -> int:
        return hash(self._tower.declarations)

    def __reduce__(self) -> Reduced:
        table = {(self._names[i], self._names[j]): entry(self, i, j) for i, j in self._pairs()}
        return methodcaller("lambda_bracket", table), (self._algebra,)

    def to_sympy(self, functions: bool = False) -> Any:
        """The SymPy matrix H(λ), with {u_i λ u_j} in row j and column i."""
        size = range(len(self._names))
        return sympy_translator().export_matrix([[entry(self, i, j).to_sympy(functions) for i in size] for j in size])

    def _printed(self, notation: Notation) -> BracketTable:
        return BracketTable(self._scope.declarations, self._of_fields, lambda: self.skew_symmetry().verdict, notation)

    def format(self, style: str = "text", *, symmetric: bool = False, notation: str = "lambda") -> str:
        """The brackets of the fields as "text" or "latex", or the matrix H(λ) for "mathematica".

        The notation is "lambda", "delta" or "ope"; on a lattice, "lambda", "delta" or "sites".
        """
        return self._printed(chosen_notation(self._scope.declarations, style, notation, symmetric)).format(style)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return doc.view(doc.blocks_of(self._printed(Powers())))


def formula_of(H: LambdaBracket) -> MasterFormula:
    return H._formula  # noqa: SLF001


def entry(H: LambdaBracket[Algebra], i: int, j: int) -> Expression[Algebra]:
    """{u_i λ u_j}."""
    return H._of_fields(i, j)  # noqa: SLF001


def upper_entries(H: LambdaBracket[Algebra]) -> Iterator[tuple[str, str, Expression[Algebra]]]:
    """(u_i, u_j, {u_i λ u_j}) for i ≤ j."""
    for (i, u), (j, v) in combinations_with_replacement(enumerate(scope_of(H).names), 2):
        yield u, v, entry(H, i, j)


def require_bracket(value: object) -> LambdaBracket:
    if not isinstance(value, LambdaBracket):
        raise InputError(f"expected a λ-bracket, not {brief(value)}: make one with algebra.lambda_bracket(...)")
    return value


def carried(H: object, algebra: Algebra) -> LambdaBracket[Algebra]:
    """The bracket on the ring of an equal algebra."""
    H = require_bracket(H)
    scope_of(algebra).require_same(H)
    return H if H.algebra is algebra else LambdaBracket(algebra, lambda i, j: scope_of(algebra).read(entry(H, i, j)))


def from_table(algebra: Algebra, table: Table) -> LambdaBracket[Algebra]:
    """Released pickles call this."""
    return LambdaBracket(algebra, table_entries(scope_of(algebra), table))
