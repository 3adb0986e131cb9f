"""The place of a monomial among all monomials of its weight.

Monomials are ordered by their last variable v, and those with the same v as their quotients by v are.
"""

from collections.abc import Sequence

from pvalg.interface import Monomial

MAX_DEGREE = 127


class Counting:
    def __init__(self, weights: Sequence[int | None]) -> None:
        self.weights = [weight or 0 for weight in weights]
        self.max_weight = MAX_DEGREE * min(filter(None, self.weights), default=0)
        self._before = [[1] * (len(weights) + 1)]

    def before(self, weight: int) -> list[int]:
        """At place v, the number of monomials of this weight in the variables before v."""
        while len(self._before) <= weight:
            row = [0]
            for v, own in enumerate(self.weights):
                row.append(row[-1] + (self._before[-own][v + 1] if 0 < own <= len(self._before) else 0))
            self._before.append(row)
        return self._before[weight]

    def dimension(self, weight: int) -> int:
        return self.before(weight)[-1] if weight >= 0 else 0

    def variable_weight(self, variable: int) -> int:
        """0 for a variable that has no weight, or was added after this count was made."""
        return self.weights[variable] if variable < len(self.weights) else 0

    def place(self, monomial: Monomial) -> tuple[int, int] | None:
        """The weight and the position, or None if the monomial is not counted."""
        weight = position = 0
        for variable, exponent in monomial:
            own = self.variable_weight(variable)
            if not own or weight + own * exponent > self.max_weight:
                return None
            for _ in range(exponent):
                weight += own
                position += self.before(weight)[variable]
        return weight, position
