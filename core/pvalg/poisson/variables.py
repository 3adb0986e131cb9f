"""Changes of variables: writing an expression in the old fields in terms of the new ones."""

from pvalg.differential.calculus import Substitution
from pvalg.differential.expression import Expression, polynomial
from pvalg.differential.scope import Scoped, scope_of
from pvalg.differential.tower import Kind
from pvalg.interface.errors import InputError, NoSolutionError
from pvalg.interface.ring import Polynomial
from pvalg.poisson import ansatz


class ChangeOfVariables:
    def __init__(self, old: Scoped, algebra: Scoped, new: object, inverse: object) -> None:
        self._old, self._algebra = old, algebra
        source, target = self._source, self._target = scope_of(old), scope_of(algebra)
        if source.declarations.space != target.declarations.space:
            raise InputError("a change of variables keeps the space variables: declare the same ones in both algebras")
        given = target.by_field(new)
        if missing := [name for k, name in enumerate(target.names) if k not in given]:
            raise InputError(f"give the new field {missing[0]} in terms of the old ones")
        self.new = [Expression(old, source.read(given[k])) for k in range(len(given))]
        self._back = target.substitution(dict(zip(target.names, self.new, strict=True)), source)
        self._forward: Substitution | None = None
        if inverse is not None:
            self._forward = source.substitution(
                {source.names[k]: v for k, v in source.by_field(inverse).items()}, target
            )
            for name, value in zip(target.names, self.new, strict=True):
                if (found := Expression(algebra, self._forward(polynomial(value)))) - name:
                    raise InputError(f"the inverse is wrong: it turns {name} = {value} into {found}")
        elif solved := self._triangular_inverse():
            self._forward = source.substitution(solved, target)

    def _triangular_inverse(self) -> dict[str, Expression] | None:
        """Solve, in turn, each equation v = a·u + b in which u is the one old field not yet known."""
        source, target, tower = self._source, self._target, self._source.tower
        names, solved = source.names, dict[str, Expression]()
        waiting = dict(zip(target.names, self.new, strict=True))
        while waiting:
            for name, value in waiting.items():
                jets = (tower.symbols[v] for v in tower.involved(polynomial(value), Kind.JET))
                unknown = [jet for jet in jets if names[jet.number] not in solved]
                if len(unknown) == 1 and not any(unknown[0].orders):
                    old = names[unknown[0].number]
                    slope = value.partial(old)
                    if slope and not slope.partial(old):
                        known = source.substitution(solved | {old: 1}, target)
                        a, b = (Expression(self._algebra, known(polynomial(e))) for e in (slope, value - slope * old))
                        solved[old] = (name - b) / a
                        break
            else:
                return None
            del waiting[name]
        return solved if len(solved) == len(names) else None

    def rewrite(self, expression: Expression) -> Polynomial:
        if self._forward:
            return self._forward(polynomial(expression))
        tower, target = self._source.tower, self._target.tower
        if not all(ansatz.is_polynomial(tower, polynomial(e)) for e in (expression, *self.new)):
            raise InputError("this change of variables is neither triangular nor polynomial: give its inverse")
        constants = Substitution(tower, target, {})
        outer = {v for v in tower.ring.variables(polynomial(expression)) if tower.kind(v) is Kind.LAMBDA}
        parts = tower.ring.collect(polynomial(expression), outer).items()
        return target.ring.sum_of_products(
            [(constants(tower.monomial(m)), self._preimage(p, constants)) for m, p in parts]
        )

    def _preimage(self, p: Polynomial, constants: Substitution) -> Polynomial:
        tower, target = self._source.tower, self._target.tower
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
                f"{str(Expression(self._old, p))[:200]} is not a polynomial in the new fields of degree up to "
                f"{degree} with up to {derivatives} derivatives; if the change has an inverse, give it"
            )
        return target.ring.linear_combination((c, candidates[k]) for k, c in solution.items())
