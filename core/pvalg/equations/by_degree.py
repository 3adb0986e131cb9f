"""Conserved densities degree by degree, for a homogeneous polynomial equation over Q that has a linear part.

With K = K_1 + K_2 + ... and ρ = ρ_1 + ρ_2 + ... split by their degrees in the jets, K(ρ) ≡ 0 modulo ∂ says

    K_1(ρ_d) ≡ −K_2(ρ_{d−1}) − K_3(ρ_{d−2}) − ...

So a density starts in the kernel of K_1, and each further part follows by cancelling leading terms. What cannot be
cancelled must vanish. No variational derivative is taken, and the nonlinear terms act only on the parts of solutions.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from heapq import heapify, heappop, heappush
from math import factorial, gcd, lcm, prod

from pvalg.differential.expression import Expression
from pvalg.differential.tower import Kind
from pvalg.equations.setting import Setting
from pvalg.interface.linear_algebra import Row, combination
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial, monomial_degree
from pvalg.poisson.vector_fields import VectorField, along

_Vector = dict[int, int]
"""Coefficients by the codes of monomials. The key −1 − k is the coefficient of the candidate k that was added."""


def applies(setting: Setting) -> bool:
    tower = setting.tower
    if tower.declarations.features or setting.grading.step or min(setting.grading.fields) <= 0:
        return False
    monomials = [monomial for p in setting.sides for monomial, _ in tower.ring.terms(p)]
    is_plain = all(tower.kind(v) is Kind.JET for monomial in monomials for v, _ in monomial)
    return is_plain and min(map(monomial_degree, monomials)) == 1


def can_start(setting: Setting, weight: Rational) -> bool:
    """For one field and K_1 = ∂^n with n > 1, the symbol Σ ξ_k^n is not zero modulo Σ ξ_k in any degree above 2."""
    if len(setting.fields) > 1 or setting.grading.time < 2:
        return True
    (own,) = setting.grading.fields
    return weight == own or (weight - 2 * own) % 2 == 0


class _Codes:
    """A monomial as an integer, whose digit at each rank is the exponent of that jet. So the larger code leads.

    It stands for the divided power Π u^e/e!, in which the leading term of every total derivative has the factor 1.
    """

    def __init__(self, setting: Setting, highest_degree: int) -> None:
        self._tower = setting.tower
        self._fields = len(setting.fields)
        self.bits = highest_degree.bit_length()
        self.step = self.bits * self._fields
        """What ∂ adds to the place of a jet."""
        self.place = cache(self._place)

    def _place(self, variable: int) -> int:
        jet = self._tower.symbols[variable]
        return self.bits * ((jet.orders[0] + 1) * self._fields - 1 - jet.number)

    def encoded(self, monomial: Monomial) -> tuple[int, int]:
        """The code, and the multiple of the divided power that the monomial is."""
        return sum([e << self.place(v) for v, e in monomial]), prod([factorial(e) for _, e in monomial if e > 1])


class _Echelon:
    """The K_1(m) for some candidates m, with distinct leading terms modulo ∂."""

    def __init__(self, codes: _Codes) -> None:
        self._codes = codes
        self._pivots: dict[int, _Vector] = {}

    def add(self, vector: _Vector) -> _Vector | None:
        """The combination of candidates that K_1 sends to zero, if this one depends on the earlier ones."""
        self.reduce(vector, is_partial=True)
        if (leader := max(vector)) < 0:
            return vector
        self._pivots[leader] = vector
        return None

    def reduce(self, vector: _Vector, is_partial: bool = False) -> int:
        """Cancel leading terms in place; if partial, only until one stays. Returns what the vector was scaled by."""
        bits, step = self._codes.bits, self._codes.step
        mask = (1 << bits) - 1
        waiting = [-code for code in vector if code >= 0]
        heapify(waiting)
        scale = 1
        while waiting:
            code = -heappop(waiting)
            if not (c := vector[code]):
                del vector[code]
                continue
            top = (code.bit_length() - 1) // bits * bits
            lower = top - step
            rest = code - (1 << top)
            if lower >= 0 and not rest >> lower + bits:
                # This is the leading term of the derivative of `integral`, whose other terms raise the other jets.
                del vector[code]
                integral = rest + (1 << lower)
                rest &= (1 << lower) - 1
                while rest:
                    place = (rest.bit_length() - 1) // bits * bits
                    rest &= (1 << place) - 1
                    term = integral - (1 << place) + (1 << place + step)
                    if term not in vector:
                        vector[term] = 0
                        heappush(waiting, -term)
                    vector[term] -= c * (term >> place + step & mask)
            elif pivot := self._pivots.get(code):
                if (factor := abs(pivot[code]) // gcd(c, pivot[code])) > 1:
                    scale *= factor
                    for term in vector:
                        vector[term] *= factor
                multiple = vector[code] // pivot[code]
                for term, entry in pivot.items():
                    if term not in vector:
                        vector[term] = 0
                        if term >= 0:
                            heappush(waiting, -term)
                    vector[term] -= multiple * entry
                del vector[code]
            elif is_partial:
                break
        return scale


class _Start:
    """A density that begins in the kernel of K_1."""

    def __init__(self) -> None:
        self.coefficients: Row = {}
        self.changes: dict[int, list[Polynomial]] = defaultdict(list)
        """What the nonlinear terms make of its parts so far, by degree."""
        self.obstruction: Row = {}


class ByDegree:
    """The conserved combinations of some candidates of one weight, which are in normal form."""

    def __init__(self, setting: Setting, candidates: Sequence[Monomial]) -> None:
        self._setting = setting
        self._ring = ring = setting.tower.ring
        self._candidates = candidates
        parts: dict[int, list[dict[Monomial, Rational]]] = defaultdict(lambda: [{} for _ in setting.fields])
        for i, side in enumerate(setting.sides):
            for monomial, c in ring.terms(side):
                parts[monomial_degree(monomial)][i][monomial] = c
        self._linear = parts.pop(1)
        self._denominator = lcm(*(c.denominator for side in self._linear for c in side.values()))
        self._nonlinear = {
            degree: VectorField(setting.algebra, [Expression(setting.algebra, ring.from_terms(p)) for p in sides])
            for degree, sides in parts.items()
        }
        self._highest = max(map(monomial_degree, candidates), default=1) + max(parts, default=1) - 1
        self._codes = _Codes(setting, self._highest)

    def solutions(self) -> list[Polynomial]:
        """In reduced echelon form."""
        tower = self._setting.tower
        by_degree = defaultdict(list)
        for k, monomial in enumerate(self._candidates):
            by_degree[monomial_degree(monomial)].append(k)
        starts: list[_Start] = []
        for degree in range(1, self._highest + 1):
            echelon = _Echelon(self._codes)
            kernel = [echelon.add(self._linear_image(k)) for k in reversed(by_degree[degree])]
            for start in starts:
                self._continue(start, degree, echelon)
            for vector in filter(None, kernel):
                starts.append(_Start())
                self._extend(starts[-1], degree, {-1 - key: c for key, c in vector.items()})
            self._setting.advance(len(kernel))
        conserved = tower.linear_algebra.kernel([start.obstruction for start in starts])
        rows = [combination((c, starts[k].coefficients) for k, c in row.items()) for row in conserved]
        rows = tower.linear_algebra.row_reduce(rows, len(self._candidates)) if rows else []
        return [self._polynomial(row) for row in rows]

    def _polynomial(self, coefficients: Mapping[int, Rational]) -> Polynomial:
        return self._ring.from_terms({self._candidates[k]: c for k, c in coefficients.items()})

    def _linear_image(self, k: int) -> _Vector:
        """K_1 of a multiple of the candidate k."""
        codes, symbols = self._codes, self._setting.tower.symbols
        mask = (1 << codes.bits) - 1
        code, multiple = codes.encoded(self._candidates[k])
        vector = {-1 - k: self._denominator}
        for v, _ in self._candidates[k]:
            without = code - (1 << codes.place(v))
            for ((target, _),), c in self._linear[symbols[v].number].items():
                place = codes.place(target) + codes.step * symbols[v].orders[0]
                term = without + (1 << place)
                vector[term] = vector.get(term, 0) + int(c * self._denominator) * multiple * (term >> place & mask)
        return vector

    def _continue(self, start: _Start, degree: int, echelon: _Echelon) -> None:
        terms = list(self._ring.terms(self._ring.sum(start.changes.pop(degree, []))))
        denominator = lcm(*{c.denominator for _, c in terms})
        vector = {}
        for monomial, c in terms:
            code, multiple = self._codes.encoded(monomial)
            vector[code] = c.numerator * (denominator // c.denominator) * multiple
        denominator *= echelon.reduce(vector)
        start.obstruction |= {code: Fraction(c, denominator) for code, c in vector.items() if code >= 0}
        self._extend(start, degree, {-1 - key: Fraction(c, denominator) for key, c in vector.items() if key < 0})

    def _extend(self, start: _Start, degree: int, part: Mapping[int, Rational]) -> None:
        start.coefficients |= part
        p = self._polynomial(part)
        for own, flow in self._nonlinear.items():
            start.changes[degree + own - 1].append(along(flow, p))
