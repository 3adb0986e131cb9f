"""The elements of an algebra of differential functions."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, Protocol, Self, SupportsIndex, TypeAlias, cast

from pvalg import documents as doc
from pvalg.differential import notation
from pvalg.differential.antiderivatives import antiderivative
from pvalg.differential.assignments import Equation, substitution
from pvalg.differential.calculus import (
    Shift,
    gradient,
    invert,
    normal_tails,
    partial_derivative,
    power,
    repeated_derivative,
    shifted,
    split_tails,
    tail_variables,
    vanishes,
    variational_derivatives,
)
from pvalg.differential.deciding import invariant_hash
from pvalg.differential.notation import printer
from pvalg.differential.scope import Algebra, Element, Scope, scope_of
from pvalg.differential.tower import Frozen, Kind, conjugate, from_state, simplify, state_of
from pvalg.interface import limits
from pvalg.interface.errors import InputError, NoSolutionError, UndecidedError
from pvalg.interface.features import Feature, Operation
from pvalg.interface.messages import brief
from pvalg.interface.pickling import Reduced
from pvalg.interface.registry import sympy_translator
from pvalg.interface.ring import Polynomial
from pvalg.typesetting import latex
from pvalg.typesetting.sums import text_of


class SymPyExpression(Protocol):
    """Known by one attribute, so that SymPy need not be imported."""

    @property
    def free_symbols(self) -> object: ...


class _TextSink(Protocol):
    def text(self, text: str, /) -> None: ...


class Source(Protocol):
    """A simplified polynomial that is held in another form, which is quicker to count and to print than to convert."""

    def polynomial(self) -> Polynomial: ...

    def term_count(self) -> int: ...

    def pieces(self, style: str, collect: bool, symmetric: bool) -> Iterator[str]: ...


class Expression(Element[Algebra], doc.Formula):
    """A differential function, perhaps polynomial in λ and μ. Make one by calling its algebra.

    It is immutable, and `==` is mathematical equality; where that cannot be decided, it raises UndecidedError.
    """

    __slots__ = ("_hash", "_simplified", "_source", "_value")
    __array_ufunc__ = None  # so that NumPy leaves `integer * expression` to us

    def __init__(self, algebra: Algebra, polynomial: Polynomial) -> None:
        self._algebra = algebra
        self._value: Polynomial | None = polynomial
        self._source: Source | None = None
        self._hash: int | None = None
        self._simplified: Polynomial | None = None

    @property
    def _polynomial(self) -> Polynomial:
        if self._value is None:
            self._value = cast("Source", self._source).polynomial()
        return self._value

    def _read_in(self, scope: Scope) -> Polynomial:
        if scope is self._scope:
            return self._polynomial
        scope.require_same(self)
        return scope.tower.thaw(self._tower.freeze(self._polynomial))

    @property
    def _tidy(self) -> Polynomial:
        if self._simplified is None:
            self._simplified = simplify(self._tower, normal_tails(self._tower, self._polynomial))
        return self._simplified

    def _new(self, polynomial: Polynomial) -> Self:
        return type(self)(self._algebra, normal_tails(self._tower, polynomial))

    def _understands(self, other: object) -> bool:
        return isinstance(other, Expression) or self._scope.understands(other)

    def _binary(self, other: object, operation: Callable[[Polynomial, Polynomial], Polynomial]) -> Self:
        if not self._understands(other):
            return NotImplemented  # type: ignore[no-any-return]
        return self._new(operation(self._polynomial, self._scope.read(other)))

    def __add__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: self._tower.ring.sum([p, q]))

    def __sub__(self, other: Value) -> Self:
        return self._binary(other, self._tower.ring.subtract)

    def __rsub__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: self._tower.ring.subtract(q, p))

    def __mul__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: limits.checked_product(self._tower.ring, p, q))

    def __rmul__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: limits.checked_product(self._tower.ring, q, p))

    __radd__ = __add__

    def __truediv__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: self._tower.ring.multiply(p, invert(self._tower, q)))

    def __rtruediv__(self, other: Value) -> Self:
        return (self**-1).__rmul__(other)

    def __pow__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: power(self._tower, p, q))

    def __rpow__(self, other: Value) -> Self:
        return self._binary(other, lambda p, q: power(self._tower, q, p))

    def __neg__(self) -> Self:
        return self * -1

    def __pos__(self) -> Self:
        return self

    def is_zero(self) -> bool:
        """Whether this is zero; UndecidedError if neither can be proved."""
        verdict = vanishes(self._tower, self._polynomial)
        if verdict is None:
            raise UndecidedError(f"cannot decide whether {str(self)[:200]} is zero")
        return verdict

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str) or not self._understands(other):
            return NotImplemented
        return self._binary(other, self._tower.ring.subtract).is_zero()

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = invariant_hash(self._tower, split_tails(self._tower, self._polynomial)[0])
        return self._hash

    def __reduce__(self) -> Reduced:
        return self._algebra, (0,), state_of(self._tower, self._polynomial)

    def __setstate__(self, state: list[object]) -> None:
        self._value = from_state(self._tower, state)

    @property
    def term_count(self) -> int:
        """The number of terms, when it is expanded."""
        return self._source.term_count() if self._source else self._tower.ring.term_count(self._tidy)

    def derivative(self, order: int = 1, direction: str | None = None) -> Self:
        """The total derivative ∂^order, along a space variable if there are several."""
        if isinstance(order, str):
            raise InputError(f"the first argument is the order: write derivative(direction={order!r})")
        if not isinstance(order, numbers.Integral) or order < 0:
            raise InputError(f"the order of a derivative must be an integer from 0, not {brief(order)}")
        return self._new(repeated_derivative(self._tower, self._polynomial, order, self._scope.direction(direction)))

    def shift(self, steps: int = 1) -> Self:
        """S^steps on a lattice, which moves each u[k] to u[k + steps]."""
        if not isinstance(steps, numbers.Integral):
            raise InputError(f"a shift must be an integer, not {brief(steps)}")
        return self._new(shifted(self._tower, self._polynomial, int(steps)))

    def partial(self, *variables: Value, side: Side = "left") -> Self:
        """The partial derivative by each of these jets, parameters or space variables in turn.

        An odd jet is first moved to that side of each term.
        """
        p = self._polynomial
        for variable in self._scope.variables(variables):
            p = partial_derivative(self._tower, p, variable, _is_right(side))
        return self._new(p)

    def variational_derivative(self, field: Value | None = None, *, side: Side = "left") -> Self:
        """δ/δu = Σ (−∂)^n ∂/∂u^(n). The field need not be named if it is the only one."""
        partials = gradient(self._tower, self._polynomial, _is_right(side)).get(self._scope.field_number(field), {})
        return self._new(Shift(self._tower).adjoint(partials))

    def integrate(self, direction: str | None = None) -> Self:
        """An expression whose total derivative this is; on a lattice, an F for which this is F.shift() − F."""
        tower, along = self._tower, self._scope.direction(direction)
        if tail_variables(tower, self._tidy):
            raise Operation.INTEGRAL.refusal(Feature.TAILS, "only a local function can be integrated")
        is_polynomial = all(map(tower.is_constant, tower.atoms(self._tidy)))
        gradients = () if is_polynomial else variational_derivatives(tower, self._tidy).values()
        is_refuted = any(vanishes(tower, p) is False for p in gradients)
        if not is_refuted and (integral := antiderivative(tower, self._polynomial, along)) is not None:
            return self._new(integral)
        if is_polynomial or is_refuted:
            what = "difference" if tower.declarations.is_lattice else "derivative"
            raise NoSolutionError(f"{str(self)[:200]} is not a total {what}")
        raise UndecidedError(f"no elementary integral of {str(self)[:200]} was found")

    def conjugate(self) -> Self:
        """The complex conjugate: i becomes −i, and paired fields are exchanged. All other names are real."""
        return self._new(conjugate(self._tower, self._tidy))

    def _coefficients(self, variables: list[int], name: object) -> dict[tuple[int, ...], Polynomial]:
        atoms = self._tower.atoms(self._tidy).difference(self._tower.laurent_inverses(variables).values())
        if self._tower.closure(atoms).intersection(variables):
            raise InputError(f"{str(self)[:200]} is not a polynomial in {name}")
        return self._tower.coefficients(self._tidy, variables)

    def coefficient(self, variable: Value, power: int = 1) -> Self:
        """The coefficient of variable**power, where this is a polynomial in that variable. It stands at the left."""
        parts = self._coefficients(self._scope.variables([variable]), variable)
        return self._new(parts.get((power,), self._tower.ring.constant(0)))

    def subs(self, values: Solution | None = None, /, **named: Value) -> Self:
        """Substitute for fields, parameters and unknown functions, all at once. Derivatives follow."""
        algebra, substitute = substitution(self._algebra, values, named)
        return type(self)(algebra, substitute(self._polynomial))

    def eliminate(self, variable: Values | None = None, others: Values | Sequence[Values] | None = None) -> Self:
        """Replace a variable (μ) by −Σ others (λ) − ∂, with ∂ acting on the coefficients: MasterPVA's `Integr`."""
        family = self._scope.family
        rest = [family(other, Kind.LAMBDA) for other in (others if isinstance(others, list | tuple) else [others])]
        return self._new(Shift(self._tower, *rest).adjoint(self._coefficients(family(variable, Kind.MU), variable)))

    def to_sympy(self, functions: bool = False) -> Any:
        """A SymPy expression in symbols u, u_x, ...; with `functions`, in u(x) and its Derivatives."""
        return sympy_translator().export(notation.to_tree(self._tower, self._tidy, functions))

    _sympy_ = to_sympy

    def format(self, style: str = "text", *, symmetric: bool = False) -> str:
        """As "text", "latex" or "mathematica", collected by powers of λ or, if `symmetric`, of 2λ + ∂."""
        return text_of(pieces(self, style, symmetric=symmetric))

    def __repr__(self) -> str:
        return str(self)

    def _repr_latex_(self) -> str:
        return doc.view([doc.Display(self)])

    def _terms(self, style: str) -> Iterator[str]:
        return pieces(self, style)

    def _expanded(self) -> Iterator[str]:
        return pieces(self, "text", collect=False)

    def _term_count(self) -> int:
        return self.term_count

    def _is_written_as(self, text: str) -> bool:
        return text == str(self) or self._new(self._scope.read(text)) == self

    def _repr_pretty_(self, output: _TextSink, cycle: bool) -> None:
        """IPython keeps this text beside the typeset form, so it is abridged too."""
        terms, limit = list(pieces(self, "text", collect=False)), latex.MAX_SHOWN_TERMS
        output.text(text_of(terms[:limit]) + (f" + ... ({len(terms):,} terms in all)" * (len(terms) > limit)))


