"""A ring whose polynomials turn into dense vectors once they are large and fill their grade.

NumPy is imported when the first one does, so that small jobs never wait for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate
from math import lcm
from typing import TYPE_CHECKING, TypeAlias, cast

from pvalg.interface import Monomial, Packed, Rational, Ring
from pvalg_dense.sparse import Sparse, SparseRing

if TYPE_CHECKING:
    from pvalg_dense.counting import Counting, Grade
    from pvalg_dense.layout import Array, Layout
    from pvalg_dense.vectors import Derivation, Vector

Polynomial: TypeAlias = "Sparse | Vector"
Groups: TypeAlias = "Mapping[int | None, Sequence[tuple[Rational, Polynomial]]]"

MAX_BITS = 2400
"""Longer coefficients stay sparse: see limbs.MAX_PRODUCTS."""
MAX_IMAGE = 1 << 17
"""The bound on a derivation's coefficients that keeps its sums exact in float64."""
_MAX_SPARSENESS = 12
"""With more entries than this to each non-zero one, a vector is slower than a dict."""
_FIRST_VECTOR = 24
_GRADES_TO_A_STEP = 30
"""The more grades there are, the fewer vectors share the tables of each."""
_ZERO = Sparse({}, 1)


@cache
def _fmpz() -> Callable[[int], object]:
    from flint import fmpz

    return fmpz


