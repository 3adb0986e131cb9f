"""Undetermined coefficients: lists of differential monomials, and the combination of them that solves a problem."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from pvalg.differential.identities import coordinates
from pvalg.differential.simplification import simplify
from pvalg.differential.symbols import Kind, Polynomial, Symbol
from pvalg.differential.tower import Tower
from pvalg.interface.errors import LimitError
from pvalg.interface.linear_algebra import Row
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, monomial_product

MAX_MONOMIALS = 200_000


def is_polynomial(tower: Tower, p: Polynomial) -> bool:
    """Whether p is a polynomial in λ and the jets, with constant coefficients."""
    variables = tower.ring.variables(simplify(tower, p))
    return all(tower.kind(v) is Kind.JET or tower.is_constant(v) for v in variables)


def bidegree(tower: Tower, monomial: Monomial) -> tuple[int, int]:
    """The degree in the jets, and the number of derivatives in all."""
    jets = [(tower.symbols[v], e) for v, e in monomial if tower.kind(v) is Kind.JET]
    return sum(e for _, e in jets), sum(e * sum(jet.orders) for jet, e in jets)


def monomials(tower: Tower, degree: int, derivatives: int) -> list[Monomial]:
    """All monomials in the jets within these two bounds, in an order that depends only on the algebra."""
    declarations = tower.declarations
    orders = [n for n in product(range(derivatives + 1), repeat=declarations.dimension) if sum(n) <= derivatives]
    jets = [(sum(n), Symbol(Kind.JET, i, n)) for n in sorted(orders, key=sum) for i in range(len(declarations.fields))]

    def extend(monomial: Monomial, start: int, factors: int, spare: int) -> Iterator[Monomial]:
        yield monomial
        for k in range(start, len(jets) if factors else 0):
            if jets[k][0] > spare:
                return
            longer = monomial_product(monomial, [(tower.variable(jets[k][1]), 1)])
            yield from extend(longer, k, factors - 1, spare - jets[k][0])

    found = list(islice(extend((), 0, degree, derivatives), MAX_MONOMIALS + 1))
    if len(found) > MAX_MONOMIALS:
        raise LimitError(f"the search needs more than {MAX_MONOMIALS:,} monomials")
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
