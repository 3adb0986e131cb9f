"""The differential monomials within a bound on the degree and one on the number of derivatives."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, islice, product
from math import comb

from pvalg.differential.tower import Kind, Symbol, Tower, simplify
from pvalg.interface import limits
from pvalg.interface.ring import Monomial, Polynomial, monomial_product

MAX_MONOMIALS = 200_000


def is_polynomial(tower: Tower, p: Polynomial) -> bool:
    """Whether p is a polynomial in λ and the jets, with constant coefficients."""
    variables = tower.ring.variables(simplify(tower, p))
    return all(tower.kind(v) is Kind.JET or tower.is_constant(v) for v in variables)


def bidegree(tower: Tower, monomial: Monomial) -> tuple[int, int]:
    """The degree in the jets, and the number of derivatives in all; on a lattice, the largest shift."""
    jets = [(tower.symbols[v], e) for v, e in monomial if tower.kind(v) is Kind.JET]
    degree = sum(e for _, e in jets)
    if tower.declarations.is_lattice:
        return degree, max((abs(jet.orders[0]) for jet, _ in jets), default=0)
    return degree, sum(e * sum(jet.orders) for jet, e in jets)


def monomials(
    tower: Tower, degree: int, derivatives: int, wanted: Callable[[Sequence[int], int], bool] = lambda fields, n: True
) -> list[Monomial]:
    """The monomials in the jets within these two bounds, simplest first.

    `wanted` is asked about the list of a monomial's fields, with repeats, and its number of derivatives.
    On a lattice the jets are those of the sites from 0 to `derivatives`, and none counts as a derivative.
    """
    dimension, count = tower.declarations.dimension, len(tower.declarations.fields)
    limits.check(comb(count + degree, degree), MAX_MONOMIALS, "the number of monomials to search")
    orders = sorted((n for n in product(range(derivatives + 1), repeat=dimension) if sum(n) <= derivatives), key=sum)

    def distribute(fields: Sequence[int], total: int, lowest: int) -> Iterator[Monomial]:
        if not fields:
            yield from [()] * (total == 0)
            return
        same = fields.count(fields[0])
        for k in range(lowest, len(orders)):
            if same * sum(orders[k]) > total:
                return
            for rest in distribute(fields[1:], total - sum(orders[k]), k if same > 1 else 0):
                yield monomial_product(rest, [(tower.variable(Symbol(Kind.JET, fields[0], orders[k])), 1)])

    shapes = (fields for d in range(degree + 1) for fields in combinations_with_replacement(range(count), d))
    is_lattice = tower.declarations.is_lattice
    everything = (
        monomial
        for fields in shapes
        for total in range(derivatives * (len(fields) if is_lattice else 1) + 1)
        if wanted(fields, 0 if is_lattice else total)
        for monomial in distribute(fields, total, 0)
    )
    non_zero = (m for m in everything if not any(e > 1 and v in tower.odd for v, e in m))
    found = list(islice(non_zero, MAX_MONOMIALS + 1))
    limits.check(len(found), MAX_MONOMIALS, "the number of monomials to search")
    return found
