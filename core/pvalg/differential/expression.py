"""The elements of an algebra of differential functions."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from pvalg.differential import derivatives, elementary, latex
from pvalg.differential.integration import antiderivative
from pvalg.differential.printing import joined
from pvalg.differential.simplification import simplify
from pvalg.differential.styles import printer
from pvalg.differential.symbols import Frozen, Kind, Polynomial
from pvalg.differential.trees import sympy_translator, to_tree
from pvalg.differential.zero_test import invariant_hash, is_zero
from pvalg.interface.errors import InputError, NoSolutionError, UndecidedError

if TYPE_CHECKING:
    from pvalg.differential.algebra import JetAlgebra

Value: TypeAlias = Any
"""An Expression, text in the notation, an exact number, or a SymPy expression."""


class Expression:
    """A differential function, perhaps polynomial in λ and μ. Make one by calling its algebra.

    It is immutable, and `==` is mathematical equality; where that cannot be decided, it raises UndecidedError.
    """

    __slots__ = ("_algebra", "_hash", "_polynomial", "_simplified")
    __array_ufunc__ = None  # so that NumPy leaves `integer * expression` to us

    def __init__(self, algebra: JetAlgebra, polynomial: Polynomial) -> None:
        self._algebra, self._polynomial = algebra, polynomial
        self._hash: int | None = None
        self._simplified: Polynomial | None = None

    @property
    def algebra(self) -> JetAlgebra:
        return self._algebra

    @property
    def _tidy(self) -> Polynomial:
        if self._simplified is None:
            self._simplified = simplify(self._algebra._tower, self._polynomial)
        return self._simplified

    def _new(self, polynomial: Polynomial) -> Expression:
        return Expression(self._algebra, polynomial)

    def _binary(self, other: object, operation: Callable[[Polynomial, Polynomial], Polynomial]) -> Expression:
        if not self._algebra._understands(other):
            return NotImplemented  # type: ignore[no-any-return]
        return self._new(operation(self._polynomial, self._algebra._read(other)))

    def __add__(self, other: Value) -> Expression:
        return self._binary(other, lambda p, q: self._algebra._tower.ring.sum([p, q]))

    def __sub__(self, other: Value) -> Expression:
        return self._binary(other, self._algebra._tower.ring.subtract)

    def __rsub__(self, other: Value) -> Expression:
        return self._binary(other, lambda p, q: self._algebra._tower.ring.subtract(q, p))

    def __mul__(self, other: Value) -> Expression:
        return self._binary(other, self._algebra._tower.ring.multiply)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Value) -> Expression:
        tower = self._algebra._tower
        return self._binary(other, lambda p, q: tower.ring.multiply(p, elementary.invert(tower, q)))

    def __rtruediv__(self, other: Value) -> Expression:
        return (self**-1).__mul__(other)

    def __pow__(self, other: Value) -> Expression:
        return self._binary(other, lambda p, q: elementary.power(self._algebra._tower, p, q))

    def __rpow__(self, other: Value) -> Expression:
        return self._binary(other, lambda p, q: elementary.power(self._algebra._tower, q, p))

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self

    def is_zero(self) -> bool:
        """Whether this is zero; UndecidedError if neither can be proved."""
        verdict = is_zero(self._algebra._tower, self._polynomial)
        if verdict is None:
            raise UndecidedError(f"cannot decide whether {str(self)[:200]} is zero")
        return verdict

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str) or not self._algebra._understands(other):
            return NotImplemented
        return (self - other).is_zero()

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = invariant_hash(self._algebra._tower, self._polynomial)
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return _thawed, (self._algebra, self._algebra._tower.freeze(self._polynomial))

    @property
    def term_count(self) -> int:
        return self._algebra._tower.ring.term_count(self._tidy)

    def derivative(self, order: int = 1, direction: str | None = None) -> Expression:
        """The total derivative ∂^order, along a space variable if there are several."""
        if isinstance(order, str):
            raise InputError(f"the first argument is the order: write derivative(direction={order!r})")
        if not isinstance(order, numbers.Integral) or order < 0:
            raise InputError(f"the order of a derivative must be an integer from 0, not {order!r}")
        tower, p, along = self._algebra._tower, self._polynomial, self._algebra._direction(direction)
        derivatives.check_order(tower, p, order)
        for _ in range(order):
            p = derivatives.total_derivative(tower, p, along)
        return self._new(p)

    def partial(self, *variables: Value) -> Expression:
        """The partial derivative by each of these jets, parameters or space variables in turn."""
        p = self._polynomial
        for variable in self._algebra._variables(variables):
            p = derivatives.partial_derivative(self._algebra._tower, p, variable)
        return self._new(p)

    def variational_derivative(self, field: Value = None) -> Expression:
        """δ/δu = Σ (−∂)^n ∂/∂u^(n). The field need not be named if it is the only one."""
        tower = self._algebra._tower
        partials = derivatives.gradient(tower, self._polynomial).get(self._algebra._field_number(field), {})
        return self._new(derivatives.Shift(tower).adjoint(partials))

    def integrate(self, direction: str | None = None) -> Expression:
        """An expression whose total derivative this is."""
        tower, along = self._algebra._tower, self._algebra._direction(direction)
        integral = antiderivative(tower, self._polynomial, along)
        if integral is not None:
            return self._new(integral)
        is_polynomial = all(map(tower.is_constant, tower.atoms(self._tidy)))
        if is_polynomial or any(self.variational_derivative(field) for field in self._algebra.fields):
            raise NoSolutionError(f"{str(self)[:200]} is not a total derivative")
        raise UndecidedError(f"no integral of {str(self)[:200]} was found among the functions that it is made of")

    def coefficient(self, variable: Value, power: int = 1) -> Expression:
        """The coefficient of variable**power, where this is a polynomial in that variable."""
        tower, (number,) = self._algebra._tower, self._algebra._variables([variable])
        p = self._tidy
        if number in tower.closure(tower.atoms(p)):
            raise InputError(f"{str(self)[:200]} is not a polynomial in {variable}")
        return self._new(tower.coefficients(p, [number]).get((power,), tower.ring.constant(0)))

    def subs(self, values: Mapping[Value, Value] | None = None, /, **named: Value) -> Expression:
        """Substitute for fields, parameters and unknown functions, all at once. Derivatives follow."""
        return self._new(self._algebra._substitution({**(values or {}), **named})(self._polynomial))

    def eliminate(self, variable: Value = None, others: Value = None) -> Expression:
        """Replace a variable (μ) by −Σ others (λ) − ∂, with ∂ acting on the coefficients: MasterPVA's `Integr`."""
        tower, algebra = self._algebra._tower, self._algebra
        family = algebra._family(variable, Kind.MU)
        rest = [
            algebra._family(other, Kind.LAMBDA) for other in (others if isinstance(others, list | tuple) else [others])
        ]
        p = self._tidy
        if tower.closure(tower.atoms(p)).intersection(family):
            raise InputError(f"{str(self)[:200]} is not a polynomial in {variable}")
        return self._new(derivatives.Shift(tower, *rest).adjoint(tower.coefficients(p, family)))

    def to_sympy(self, functions: bool = False) -> Any:
        """A SymPy expression in symbols u, u_x, ...; with `functions`, in u(x) and its Derivatives."""
        tower = self._algebra._tower
        return sympy_translator().export(to_tree(tower, self._tidy, functions))

    _sympy_ = to_sympy

    def _pieces(self, style: str, collect: bool = True, symmetric: bool = False) -> Iterator[str]:
        if symmetric and style == "mathematica":
            raise InputError("the form Σ (2λ+∂)^k P_k is for text and LaTeX")
        return printer(self._algebra._tower, style).expression(self._tidy, collect, symmetric)

    def format(self, style: str = "text", *, symmetric: bool = False) -> str:
        """As "text", "latex" or "mathematica", collected by powers of λ or, if `symmetric`, of 2λ + ∂."""
        return "".join(joined(self._pieces(style, symmetric=symmetric)))

    def __str__(self) -> str:
        return "".join(joined(self._pieces("text", collect=False)))

    __repr__ = __str__

    def _shown(self) -> list[str]:
        return latex.abridged(self._pieces("latex"), self.term_count)

    def _repr_latex_(self) -> str:
        pieces = self._shown()
        if len(pieces) < 8:
            return f"$\\displaystyle {''.join(joined(pieces))}$"
        return latex.displayed(["".join(latex.aligned("", pieces)).replace(" &= ", "&", 1)], 1, "")

    def _repr_pretty_(self, output: Any, cycle: bool) -> None:
        """IPython keeps this text beside the typeset form, so it is abridged too."""
        pieces, limit = list(self._pieces("text", collect=False)), latex.MAX_SHOWN_TERMS
        output.text(
            "".join(joined(pieces[:limit])) + (f" + ... ({len(pieces):,} terms in all)" * (len(pieces) > limit))
        )


def _thawed(algebra: JetAlgebra, frozen: Frozen) -> Expression:
    return Expression(algebra, algebra._tower.thaw(frozen))
