"""A ring whose polynomials turn into dense vectors once they are large and fill their grade.

NumPy is imported when the first one does, so that small jobs never wait for it.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, count
from math import inf, lcm
from typing import TYPE_CHECKING, TypeAlias, cast

from pvalg.interface import Columns, Equations, LinearMap, Monomial, Packed, Rational, Ring, SeriesSystem
from pvalg_dense.sparse import Sparse, SparseRing

if TYPE_CHECKING:
    from pvalg_dense.counting import Counting, Grade
    from pvalg_dense.derivations import Derivation
    from pvalg_dense.layout import Layout
    from pvalg_dense.residues import Array
    from pvalg_dense.vectors import Vector

Polynomial: TypeAlias = "Sparse | Vector"
Groups: TypeAlias = "Mapping[int | None, Sequence[tuple[Rational, Polynomial]]]"

MAX_BITS = 2400
"""Longer coefficients stay sparse: see limbs.MAX_PRODUCTS."""
MAX_IMAGE = 1 << 24
"""The bound on all of a derivation's coefficients together that keeps its entries in int32, and its sums in int64."""
_MAX_SPARSENESS = 12
"""With more entries than this to each non-zero one, a vector is slower than a dict."""
_FIRST_VECTOR = 16
_GRADES_TO_A_STEP = 100
"""The more grades there are, the fewer vectors share the tables of each."""
_MAX_LISTED = 4000
"""The largest grade whose sparse monomials are listed."""
_FIRST_SYSTEM = 7
"""Times `min_terms`, the size of a system on series that pays for arrays. Ten times that pays for NumPy too."""
_WORK_TO_A_TERM = 8
"""A row of a linear map is worth a vector if it adds up this many times the terms that make one large."""
_ZERO = Sparse({}, 1)


@cache
def _fmpz() -> Callable[[int], object]:
    from flint import fmpz

    return fmpz


