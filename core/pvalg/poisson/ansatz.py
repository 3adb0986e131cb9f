"""Undetermined coefficients: lists of differential monomials, and the combination of them that solves a problem."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, islice, product
from math import comb

from pvalg.differential.deciding import coordinates
from pvalg.differential.tower import Kind, Symbol, Tower, simplify
from pvalg.interface import limits
from pvalg.interface.linear_algebra import Row
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial, monomial_product

MAX_MONOMIALS = 200_000


def is_polynomial(tower: Tower, p: Polynomial) -> bool:
    """Whether p is a polynomial in λ and the jets, with constant coefficients."""
    variables = tower.ring.variables(simplify(tower, p))
    return all(tower.kind(v) is Kind.JET or tower.is_constant(v) for v in variables)


def bidegree(tower: Tower, monomial: Monomial) -> tuple[int, int]:
    """The degree in the jets, and the number of derivatives in all."""
    jets = [(tower.symbols[v], e) for v, e in monomial if tower.kind(v) is Kind.JET]
    return sum(e for _, e in jets), sum(e * sum(jet.orders) for jet, e in jets)


def monomials(
    tower: Tower, degree: int, derivatives: int, wanted: Callable[[Sequence[int], int], bool] = lambda fields, n: True
) -> list[Monomial]:
    """The monomials in the jets within these two bounds, simplest first.

    `wanted` is asked about the list of a monomial's fields, with repeats, and its number of derivatives.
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
    everything = (
        m for fields in shapes for n in range(derivatives + 1) if wanted(fields, n) for m in distribute(fields, n, 0)
    )
    found = list(islice(everything, MAX_MONOMIALS + 1))
    limits.check(len(found), MAX_MONOMIALS, "the number of monomials to search")
    return found


def stacked(tower: Tower, columns: Sequence[Sequence[Polynomial]]) -> list[dict[tuple[int, Monomial], Rational]]:
    """Lists of functions as vectors with the same linear relations."""
    vectors: list[dict[tuple[int, Monomial], Rational]] = [{} for _ in columns]
    for row, entries in enumerate(zip(*columns, strict=True)):
        for vector, terms in zip(vectors, coordinates(tower, entries), strict=True):
            vector.update({(row, monomial): c for monomial, c in terms.items()})
    return vectors


def solve(tower: Tower, images: Sequence[Sequence[Polynomial]], target: Sequence[Polynomial]) -> Row | None:
    """Rational x with Σ x[k]·images[k] = target."""
    *vectors, wanted = stacked(tower, [*images, target])
    solutions = tower.linear_algebra.solve(vectors, [wanted])
    return solutions[0] if solutions else None


def constant_factors(tower: Tower, polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """The monomials in parameters and other constants that occur in the terms."""
    found = {
        tuple((v, e) for v, e in monomial if tower.is_constant(v) and tower.kind(v) is not Kind.LAMBDA)
        for p in polynomials
        for monomial, _ in tower.ring.terms(simplify(tower, p))
    }
    return [tower.monomial(monomial) for monomial in sorted(found, key=tower.freeze_monomial)]
