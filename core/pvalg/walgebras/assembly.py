"""Between the solver's parts and the terms of a bracket in λ, z, the parameters of s, and c."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from pvalg.differential.algebra import JetAlgebra
from pvalg.differential.ordering import Term
from pvalg.differential.simplification import simplify
from pvalg.differential.symbols import Kind, Polynomial, Symbol
from pvalg.interface.errors import InputError
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, monomial_product
from pvalg.walgebras.form import Part, Scale
from pvalg.walgebras.solver import Parts, Solver


class Assembly:
    def __init__(self, algebra: JetAlgebra, solver: Solver, c: Scale, s: list[Part]) -> None:
        tower = self._tower = algebra._tower
        self._solver, self._c = solver, c
        (self._lam,), (z,) = tower.family(Kind.LAMBDA), algebra._variables(["z"])
        self._markers: list[Monomial] = [()]
        self._markers += [tuple((v, 1) for v in [z, *algebra._variables([name] if name else [])]) for name, _ in s]
        self._scale = (
            [algebra._variables([c])[0], tower.atom(Kind.INVERSE, algebra._read(c))] if isinstance(c, str) else []
        )
        self._factor = cache(self._jet_factor)
        self._scaling = cache(self._power_of_c)

    def _jet_factor(self, factor: tuple[int, int]) -> tuple[int, int]:
        j, m = self._solver.jets[factor[0]]
        return self._tower.variable(Symbol(Kind.JET, j, (m,))), factor[1]

    def _power_of_c(self, degree: int) -> tuple[Monomial, Rational]:
        """c^(1 − degree), the factor of a term of this degree in the generators."""
        if not isinstance(self._c, str):
            return (), Fraction(self._c) ** (1 - degree)
        return ((self._scale[degree > 1], abs(1 - degree)),) if degree != 1 else (), 1

    def terms_by_power(self, parts: Parts) -> Iterator[list[Term]]:
        """The terms of each power of λ, from the highest down. Their factors are not sorted."""
        for power in sorted({n for n, _ in parts}, reverse=True):
            terms: list[Term] = []
            for (n, k), p in parts.items():
                outer = (((self._lam, n),) if n else ()) + self._markers[k]
                for monomial, coefficient in self._solver.ring.terms(p) if n == power else ():
                    factors = (*outer, *map(self._factor, monomial))
                    if self._c != 1:
                        more, number = self._scaling(sum(e for _, e in monomial))
                        factors, coefficient = factors + more, coefficient * number
                    terms.append((factors, coefficient))
            yield terms

    def polynomial(self, parts: Parts) -> Polynomial:
        ring = self._tower.ring
        return ring.sum(
            [ring.from_terms({tuple(sorted(m)): c for m, c in terms}) for terms in self.terms_by_power(parts)]
        )

    def parts(self, p: Polynomial) -> Parts:
        """The inverse of `polynomial`."""
        tower, ring = self._tower, self._solver.ring
        variables = {Symbol(Kind.JET, j, (m,)): v for v, (j, m) in enumerate(self._solver.jets)}
        markers = {marker: k for k, marker in enumerate(self._markers)}
        groups: dict[tuple[int, int], dict[Monomial, Rational]] = defaultdict(dict)
        for monomial, c in tower.ring.terms(simplify(tower, p)):
            jets = tuple(sorted((variables[tower.symbols[v]], e) for v, e in monomial if tower.symbols[v] in variables))
            more, number = self._scaling(sum(e for _, e in jets))
            others = [(v, e) for v, e in monomial if v != self._lam and tower.symbols[v] not in variables]
            if (k := markers.get(monomial_product(others, [(v, -e) for v, e in more]))) is None:
                raise InputError("a term has powers of the parameters, or jets, that no bracket of this W-algebra has")
            groups[dict(monomial).get(self._lam, 0), k][jets] = Fraction(c, number)
        return {key: ring.from_terms(terms) for key, terms in groups.items()}
