"""What every backend must do, checked against arithmetic on plain dicts."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations_with_replacement
from math import prod
from random import Random
from typing import Any, TypeAlias

import pytest

from pvalg.api.walgebra import WAlgebra
from pvalg.interface.backend import Backend, Workload
from pvalg.interface.linear_algebra import LinearAlgebra, Row, combination
from pvalg.interface.numbers import Rational, modulo
from pvalg.interface.packed import Packed
from pvalg.interface.registry import registry
from pvalg.interface.ring import Monomial, Ring, monomial_product
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.walgebras.modular import PRIME

Terms: TypeAlias = dict[Monomial, Rational]

_WEIGHTS = (1, 1, 2, 2, 3, 3, 4, 5)


def _product(p: Terms, q: Terms) -> Terms:
    return combination((a * b, {monomial_product(m, n): 1}) for m, a in p.items() for n, b in q.items())


def _variable(v: int, c: Rational = 1) -> Terms:
    return {((v, 1),): c}


def _partial(p: Terms, v: int) -> Terms:
    return {monomial_product(m, [(v, -1)]): c * dict(m)[v] for m, c in p.items() if v in dict(m)}


def _derivation(p: Terms, images: Mapping[int, Terms]) -> Terms:
    return combination((1, _product(image, _partial(p, v))) for v, image in images.items())


def _number(random: Random, bits: int) -> Rational:
    return Fraction(random.choice((-1, 1)) * (1 + random.getrandbits(bits)), random.choice((1, 1, 2, 15, 7**9)))


def _scattered(random: Random) -> Terms:
    monomials = (monomial_product((), [(random.randrange(8), 1) for _ in range(random.randrange(5))]) for _ in range(6))
    return {m: _number(random, random.choice((2, 80))) for m in monomials}


def _homogeneous(random: Random, weight: int, bits: int) -> Terms:
    """Nine tenths of the monomials of a weight: what a backend may keep as a dense vector."""
    choices = (c for degree in range(weight + 1) for c in combinations_with_replacement(range(8), degree))
    monomials = [monomial_product((), [(v, 1) for v in c]) for c in choices if sum(_WEIGHTS[v] for v in c) == weight]
    return {m: _number(random, bits) for m in monomials if random.random() < 0.9}


class _Checked:
    """A ring, with a record of the polynomials put into it."""

    def __init__(self, ring: Ring[Any]) -> None:
        self.ring, self.made = ring, list[tuple[Any, Terms]]()
        assert [ring.add_variable(weight) for weight in _WEIGHTS] == list(range(8))

    def __call__(self, terms: Terms) -> Any:
        self.made.append((self.ring.sum([self.ring.from_terms(terms)]), terms))
        return self.made[-1][0]

    def agrees(self, p: Any, terms: Terms) -> bool:
        found = list(self.ring.terms(p))
        assert dict(found) == terms
        assert all(type(c) in (int, Fraction) for _, c in found)
        assert self.ring.term_count(p) == len(found) == len(terms)
        assert self.ring.is_zero(p) is (not terms)
        assert self.ring.variables(p) == {v for monomial in terms for v, _ in monomial}
        return True


class BackendSuite:
    """Subclass this in a test module, and set `backend` to the name of a registered backend."""

    backend: str

    def _backend(self) -> Backend:
        return registry().backend(self.backend, Workload())

    @pytest.fixture
    def R(self) -> Iterator[_Checked]:
        checked = _Checked(self._backend().ring())
        yield checked
        assert all(checked.agrees(*pair) for pair in checked.made), "an operation changed its operand"

    @pytest.fixture
    def linear_algebra(self) -> LinearAlgebra:
        return self._backend().linear_algebra()

    def test_zero_and_constants(self, R: _Checked) -> None:
        ring = R.ring
        zero = ring.from_terms({((0, 1),): 0})
        for p in (
            zero,
            ring.sum([]),
            ring.combine({}),
            ring.multiply(zero, ring.variable(1)),
            ring.partial(R({(): 3}), 0),
        ):
            assert R.agrees(p, {})
        assert R.agrees(ring.power(zero, 0), {(): 1})
        assert R.agrees(ring.scale(0, ring.variable(2)), {})
        assert R.agrees(ring.constant(Fraction(-(7**6000), 3)), {(): Fraction(-(7**6000), 3)})
        assert ring.collect(zero, {0}) == {}

    @pytest.mark.parametrize("seed", range(5))
    def test_arithmetic(self, R: _Checked, seed: int) -> None:
        ring, random = R.ring, Random(seed)
        p, q, c = _scattered(random), _scattered(random), _number(random, 70)
        assert R.agrees(ring.linear_combination([(c, R(p)), (-2, R(q))]), combination([(c, p), (-2, q)]))
        assert R.agrees(ring.subtract(R(p), R(p)), {})
        assert R.agrees(ring.multiply(R(p), R(q)), _product(p, q))
        assert R.agrees(ring.power(R(p), 3), _product(p, _product(p, p)))
        assert R.agrees(ring.sum_of_products([(R(p), R(q)), (R(q), R(q))]), _product(combination([(1, p), (1, q)]), q))
        assert R.agrees(ring.divide(R(_product(p, q)), R(q)), p)
        assert ring.divide(R(combination([(1, _product(p, q)), (1, {(): 1})])), R(q)) is None

    @pytest.mark.parametrize("seed", range(5))
    def test_derivatives_and_substitution(self, R: _Checked, seed: int) -> None:
        ring, random = R.ring, Random(seed)
        p, images = _scattered(random), {v: _scattered(random) for v in (0, 3, 4)}
        assert all(R.agrees(ring.partial(R(p), v), _partial(p, v)) for v in range(8))
        assert R.agrees(ring.derivation({v: R(image) for v, image in images.items()})(R(p)), _derivation(p, images))
        expected = []
        for monomial, c in p.items():
            term: Terms = {(): 1}
            for v in (v for v, e in monomial for _ in range(e)):
                term = _product(term, images.get(v, {((v, 1),): 1}))
            expected.append((c, term))
        assert R.agrees(ring.substitute(R(p), {v: R(image) for v, image in images.items()}), combination(expected))
        for variables in ({0, 2}, set(range(8))):
            parts = {m: dict(ring.terms(part)) for m, part in ring.collect(R(p), variables).items()}
            assert combination((1, _product({m: 1}, part)) for m, part in parts.items()) == p
            assert all(part and variables.isdisjoint(v for m in part for v, _ in m) for part in parts.values())

    def test_variables_added_later(self, R: _Checked) -> None:
        ring, terms = R.ring, _homogeneous(Random(0), 12, 20)
        old = R(terms)
        new = [ring.add_variable(None if k % 2 else 1) for k in range(70)][-2]
        assert R.agrees(ring.multiply(old, ring.variable(new)), _product(terms, {((new, 1),): 1}))
        assert R.agrees(ring.combine({new: [(1, old)]}), _product(terms, {((new, 1),): 1}))
        assert R.agrees(ring.partial(old, new), {})

    @pytest.mark.parametrize("bits", [1, 23, 24, 150, 3000])
    def test_large_homogeneous_polynomials(self, R: _Checked, bits: int) -> None:
        ring, random = R.ring, Random(bits)
        p, q, r = (_homogeneous(random, weight, bits) for weight in (12, 12, 11))
        a, b = _number(random, bits), _number(random, 100)
        combined = ring.combine({0: [(a, R(p)), (b, R(q))], 3: [(1, R(r))]})
        x0, x3 = _variable(0), _variable(3)
        assert R.agrees(combined, combination([(a, _product(x0, p)), (b, _product(x0, q)), (1, _product(x3, r))]))
        assert R.agrees(ring.sum([R(p), R(r)]), combination([(1, p), (1, r)]))
        assert R.agrees(ring.linear_combination([(3**90, R(p)), (b, R(q)), (-b, R(q))]), combination([(3**90, p)]))
        assert R.agrees(ring.subtract(R(p), R(p)), {})
        derivations: list[dict[int, Terms]] = [
            {v: _variable(v + 2) for v in range(5)},
            {0: {(): Fraction(2, 3)}, 2: _variable(1, -7), 7: _variable(6, 1000)},
            {0: _variable(2, 10**30)},
            {0: {(): 1}, 1: _variable(7)},
        ]
        for images in derivations:
            assert R.agrees(ring.derivation({v: R(image) for v, image in images.items()})(R(p)), _derivation(p, images))

    @pytest.mark.parametrize("large", [False, True])
    def test_evaluation_and_packing(self, R: _Checked, large: bool) -> None:
        random = Random(1)
        p, values = (
            _homogeneous(random, 12, 100) if large else _scattered(random),
            [random.randrange(PRIME) for _ in range(8)],
        )
        expected = sum(modulo(c, PRIME) * prod(values[v] ** e for v, e in m) for m, c in p.items()) % PRIME
        assert R.ring.evaluation(values, PRIME)(R(p)) == expected
        assert R.ring.pack(R(p)) == Packed.from_terms(p.items())
        assert R.agrees(R.ring.unpack(Packed.from_terms(p.items())), p)

    @pytest.mark.parametrize("rank", range(5))
    def test_matrices(self, linear_algebra: LinearAlgebra, rank: int) -> None:
        random = Random(rank)
        pivots = sorted(random.sample(range(7), rank))
        echelon: list[Row] = [
            {j: 1 if j == p else _number(random, 70) for j in range(p, 7) if j == p or j not in pivots} for p in pivots
        ]
        mixing: list[Row] = [{}, *({k: _number(random, 9) for k in range(rank)} for _ in range(rank + 1))]
        rows = [_span(row.items(), echelon) for row in mixing]
        copies = [dict(row) for row in rows]
        assert linear_algebra.row_reduce(rows, 7) == echelon
        assert not rank or linear_algebra.product(mixing, echelon, 7) == rows
        kernel = linear_algebra.kernel(rows)
        assert len(kernel) == len(rows) - rank
        assert not any(_span(x.items(), rows) for x in kernel)
        assert [_span(x.items(), rows) for x in linear_algebra.solve(rows, echelon) or ()] == echelon
        assert linear_algebra.solve(rows, [{7: 1}]) is None
        assert rows == copies

    def test_virasoro_bracket(self) -> None:
        V = DifferentialAlgebra("u", "c", backend=self.backend)
        H = V.lambda_bracket("u*D + D*u + c*D^3")
        assert H.is_poisson()
        assert not V.lambda_bracket("u*D^3 + D^3*u").is_poisson()
        assert str(H.flow("u^2/2")["u"]) == "c*u_xxx + 3*u*u_x"

    def test_w_algebra(self) -> None:
        W = WAlgebra("sp4", "minimal", backend=self.backend)
        assert W.verify("exact")
        assert W.verify("modular")


def _span(coefficients: Iterable[tuple[int, Rational]], rows: list[Row]) -> Row:
    return combination((c, rows[k]) for k, c in coefficients)
