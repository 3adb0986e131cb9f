"""What every Lie type must satisfy: its data and what pvalg builds from them, against plain matrices and tables."""

import pickle
from collections import Counter
from functools import cache
from random import Random

import pytest

from pvalg.api.walgebra import WAlgebra
from pvalg.interface.lie_type import LieSeries, LieType, series_rank, supplies
from pvalg.interface.names import synonyms
from pvalg.interface.registry import registry
from pvalg.lie.algebra import LieAlgebra
from pvalg.lie.matrices import Matrix
from pvalg.testing import classification
from pvalg.testing.reference import Entries, combination, commutator, dependencies, trace_form
from pvalg.testing.samples import number

_built = cache(LieAlgebra)
_SMALL = 60
"""Up to this dimension, checks that go through a whole basis or a whole table are quick."""


def _elements(g: LieAlgebra, count: int) -> list[Entries]:
    """Combinations of a few basis elements each. Between them they use the whole basis."""
    random, basis = Random(0), [x.entries for x in g.basis.values()]
    random.shuffle(basis)
    groups = ([*basis[k::count], *random.choices(basis, k=2)] for k in range(count))
    return [combination((number(random, 4), x) for x in group) for group in groups]


class LieTypeSuite:
    """Subclass this in a test module, and set `lie_type` to a name or a LieType."""

    lie_type: str | LieType

    @pytest.fixture
    def g(self) -> LieAlgebra:
        return _built(self.lie_type)

    def _data(self) -> LieType:
        data = registry().lie_type(self.lie_type) if isinstance(self.lie_type, str) else self.lie_type
        assert isinstance(data, LieType), "this is a Lie superalgebra: use LieSuperTypeSuite"
        return data

    def test_names_say_what_it_is(self, g: LieAlgebra) -> None:
        data = self._data()
        for name in (data.name, *data.aliases, *([self.lie_type] if isinstance(self.lie_type, str) else [])):
            if named := classification.type_named(synonyms(name)[-1].lower()):
                assert classification.type_of(g.cartan_matrix) == named, f"it is not the algebra known as {name}"
            if isinstance(self.lie_type, str):
                assert LieAlgebra(name) == g, f"the name {name}, which results record, gives other matrices"

    def test_the_data_are_those_of_the_algebra(self, g: LieAlgebra) -> None:
        data, own = self._data(), g.basis
        assert pickle.loads(pickle.dumps(g)) == g, "worker processes would build other matrices"
        assert data.matrix_size in (None, g.matrix_size)
        if data.cartan_matrix is not None:
            cartan = [[int(a) for a in row] for row in Matrix(data.cartan_matrix).tolist()]
            assert classification.type_of(cartan) == classification.type_of(g.cartan_matrix)
            labels = None if data.highest_weight is None else list(map(int, data.highest_weight))
            assert g.matrix_size == (classification.weyl_dimension(cartan, labels) if labels else g.dim)
        else:
            assert data.highest_weight is None, "highest_weight has no effect without cartan_matrix"
        if data.generators is not None:
            assert {Matrix(f, g.matrix_size) for _, f in data.generators} == {own[f"f{i + 1}"] for i in range(g.rank)}
        if data.basis is not None:
            given = [Matrix(x, g.matrix_size).entries for x in data.basis]
            assert len(dependencies([*(x.entries for x in own.values()), *given])) == len(given) == g.dim

    def test_a_series_keeps_its_word(self, g: LieAlgebra) -> None:
        for series in (offer for plugin in registry().plugins for offer in plugin.lie_types):
            if isinstance(series, LieSeries) and isinstance(name := self.lie_type, str) and supplies(series, name):
                assert g.rank == series_rank(series, name)
                a, b = series.matrix_size
                assert not series.matrix_names or g.matrix_size == a * g.rank + b

    def test_against_the_classification(self, g: LieAlgebra) -> None:
        letter, rank = classification.type_of(g.cartan_matrix)
        degrees = classification.degrees(letter, rank)
        assert (g.rank, g.dim) == (rank, sum(2 * degree - 1 for degree in degrees))
        assert list(g.orbits()[-1].weights) == degrees
        assert len({orbit.diagram for orbit in g.orbits()}) == classification.orbit_count(letter, rank)

    def test_against_plain_matrices(self, g: LieAlgebra) -> None:
        n, signs, elements = g.matrix_size, self._data().signs, _elements(g, 6 + g.dim // 16 * 2)
        for a, b in zip(elements[::2], elements[1::2], strict=True):
            assert g.commutator(a, b).entries == commutator(a, b)
            assert g.form(a, b) == trace_form(a, b)
            assert commutator(a, b) in g
            assert a | {(1, 1): a.get((1, 1), 0) + 1} not in g
            if signs is not None:
                mirrored = {(n + 1 - j, n + 1 - i): -signs[n - j] * signs[n - i] * x for (i, j), x in a.items()}
                assert g.sigma(a).entries == mirrored == a

    def test_orbits_have_their_dimension(self, g: LieAlgebra) -> None:
        orbits, basis = g.orbits(), [x.entries for x in g.basis.values()]
        for orbit in orbits if g.dim <= _SMALL else Random(0).sample(orbits[: len(orbits) // 2], 2):
            f = g.representative(orbit).entries
            assert len(dependencies([commutator(f, x) for x in basis])) == g.dim - orbit.dim == len(orbit.weights)

    def test_structure_constants(self, g: LieAlgebra) -> None:
        # At f = 0 the W-algebra is the affine algebra: {a λ b} = [a, b] + λ·tr(ab).
        W = WAlgebra(g, "zero", s=0)
        random, basis = Random(0), [q.entries for q in W.basis]
        for i in random.sample(range(g.dim), min(g.dim, 4)):
            for j in random.sample(range(g.dim), min(g.dim, 12)):
                expected = W.w(commutator(basis[i], basis[j])) + trace_form(basis[i], basis[j]) * W.algebra("lam")
                assert W(W.generators[i], W.generators[j]) == expected

    def test_chevalley_relations(self, g: LieAlgebra) -> None:
        basis = g.basis
        for i, row in enumerate(g.cartan_matrix, 1):
            for j, a in enumerate(row, 1):
                assert g.commutator(basis[f"e{i}"], basis[f"f{j}"]) == basis[f"h{i}"] * int(i == j)
                for letter, sign in (("e", 1), ("f", -1)):
                    x = basis[f"{letter}{j}"]
                    assert g.commutator(basis[f"h{i}"], x) == sign * a * x
                    for _ in range(1 - a if i != j else 1):
                        x = g.commutator(basis[f"{letter}{i}"], x)
                    assert not x, "Serre's relation fails"

    def test_closed_with_an_invariant_form(self, g: LieAlgebra) -> None:
        random, basis = Random(0), list(g.basis.values())
        assert len(set(basis)) == g.dim
        for _ in range(5):
            a, b, c = (sum((random.randint(1, 9) * x for x in random.choices(basis, k=8)), basis[0]) for _ in range(3))
            assert g.commutator(a, b) in g
            assert g.form(g.commutator(a, b), c) == g.form(a, g.commutator(b, c))
        assert Matrix({(i, i): 1 for i in range(1, g.matrix_size + 1)}, g.matrix_size) not in g

    def test_orbits_are_recognized(self, g: LieAlgebra) -> None:
        orbits = g.orbits()
        assert (orbits[0].dim, orbits[-1].dim) == (0, g.dim - g.rank)
        for orbit in orbits[:: 1 + len(orbits) // 8]:
            assert g.orbit(orbit.label) == g.orbit(g.representative(orbit)) == orbit

    def test_principal_weights_are_the_degrees(self, g: LieAlgebra) -> None:
        weights = WAlgebra(g).weights
        assert sum(2 * weight - 1 for weight in weights) == g.dim
        assert Counter(weights) == Counter(weights[-1] + 2 - weight for weight in weights)

    @pytest.mark.parametrize("orbit", ["minimal", "principal"])
    def test_virasoro_element(self, g: LieAlgebra, orbit: str) -> None:
        W = WAlgebra(g, orbit, s=0)
        e, x, f, V = W.e, W.x, W.f, W.algebra
        assert (g.commutator(e, f), g.commutator(x, e), g.commutator(x, f)) == (2 * x, e, -f)
        w, lam = W.w(f), V("lam")
        assert W(w, w).coefficient(lam, 3) == -g.form(x, x)
        assert W(W.virasoro, W.generators[-1]).coefficient(lam) == W.weights[-1] * W.generators[-1]
