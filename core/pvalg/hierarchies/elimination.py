"""The scalar Lax operator of a principal W-algebra, at c = 1.

Let v_0 be the highest vector of the longest string v_k = f^k v_0, k < N, in the matrices of g. With ψ = Σ ψ_k v_k,

    (∂ + f + Σ w_j q^j) ψ = 0        reads        ψ_{k−1} = −∂ψ_k − Σ_{m > k} q_km ψ_m,

so each ψ_k is an operator applied to the last one, and ψ_{−1} = 0 is the equation of (−1)^N·L. In type D there is one
more vector, which the sl2 fixes. Its component is −∂⁻¹ q_*,N−1 ψ_{N−1}, which gives L a tail.
"""

from fractions import Fraction
from math import prod
from typing import NamedTuple

from pvalg.differential.expression import Expression
from pvalg.differential.tower import prime_factors
from pvalg.interface.errors import InputError
from pvalg.interface.linear_algebra import Row, combination
from pvalg.interface.numbers import Rational, quotient
from pvalg.lie.matrices import Matrix
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.walgebras.construction import Construction


class ScalarOperator(NamedTuple):
    """L = Σ coefficients[k]·∂^(N−k) + factor·tail·∂⁻¹·tail."""

    coefficients: list[Expression[DifferentialAlgebra]]
    tail: Expression[DifferentialAlgebra]
    factor: Rational


def _image(matrix: Matrix, v: Row) -> Row:
    return combination((a * v[j], {i: 1}) for (i, j), a in matrix.entries.items() if j in v)


def string_basis(W: Construction) -> tuple[list[Row], list[Row]]:
    """The v_k, and the vector that the sl2 fixes if there is one."""
    g, coxeter = W.g, W.triple.depth // 2 + 1
    if set(W.triple.diagram) != {2}:
        raise InputError(f"a scalar Lax operator needs the principal orbit, and not {W.orbit.label}")
    e, f = g.matrix(W.triple.e), g.matrix(W.triple.f)
    units: list[Row] = [{k: 1} for k in range(1, g.size + 1)]

    def string(x: Matrix, v: Row) -> list[Row]:
        return [v, *string(x, _image(x, v))] if v else []

    vectors = string(f, max((string(e, unit) for unit in units), key=len)[-1])
    if len(vectors) - coxeter not in (0, 1) or g.size - len(vectors) > len(vectors) - coxeter:
        raise InputError(
            f"the matrices of {W.lie_algebra.name} give no scalar Lax operator: those of the types A, B, C, D and G2 do"
        )
    images = [{(x is e, i): a for x in (e, f) for i, a in _image(x, unit).items()} for unit in units]
    return vectors, [{k + 1: a for k, a in row.items()} for row in g.linear_algebra.kernel(images)]


def eliminate(W: Construction) -> ScalarOperator:
    V, (vectors, fixed) = W.algebra, string_basis(W)
    basis, N, lam = vectors + fixed, len(vectors), W.algebra("lam")
    q = [[V(0)] * len(basis) for _ in basis]
    for w, dual in zip(V.fields, map(W.g.matrix, W.bases.duals), strict=True):
        for column, image in enumerate(W.g.linear_algebra.preimages(basis, [_image(dual, v) for v in basis])):
            for row, a in image.items():
                q[row][column] += a * w
    psi = {N - 1: V(1)}
    for k in reversed(range(N)):
        psi[k - 1] = -(lam * psi[k] + psi[k].derivative() + sum(q[k][m] * psi[m] for m in range(k + 1, N)))
    coefficients = [(-1) ** N * psi[-1].coefficient("lam", N - k) for k in range(N + 1)]
    if not fixed or not q[N][N - 1]:
        return ScalarOperator(coefficients, V(0), 0)
    # The tail is (−1)^N q_0* ∂⁻¹ q_*,N−1, and its two factors are proportional. A square goes into them.
    left, right = (linear_part(W, p) for p in (q[0][N], q[N][N - 1]))
    ratio, root = quotient((-1) ** N * left[min(left)], right[min(left)]), Fraction(1 if right[min(right)] > 0 else -1)
    root *= prod(Fraction(prime) ** (exponent // 2) for prime, exponent in prime_factors(ratio).items())
    return ScalarOperator(coefficients, root * q[N][N - 1], quotient(ratio, root**2))


def linear_part(W: Construction, p: Expression[DifferentialAlgebra]) -> Row:
    """The coefficient of each w_j, where p is homogeneous."""
    numbers = (W.tower.number(W.scope.read(p.partial(w))) for w in W.algebra.fields)
    return {j: a for j, a in enumerate(numbers) if a}
