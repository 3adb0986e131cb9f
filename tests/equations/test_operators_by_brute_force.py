"""The list of Hamiltonian operators leaves out no local one that a plain search finds.

That search shares no candidate, residual or elimination with `Equation`: it takes every A − A*, asks the public
`lie_derivative`, and leaves the linear algebra to SymPy.
"""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest
import sympy
from sympy.polys.matrices import DomainMatrix

from pvalg import Equation

EQUATIONS = {
    "KdV": (["u_t = u_xxx + 6*u*u_x"], {"u": 2}, 3),
    "mKdV": (["u_t = u_xxx + 6*u^2*u_x"], {"u": 1}, 3),
    "Burgers": (["u_t = u_xx + 2*u*u_x"], {"u": 1}, 2),
    "Boussinesq": (["u_t = v_x", "v_t = u_xxx/3 + 8/3*u*u_x"], {"u": 2, "v": 3}, 2),
    "Kaup-Broer": (["u_t = 2*u*u_x + 2*h_x - u_xx", "h_t = 2*(u*h)_x + h_xx"], {"u": 1, "h": 2}, 2),
}
MORE_EQUATIONS = {
    "generalized KdV": (["u_t = u_xxx + u^3*u_x"], {"u": Fraction(2, 3)}, 3),
    "Hopf": (["u_t = u*u_x"], {"u": 2}, 3),
    "Airy": (["u_t = u_xxx"], {"u": 1}, 3),
    "Sawada-Kotera": (["u_t = u_5x + 5*u*u_xxx + 5*u_x*u_xx + 5*u^2*u_x"], {"u": 2}, 5),
    "Kaup-Kupershmidt": (["u_t = u_5x + 10*u*u_xxx + 25*u_x*u_xx + 20*u^2*u_x"], {"u": 2}, 5),
    "Lax": (["u_t = u_5x + 10*u*u_xxx + 20*u_x*u_xx + 30*u^2*u_x"], {"u": 2}, 5),
    "potential KdV": (["u_t = u_xxx + 3*u_x^2"], {"u": 1}, 3),
    "AKNS": (["u_t = u_xx + 2*u^2*v", "v_t = -v_xx - 2*v^2*u"], {"u": 1, "v": 1}, 2),
    "Kaup-Newell": (["u_t = u_xx + (u^2*v)_x", "v_t = -v_xx + (u*v^2)_x"], dict.fromkeys("uv", Fraction(1, 2)), 2),
    "Ito": (["u_t = u_xxx + 6*u*u_x + 2*v*v_x", "v_t = 2*(u*v)_x"], {"u": 2, "v": 2}, 3),
    "Hirota-Satsuma": (["u_t = u_xxx/2 + 3*u*u_x - 6*v*v_x", "v_t = -v_xxx - 3*u*v_x"], {"u": 2, "v": 2}, 3),
    "Drinfeld-Sokolov-Wilson": (["u_t = 3*v*v_x", "v_t = 2*v_xxx + 2*u*v_x + u_x*v"], {"u": 2, "v": 2}, 3),
    "two KdVs": (["u_t = u_xxx + 6*u*u_x", "v_t = v_xxx + 6*v*v_x"], {"u": 2, "v": 2}, 3),
    "long waves": (["u_t = u*u_x + h_x", "h_t = (u*h)_x"], {"u": 1, "h": 2}, 2),
}


def terms_of_weight(weights, total):
    """Every product of jets and a power of D."""
    jets = {f"D^{n}({u})" if n else u: w + n for u, w in weights.items() for n in range(int(total) + 1)}
    for degree in range(int(total / min(weights.values())) + 1):
        light = [jet for jet in jets if jets[jet] + (degree - 1) * min(weights.values()) <= total]
        for factors in combinations_with_replacement(light, degree):
            order = total - sum(map(jets.get, factors))
            if order >= 0 and order == int(order):
                yield "*".join(["1", *factors]), int(order)


def skew_candidates(V, weights, level):
    names = list(weights)
    for i, j in combinations_with_replacement(range(len(names)), 2):
        for coefficient, order in terms_of_weight(weights, weights[names[i]] + weights[names[j]] + level):
            rows = [["0"] * len(names) for _ in names]
            rows[i][j] = f"{V(coefficient)}*D^{order}"
            A = V.operator(rows)
            yield V.lambda_bracket(A - A.adjoint())


def relations(brackets):
    """A basis of the vanishing combinations."""
    columns = []
    for H in brackets:
        entries = enumerate(H.to_sympy())
        columns.append({(k, m): c for k, p in entries for m, c in p.expand().as_coefficients_dict().items()})
    keys = list({key for column in columns for key in column})
    matrix = sympy.Matrix(len(keys), len(columns), lambda i, j: columns[j].get(keys[i], 0))
    return DomainMatrix.from_Matrix(matrix).convert_to(sympy.QQ).nullspace().to_Matrix().tolist() if columns else []


def preserved(V, flow, weights, level):
    candidates = list(skew_candidates(V, weights, level))
    for relation in relations([H.lie_derivative(flow) for H in candidates]):
        if H := sum(H * c for H, c in zip(candidates, relation, strict=True) if c):
            yield H


def left_out(texts, weights, top, listed_by):
    """The Poisson structures with small coefficients that are no combination of listed ones, and how many there are."""
    equation = Equation(texts, weights=weights)
    V = equation.algebra
    listed = [V.lambda_bracket(structure.operator) for structure in listed_by(equation)]
    step = Fraction(1, max(Fraction(w).denominator for w in weights.values()))
    level, missing, count = -2 * max(weights.values()), [], 0
    while level <= top:
        basis = []
        for H in preserved(V, V.vector_field(texts), weights, level):
            if not relations([*basis, H]):
                basis.append(H)
        for factors in product((0, 1, -1), repeat=len(basis)):
            H = sum(H * c for H, c in zip(basis, factors, strict=True))
            if H and H.is_poisson():
                count += 1
                if not any(relation[-1] for relation in relations([*listed, H])):
                    missing.append(H)
        level += step
    return missing, count


@pytest.mark.parametrize("name", [*EQUATIONS, *(pytest.param(name, marks=pytest.mark.slow) for name in MORE_EQUATIONS)])
def test_no_local_operator_is_left_out(name):
    missing, count = left_out(*(EQUATIONS | MORE_EQUATIONS)[name], Equation.structures)
    assert missing == []
    assert (count == 0) == (name in ("Burgers", "potential KdV"))


def test_the_brute_force_sees_a_shortened_list():
    missing, _ = left_out(*EQUATIONS["KdV"], lambda equation: equation.structures()[:1])
    second = missing[0].algebra.lambda_bracket("D^3 + 4*u*D + 2*u_x")
    assert [len(relations([second, H])) for H in missing] == [1, 1]
