"""Plain ways to what pvalg computes. Each prints its number of terms, and the seconds spent on the polynomials alone.

    baselines.py chains|plain TYPE    the principal brackets, from only the matrices of pvalg's bases
    baselines.py kdv N                the first N flows of KdV

The Lie data, here from dense matrices, is not counted.
"""

import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from math import comb, factorial
from time import perf_counter
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

import pvalg

Index = tuple[int, int]


class LieData:
    """F(a, b) = w([a, b]^♯) + z(s|[a, b]) − (a|b)(λ + ∂), for a = q_j^n and b = q^k_m or q_k."""

    def __init__(self, lie_type: str) -> None:
        W = pvalg.WAlgebra(lie_type)
        self.deltas = [int(weight) - 1 for weight in W.weights]
        self._upper: dict[Index, pvalg.Matrix] = {}
        self._lower: dict[Index, pvalg.Matrix] = {}
        for j, (q, dual, delta) in enumerate(zip(W.basis, W.dual_basis, self.deltas, strict=True)):
            self._lower[j, 2 * delta] = q
            for n in range(2 * delta + 1):
                self._upper[j, n] = q * Fraction((-1) ** n, factorial(n) ** 2 * comb(2 * delta, n))
                self._lower.setdefault((j, n), dual)
                q, dual = W.e.commutator(q), W.f.commutator(dual)
        assert isinstance(W.s, pvalg.Matrix)
        self.indices = sorted(((j, n) for j, n in self._lower if n < 2 * self.deltas[j]), key=self.level)
        self._positions = {index: k for k, index in enumerate(self._upper)}
        upper = _flattened([self._upper[index] for index in self._positions], transposed=True)

        def pairings(change: Callable[[pvalg.Matrix], pvalg.Matrix]) -> Any:
            return upper * _flattened([change(self._lower[index]) for index in self._positions]).transpose()

        self._tables = [pairings(lambda b, y=y: b.commutator(y)) for y in (*W.dual_basis, W.s)]  # type: ignore[misc]
        self._tables.append(pairings(lambda b: b))

    def level(self, index: Index) -> int:
        return self.deltas[index[0]] - index[1]

    def coefficients(self, a: Index, b: Index) -> list[Any]:
        """Those of w_1, ..., w_l, z, and −(λ + ∂)."""
        return [table[self._positions[a], self._positions[b]] for table in self._tables]


def _flattened(matrices: list[pvalg.Matrix], transposed: bool = False) -> Any:
    size = matrices[0].size
    result = fmpq_mat(len(matrices), size * size)
    for k, matrix in enumerate(matrices):
        for (i, j), a in matrix.entries.items():
            result[k, (j - 1) * size + i - 1 if transposed else (i - 1) * size + j - 1] = fmpq(
                a.numerator, a.denominator
            )
    return result


def chains(data: LieData) -> Iterator[int]:
    """The sum over all chains of Casati and Valeri's article, on SymPy's expressions."""
    import sympy

    x, lam, z = sympy.symbols("x lam z")
    variables = [*(sympy.Function(f"w{j}")(x) for j in range(len(data.deltas))), z]

    @cache
    def factor(a: Index, b: Index) -> tuple[Any, Any]:
        *linear, form = (sympy.Rational(int(c.p), int(c.q)) for c in data.coefficients(a, b))
        return sum(c * v for c, v in zip(linear, variables, strict=True)), form

    def apply(a: Index, b: Index, p: Any) -> Any:
        linear, form = factor(a, b)
        return sympy.expand(linear * p - (form * (lam * p + sympy.diff(p, x)) if form else 0))

    def extensions(last: Index, product: Any, j: int) -> Iterator[Any]:
        yield -apply((j, 0), last, product)
        for k, n in data.indices:
            if data.level(last) < data.level((k, n)) <= data.deltas[j] and any(factor((k, n + 1), last)):
                yield from extensions((k, n), apply((k, n + 1), last, product), j)

    for i, delta in enumerate(data.deltas):
        for j in range(i, len(data.deltas)):
            yield len(sympy.Add.make_args(sympy.Add(*extensions((i, 2 * delta), sympy.Integer(1), j))))


def plain(data: LieData) -> Iterator[int]:
    """The recurrence on FLINT's polynomials, with λ and z as variables."""
    top = 2 * data.deltas[-1] + 1
    orders = [top - delta for delta in data.deltas]
    context = fmpq_mpoly_ctx.get(("v", 2 + sum(orders)), "lex")
    lam, z, *jets = context.gens()
    firsts = [sum(orders[:j]) for j in range(len(orders))]
    variables, zero = [*(jets[first] for first in firsts), z], context.constant(0)

    def total(terms: list[Any]) -> Any:
        while len(terms) > 1:
            terms = [sum(terms[k : k + 2], zero) for k in range(0, len(terms), 2)]
        return terms[0] if terms else zero

    def apply(a: Index, values: dict[Index, Any]) -> Any:
        terms = []
        for b, p in values.items():
            *linear, form = data.coefficients(a, b)
            if any(linear):
                terms.append(sum((v * c for c, v in zip(linear, variables, strict=True) if c), zero) * p)
            if form:
                present = [k for k, degree in enumerate(p.degrees()[2:]) if degree > 0]
                terms.append(total([lam * p, *(p.derivative(k + 2) * jets[k + 1] for k in present)]) * -form)
        return total(terms)

    for i, delta in enumerate(data.deltas):
        values = {(i, 2 * delta): context.constant(1)}
        for j, n in data.indices:
            if data.level((j, n)) > -delta:
                values[j, n] = apply((j, n + 1), values)
        yield from (len(apply((j, 0), values)) for j in range(i, len(data.deltas)))


def kdv(flows: int) -> Iterator[int]:
    """Gelfand and Dickey's 2RR″ − R′² + 4(u − z)R² = −4z for the gradients R = Σ R_n z^−n. The flows are the R_n′."""
    context = fmpq_mpoly_ctx.get(("u", 2 * flows + 1), "lex")
    u, zero = context.gens(), context.constant(0)

    def derivative(p: Any) -> Any:
        return sum((p.derivative(k) * u[k + 1] for k, degree in enumerate(p.degrees()) if degree > 0), zero)

    R, first, second = [context.constant(1)], [zero], list[Any]()
    for n in range(flows):
        second.append(derivative(first[n]))
        known = (R[k] * (2 * second[n - k] + 4 * u[0] * R[n - k]) - first[k] * first[n - k] for k in range(n + 1))
        R.append(sum(known, zero) / 8 - sum((R[k] * R[n + 1 - k] for k in range(1, n + 1)), zero) / 2)
        first.append(derivative(R[-1]))
        yield len(first[-1])


if __name__ == "__main__":
    method, argument = sys.argv[1:]
    terms = kdv(int(argument)) if method == "kdv" else {"chains": chains, "plain": plain}[method](LieData(argument))
    start = perf_counter()
    count = sum(terms)
    print(f"total: {count} terms in {perf_counter() - start:.3f} s")
