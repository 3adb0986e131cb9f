"""Drinfeld-Sokolov hierarchies and the Lenard-Magri scheme."""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from pvalg import DifferentialAlgebra, InputError, NoSolutionError, WAlgebra, lenard_magri, read_structures

STRUCTURES = Path(__file__).parent / "data" / "structures"


def test_kdv_with_its_flows_of_order_five_and_seven(backend):
    """Lax's hierarchy, for u = −w1 and the times scaled by powers of −4."""
    hierarchy = WAlgebra("sl2").hierarchy()
    lax = [
        "u_x",
        "u_xxx + 6*u*u_x",
        "u_5x + 10*u*u_xxx + 20*u_x*u_xx + 30*u^2*u_x",
        "u_7x + 14*u*u_5x + 42*u_x*u_4x + 70*u_xx*u_xxx + 70*u^2*u_xxx + 280*u*u_x*u_xx + 70*u_x^3 + 140*u^3*u_x",
    ]
    V = DifferentialAlgebra("u w1")
    for n, (flow, published) in enumerate(zip(hierarchy, lax, strict=False)):
        assert -((-4) ** n) * V(flow.equations["w1"]).subs(w1="-u") == V(published)


def test_boussinesq(backend):
    """The Lax equation dL/dt = [∂² + 2u/3, L] of L = ∂³ + u∂ + v, for u = −w1, v = w2 − w1'/2."""
    flow = WAlgebra("sl3").hierarchy()[1].equations
    V = flow.algebra
    u, v = V("-w1"), V("w2 - w1_x/2")
    L, P = V.operator("D^3") + u * V.operator("D") + v, V.operator("D^2") + 2 * u / 3
    assert flow(u) * V.operator("D") + flow(v) == L @ P - P @ L
    assert -flow(u) == 2 * v.derivative() - u.derivative(2)
    assert -flow(v) == v.derivative(2) - 2 * u.derivative(3) / 3 - 2 * u * u.derivative() / 3
    assert flow(flow(u)) == -(u.derivative(2) + 2 * u**2).derivative(2) / 3


@pytest.mark.parametrize(
    ("name", "orbit", "weights"),
    [
        ("A1", "principal", [2, 4, 6, 8]),
        ("A2", "principal", [2, 3, 5, 6]),
        ("A3", "principal", [2, 3, 4, 6]),
        ("A4", "principal", [2, 3, 4, 5, 7]),
        ("B2", "principal", [2, 4, 6]),
        ("C3", "principal", [2, 4, 6, 8]),
        ("D4", "principal", [2, 4, 4, 6, 8]),
        ("G2", "principal", [2, 6, 8]),
        ("A2", "minimal", [1, 2, 3, 4]),
        ("C2", "minimal", [2, 4]),
        ("A3", "2,2", [2, 4]),
        ("A1", "zero", [1, 2, 3, 4]),
    ],
)
def test_hierarchies_are_integrable(backend, name, orbit, weights):
    hierarchy = WAlgebra(name, orbit).hierarchy()
    flows = hierarchy[: len(weights)]
    assert [flow.weight for flow in flows] == weights
    assert len({flow.series for flow in flows}) < len(flows), "the recursion is put to the test"
    assert hierarchy.verify(len(weights))
    assert not hierarchy.pencil[1].flow(flows[0].density)


def test_the_two_densities_of_weight_four_in_d4_are_independent():
    _, a, b = WAlgebra("D4").hierarchy()[:3]
    (p, q), (r, s) = ([flow.density.coefficient(w) for w in ("w2", "w3")] for flow in (a, b))
    assert p * s != q * r


@pytest.mark.parametrize("c", ["c", "3/7"])
def test_any_form(backend, c):
    assert WAlgebra("A2", "minimal", c=c).hierarchy().verify(4)


