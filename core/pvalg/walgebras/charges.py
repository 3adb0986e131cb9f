"""A grading of the generators that the brackets keep, besides their weight.

An element exp(2πi·t) of the torus that fixes f is a symmetry of the W-algebra. It multiplies a root vector by
exp(2πi·α(t)), so with t of finite order N, each q_j has a charge N·α(t) modulo N. The t with α(t) an integer on
the roots of f make up a torus of the centralizer and a finite group, and both thin the monomials out.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from random import Random

from pvalg.interface.linear_algebra import Row, combination
from pvalg.lie.triples import AdaptedBases

_TORUS_ORDERS = (1, 17, 61, 127)
"""The order of t in a torus of each rank, and in larger ones. Monomials of two charges that agree modulo N only share a vector."""
_TRIALS = 12


def charges(bases: AdaptedBases) -> tuple[list[int], int]:
    """The charge of each generator, and N. The choice of t changes the speed and nothing else."""
    g, triple = bases.triple.g, bases.triple
    fixed = [g.weights[k] for k in (*triple.f, *triple.e)]
    for first, *others in bases.q:
        fixed += [tuple(a - b for a, b in zip(g.weights[first], g.weights[k], strict=True)) for k in others]
    fixed = list(dict.fromkeys(fixed))
    rows = [{i: c for i, c in enumerate(root) if c} for root in fixed]
    chosen = [fixed[k] for k in g.linear_algebra.independent(rows)]
    columns: list[Row] = [{k: root[i] for k, root in enumerate(chosen) if root[i]} for i in range(g.roots.rank)]
    torus = g.linear_algebra.kernel(columns)
    finite = g.linear_algebra.preimages(columns, [{k: 1} for k in range(len(chosen))])
    order, random = _TORUS_ORDERS[min(len(torus), len(_TORUS_ORDERS) - 1)], Random(0)
    roots = [g.weights[min(q)] for q in bases.q]

    def candidates() -> Iterator[tuple[list[int], int]]:
        yield [0] * len(roots), 1
        for _ in range(_TRIALS):
            t = combination([*((random.randrange(60), x) for x in finite), *((Fraction(random.randrange(order), order), x) for x in torus)])
            modulus = lcm(*(c.denominator for c in t.values()))
            whole = {i: int(c * modulus) for i, c in t.items()}
            if not any(sum(c * root[i] for i, c in whole.items()) % modulus for root in fixed):
                yield [sum(c * root[i] for i, c in whole.items()) % modulus for root in roots], modulus

    def spread(found: tuple[list[int], int]) -> tuple[int, int]:
        """The number of charges of products of three generators."""
        values, modulus = set(found[0]), found[1]
        pairs = {(a + b) % modulus for a in values for b in values}
        return len({(a + b) % modulus for a in pairs for b in values}), -modulus

    return max(candidates(), key=spread)
