"""A ring whose polynomials turn into dense vectors once they are large and fill their weight space.

NumPy is imported when the first one does, so that small jobs never wait for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate
from math import lcm
from typing import TYPE_CHECKING, TypeAlias

from pvalg.interface import Monomial, Packed, Rational, Ring
from pvalg_dense.counting import Counting
from pvalg_dense.sparse import Sparse, SparseRing

if TYPE_CHECKING:
    from pvalg_dense.layout import Layout, MonomialValues
    from pvalg_dense.vectors import Derivation, Vector

Polynomial: TypeAlias = "Sparse | Vector"
Groups: TypeAlias = "Mapping[int | None, Sequence[tuple[Rational, Polynomial]]]"

MAX_BITS = 2400
"""Longer coefficients stay sparse: see limbs.MAX_PRODUCTS."""
MAX_IMAGE = 1 << 17
"""The bound on a derivation's coefficients that keeps its sums exact in float64."""
_MAX_SPARSENESS = 12
"""With more entries than this to each non-zero one, a vector is slower than a dict."""
_ZERO = Sparse({}, 1)


class DenseRing(Ring[Polynomial]):
    def __init__(self, min_terms: int = 250) -> None:
        super().__init__()
        self._min_terms = min_terms
        self._sparse = SparseRing()
        self._place = cache(lambda code: self._counting.place(self._sparse.monomials[code]))

    def add_variable(self, weight: int | None = None) -> int:
        self._sparse.add_variable(weight)
        return super().add_variable(weight)

    @cached_property
    def _counting(self) -> Counting:
        """Made once: polynomials in variables that come later stay sparse."""
        return Counting(self.weights)

    @cached_property
    def _layout(self) -> Layout:
        from pvalg_dense.layout import Layout

        return Layout(self._counting)

    def _as_sparse(self, p: Polynomial) -> Sparse:
        return p if isinstance(p, Sparse) else self._sparse.unpack(p.pack(self._layout))

    def _weight(self, p: Polynomial) -> int | None:
        """The weight of some term of a non-zero polynomial."""
        if not isinstance(p, Sparse):
            return p.weight
        place = self._place(next(iter(p.numerators)))
        return place and place[0]

    def _is_large(self, terms: int) -> bool:
        """The first vector has to pay for importing NumPy and for the tables."""
        return terms >= self._min_terms * (1 if "_layout" in self.__dict__ else 4)

    def _fills(self, weight: int, terms: int) -> bool:
        return 0 < weight <= self._counting.max_weight and terms * _MAX_SPARSENESS >= self._counting.dimension(weight)

    def _as_vector(self, p: Polynomial, weight: int) -> Vector | None:
        from pvalg_dense.vectors import scattered

        if not isinstance(p, Sparse):
            return p if p.weight == weight and p.bits <= MAX_BITS else None
        places = list(map(self._place, p.numerators))
        positions = [place[1] for place in places if place and place[0] == weight]
        size = max(map(int.bit_length, p.numerators.values())) // 8 + 1
        if len(positions) < len(places) or 8 * size > MAX_BITS:
            return None
        data = b"".join([n.to_bytes(size, "little", signed=True) for n in p.numerators.values()])
        return scattered(self._layout, weight, positions, data, p.denominator)

    def _settled(self, p: Polynomial) -> Polynomial:
        """The polynomial in the form that suits it."""
        if not isinstance(p, Sparse):
            return p if p.bits else _ZERO
        if self._is_large(len(p.numerators)) and (weight := self._weight(p)):
            return (self._fills(weight, len(p.numerators)) and self._as_vector(p, weight)) or p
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
        fitting = [(v, p.weight - own) for v, own in enumerate(self._counting.weights) if 0 < own <= p.weight]
        return {v for v, rest in fitting if support[self._layout.product(v, rest)[0]].any()}

    def linear_combination(self, terms: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
        return self.combine({None: list(terms)})

    def combine(self, groups: Groups) -> Polynomial:
        if not all(isinstance(p, Sparse) for terms in groups.values() for _, p in terms):
            kept = {v: [(c, p) for c, p in terms if c and not self.is_zero(p)] for v, terms in groups.items()}
            if result := self._combine_vectors({v: terms for v, terms in kept.items() if terms}):
                return self._settled(result)
            groups = {v: [(c, self._as_sparse(p)) for c, p in terms] for v, terms in kept.items()}
        return self._settled(self._sparse.combine(groups))  # type: ignore[arg-type]

    def _combine_vectors(self, groups: Groups) -> Vector | None:
        from pvalg_dense.vectors import combine

        operands = [(v, c, p) for v, terms in groups.items() for c, p in terms]
        own = {v: 0 if v is None else self._counting.variable_weight(v) for v in groups}
        weight = next((own[v] + p.weight for v, _, p in operands if not isinstance(p, Sparse)), None)
        if weight is None or any(v is not None and not own[v] for v in groups):
            return None
        if len(operands) == 1 and None in groups and not isinstance(p := operands[0][2], Sparse):
            return p.scaled(operands[0][1])
        if not any(self._fills(weight, 2 * terms) for terms in accumulate(self.term_count(p) for _, _, p in operands)):
            return None
        vectors: dict[int | None, list[tuple[Rational, Vector]]] = {}
        for v, terms in groups.items():
            # Small operands are added first, so that each group converts only one.
            small = self._sparse.linear_combination((c, p) for c, p in terms if isinstance(p, Sparse))
            large = [term for term in terms if not isinstance(term[1], Sparse)]
            for c, p in (*large, (1, small)):
                if not self.is_zero(p):
                    if (vector := self._as_vector(p, weight - own[v])) is None:
                        return None
                    vectors.setdefault(v, []).append((c, vector))
        return combine(self._layout, weight, vectors, MAX_BITS)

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
                if derivation.shift <= 0 or self._fills(p.weight + derivation.shift, 8 * p.term_count):
                    return self._settled(derivation(p).scaled(Fraction(1, denominator)))
            return self._settled(on_sparse(self._as_sparse(p)))

        return derive

    def _vector_derivation(self, images: Mapping[int, Sparse]) -> tuple[Derivation, int] | None:
        from pvalg_dense.vectors import Derivation

        images = {v: image for v, image in images.items() if self._counting.variable_weight(v)}
        denominator = lcm(*(image.denominator for image in images.values()))
        whole: dict[int, tuple[int, int | None]] = {}
        shifts = set()
        for v, image in images.items():
            (monomial, c), *others = self._sparse.terms(image)
            place = self._counting.place(monomial)
            if others or place is None or sum(e for _, e in monomial) > 1 or abs(int(c * denominator)) >= MAX_IMAGE:
                return None
            whole[v] = int(c * denominator), monomial[0][0] if monomial else None
            shifts.add(place[0] - self._counting.weights[v])
        return (Derivation(self._layout, whole, shifts.pop()), denominator) if len(shifts) == 1 else None

    def evaluation(self, values: Sequence[int], prime: int) -> Callable[[Polynomial], int]:
        on_sparse = self._sparse.evaluation(values, prime)

        @cache
        def monomial_values() -> MonomialValues:
            from pvalg_dense.layout import MonomialValues

            return MonomialValues(self._layout, values, prime)

        return lambda p: on_sparse(p) if isinstance(p, Sparse) else p.evaluate(monomial_values(), prime)

    def pack(self, p: Polynomial) -> Packed:
        return self._sparse.pack(p) if isinstance(p, Sparse) else p.pack(self._layout)

    def unpack(self, packed: Packed) -> Polynomial:
        if self._is_large(packed.term_count) and 8 * packed.width <= MAX_BITS:
            place = self._counting.place(next(packed.terms())[0])
            if place and self._fills(place[0], packed.term_count):
                from pvalg_dense.vectors import unpacked

                if vector := unpacked(self._layout, place[0], packed):
                    return vector
        return self._sparse.unpack(packed)
