"""Changes of variables: writing an expression in the old fields in terms of the new ones."""

from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.expression import Expression, Value
from pvalg.differential.substitution import Substitution
from pvalg.differential.symbols import Kind, Polynomial
from pvalg.interface.errors import InputError, NoSolutionError
from pvalg.poisson import ansatz
from pvalg.poisson.vector_fields import by_field


class ChangeOfVariables:
    def __init__(self, source: JetAlgebra, target: JetAlgebra, new: Value, inverse: Value) -> None:
        self._source, self._target = source, target
        if source._tower.declarations.space != target._tower.declarations.space:
            raise InputError("a change of variables keeps the space variables: declare the same ones in both algebras")
        given = by_field(target, new)
        if missing := [str(v) for k, v in enumerate(target.fields) if k not in given]:
            raise InputError(f"give the new field {missing[0]} in terms of the old ones")
        self.new = [Expression(source, source._read(given[k])) for k in range(len(given))]
        self._back = target._substitution(dict(zip(target.fields, self.new, strict=True)), source)
        self._forward: Substitution | None = None
        if inverse is not None:
            old = {source.fields[k]: value for k, value in by_field(source, inverse).items()}
            self._forward = source._substitution(old, target)
            for field, value in zip(target.fields, self.new, strict=True):
                if (found := Expression(target, self._forward(value._polynomial))) != field:
                    raise InputError(f"the inverse is wrong: it turns {field} = {value} into {found}")
        elif solved := self._triangular_inverse():
            self._forward = source._substitution(solved, target)

    def _triangular_inverse(self) -> dict[str, Expression] | None:
        """Solve, in turn, each equation v = a·u + b in which u is the one old field not yet known."""
        source, target, tower = self._source, self._target, self._source._tower
        names, solved = tower.declarations.fields, dict[str, Expression]()
        waiting = dict(zip(target._tower.declarations.fields, self.new, strict=True))
        while waiting:
            for name, value in waiting.items():
                unknown = [
                    v
                    for v in tower.involved(value._polynomial, Kind.JET)
                    if names[tower.symbols[v].number] not in solved
                ]
                if len(unknown) == 1 and not any(tower.symbols[unknown[0]].orders):
                    old = names[tower.symbols[unknown[0]].number]
                    slope = value.partial(old)
                    if slope and not slope.partial(old):
                        known = source._substitution(solved | {old: 1}, target)
                        a, b = (Expression(target, known(e._polynomial)) for e in (slope, value - slope * source(old)))
                        solved[old] = (target(name) - b) / a
                        break
            else:
                return None
            del waiting[name]
        return solved if len(solved) == len(names) else None

    def rewrite(self, expression: Expression) -> Polynomial:
        if self._forward:
            return self._forward(expression._polynomial)
        tower, target = self._source._tower, self._target._tower
        if not all(ansatz.is_polynomial(tower, e._polynomial) for e in (expression, *self.new)):
            raise InputError("this change of variables is neither triangular nor polynomial: give its inverse")
        constants = Substitution(tower, target, {})
        outer = {v for v in tower.ring.variables(expression._polynomial) if tower.kind(v) is Kind.LAMBDA}
        parts = tower.ring.collect(expression._polynomial, outer).items()
        return target.ring.sum_of_products(
            [(constants(tower.monomial(m)), self._preimage(p, constants)) for m, p in parts]
        )

    def _preimage(self, p: Polynomial, constants: Substitution) -> Polynomial:
        tower, target = self._source._tower, self._target._tower
        degree, derivatives = map(max, zip(*(ansatz.bidegree(tower, m) for m, _ in tower.ring.terms(p)), strict=True))
        factors = [tower.ring.constant(1), *ansatz.constant_factors(tower, [p])]
        candidates = [
            target.ring.multiply(constants(factor), target.monomial(monomial))
            for monomial in ansatz.monomials(target, degree, derivatives)
            for factor in factors
        ]
        solution = ansatz.solve(tower, [[self._back(candidate)] for candidate in candidates], [p])
        if solution is None:
            raise NoSolutionError(
                f"{str(Expression(self._source, p))[:200]} is not a polynomial in the new fields of degree up to "
                f"{degree} with up to {derivatives} derivatives; if the change has an inverse, give it"
            )
        return target.ring.linear_combination((c, candidates[k]) for k, c in solution.items())
