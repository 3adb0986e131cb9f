"""The algebra as users meet it, with the constructors of all that lives on it."""

from collections.abc import Mapping

from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.expression import Value
from pvalg.poisson.functionals import Functional
from pvalg.poisson.operators import Operator, frechet_derivative
from pvalg.poisson.structure import LambdaBracket, from_operator, from_table
from pvalg.poisson.vector_fields import VectorField


class DifferentialAlgebra(JetAlgebra):
    """Functions of some fields and all their derivatives, over any number of space variables.

    >>> V = DifferentialAlgebra("u", parameters="c")
    >>> H = V.lambda_bracket({("u", "u"): "(D + 2*lam)*u + c*lam^3"})
    >>> H.is_poisson()
    True
    >>> H.flow(V("u") ** 2 / 2)
    du/dt = c*u_xxx + 3*u*u_x
    """

    def lambda_bracket(self, brackets: Value) -> LambdaBracket:
        """From a table {(u, v): {u λ v}}, or from a matrix of operators H with {u_i λ u_j} = H[j][i](λ).

        In a table, a missing (v, u) follows by skew-symmetry, and a missing pair is zero.
        """
        return from_table(self, brackets) if isinstance(brackets, Mapping) else from_operator(self, brackets)

    def operator(self, rows: Value) -> Operator:
        """A differential operator such as "D^3 + u*D", or a matrix of them as a list of rows."""
        return Operator._read(self, rows)

    def functional(self, density: Value) -> Functional:
        """∫density."""
        return Functional(self, density)

    def vector_field(self, characteristics: Value) -> VectorField:
        """The evolution equations du/dt = characteristics[u], given by field or as a list."""
        return VectorField(self, characteristics)

    def frechet_derivative(self, functions: Value) -> Operator:
        """The linearization of a function, a list of functions or a vector field."""
        functions = list(functions.values()) if isinstance(functions, Mapping) else functions
        return frechet_derivative(self, functions if isinstance(functions, list | tuple) else [functions])
