"""The calculus: derivatives, elementary functions, substitution and integration."""

from pvalg.differential.calculus.derivatives import (
    Shift,
    Shifted,
    check_order,
    compose,
    differentiation_variables,
    gradient,
    partial_derivative,
    repeated_derivative,
    total_derivative,
    variational_derivatives,
)
from pvalg.differential.calculus.elementary import FUNCTIONS, elementary_function, invert, power, unknown_function
from pvalg.differential.calculus.integration import antiderivative, integrable_part, integrate_by_parts
from pvalg.differential.calculus.substitution import Substitution

__all__ = [
    "FUNCTIONS",
    "Shift",
    "Shifted",
    "Substitution",
    "antiderivative",
    "check_order",
    "compose",
    "differentiation_variables",
    "elementary_function",
    "gradient",
    "integrable_part",
    "integrate_by_parts",
    "invert",
    "partial_derivative",
    "power",
    "repeated_derivative",
    "total_derivative",
    "unknown_function",
    "variational_derivatives",
]
