"""Undetermined coefficients: lists of differential monomials, and the combination of them that solves a problem."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, islice, product
from math import comb

from pvalg.differential.deciding import coordinates, require_unit
from pvalg.differential.tower import Kind, Symbol, Tower, reciprocal, simplify
from pvalg.differential.tower import product as product_of
from pvalg.interface import limits
from pvalg.interface.errors import InputError, UndecidedError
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


def relation_degree(tower: Tower) -> int:
    """Σ (degree − 1) over the relations: if they have finitely many solutions, no reduced monomial is higher."""
    degrees = (
        max((sum(e for _, e in m) for m, _ in tower.ring.terms(p)), default=1) for p in tower.relations.polynomials
    )
    return sum(degree - 1 for degree in degrees)


def _is_unit(tower: Tower, p: Polynomial) -> bool:
    try:
        require_unit(tower, p, "division by")
    except (InputError, UndecidedError):
        return False
    return True


def solve_over_constants(
    tower: Tower, images: Sequence[Sequence[Polynomial]], target: Sequence[Polynomial]
) -> dict[int, Polynomial] | None:
    """Constants x with Σ x[k]·images[k] = target.

    Under relations the constants are no field. So only units divide, and the parameters of the relations multiply.
    """
    ring, related = tower.ring, sorted(tower.relations.variables)
    below = constant_factors(tower, [p for image in images for p in image])
    divisors = [ring.constant(1), *(reciprocal(tower, p) for p in below if _is_unit(tower, p))]
    multipliers = [
        tower.monomial(Counter(variables).items())
        for degree in range(relation_degree(tower) + 1)
        for variables in combinations_with_replacement(related, degree)
    ]
    products = (
        simplify(tower, product_of(tower, list(p)))
        for p in product(constant_factors(tower, target), divisors, multipliers)
    )
    factors = list({tower.freeze(p): p for p in products if not ring.is_zero(p)}.values())
    solution = solve(tower, [[ring.multiply(c, p) for p in image] for image in images for c in factors], target)
    if solution is None:
        return None
    terms = defaultdict(list)
    for position, c in solution.items():
        terms[position // len(factors)].append((c, factors[position % len(factors)]))
    return {k: ring.linear_combination(group) for k, group in terms.items()}
