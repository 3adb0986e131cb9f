"""Evolution equations, in any form that is linear in the derivatives by time and can be solved for them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pvalg.differential.calculus import (
    Shift,
    Shifted,
    elementary_function,
    gradient,
    invert,
    partial_derivative,
    vanishes,
)
from pvalg.differential.notation.cutting import Statement, statements
from pvalg.differential.notation.evaluation import Evaluator
from pvalg.differential.notation.languages import Formula, Language, common_language, language_of
from pvalg.differential.notation.letters import DOT
from pvalg.differential.notation.parsing import building_trees, check, parser_of, placed
from pvalg.differential.notation.statements.dots import BY_TIME, MIXED, REPEATED, dotted, tree_with_time
from pvalg.differential.notation.statements.labels import is_label
from pvalg.differential.notation.statements.matrices import entries
from pvalg.differential.notation.statements.scratch import with_unknowns
from pvalg.differential.notation.tree import Node, Variable, ungrouped
from pvalg.differential.tower import Declarations, Kind, Tower, simplify
from pvalg.interface.errors import InputError, UndecidedError, located
from pvalg.interface.ring import Polynomial, monomial_degree

_VARIATIONAL = r"(?:\\delta|δ)[^/=]{1,40}?(?:\}\s*+\{|/|\\over)\s*+(?:\\delta|δ)\s*+(?:[^\W\d]|\\[a-z])"


class NotRealError(InputError):
    """A field with no conjugate has an equation that is not real."""

    field: str


def dotted_statements(texts: Sequence[str], declarations: Declarations) -> list[tuple[str, Statement]]:
    """The equations with dots for the derivatives by time, each with the words that name it in an error."""
    beside, found = common_language(texts, declarations), []
    for text in texts:
        own = language_of(text, declarations)
        language = beside if own is Language.TEXT and beside is Language.WOLFRAM else own
        if re.match(r"\s*+\{[^=]*?->", text):  # rules, as in {u[x] -> u'[x]}
            text, language = text.replace("->", DOT + "="), Language.WOLFRAM
        found += statements(text, declarations, language)
    sides = iter(dotted([side for statement in found for side in statement.sides], declarations))
    named = []
    for statement in found:
        first, *others = (next(sides) for _ in statement.sides)
        if not others or statement.is_asymptotic:
            raise InputError(f"{statement} is not an equation such as u_t = u_xxx + 6*u*u_x")
        if re.search(r"\((?:\w+, *0|0, *\w+)\)", first.text):
            raise InputError(f"{statement} is an initial or a boundary condition: leave it out")
        if re.search(_VARIATIONAL, others[-1].text):
            raise InputError(f"{statement} has a variational derivative: the flow of a Hamiltonian is bracket.flow(h)")
        between = [side for side in others[:-1] if not _is_a_name(side, declarations)]
        named.append((f"the equation {statement}", Statement([first, *between, others[-1]])))
    return named


def _is_a_name(side: Formula, declarations: Declarations) -> bool:
    """K(u) and ∂ δH/δu, between u_t and its value, only name that value."""
    return DOT not in side.text and (is_label(side, declarations) or re.search(_VARIATIONAL, side.text) is not None)


@building_trees()
def parse_equations(tower: Tower, texts: Sequence[str]) -> dict[int, Polynomial]:
    """du_i/dt by i, for the fields that have an equation, and for their conjugates."""
    system = _System(tower)
    for name, statement in dotted_statements(texts, tower.declarations):
        with located(name):
            system.add(statement)
    return _with_conjugates(tower, system.solution())


class _TimeEvaluator(Evaluator):
    """∂_t f = Σ ∂ⁿ(u_t)·∂f/∂u^(n), where u_t is a field of its own, and a parameter t has ∂_t t = 1."""

    def _acted(self, node: Node, n: int, operand: Polynomial | None) -> Polynomial:
        if not isinstance(inner := ungrouped(node), Variable) or inner.symbol != BY_TIME:
            return super()._acted(node, n, operand)
        tower, size = self._tower, len(self._tower.declarations.fields) // 2
        p, self.at = tower.ring.constant(1) if operand is None else operand, node.at
        partials = gradient(tower, p)
        if n != 1 or any(i >= size for i in partials):
            raise InputError(REPEATED)
        terms = [Shifted(Shift(tower), tower.field(size + i)).under(own) for i, own in partials.items()]
        if (time := tower.declarations.symbol("t")) and time.kind is Kind.PARAMETER:
            terms.append(partial_derivative(tower, p, tower.variable(time)))
        return tower.ring.sum(terms)


class _Row(NamedTuple):
    """Σ factors[i]·du_i/dt + rest = 0."""

    factors: dict[int, Polynomial]
    rest: Polynomial


class _System:
    """Gauss and Jordan's elimination, one equation at a time."""

    def __init__(self, tower: Tower) -> None:
        self._tower, self._size = tower, len(tower.declarations.fields)
        self._larger, self._back = with_unknowns(tower, rates=True)
        self._solved: dict[int, _Row] = {}
        """Each has the factor 1 for its own field, which is left out, and none for the fields solved before it."""

    def add(self, statement: Statement) -> None:
        *others, last = (list(self._values(statement, k)) for k in range(len(statement.sides)))
        is_zero = len(last) == 1 and self._larger.ring.is_zero(last[0])
        for side in others:
            if len(side) != len(last) and not is_zero:
                raise InputError("the two sides have different numbers of components")
            for left, right in zip(side, last * len(side) if is_zero else last, strict=True):
                self._eliminate(self._row(self._larger.ring.subtract(left, right)))

    def _values(self, statement: Statement, k: int) -> Iterator[Polynomial]:
        parser = parser_of(statement.sides[k], self._tower.declarations)
        evaluator = _TimeEvaluator(self._larger, operator=False)
        for row in entries(parser, tree_with_time(parser)):
            for node in row:
                check(parser, node, operator=False)
                with placed(parser, evaluator):
                    value = evaluator.value(node)
                yield value

    def _row(self, p: Polynomial) -> _Row:
        larger = self._larger
        p = simplify(larger, p)
        rates = {v for v in larger.involved(p, Kind.JET) if larger.symbols[v].number >= self._size}
        if any(any(larger.symbols[v].orders) for v in rates):
            raise InputError(MIXED if not larger.declarations.is_lattice else "give the equation for u_t at the site n")
        parts = dict(larger.ring.collect(p, rates))
        rest = parts.pop((), larger.ring.constant(0))
        if rates & larger.closure(larger.atoms(p)) or any(monomial_degree(monomial) > 1 for monomial in parts):
            raise InputError("this is not linear in the derivatives by time: solve it for them")
        if any(larger.odd.keys() & larger.ring.variables(c) for c in parts.values()):
            raise InputError("the factor of a derivative by time must be free of odd fields")
        factors = {larger.symbols[v].number - self._size: self._back(c) for ((v, _),), c in parts.items()}
        return _Row(factors, self._back(rest))

    def _eliminate(self, row: _Row) -> None:
        tower, had_time = self._tower, bool(row.factors)
        while solved := [i for i in row.factors if i in self._solved]:
            row = self._without(row, solved[0])
        if row.factors:
            pivot = min(row.factors)
            scale = invert(tower, row.factors.pop(pivot))
            factors = {i: tower.ring.multiply(scale, c) for i, c in row.factors.items()}
            self._solved[pivot] = _Row(factors, tower.ring.multiply(scale, row.rest))
        elif not self._is_zero(row.rest):
            raise InputError(
                "this contradicts another equation for the same field"
                if had_time
                else "this has no derivative by time: use it to eliminate a name, as constraints are not read"
            )

    def _without(self, row: _Row, i: int) -> _Row:
        """The row less a multiple of the one that was solved for this field."""
        ring, solved, factors = self._tower.ring, self._solved[i], dict(row.factors)
        scale = factors.pop(i)
        for j, c in solved.factors.items():
            factors[j] = ring.subtract(factors.get(j, ring.constant(0)), ring.multiply(scale, c))
        factors = {j: simplify(self._tower, c) for j, c in factors.items() if not self._is_zero(c)}
        return _Row(factors, ring.subtract(row.rest, ring.multiply(scale, solved.rest)))

    def _is_zero(self, p: Polynomial) -> bool:
        if (verdict := vanishes(self._tower, p)) is None:
            raise UndecidedError("cannot decide whether the equations are independent: solve them for u_t")
        return verdict

    def solution(self) -> dict[int, Polynomial]:
        names = self._tower.declarations.fields
        if not self._solved:
            raise InputError("no field has a derivative by time, as in u_t = u_xxx + 6*u*u_x")
        for i in reversed(self._solved):
            for j in list(self._solved[i].factors):
                if j not in self._solved:
                    raise InputError(f"the equations do not determine both d{names[i]}/dt and d{names[j]}/dt")
                self._solved[i] = self._without(self._solved[i], j) if j in self._solved[i].factors else self._solved[i]
        return {i: simplify(self._tower, self._tower.ring.scale(-1, row.rest)) for i, row in self._solved.items()}


def _with_conjugates(tower: Tower, solved: dict[int, Polynomial]) -> dict[int, Polynomial]:
    """The conjugate of an equation takes the fields that have no conjugate to be real, so they must stay so."""
    declarations, partners = tower.declarations, tower.declarations.conjugate_numbers
    missing = [i for i in solved if i in partners and partners[i] not in solved]
    for i in (i for i in solved if missing and i not in partners):
        if not vanishes(tower, tower.ring.subtract(solved[i], elementary_function(tower, "conj", solved[i]))):
            error = NotRealError(f"the equation of {declarations.fields[i]} is not real: give it a conjugate field")
            error.field = declarations.fields[i]
            raise error
    return solved | {partners[i]: elementary_function(tower, "conj", solved[i]) for i in missing}