def test_verification_catches_a_wrong_density():
    hierarchy = WAlgebra("sl2").hierarchy()
    flow = hierarchy[2]
    wrong = flow.density + flow.density.algebra("w1^3")
    hierarchy._flows[2] = replace(flow, density=wrong, equations=hierarchy.pencil[0].flow(wrong))
    assert [name for name, cases in hierarchy.verify(4).checks.items() if not cases] == ["densities are non-trivial"]


def test_the_minimal_sp4_example(backend):
    hierarchy = WAlgebra("sp4", "minimal").hierarchy()
    assert all(flow.equations[w] == 0 for flow in hierarchy[:2] for w in ("w1", "w2", "w3"))
    first, second = (flow.equations for flow in hierarchy.reduced(2))
    V = first.algebra
    assert first == V.vector_field([w.derivative() for w in V.fields])
    # w4 and w5 are eigenfunctions of the Lax operator of KdV, in which they are a source.
    assert -second["w4"] == V("w4_xxx - 3/2*w6*w4_x - 3/4*w6_x*w4")
    assert -4 * second["w6"] == V("w6_xxx - 6*w6*w6_x - 3*D(w4*w5_x - w4_x*w5)")
    assert not first.commutator(second)


def test_an_inconsistent_reduction_is_refused(backend):
    W = WAlgebra("A3", "2,2", s={(1, 3): 1, (2, 4): 2})
    assert W.hierarchy().verify(3)
    with pytest.raises(NoSolutionError, match=r"cannot be reduced: the flow does not keep w\d zero"):
        W.hierarchy().reduced(3)


@pytest.mark.parametrize(
    ("name", "orbit", "s", "message"),
    [
        ("A3", "2,2", {(1, 3): 1}, "another s in g_d would do, such as"),
        ("A2", "3", 0, "another s in g_d would do"),
        ("A4", "3,2", None, "no other s would do"),
        ("G2", "A1~", None, "always nilpotent"),
        ("A7", "3,3,2", None, "a generic one"),
    ],
)
def test_where_there_is_no_hierarchy(name, orbit, s, message):
    with pytest.raises(NoSolutionError, match=f"not semisimple.*{message}"):
        WAlgebra(name, orbit, s=s).hierarchy()


def test_lenard_magri_on_virasoro(backend):
    hierarchy = lenard_magri(*read_structures(STRUCTURES / "virasoro.toml").values())
    V = hierarchy.pencil[0].algebra
    assert hierarchy.verify(4)
    assert hierarchy[2].density == V("u^3/2 - c*u_x^2/2")
    assert hierarchy[3].equations["u"].coefficient("u_7x") == V("c^3")


def test_lenard_magri_on_kaup_broer(backend):
    A, B = read_structures(STRUCTURES / "kaup_broer.toml").values()
    hierarchy = lenard_magri(B, A)
    assert hierarchy.verify(4)
    assert hierarchy[1].equations == A.algebra.vector_field(["D(u^2 + 2*h - u_x)", "D(2*u*h + h_x)"])
    assert pickle.loads(pickle.dumps(hierarchy))[4] == hierarchy[4]
    with pytest.raises(NoSolutionError, match="exchange the two brackets"):
        lenard_magri(A, B)


def test_lenard_magri_agrees_with_drinfeld_sokolov(backend):
    W = WAlgebra("sl3", c="c")
    first, _, third, _, fifth = W.hierarchy()[:5]
    assert [flow.density for flow in lenard_magri(*W.pencil, seed="w1")[:3]] == [
        first.density,
        third.density,
        fifth.density,
    ]


def test_where_lenard_magri_stops(backend):
    first, second = read_structures(STRUCTURES / "camassa_holm.toml").values()
    hierarchy = lenard_magri(second, first, seed="m")
    for _ in range(2):
        with pytest.raises(NoSolutionError, match="no solution h among the polynomials of degree up to 2"):
            hierarchy[1]
    assert repr(hierarchy) == "h = m\ndm/dt = m_x\n\n..."
    with pytest.raises(InputError, match="not a compatible"):
        lenard_magri(second, first.algebra.lambda_bracket("D^5"))
    with pytest.raises(InputError, match="no end"):
        hierarchy[-1]
