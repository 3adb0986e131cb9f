"""Between the solver's parts and the terms of a bracket in λ, z, the parameters of s, and c."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from pvalg.differential.scope import Scope
from pvalg.differential.tower import Kind, Symbol, Term, simplify
from pvalg.interface.errors import InputError
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial, monomial_degree, monomial_product
from pvalg.walgebras.form import Part, Scale
from pvalg.walgebras.solver import Parts, Solver


class Assembly:
    def __init__(self, scope: Scope, solver: Solver, c: Scale, s: list[Part]) -> None:
        tower = self._tower = scope.tower
        self._solver, self._c = solver, c
        (self._lam,), (z,) = tower.family(Kind.LAMBDA), scope.variables(["z"])
        self.markers: list[Monomial] = [()]
        self.markers += [tuple((v, 1) for v in [z, *scope.variables([name] if name else [])]) for name, _ in s]
        """The parameters that multiply each part of a bracket."""
        self.scale = [scope.variables([c])[0], tower.atom(Kind.INVERSE, scope.read(c))] if isinstance(c, str) else []
        """The variables c and 1/c, if c is a parameter."""
        self._factor = cache(self.jet_factor)
        self.number = 1 if isinstance(c, str) else c
        """c, if it is a number; otherwise 1."""

    def jet_factor(self, factor: tuple[int, int]) -> tuple[tuple[int, int], int, int]:
        """A power of one of the solver's variables as a power of a jet, a numerator and a denominator."""
        (j, m), exponent = self._solver.jets[factor[0]], factor[1]
        ratio = Fraction(self._solver.recurrence.scales[j], self.number) ** exponent
        return (self._tower.variable(Symbol(Kind.JET, j, (m,))), exponent), ratio.numerator, ratio.denominator

    def _converted(self, monomial: Monomial, coefficient: Rational, outer: Monomial) -> Term:
        """A term of degree n in the generators takes the factor c^(1 − n)."""
        factors = list(outer)
        top, bottom = coefficient.numerator * self.number.numerator, coefficient.denominator * self.number.denominator
        for factor, numerator, denominator in map(self._factor, monomial):
            factors.append(factor)
            top *= numerator
            bottom *= denominator
        if self.scale and (degree := monomial_degree(monomial)) != 1:
            factors.append((self.scale[degree > 1], abs(1 - degree)))
        return tuple(factors), Fraction(top, bottom)

    def terms_by_power(self, parts: Parts) -> Iterator[list[Term]]:
        """The terms of each power of λ, from the highest down. Their factors are not sorted."""
        for n in sorted({n for n, _ in parts}, reverse=True):
            power = ((self._lam, n),) if n else ()
            groups = ((power + self.markers[k], p) for (m, k), p in parts.items() if m == n)
            yield [self._converted(*term, outer) for outer, p in groups for term in self._solver.ring.terms(p)]

    def polynomial(self, parts: Parts) -> Polynomial:
        ring = self._tower.ring
        # All the jets come first, since a backend may have to rewrite a polynomial for each later variable.
        for variable in sorted(set().union(*map(self._solver.ring.variables, parts.values()))):
            self._factor((variable, 1))
        return ring.sum(
            [ring.from_terms({tuple(sorted(m)): c for m, c in terms}) for terms in self.terms_by_power(parts)]
        )

    def parts(self, p: Polynomial) -> Parts:
        """The inverse of `polynomial`."""
        tower, ring = self._tower, self._solver.ring
        variables = {Symbol(Kind.JET, j, (m,)): v for v, (j, m) in enumerate(self._solver.jets)}
        markers = {marker: k for k, marker in enumerate(self.markers)}
        groups: dict[tuple[int, int], dict[Monomial, Rational]] = defaultdict(dict)
        for monomial, c in tower.ring.terms(simplify(tower, p)):
            jets = tuple(sorted((variables[tower.symbols[v]], e) for v, e in monomial if tower.symbols[v] in variables))
            expected, number = self._converted(jets, 1, ())
            others = monomial_product((f for f in monomial if f[0] != self._lam), [(v, -e) for v, e in expected])
            if (k := markers.get(others)) is None:
                raise InputError("a term has powers of the parameters, or jets, that no bracket of this W-algebra has")
            groups[dict(monomial).get(self._lam, 0), k][jets] = Fraction(c, number)
        return {key: ring.from_terms(terms) for key, terms in groups.items()}
