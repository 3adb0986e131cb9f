"""What "no other" says is true of the class that it names, also at its edges."""

import pytest

from pvalg import DifferentialAlgebra, Equation, NoSolutionError, hamiltonian
from pvalg.differential.expression import polynomial
from pvalg.differential.scope import scope_of
from pvalg.equations import step


def holding_at(findings, **values):
    return [f for f in findings if all(condition.subs(values) == 0 for condition in f.conditions)]


def test_where_two_special_cases_meet():
    kawahara = Equation("u_t = a*u_5x + u_xxx + b*u*u_x")
    linear = Equation("u_t = u_xxx", weights={"u": 4, "t": 5})
    V = linear.algebra
    laws = holding_at(kawahara.densities(up_to=14), a=0, b=0)
    found = [V.functional(str(law.density.subs(a=0, b=0))) for law in laws]
    assert all(
        V.functional(law.density) in found or -V.functional(law.density) in found for law in linear.densities(14)
    )
    symmetries = holding_at(kawahara.symmetries(up_to=5), a=0, b=0)
    assert "u_5x" in [str(symmetry.equations["u"].subs(a=0, b=0)) for symmetry in symmetries]


def test_a_density_whose_normal_form_has_a_higher_denominator():
    schwarzian = Equation("u_t = u_xxx - 3/2*u_xx^2/u_x")
    laws = schwarzian.densities(up_to=6)
    assert [law.weight for law in laws if law.weight > 0] == [2, 4, 6]
    assert not laws.undecided


def test_the_degree_in_light_jets_does_not_depend_on_the_order_of_the_fields():
    def count(u, v):
        return len(Equation(["u_t = u_x", "v_t = v_x"], weights={"u": u, "v": v}, degree=1).densities(up_to=2))

    assert count(0, 1) == count(1, 0) == 9


def test_a_hamiltonian_may_be_heavier_than_its_level_says():
    kdv = Equation("u_t = u_xxx + 6*u*u_x", weights={"u": 1})
    assert kdv.structures()[2].hamiltonian == kdv.algebra("u/2")


def test_a_recursion_operator_where_translation_is_no_symmetry():
    equation = Equation("u_t = u_xxx + x*u_x")
    assert [R.operator for R in equation.recursion_operators()] == [equation.algebra.operator("D^3 + x*D")]


@pytest.mark.parametrize(
    ("text", "grows"),
    [
        ("u_t = u_xxx + 6*u*u_x + 1", True),
        ("u_t = u*(u[1] - u[-1]) + u", True),
        ("u_t = u*(u[1] - u[-1])", False),
        ("i*u_t + u_xx + |u|^2*u = 0", False),
    ],
)
def test_a_density_that_grows_is_marked(text, grows):
    assert ("not conserved for periodic data" in str(Equation(text).densities(up_to=2))) is grows


@pytest.mark.parametrize("factor", ["1 - u*v", "1 + u*v", "1 + a*u*v"])
def test_the_hamiltonian_of_ablowitz_and_ladik(backend, factor):
    V = DifferentialAlgebra("u v", "a", lattice="n")
    H = V.lambda_bracket([["0", factor], [f"-({factor})", "0"]])
    h = f"u*v[1] + u[1]*v - 2*log({factor})*u*v/({factor} - 1)"
    flow = [f"({factor})*(u[1] + u[-1]) - 2*u", f"2*v - ({factor})*(v[1] + v[-1])"]
    assert hamiltonian(H, flow) == V(h)


def test_a_logarithmic_density_is_real_at_the_origin():
    equation = Equation(["u_t = (1 - u*v)*(u[1] + u[-1]) - 2*u", "v_t = 2*v - (1 - u*v)*(v[1] + v[-1])"])
    assert equation.densities(up_to=1)[0].density == equation.algebra("log(1 - u*v)")


def _search_only(monkeypatch, V, shape, degree, derivatives):
    ((monomial, _),) = scope_of(V).tower.ring.terms(polynomial(V(shape)))
    monkeypatch.setattr(step, "_searches", lambda H, sides: [step.Ansatz([monomial], degree, derivatives)])


def test_a_step_searches_all_of_the_class_that_it_names(backend, monkeypatch):
    """exp(u)·v_xx has the degree 1, and its normal form −exp(u)·u_x·v_x the degree 2."""
    V = DifferentialAlgebra("u v")
    H = V.lambda_bracket([["0", "1"], ["-1", "0"]])
    _search_only(monkeypatch, V, "exp(u)", 1, 2)
    assert hamiltonian(H, H.flow("exp(u)*v_xx")) == V("exp(u)*v_xx")
    with pytest.raises(NoSolutionError, match=r"degree up to 1 with up to 2 derivatives, times exp\(u\)$"):
        hamiltonian(H, H.flow("exp(u)*v_x^2"))

    monkeypatch.setattr(step, "_MAX_WIDER", 0)
    with pytest.raises(NoSolutionError, match="but for those that integration by parts makes simpler"):
        hamiltonian(H, H.flow("exp(u)*v_xx"))
