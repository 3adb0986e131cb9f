"""Print a heavy structure file: the Hamiltonian pair of the WDVV system, in flat coordinates of the first bracket.

The operators are those of the examples of REDUCE's CDE package (R. Vitolo). With a = u1 + u2 + u3,
b = −(u1·u2 + u2·u3 + u3·u1)/2 and c = u1·u2·u3, the bracket of the u's is J·B·J*, where J = ∂u/∂(a, b, c).
"""

import pvalg

V = pvalg.DifferentialAlgebra("u1 u2 u3")
a, b = "(u1 + u2 + u3)", "(-(u1*u2 + u2*u3 + u3*u1)/2)"
inner = [["0", "0", "D"], ["0", "D", f"-D*{a}"], ["D", f"-{a}*D", f"D*{b} + {b}*D + {a}*D*{a}"]]
jacobian = V.operator(
    [
        [f"{top}/(({u} - {v})*({u} - {w}))" for top in (f"{u}^2", f"2*{u}", "1")]
        for u, v, w in (("u1", "u2", "u3"), ("u2", "u3", "u1"), ("u3", "u1", "u2"))
    ]
)
second = jacobian @ "D" @ V.operator(inner) @ "D" @ jacobian.adjoint()
first = [["D/2" if i == j else "-D/2" for j in range(3)] for i in range(3)]

print(f'fields = ["u1", "u2", "u3"]\n[operators]\nA = {first}\nB = {second.tolist()}')