class DenseRing(Ring[Polynomial]):
    def __init__(self, min_terms: int = 40) -> None:
        super().__init__()
        self._min_terms = min_terms
        self._sparse = SparseRing()
        self._charges: tuple[Sequence[int], int] = (), 1
        self._place = cache(lambda code: self._counting.place(self._sparse.monomials[code]))

    def add_variable(self, weight: int | None = None) -> int:
        self._sparse.add_variable(weight)
        return super().add_variable(weight)

    def set_charges(self, charges: Sequence[int], modulus: int) -> None:
        self._charges = [charge % modulus for charge in charges], modulus

    @cached_property
    def _layout(self) -> Layout:
        """Made once: polynomials in variables that come later stay sparse."""
        from pvalg_dense.counting import Counting
        from pvalg_dense.layout import Layout

        return Layout(Counting(self.weights, *self._charges))

    @cached_property
    def _counting(self) -> Counting:
        return self._layout.counting

    def _as_sparse(self, p: Polynomial) -> Sparse:
        if isinstance(p, Sparse):
            return p
        p.twin = p.twin or self._sparse.unpack(p.pack(self._layout))
        return p.twin

    def _is_large(self, terms: int) -> bool:
        """The first vector has to pay for importing NumPy and for the tables."""
        if "_layout" in self.__dict__:
            return terms >= self._min_terms * (1 + self._counting.modulus // _GRADES_TO_A_STEP)
        return terms >= _FIRST_VECTOR * self._min_terms and any(self.weights)

    def _fills(self, grade: Grade, terms: int) -> bool:
        counting = self._counting
        return grade[0] > 0 and counting.is_counted(grade) and terms * _MAX_SPARSENESS >= counting.dimension(grade)

    def _grade(self, p: Polynomial) -> Grade | None:
        """That of some term of a non-zero polynomial."""
        if not isinstance(p, Sparse):
            return p.grade
        return self._counting.grade(self._sparse.monomials[next(iter(p.numerators))])

    def _as_vector(self, p: Polynomial, grade: Grade) -> Vector | None:
        vector = (p.twin or self._scattered(p, grade)) if isinstance(p, Sparse) else p
        return vector if vector and vector.grade == grade and vector.bits <= MAX_BITS else None

    def _scattered(self, p: Sparse, grade: Grade) -> Vector | None:
        """A value of a recurrence is an operand many times, so it keeps its vector."""
        from pvalg_dense.vectors import scattered

        if not (places := list(map(self._place, p.numerators))):
            return None
        positions = [place[1] for place in places if place and place[0] == grade]
        size = max(map(int.bit_length, p.numerators.values())) // 8 + 1
        if len(positions) < len(places) or 8 * size > MAX_BITS:
            return None
        data = b"".join([n.to_bytes(size, "little", signed=True) for n in p.numerators.values()])
        p.twin = vector = scattered(self._layout, grade, positions, data, p.denominator)
        return vector

    def _settled(self, p: Polynomial) -> Polynomial:
        """The polynomial in the form that suits it."""
        if not isinstance(p, Sparse):
            return p if p.bits else _ZERO
        if self._is_large(len(p.numerators)) and (grade := self._grade(p)):
            return (self._fills(grade, len(p.numerators)) and self._as_vector(p, grade)) or p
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

    def combine(self, groups: Groups) -> Polynomial:
        if vectors := [(v, p) for v, terms in groups.items() for _, p in terms if not isinstance(p, Sparse)]:
            if result := self._combine_vectors(groups, *vectors[0]):
                return self._settled(result)
            groups = {v: [(c, self._as_sparse(p)) for c, p in terms] for v, terms in groups.items()}
        return self._settled(self._sparse.combine(groups))  # type: ignore[arg-type]

    def _combine_vectors(self, groups: Groups, variable: int | None, sample: Vector) -> Polynomial | None:
        """None unless all terms have the grade of variable·sample, and fill it."""
        from pvalg_dense.vectors import combine

        counting = self._counting
        if len(groups) == len(groups[variable]) == 1 and variable is None:
            return sample.scaled(c) if (c := groups[None][0][0]) else _ZERO
        if not all(v is None or counting.has_weight(v) for v in groups):
            return None
        grade = sample.grade if variable is None else counting.times(sample.grade, variable)
        counts = accumulate(self.term_count(p) for terms in groups.values() for _, p in terms)
        if not any(self._fills(grade, 2 * count) for count in counts):
            return None
        vectors: dict[int | None, list[tuple[Rational, Vector]]] = {}
        for v, terms in groups.items():
            own = grade if v is None else counting.times(grade, v, -1)
            for c, p in terms:
                if vector := self._as_vector(p, own):
                    vectors.setdefault(v, []).append((c, vector))
                elif not self.is_zero(p):
                    return None
        return combine(self._layout, grade, vectors, MAX_BITS)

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
                derivation, denominator = found
                if derivation.shift[0] <= 0 or self._fills(derivation.target(p.grade), 8 * p.term_count):
                    return self._settled(derivation(p).scaled(Fraction(1, denominator)))
            return self._settled(on_sparse(self._as_sparse(p)))

        return derive

    def _vector_derivation(self, images: Mapping[int, Sparse]) -> tuple[Derivation, int] | None:
        from pvalg_dense.vectors import Derivation

        images = {v: image for v, image in images.items() if self._counting.has_weight(v)}
        denominator = lcm(*(image.denominator for image in images.values()))
        whole: dict[int, tuple[int, int | None]] = {}
        shifts = set()
        for v, image in images.items():
            (monomial, c), *others = self._sparse.terms(image)
            grade = self._counting.grade(monomial)
            if others or grade is None or sum(e for _, e in monomial) > 1 or abs(int(c * denominator)) >= MAX_IMAGE:
                return None
            whole[v] = int(c * denominator), monomial[0][0] if monomial else None
            shifts.add(self._counting.times(grade, v, -1))
        return (Derivation(self._layout, whole, shifts.pop()), denominator) if len(shifts) == 1 else None

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[Polynomial], int]:
        on_sparse = self._sparse.evaluation(values, prime)

        @cache
        def monomial_values() -> Callable[[Grade], Array]:
            return self._layout.values(values, prime)

        return lambda p: on_sparse(p) if isinstance(p, Sparse) else p.evaluate(monomial_values()(p.grade), prime)

    def long_integer(self, n: int) -> int:
        return cast("int", _fmpz()(n))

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
