"""Evolutionary vector fields, that is, evolution equations du/dt = X."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from pvalg.differential.assignments import substitution
from pvalg.differential.calculus import Shift, Shifted, gradient
from pvalg.differential.expression import Assignments, Expression, Solution, Value, Values, polynomial, shown
from pvalg.differential.scope import Algebra, Element, redeclared, scope_of
from pvalg.interface.errors import InputError, NoSolutionError, located
from pvalg.interface.pickling import Reduced, public
from pvalg.interface.ring import Polynomial
from pvalg.poisson.conditions import all_vanish
from pvalg.poisson.functionals import Density, Functional, density
from pvalg.typesetting import latex


class VectorField(Element[Algebra], Mapping[str, Expression[Algebra]]):
    """The derivation that commutes with ∂ and sends each field u to X[u]."""

    def __init__(self, algebra: Algebra, characteristics: Values | Assignments) -> None:
        super().__init__(algebra)
        scope, given = self._scope, self._scope.by_field(characteristics)
        self._components = [
            Expression(algebra, scope.read_free_of(given.get(i, 0), "a vector field")) for i in range(len(scope.names))
        ]
        for u, component in self.items() if (signs := self._tower.signs) else ():
            if signs and signs.parities(polynomial(component)) - {int(u in scope.declarations.odd)}:
                raise InputError(
                    f"d{u}/dt must have the parity of {u}: odd flows, as of an odd Hamiltonian, are not supported"
                )

    def __getitem__(self, field: Value) -> Expression[Algebra]:
        return self._components[self._scope.field_number(field)]

    def __contains__(self, field: object) -> bool:
        return str(field) in self._scope.names

    def __iter__(self) -> Iterator[str]:
        return iter(self._scope.names)

    def __len__(self) -> int:
        return len(self._components)

    def __reduce__(self) -> Reduced:
        return public("VectorField"), (self._algebra, self._components)

    @cached_property
    def _prolonged(self) -> list[Shifted]:
        return [Shifted(Shift(self._tower), polynomial(component)) for component in self._components]

    def _apply(self, p: Polynomial) -> Polynomial:
        tower = self._tower
        return tower.ring.sum([self._prolonged[i].under(partials) for i, partials in gradient(tower, p).items()])

    def __call__(self, function: Value) -> Expression[Algebra]:
        """Σ ∂^n X_i · ∂f/∂u_i^(n): the time derivative of f."""
        return Expression(self._algebra, self._apply(self._scope.read(function)))

    def commutator(self, other: VectorField) -> VectorField[Algebra]:
        """[X, Y] = X(Y) − Y(X)."""
        self._scope.require_same(other)
        return VectorField(self._algebra, [self(other[u]) - other(self[u]) for u in self])

    def conserves(self, functional: Density) -> bool:
        """Whether ∫h is an integral of motion."""
        change = Expression(self._algebra, self._apply(density(self._scope, functional)))
        return Functional(self._algebra, change).is_zero()

    def is_zero(self) -> bool:
        """Whether every right side is zero; UndecidedError if neither can be proved."""
        return all_vanish("whether the vector field is zero", self._algebra, map(polynomial, self._components))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def subs(self, values: Solution | None = None, /, **named: Value) -> VectorField[Algebra]:
        """Substitute in the right sides."""
        algebra, substitute = substitution(self._algebra, values, named)
        return VectorField(algebra, [Expression(algebra, substitute(polynomial(e))) for e in self._components])

    def restricted(self, *fields: Value) -> VectorField[Algebra]:
        """The equations of the other fields when these are zero. The flow must keep them zero."""
        zeros = {list(self)[self._scope.field_number(field)]: 0 for field in fields}
        reduced = self.subs(zeros)
        for name in zeros:
            if reduced[name]:
                raise NoSolutionError(f"the flow does not keep {name} zero: d{name}/dt = {str(reduced[name])[:200]}")
        kept = [name for name in self if name not in zeros]
        if not kept:
            raise NoSolutionError("no field is left after the reduction")
        with located("after the reduction"):
            smaller = redeclared(self._algebra, {"fields": kept})
        return VectorField(smaller, [Expression(smaller, scope_of(smaller).carry(reduced[name])) for name in kept])

    def __add__(self, other: VectorField) -> VectorField[Algebra]:
        self._scope.require_same(other)
        return VectorField(self._algebra, [self[u] + other[u] for u in self])

    def __radd__(self, other: Literal[0]) -> VectorField[Algebra]:
        return self if other == 0 else NotImplemented  # so that sum() works

    def __sub__(self, other: VectorField) -> VectorField[Algebra]:
        return self + -other

    def __neg__(self) -> VectorField[Algebra]:
        return self * -1

    def __mul__(self, factor: Value) -> VectorField[Algebra]:
        scalar = Expression(self._algebra, self._scope.constant(factor))
        return VectorField(self._algebra, [scalar * component for component in self._components])

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction) and other == 0:
            return self.is_zero()
        return (self - other).is_zero() if isinstance(other, VectorField) else NotImplemented

    def __hash__(self) -> int:
        return sum(map(hash, self._components))

    def to_sympy(self, functions: bool = False) -> list[Any]:
        """The right sides, in the order of the fields."""
        return [component.to_sympy(functions) for component in self._components]

    def __repr__(self) -> str:
        return "\n".join(f"d{u}/dt = {component}" for u, component in self.items())

    def _repr_latex_(self) -> str:
        return latex.displayed(latex_rows(self), len(self), "equations")


def latex_rows(flow: VectorField, time: str = "t") -> Iterator[str]:
    return ("".join(latex.aligned(latex.time_derivative(u, time), shown(x))) for u, x in flow.items())