class DenseRing(Ring[Polynomial]):
    def __init__(self, min_terms: int = 60) -> None:
        super().__init__()
        self._min_terms = min_terms
        self._sparse = SparseRing()
        self._charges: tuple[Sequence[int], int] = (), 1
        self._positions = cache(self._positions_in)

    def add_variable(self, weight: int | None = None) -> int:
        self._sparse.add_variable(weight)
        return super().add_variable(weight)

    def set_charges(self, charges: Sequence[int], modulus: int) -> None:
        self._charges = [charge % modulus for charge in charges], modulus

    def set_odd(self, variables: Sequence[int]) -> bool:
        return self._sparse.set_odd(variables)

    @cached_property
    def _layout(self) -> Layout:
        """Made once: polynomials in variables that come later stay sparse."""
        from pvalg_dense.counting import Counting
        from pvalg_dense.layout import Layout

        return Layout(Counting(self.weights, *self._charges, self._sparse.odd))

    @cached_property
    def _counting(self) -> Counting:
        return self._layout.counting

    @cached_property
    def _primes(self) -> Array:
        """Those of the sparse ring, by the words of `Packed`."""
        import numpy as np

        return np.array([1, *self._sparse.monomials.primes], object)

    def _as_sparse(self, p: Polynomial) -> Sparse:
        if isinstance(p, Sparse):
            return p
        p.twin = p.twin or p.as_sparse(self._layout, self._primes)
        return p.twin

    def _is_large(self, terms: int) -> bool:
        """The first vector has to pay for importing NumPy and for the tables."""
        if "_layout" in self.__dict__:
            return terms >= self._min_terms * (1 + self._counting.modulus // _GRADES_TO_A_STEP)
        needed = _FIRST_VECTOR * self._min_terms
        return terms > (needed // 3 if "numpy" in sys.modules else needed) and any(self.weights)

    def _enough_terms(self, grade: Grade) -> float:
        """How many make a vector of this grade worth its zeros."""
        is_counted = grade[0] > 0 and self._counting.is_counted(grade)
        return (is_counted and self._counting.dimension(grade) / _MAX_SPARSENESS) or inf

    def _fills(self, grade: Grade, terms: int) -> bool:
        return terms >= self._enough_terms(grade)

    def _grade(self, p: Polynomial) -> Grade | None:
        """That of some term of a non-zero polynomial."""
        if not isinstance(p, Sparse):
            return p.grade
        return self._counting.grade(self._sparse.monomials[next(iter(p.numerators))])

    def _positions_in(self, grade: Grade) -> Callable[[int], int | None]:
        """The position of a sparse monomial, if it has this grade. Listing a small grade is quicker than counting."""
        counting = self._counting
        if counting.is_counted(grade) and 0 < counting.dimension(grade) <= _MAX_LISTED:
            codes = self._primes[self._layout.words[grade]].prod(axis=1).tolist()
            return dict(zip(codes, count(), strict=False)).get
        return cache(lambda code: counting.position(self._sparse.monomials[code], grade))

    def _scattered(self, p: Sparse, grade: Grade) -> Vector | None:
        """A value of a recurrence is an operand many times, so it keeps its vector."""
        from pvalg_dense.vectors import from_sparse

        positions = list(map(self._positions(grade), p.numerators))
        if not positions or None in positions or (bits := max(map(int.bit_length, p.numerators.values()))) > MAX_BITS:
            return None
        p.twin = vector = from_sparse(self._layout, grade, cast("list[int]", positions), p, bits)
        return vector

    def _settled(self, p: Polynomial) -> Polynomial:
        """The polynomial in the form that suits it."""
        if not isinstance(p, Sparse):
            if not p.bits:
                return _ZERO
            if p.digits.shape[1] >= self._min_terms:
                return p
            sparse = p.as_sparse(self._layout, self._primes)
            sparse.twin = p
            return sparse
        if self._is_large(len(p.numerators)) and (grade := self._grade(p)):
            vector = self._fills(grade, len(p.numerators)) and (p.twin or self._scattered(p, grade))
            if vector and len(p.numerators) < _FIRST_VECTOR * self._min_terms:
                vector.twin = Sparse(p.numerators, p.denominator)  # small steps may still want it
            return vector or p
        return p

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Polynomial:
        return self._sparse.from_terms(terms)

    def terms(self, p: Polynomial) -> Iterable[tuple[Monomial, Rational]]:
        return self._sparse.terms(p) if isinstance(p, Sparse) else p.pack(self._layout).terms()

    def term_count(self, p: Polynomial) -> int:
        return len(p.numerators) if isinstance(p, Sparse) else p.term_count

    def is_zero(self, p: Polynomial) -> bool:
        return isinstance(p, Sparse) and not p.numerators

    def variables(self, p: Polynomial) -> set[int]:
        if isinstance(p, Sparse):
            return self._sparse.variables(p)
        support = p.support()
        return {v for v, multiples in self._layout.multiples(p.grade).items() if support[multiples.positions].any()}

    def linear_combination(self, terms: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
        return self.combine({None: list(terms)})

    def scale(self, factor: Rational, p: Polynomial) -> Polynomial:
        if isinstance(p, Sparse):
            return self._settled(self._sparse.scale(factor, p))
        return p.scaled(factor) if factor else _ZERO

    def combine(self, groups: Groups) -> Polynomial:
        if len(groups) == 1 and len(groups.get(None, ())) == 1:
            return self.scale(*groups[None][0])
        has_vector = any(not isinstance(p, Sparse) for terms in groups.values() for _, p in terms)
        return self._settled((has_vector and self._combine_vectors(groups)) or self._combine_sparse(groups))

    def _combine_sparse(self, groups: Groups) -> Sparse:
        return self._sparse.combine({v: [(c, self._as_sparse(p)) for c, p in terms] for v, terms in groups.items()})

    def _combine_vectors(self, groups: Groups) -> Vector | None:
        """None unless all the terms have one grade, and fill it."""
        from pvalg_dense.vectors import combine

        counting = self._counting
        if not all(v is None or counting.has_weight(v) for v in groups):
            return None
        variable, sample = next((v, p) for v, terms in groups.items() for _, p in terms if not self.is_zero(p))
        if (grade := self._grade(sample)) is None:
            return None
        grade = grade if variable is None else counting.times(grade, variable)
        needed = self._enough_terms(grade) / 2
        counts = accumulate(self.term_count(p) for terms in groups.values() for _, p in terms)
        if not any(terms >= needed for terms in counts):
            return None
        vectors: dict[int | None, list[tuple[Rational, Vector]]] = defaultdict(list)
        for v, terms in groups.items():
            own = grade if v is None else counting.times(grade, v, -1)
            for c, p in terms:
                vector = (p.twin or self._scattered(p, own)) if isinstance(p, Sparse) else p
                if vector and vector.grade == own:
                    vectors[v].append((c, vector))
                elif not self.is_zero(p):
                    return None
        return combine(self._layout, grade, vectors, MAX_BITS)

    def linear_map(self, columns: Columns, factors: Mapping[int, Rational]) -> LinearMap[Polynomial]:
        on_sparse = self._sparse.linear_map(columns, factors)

        def row_value(row: int, groups: Groups) -> Polynomial:
            total = self._combine_vectors(groups) or self._combine_sparse(groups)
            return self._settled(self.scale(factors[row], total))

        def apply(x: Mapping[int, Polynomial], rows: Container[int]) -> Iterator[tuple[int, Polynomial]]:
            used = {k: p for k, p in x.items() if k in columns}
            work = sum([len(columns[k]) * self.term_count(p) for k, p in used.items()])
            if not self._is_large(work // (_WORK_TO_A_TERM * len(factors))):
                values = on_sparse({k: self._as_sparse(p) for k, p in used.items()}, rows)
                return ((row, self._settled(p)) for row, p in values)
            groups: dict[int, dict[int | None, list[tuple[Rational, Polynomial]]]] = {
                row: {} for row in factors if row in rows
            }
            for k, p in used.items():
                for row, variable, n in columns[k]:
                    if row in groups:
                        groups[row].setdefault(variable, []).append((n, p))
            # Operands are let go row by row.
            return ((row, row_value(row, groups.pop(row))) for row in sorted(groups) if groups[row])

        return apply

    def multiply(self, p: Polynomial, q: Polynomial) -> Polynomial:
        return self.sum_of_products([(p, q)])

    def sum_of_products(self, pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
        return self._sparse.sum_of_products((self._as_sparse(p), self._as_sparse(q)) for p, q in pairs)

    def partial(self, p: Polynomial, variable: int) -> Polynomial:
        if isinstance(p, Sparse):
            return self._sparse.partial(p, variable)
        return self.derivation({variable: self.constant(1)})(p)

    def derivation(self, images: Mapping[int, Polynomial]) -> Callable[[Polynomial], Polynomial]:
        sparse_images = {v: self._as_sparse(image) for v, image in images.items() if not self.is_zero(image)}
        on_sparse = self._sparse.derivation(sparse_images)
        on_vectors = cache(lambda: self._vector_derivation(sparse_images))

        def derive(p: Polynomial) -> Polynomial:
            if not isinstance(p, Sparse) and p.bits <= MAX_BITS and (found := on_vectors()):
                derivation, unit = found
                if derivation.shift[0] < 0 or self._fills(derivation.target(p.grade), 8 * p.term_count):
                    return self._settled(derivation(p).scaled(unit))
            return self._settled(on_sparse(self._as_sparse(p)))

        return derive

    def collect(self, p: Polynomial, variables: Collection[int]) -> dict[Monomial, Polynomial]:
        return dict(self._sparse.collect(self._as_sparse(p), variables))

    def _vector_derivation(self, images: Mapping[int, Sparse]) -> tuple[Derivation, Fraction] | None:
        from pvalg_dense.derivations import Derivation

        images = {v: image for v, image in images.items() if self._counting.has_weight(v)}
        denominator = lcm(*(image.denominator for image in images.values()))
        whole: dict[int, list[tuple[int, int | None]]] = defaultdict(list)
        shifts, odd = set(), self._sparse.odd
        for v, image in images.items():
            for monomial, c in self._sparse.terms(image):
                variable = monomial[0][0] if monomial else None
                grade = self._counting.grade(monomial)
                if grade is None or sum(e for _, e in monomial) > 1 or (v in odd) != (variable in odd):
                    return None
                whole[v].append((c.numerator * (denominator // c.denominator), variable))
                shifts.add(self._counting.times(grade, v, -1))
        if len(shifts) != 1 or sum(abs(n) for terms in whole.values() for n, _ in terms) >= MAX_IMAGE:
            return None
        return Derivation(self._layout, dict(whole), shifts.pop()), Fraction(1, denominator)

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[Polynomial], int]:
        on_sparse = self._sparse.evaluation(values, prime)

        @cache
        def monomial_values() -> Callable[[Grade], Array]:
            return self._layout.values(values, prime)

        return lambda p: on_sparse(p) if isinstance(p, Sparse) else p.evaluate(monomial_values()(p.grade), prime)

    def long_integer(self, n: int) -> int:
        return cast("int", _fmpz()(n))

    def series_system(self, equations: Equations, prime: int) -> SeriesSystem:
        terms = sum(map(len, equations.products))
        if terms < self._min_terms * (_FIRST_SYSTEM if "numpy" in sys.modules else _FIRST_SYSTEM * 10):
            return super().series_system(equations, prime)
        from pvalg_dense.series import ArraySystem

        return ArraySystem(equations, prime, self.long_integer)

    def pack(self, p: Polynomial) -> Packed:
        return self._sparse.pack(p) if isinstance(p, Sparse) else p.pack(self._layout)

    def unpack(self, packed: Packed) -> Polynomial:
        if self._is_large(packed.term_count) and 8 * packed.width <= MAX_BITS:
            grade = self._counting.grade(next(packed.terms())[0])
            if grade and self._fills(grade, packed.term_count):
                from pvalg_dense.vectors import unpacked

                if vector := unpacked(self._layout, grade, packed):
                    return vector
        return self._sparse.unpack(packed)
