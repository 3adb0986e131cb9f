"""What every Lie type must satisfy, checked on its matrices."""

from collections import Counter
from functools import cache
from random import Random

import pytest

from pvalg.api.walgebra import WAlgebra
from pvalg.interface.lie_type import LieType
from pvalg.lie.algebra import LieAlgebra
from pvalg.lie.matrices import Matrix

_built = cache(LieAlgebra)


class LieTypeSuite:
    """Subclass this in a test module, and set `lie_type` to a name or a LieType."""

    lie_type: str | LieType

    @pytest.fixture
    def g(self) -> LieAlgebra:
        return _built(self.lie_type)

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
