"""Local functionals: differential functions modulo total derivatives."""

from __future__ import annotations

from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.derivatives import variational_derivatives
from pvalg.differential.expression import Expression, Value
from pvalg.differential.integration import integrate_by_parts
from pvalg.differential.printing import joined
from pvalg.differential.symbols import Kind, Polynomial
from pvalg.interface.errors import InputError
from pvalg.poisson.conditions import Conditions


def density(algebra: JetAlgebra, value: Value) -> Polynomial:
    """The density of a functional, or a value read as one."""
    value = value._density if isinstance(value, Functional) else value
    return algebra._read_free_of(value, "a density", Kind.LAMBDA, Kind.MU)


def constant(algebra: JetAlgebra, value: Value) -> Expression:
    """A value that may multiply a functional, a flow or a bracket."""
    tower, p = algebra._tower, algebra._read_free_of(value, "a factor", Kind.LAMBDA, Kind.MU)
    if not all(map(tower.is_constant, tower.ring.variables(p))):
        raise InputError("the factor must be a constant: a number, or an expression in the parameters")
    return Expression(algebra, p)


class Functional:
    """∫h. It is zero when all δh/δu are; so a constant, being ∂ of a multiple of x, counts as zero."""

    def __init__(self, algebra: JetAlgebra, value: Value) -> None:
        self._density = Expression(algebra, density(algebra, value))

    @property
    def algebra(self) -> JetAlgebra:
        return self._density.algebra

    @property
    def density(self) -> Expression:
        """A density integrated by parts; canonical for polynomials in one space dimension."""
        tower, p = self.algebra._tower, self._density._polynomial
        for direction in range(tower.declarations.dimension):
            p = integrate_by_parts(tower, p, direction)[1]
        return Expression(self.algebra, p)

    def variational_derivative(self, field: Value = None) -> Expression:
        return self._density.variational_derivative(field)

    def is_zero(self) -> bool:
        tower = self.algebra._tower
        gradient = variational_derivatives(tower, self._density._polynomial).items()
        residuals = (((tower.declarations.fields[i],), p) for i, p in gradient)
        return Conditions("whether the functional is zero", self.algebra, residuals).holds()

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __add__(self, other: Value) -> Functional:
        return Functional(self.algebra, self._density + Functional(self.algebra, other)._density)

    __radd__ = __add__

    def __sub__(self, other: Value) -> Functional:
        return self + -Functional(self.algebra, other)

    def __neg__(self) -> Functional:
        return self * -1

    def __mul__(self, factor: Value) -> Functional:
        return Functional(self.algebra, self._density * constant(self.algebra, factor))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Value) -> Functional:
        return self * constant(self.algebra, divisor) ** -1

    def __eq__(self, other: object) -> bool:
        return (self - other).is_zero() if isinstance(other, Functional | Expression | int) else NotImplemented

    def __hash__(self) -> int:
        return sum(hash(self.variational_derivative(field)) for field in self.algebra.fields)

    def __repr__(self) -> str:
        return f"∫({self.density})"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle \int \bigl({''.join(joined(self.density._shown()))}\bigr)$"