Value: TypeAlias = Expression | str | SupportsIndex | Fraction | SymPyExpression
"""An Expression, text in the notation, an exact number, or a SymPy expression."""
Values: TypeAlias = Value | Sequence[Value]
Assignments: TypeAlias = Mapping[str, Value] | Mapping[Expression, Value] | Mapping[Value, Value]
"""Values by the name that they stand for."""
Solution: TypeAlias = Assignments | Equation | Sequence[Equation | Assignments]
"""Those, or what SymPy's solvers return."""
Side: TypeAlias = Literal["left", "right"]


def _is_right(side: Side) -> bool:
    if side not in ("left", "right"):
        raise InputError(f"the side is 'left' or 'right', not {brief(side)}")
    return side == "right"


def polynomial(e: Expression) -> Polynomial:
    """The expression in the tower of its own algebra."""
    return e._polynomial  # noqa: SLF001


def tidy(e: Expression) -> Polynomial:
    """The same, simplified."""
    return e._tidy  # noqa: SLF001


def deferred(algebra: Algebra, source: Source) -> Expression[Algebra]:
    """An expression that is converted only if someone computes with it."""
    e = Expression(algebra, cast("Polynomial", None))
    e._source = source  # noqa: SLF001
    return e


def pieces(e: Expression, style: str, collect: bool = True, symmetric: bool = False) -> Iterator[str]:
    """The printed terms, each with its sign."""
    if source := e._source:  # noqa: SLF001
        return source.pieces(style, collect, symmetric)
    return printer(scope_of(e).tower, style).expression(tidy(e), collect, symmetric)


def operator_formula(symbol: Expression) -> doc.Formula:
    """The differential operator with this symbol, in which ∂ stands at the right."""
    tower = scope_of(symbol).tower
    return doc.Sum(lambda style: printer(tower, style).operator(polynomial(symbol)), lambda: symbol.term_count)


def _thawed(algebra: Algebra, frozen: Frozen) -> Expression[Algebra]:
    """Released pickles call this."""
    return Expression(algebra, scope_of(algebra).tower.thaw(frozen))
