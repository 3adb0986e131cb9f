"""Gröbner bases for the few small relations that users put on parameters.

A polynomial is a dict from exponent tuples to rationals, and the order is Python's order of tuples.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from pvalg.interface.errors import LimitError
from pvalg.interface.linear_algebra import combination
from pvalg.interface.numbers import Rational, quotient

Exponents: TypeAlias = tuple[int, ...]
Small: TypeAlias = dict[Exponents, Rational]

_MAX_BASIS = 200


def _with_leader(p: Small, leader: Exponents) -> Small:
    """The monic multiple of p that has this leading monomial."""
    own = max(p)
    return {tuple(a + b - c for a, b, c in zip(m, leader, own, strict=True)): quotient(k, p[own]) for m, k in p.items()}


def remainder(p: Small, basis: Sequence[Small]) -> Small:
    p, rest = dict(p), {}
    while p:
        top = max(p)
        divisor = next((g for g in basis if all(a <= b for a, b in zip(max(g), top, strict=True))), None)
        if divisor:
            p = combination([(1, p), (-p[top], _with_leader(divisor, top))])
        else:
            rest[top] = p.pop(top)
    return rest


def groebner_basis(generators: Iterable[Small]) -> list[Small]:
    """Buchberger's algorithm."""
    basis: list[Small] = []
    waiting = list(generators)
    while waiting:
        waiting.sort(key=lambda p: -max(map(sum, p), default=0))
        if new := remainder(waiting.pop(), basis):
            for old in basis:
                if any(map(min, max(old), max(new))):
                    common = tuple(map(max, max(old), max(new)))
                    waiting.append(combination([(1, _with_leader(old, common)), (-1, _with_leader(new, common))]))
            basis.append(new)
            if len(basis) > _MAX_BASIS:
                raise LimitError(f"the relations need a Gröbner basis of more than {_MAX_BASIS} elements")
    return basis


def annihilated(generators: Sequence[Small], basis: Sequence[Small]) -> bool:
    """Whether something non-zero modulo the basis kills all the generators: I : J^∞ ≠ I, by Rabinowitsch's trick."""
    extra, size = len(generators), len(max(basis[0]))
    lifted = [{(0,) * extra + m: c for m, c in g.items()} for g in basis]
    trick: Small = {(0,) * (extra + size): -1}
    for k, generator in enumerate(generators):
        trick |= {tuple(int(i == k) for i in range(extra)) + m: c for m, c in generator.items()}
    saturation = [g for g in groebner_basis([*lifted, trick]) if not any(max(g)[:extra])]
    return any(remainder(g, lifted) for g in saturation)
