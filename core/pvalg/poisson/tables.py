"""The brackets of the fields, from a table or from a matrix of operators."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import Any, TypeAlias

from pvalg.differential import notation
from pvalg.differential.calculus import check_order, renamed
from pvalg.differential.expression import Value
from pvalg.differential.scope import Scope, scope_of
from pvalg.differential.tower import Kind, Tower
from pvalg.interface import limits
from pvalg.interface.errors import InputError, located
from pvalg.interface.messages import brief
from pvalg.interface.ring import Polynomial
from pvalg.poisson.axioms.master_formula import Entries, flipped
from pvalg.poisson.operators import Operator, symbols

Table: TypeAlias = Mapping[Any, Value]
"""{u λ v} by the pair (u, v), or by the text "u,v"."""


def table_entries(scope: Scope, table: Table) -> Entries:
    beside = notation.common_language(table.values(), scope.declarations)
    given: dict[tuple[int, int], Polynomial] = {}
    for key, value in table.items():
        with located(f"the bracket {brief(key)}"):
            names = key.split(",") if isinstance(key, str) else key
            if not isinstance(names, list | tuple) or len(names) != 2:
                raise InputError('a key is a pair of fields, as in "u,v"')
            pair = scope.field_number(names[0]), scope.field_number(names[1])
            if pair in given:
                raise InputError("this pair is given twice")
            p = _in_text(scope.tower, pair, value, beside) if isinstance(value, str) else scope.read(value)
            given[pair] = _checked(scope.tower, pair, scope.free_of(p, "a bracket", Kind.MU))
    return _completed(scope.tower, given)


def _in_text(tower: Tower, pair: tuple[int, int], text: str, beside: notation.Language) -> Polynomial:
    """The value of a key may repeat it as a head."""
    if (table := notation.parse_brackets(tower, text)) is not None:
        if pair not in table or table.keys() - {pair, pair[::-1]}:
            raise InputError("the head is that of another pair: give the statements as one text, with no keys")
        return table[pair]
    if not notation.has_delta(text, tower.declarations):
        return notation.parse(tower, text, beside=beside)
    if pair[0] != pair[1]:
        raise InputError("a key stands for {u lam v}, and a δ for {v lam u}: write the statement {u(x), v(y)} = ...")
    return renamed(tower, notation.parse(tower, text, operator=True), Kind.OPERATOR, Kind.LAMBDA)


def _completed(tower: Tower, given: Mapping[tuple[int, int], Polynomial]) -> Entries:
    """A missing (v, u) follows by skew-symmetry, and a missing pair is zero."""

    def entry(i: int, j: int) -> Polynomial:
        if (i, j) in given:
            return given[i, j]
        return flipped(tower, given[j, i], i, j) if (j, i) in given else tower.ring.constant(0)

    return entry


def operator_entries(operator: Operator) -> Entries:
    tower, size, rows = scope_of(operator).tower, len(scope_of(operator).names), symbols(operator)
    if operator.shape != (size, size):
        height, width = operator.shape
        raise InputError(f"the matrix is {height}×{width}, but {size} field(s) need a {size}×{size} one")
    entries = {
        (i, j): _checked(tower, (i, j), renamed(tower, rows[j][i], Kind.OPERATOR, Kind.LAMBDA))
        for i, j in product(range(size), repeat=2)
    }
    return lambda i, j: entries[i, j]


def stated_entries(scope: Scope, text: str) -> Entries | None:
    """From statements with heads such as {u λ v} =, or from a matrix in λ; None for an operator."""
    tower, size = scope.tower, len(scope.names)
    if (given := notation.parse_brackets(tower, text)) is None:
        if (rows := notation.parse_matrix_in_lambda(tower, text)) is None:
            return None
        if (len(rows), len(rows[0])) != (size, size):
            raise InputError(f"{size} field(s) need a {size}×{size} matrix")
        given = {(i, j): rows[j][i] for i, j in product(range(size), repeat=2)}
    for (i, j), p in given.items():
        with located(f"the bracket of {scope.names[i]} and {scope.names[j]}"):
            given[i, j] = _checked(tower, (i, j), scope.free_of(p, "a bracket", Kind.MU))
    return _completed(tower, given)


def other_reading(scope: Scope, given: object) -> object:
    """The same operator or table, with each ∂u taken for the derivative of u."""
    if isinstance(given, str):
        return notation.with_derivatives(given, scope.declarations.space[0])
    return [other_reading(scope, part) for part in given] if isinstance(given, list | tuple) else given


def _checked(tower: Tower, pair: tuple[int, int], p: Polynomial) -> Polynomial:
    u, v = (tower.declarations.fields[i] for i in pair)
    parity = (u in tower.declarations.odd) != (v in tower.declarations.odd)
    if tower.signs and tower.signs.parities(p) - {int(parity)}:
        raise InputError(
            f"the bracket of {u} and {v} has the wrong parity: each term must be {'odd' if parity else 'even'}"
        )
    # The axioms take the n-th derivative of the coefficient of λ^n.
    for orders, part in tower.coefficients(p, tower.family(Kind.LAMBDA)).items():
        limits.check(sum(orders), limits.MAX_ORDER, "the order of the bracket")
        check_order(tower, part, sum(orders))
    return p
