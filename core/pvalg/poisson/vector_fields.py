"""Evolutionary vector fields, that is, evolution equations du/dt = X."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from pvalg.differential import latex
from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.derivatives import Shift, Shifted, gradient
from pvalg.differential.expression import Expression, Value
from pvalg.differential.symbols import Kind, Polynomial
from pvalg.interface.errors import InputError, NoSolutionError, located
from pvalg.poisson.conditions import Conditions
from pvalg.poisson.functionals import Functional, constant, density


def by_field(algebra: JetAlgebra, values: Value) -> dict[int, Value]:
    """Values given by field name, or as a list with one for each field."""
    if isinstance(values, Mapping):
        return {algebra._field_number(field): value for field, value in values.items()}
    values = values if isinstance(values, list | tuple) else [values]
    if len(values) != len(algebra.fields):
        raise InputError(f"expected one value for each of the {len(algebra.fields)} fields, not {len(values)}")
    return dict(enumerate(values))


class VectorField(Mapping[str, Expression]):
    """The derivation that commutes with ∂ and sends each field u to X[u]."""

    def __init__(self, algebra: JetAlgebra, characteristics: Value) -> None:
        self.algebra, given = algebra, by_field(algebra, characteristics)
        self._components = [
            Expression(algebra, algebra._read_free_of(given.get(i, 0), "a vector field", Kind.LAMBDA, Kind.MU))
            for i in range(len(algebra._tower.declarations.fields))
        ]

    def __getitem__(self, field: Value) -> Expression:
        return self._components[self.algebra._field_number(field)]

    def __contains__(self, field: object) -> bool:
        return str(field) in self.algebra._tower.declarations.fields

    def __iter__(self) -> Iterator[str]:
        return iter(self.algebra._tower.declarations.fields)

    def __len__(self) -> int:
        return len(self._components)

    def __reduce__(self) -> tuple[Any, ...]:
        return VectorField, (self.algebra, self._components)

    @cached_property
    def _prolonged(self) -> list[Shifted]:
        return [Shifted(Shift(self.algebra._tower), component._polynomial) for component in self._components]

    def _apply(self, p: Polynomial) -> Polynomial:
        tower = self.algebra._tower
        return tower.ring.sum([self._prolonged[i].under(partials) for i, partials in gradient(tower, p).items()])

    def __call__(self, function: Value) -> Expression:
        """Σ ∂^n X_i · ∂f/∂u_i^(n): the time derivative of f."""
        return Expression(self.algebra, self._apply(self.algebra._read(function)))

    def commutator(self, other: VectorField) -> VectorField:
        return VectorField(self.algebra, [self(other[u]) - self.algebra(other(self[u])) for u in self])

    def conserves(self, functional: Value) -> bool:
        """Whether ∫h is an integral of motion."""
        return Functional(
            self.algebra, Expression(self.algebra, self._apply(density(self.algebra, functional)))
        ).is_zero()

    def is_zero(self) -> bool:
        residuals = (((u,), component._polynomial) for u, component in self.items())
        return Conditions("whether the vector field is zero", self.algebra, residuals).holds()

    def __bool__(self) -> bool:
        return not self.is_zero()

    def subs(self, values: Mapping[Value, Value] | None = None, /, **named: Value) -> VectorField:
        """Substitute in the right sides."""
        return VectorField(self.algebra, [component.subs(values, **named) for component in self._components])

    def restricted(self, *fields: Value) -> VectorField:
        """The equations of the other fields when these are zero. The flow must keep them zero."""
        zeros = {list(self)[self.algebra._field_number(field)]: 0 for field in fields}
        reduced = self.subs(zeros)
        for name in zeros:
            if reduced[name]:
                raise NoSolutionError(f"the flow does not keep {name} zero: d{name}/dt = {str(reduced[name])[:200]}")
        kept = [name for name in self if name not in zeros]
        if not kept:
            raise NoSolutionError("no field is left after the reduction")
        with located("after the reduction"):
            smaller = type(self.algebra)(**self.algebra._arguments() | {"fields": kept})
        return VectorField(smaller, [smaller(reduced[name]) for name in kept])

    def __add__(self, other: VectorField) -> VectorField:
        self.algebra._require_same(other.algebra)
        return VectorField(self.algebra, [self[u] + other[u] for u in self])

    def __sub__(self, other: VectorField) -> VectorField:
        return self + -other

    def __neg__(self) -> VectorField:
        return self * -1

    def __mul__(self, factor: Value) -> VectorField:
        return VectorField(self.algebra, [constant(self.algebra, factor) * component for component in self._components])

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return (self - other).is_zero() if isinstance(other, VectorField) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._components))

    def to_sympy(self, functions: bool = False) -> list[Any]:
        """The right sides, in the order of the fields."""
        return [component.to_sympy(functions) for component in self._components]

    def __repr__(self) -> str:
        return "\n".join(f"d{u}/dt = {component}" for u, component in self.items())

    def _latex_rows(self, time: str = "t") -> Iterator[str]:
        return ("".join(latex.aligned(latex.time_derivative(u, time), x._shown())) for u, x in self.items())

    def _repr_latex_(self) -> str:
        return latex.displayed(self._latex_rows(), len(self), "equations")
