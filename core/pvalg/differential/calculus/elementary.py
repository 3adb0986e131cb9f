"""Division, powers and the elementary functions, with their arguments checked."""

from collections.abc import Sequence
from fractions import Fraction

from pvalg.differential.deciding import is_zero, points, require_unit
from pvalg.differential.tower import (
    Kind,
    Orders,
    Symbol,
    Tower,
    exponential,
    factored,
    logarithm,
    rational_power,
    reciprocal,
    simplify,
)
from pvalg.interface import limits
from pvalg.interface.errors import InputError
from pvalg.interface.ring import Polynomial

FUNCTIONS = ("exp", "log", "ln", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")


def _argument(tower: Tower, p: Polynomial, what: str) -> Polynomial:
    p = simplify(tower, p)
    if tower.select(tower.ring.variables(p), Kind.LAMBDA, Kind.MU, Kind.OPERATOR):
        raise InputError(
            f"{what} an expression in lam, mu or D: only local brackets, polynomial in these, are supported"
        )
    return p


def _positive(tower: Tower, p: Polynomial, what: str) -> Polynomial:
    p = _argument(tower, p, what)
    require_unit(tower, p, what)
    variables = tower.closure(tower.ring.variables(p))
    if variables <= tower.arguments.keys() and not any(point(p).a > 0 for point in points(tower, variables, {})):
        raise InputError(f"{what} a negative number: for √−1, declare a parameter i with the relation i^2 = -1")
    return p


def invert(tower: Tower, p: Polynomial) -> Polynomial:
    p = _argument(tower, p, "division by")
    require_unit(tower, p, "division by")
    return reciprocal(tower, p)


def power(tower: Tower, base: Polynomial, exponent: Polynomial) -> Polynomial:
    ring = tower.ring
    n = tower.number(simplify(tower, exponent))
    if n is None:
        return elementary_function(tower, "exp", ring.multiply(exponent, elementary_function(tower, "log", base)))
    limits.check(max(abs(n.numerator), n.denominator), limits.MAX_EXPONENT, "the exponent")
    if n.denominator == 1:
        base = invert(tower, base) if n < 0 else base
        limits.check_expansion(ring, [(base, abs(int(n)))])
        return ring.power(base, abs(int(n)))
    if n > 0 and is_zero(tower, base):
        return ring.constant(0)
    return rational_power(tower, _positive(tower, base, "a root of"), n)


def elementary_function(tower: Tower, name: str, p: Polynomial) -> Polynomial:
    """One of the functions in FUNCTIONS."""
    ring = tower.ring
    if name == "sqrt":
        return power(tower, p, ring.constant(Fraction(1, 2)))
    if name in ("log", "ln"):
        return logarithm(tower, _positive(tower, p, "the logarithm of"))
    if name in ("tan", "tanh"):
        sine, cosine = (elementary_function(tower, other + name[3:], p) for other in ("sin", "cos"))
        return ring.multiply(sine, invert(tower, cosine))
    if name in ("sinh", "cosh"):
        half, up, down = (
            Fraction(1, 2),
            elementary_function(tower, "exp", p),
            elementary_function(tower, "exp", ring.scale(-1, p)),
        )
        return ring.linear_combination([(half, up), (half if name == "cosh" else -half, down)])
    p = _argument(tower, p, f"{name} of")
    if name == "exp":
        return exponential(tower, p)
    if ring.is_zero(p):
        return ring.constant(int(name == "cos"))
    sign = 1 if factored(tower, p).number > 0 else -1
    wave = tower.atom(Kind[name.upper()], ring.scale(sign, p))
    return tower.monomial([(wave, 1)], sign if name == "sin" else 1)


def unknown_function(tower: Tower, number: int, orders: Orders, arguments: Sequence[Polynomial]) -> Polynomial:
    """A partial derivative of a declared function, at any arguments."""
    name, declared = tower.declarations.functions[number]
    if len(arguments) != len(declared):
        raise InputError(
            f"{name} takes {len(declared)} argument(s), {name}({', '.join(declared)}), not {len(arguments)}"
        )
    frozen = tuple(tower.freeze(_argument(tower, p, f"{name} of")) for p in arguments)
    return tower.polynomial(Symbol(Kind.FUNCTION, number, orders, frozen))
