"""What every Lie superalgebra must satisfy: the axioms, and its own data, against plain matrices."""

import pickle
from functools import cache
from itertools import product
from random import Random

import pytest

from pvalg.api.walgebra import WAlgebra
from pvalg.interface.numbers import Rational, rational
from pvalg.interface.registry import registry
from pvalg.interface.super_type import LieSuperType
from pvalg.lie.algebra import LieAlgebra
from pvalg.lie.matrices import Matrix
from pvalg.testing.reference import Entries, combination, dependencies, matrix_product

_built = cache(LieAlgebra)
_PARITIES = (0, 1)


def _part(g: LieAlgebra, parity: int) -> list[Matrix]:
    return [x for name, x in g.basis.items() if (name in g.odd) == parity]


def _element(g: LieAlgebra, parity: int, random: Random) -> Matrix:
    """A combination of the whole basis of one parity, so that no wrong structure constant can hide."""
    return Matrix(combination((random.randint(1, 10**6), x.entries) for x in _part(g, parity)), g.matrix_size)


class LieSuperTypeSuite:
    """Subclass this in a test module, and set `lie_type` to a name or a LieSuperType."""

    lie_type: str | LieSuperType

    @pytest.fixture
    def g(self) -> LieAlgebra:
        """The superalgebra."""
        return _built(self.lie_type)

    def _data(self) -> LieSuperType:
        data = registry().lie_type(self.lie_type) if isinstance(self.lie_type, str) else self.lie_type
        assert isinstance(data, LieSuperType), "this is a Lie algebra: use LieTypeSuite"
        return data

    def _is_zero(self, g: LieAlgebra, x: Entries) -> bool:
        identity = {(i, i): x.get((1, 1)) for i in range(1, g.matrix_size + 1)}
        return not x or (self._data().modulo_identity and x == identity)

    def test_it_can_be_made_again(self, g: LieAlgebra) -> None:
        """Workers make it from a pickle, and `pvalg.load` from its name."""
        assert pickle.loads(pickle.dumps(g)) == g
        for name in (g.name, *self._data().aliases) if isinstance(self.lie_type, str) else ():
            assert LieAlgebra(name) == g, f"the name {name}, which results record, gives another algebra"

    def test_the_bracket_is_that_of_the_matrices(self, g: LieAlgebra) -> None:
        """[a, b] is ab − ε(a,b)·ba, and has the parity of a and b together."""
        random = Random(0)
        for p, q in product(_PARITIES, repeat=2):
            a, b = (_element(g, parity, random).entries for parity in (p, q))
            found, space = g.commutator(a, b).entries, [x.entries for x in _part(g, (p + q) % 2)]
            terms = (-1, found), (1, matrix_product(a, b)), (-((-1) ** (p * q)), matrix_product(b, a))
            assert self._is_zero(g, combination(terms))
            assert list(dependencies([*space, found])) == [len(space)]

    def test_super_jacobi_identity(self, g: LieAlgebra) -> None:
        """[a, [b, c]] − ε(a,b)[b, [a, c]] = [[a, b], c]."""
        random, bracket = Random(1), g.commutator
        for p, q, r in product(_PARITIES, repeat=3):
            a, b, c = (_element(g, parity, random) for parity in (p, q, r))
            assert bracket(a, bracket(b, c)) - (-1) ** (p * q) * bracket(b, bracket(a, c)) == bracket(bracket(a, b), c)

    def test_the_form_is_even_and_supersymmetric(self, g: LieAlgebra) -> None:
        """(a|b) = ε(a,b)(b|a), and is 0 between the two parities."""
        random = Random(2)
        for p, q in product(_PARITIES, repeat=2):
            a, b = _element(g, p, random), _element(g, q, random)
            assert g.form(a, b) == ((-1) ** p * g.form(b, a) if p == q else 0)

    def test_the_form_is_invariant(self, g: LieAlgebra) -> None:
        """([a, b]|c) = (a|[b, c])."""
        random = Random(3)
        for p, q in product(_PARITIES, repeat=2):
            a, b, c = (_element(g, parity, random) for parity in (p, q, (p + q) % 2))
            assert g.form(g.commutator(a, b), c) == g.form(a, g.commutator(b, c))

    def test_the_form_is_not_degenerate(self, g: LieAlgebra) -> None:
        """Its Gram matrix has full rank."""
        for basis in (_part(g, parity) for parity in _PARITIES):
            assert not dependencies([{k: c for k, b in enumerate(basis) if (c := g.form(a, b))} for a in basis])

    def test_the_form_is_the_one_given(self, g: LieAlgebra) -> None:
        """It is the supertrace, or has the given value on the highest root of the leading summand."""
        data = self._data()
        if data.form is not None:
            W = WAlgebra(g, "minimal")
            assert g.form(W.e, W.f) == rational(data.form[data.leading])
            return
        a, b = (_element(g, 0, Random(seed)) + _element(g, 1, Random(seed)) for seed in (4, 5))
        diagonal = [(i, c) for (i, j), c in matrix_product(a.entries, b.entries).items() if i == j]
        assert g.form(a, b) == sum(c if i <= data.even_rows else -c for i, c in diagonal)

    def test_orbits_have_their_weights(self, g: LieAlgebra) -> None:
        """In each parity there is a weight for each Jordan block of ad f, which has the size 2Δ − 1."""
        orbits = g.orbits()
        for orbit in [*orbits[:: 1 + len(orbits) // 3], orbits[-1]]:
            f = g.representative(orbit.label)
            assert g.orbit(orbit.label) == g.orbit(f) == orbit
            for parity, weights in enumerate((orbit.weights, orbit.odd_weights)):
                sizes: list[Rational] = [2 * weight - 1 for weight in weights]
                images = _part(g, parity)
                assert sum(sizes) == len(images)
                for power in range(1, int(sizes[-1]) + 1):
                    images = [g.commutator(f, x) for x in images]
                    assert len(dependencies([x.entries for x in images])) == sum(min(n, power) for n in sizes)

    def test_structure_constants(self, g: LieAlgebra) -> None:
        """At f = 0 the W-algebra is the affine algebra: {a λ b} = [a, b] + λ(a|b)."""
        W, random = WAlgebra(g, "zero", s=0), Random(6)
        for p, q in product(_PARITIES, repeat=2):
            a, b = _element(g, p, random), _element(g, q, random)
            assert W(W.w(a), W.w(b)) == W.w(g.commutator(a, b)) + g.form(a, b) * W.algebra("lam")

    def test_the_minimal_walgebra(self, g: LieAlgebra) -> None:
        """It is a Poisson vertex superalgebra, with a Virasoro element that gives each generator its weight."""
        W = WAlgebra(g, "minimal", s=0)
        assert W.verify(seed=0)
        for w, weight in zip(W.generators, W.weights, strict=True):
            assert W(W.virasoro, w).coefficient(W.algebra("lam")) == weight * w
