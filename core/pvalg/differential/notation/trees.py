"""Expressions to and from the trees that a translator turns into another library's expressions."""

from fractions import Fraction

from pvalg.differential.calculus import (
    FUNCTIONS,
    check_order,
    differentiation_variables,
    elementary_function,
    partial_derivative,
    power,
    total_derivative,
    unknown_function,
)
from pvalg.differential.tower import Kind, Tower, product
from pvalg.interface import limits
from pvalg.interface.errors import InputError
from pvalg.interface.ring import Polynomial
from pvalg.interface.translator import Tree


def to_tree(tower: Tower, p: Polynomial, functions: bool) -> Tree:
    """With `functions`, a jet is a derivative of u(x); without, it is a name such as u_x."""
    leaves = {v: _variable_tree(tower, v, functions) for v in tower.ring.variables(p)}
    terms = (("*", ("number", c), *(("^", leaves[v], ("number", e)) for v, e in m)) for m, c in tower.ring.terms(p))
    return "+", *terms


def _variable_tree(tower: Tower, variable: int, functions: bool) -> Tree:
    declarations, symbol = tower.declarations, tower.symbols[variable]
    if symbol.kind is Kind.JET and functions:
        return _derivative(declarations.fields[symbol.number], [("name", x) for x in declarations.space], symbol.orders)
    if not symbol.arguments:
        return "name", declarations.name(symbol)
    arguments = [to_tree(tower, p, functions) for p in tower.arguments[variable]]
    if symbol.kind in (Kind.INVERSE, Kind.ROOT):
        return "^", arguments[0], ("number", Fraction(1, symbol.number or -1))
    if symbol.kind is not Kind.FUNCTION:
        return "call", symbol.kind.name.lower(), *arguments
    name, declared = declarations.functions[symbol.number]
    if declarations.is_plain_function(symbol):
        # Next to u(x), a derivative by x would be read as the total one.
        in_the_way = functions and not set(declared) <= set(declarations.space)
        slots = [k for k, n in enumerate(symbol.orders) if n and in_the_way and declared[k] in declarations.space]
    else:
        slots = [k for k, n in enumerate(symbol.orders) if n]
    dummies = {k: ("name", f"_xi{k + 1}") for k in slots}
    tree = _derivative(name, [dummies.get(k, argument) for k, argument in enumerate(arguments)], symbol.orders)
    return ("at", tree, tuple(dummies.values()), tuple(arguments[k] for k in slots)) if slots else tree


def _derivative(name: str, arguments: list[Tree], orders: tuple[int, ...]) -> Tree:
    variables = [argument for argument, n in zip(arguments, orders, strict=True) for _ in range(n)]
    return ("diff", ("unknown", name, *arguments), *variables) if variables else ("unknown", name, *arguments)


def from_tree(tower: Tower, tree: Tree, bound: dict[Tree, Polynomial]) -> Polynomial:
    ring, declarations = tower.ring, tower.declarations

    def read(trees: Tree) -> list[Polynomial]:
        return [from_tree(tower, part, bound) for part in trees]

    match tree[0]:
        case "number":
            return ring.constant(tree[1])
        case "+":
            return ring.sum(read(tree[1:]))
        case "*":
            return product(tower, read(tree[1:]))
        case "^":
            return power(tower, *read(tree[1:]))
        case "at":
            return from_tree(tower, tree[1], bound | dict(zip(tree[2], read(tree[3]), strict=True)))
        case "diff":
            return _read_derivative(tower, tree[1], list(tree[2:]), bound)
    if tree in bound:
        return bound[tree]
    name, arguments = tree[1], tree[2:]
    if name in declarations.function_numbers:
        plain = declarations.function(declarations.function_numbers[name])
        if tree[0] == "name":
            return tower.polynomial(plain)
        return unknown_function(tower, plain.number, plain.orders, read(arguments))
    if tree[0] == "call" and name in FUNCTIONS and name not in declarations.fields:
        return elementary_function(tower, name, *read(arguments))
    if (symbol := declarations.symbol(name)) is None:
        raise declarations.unknown_name(name)
    if symbol.kind is Kind.OPERATOR:
        raise InputError(f"SymPy's symbols commute, so {name!r} cannot be the derivative: give the operator as text")
    if tree[0] == "call" and (
        symbol.kind is not Kind.JET or set(arguments) != {("name", x) for x in declarations.space}
    ):
        raise InputError(f"{name!r} must be a symbol, or a field at ({', '.join(declarations.space)})")
    return tower.polynomial(symbol)


def _read_derivative(tower: Tower, inner: Tree, variables: list[Tree], bound: dict[Tree, Polynomial]) -> Polynomial:
    limits.check(len(variables), limits.MAX_ORDER, "the order of the derivative")
    numbers = tower.declarations.function_numbers
    if inner[0] == "call" and inner[1] in numbers:
        arguments = inner[2:]
        slots = [v for v in variables if v in arguments and sum(_contains(a, v) for a in arguments) == 1]
        variables = [v for v in variables if v not in slots]
        values = [from_tree(tower, argument, bound) for argument in arguments]
        p = unknown_function(tower, numbers[inner[1]], tuple(map(slots.count, arguments)), values)
    else:
        p = from_tree(tower, inner, bound)
    if any(v in bound for v in variables):
        raise InputError("Subs is supported only around a derivative of an unknown function: call doit() first")
    check_order(tower, p, len(variables))
    for variable in differentiation_variables(tower, [from_tree(tower, v, bound) for v in variables]):
        symbol = tower.symbols[variable]
        is_total = symbol.kind is Kind.COORDINATE
        p = total_derivative(tower, p, symbol.number) if is_total else partial_derivative(tower, p, variable)
    return p


def _contains(tree: object, part: Tree) -> bool:
    return tree == part or (isinstance(tree, tuple) and any(_contains(branch, part) for branch in tree))
