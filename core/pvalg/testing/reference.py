"""Polynomials and matrices on plain dicts, each operation by its definition. The suites compare plugins with this."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import TypeAlias, TypeVar

from pvalg.interface.linear_algebra import Row
from pvalg.interface.numbers import Rational
from pvalg.interface.packed import Monomial

Key = TypeVar("Key", bound=Hashable)
Terms: TypeAlias = dict[Monomial, Rational]
Entries: TypeAlias = dict[tuple[int, int], Rational]


def gathered(terms: Iterable[tuple[Key, Rational]]) -> dict[Key, Rational]:
    """The non-zero sums of the numbers with equal keys."""
    total: dict[Key, Rational] = {}
    for key, c in terms:
        total[key] = total[key] + c if key in total else c
    return {key: c for key, c in total.items() if c}


def combination(terms: Iterable[tuple[Rational, Mapping[Key, Rational]]]) -> dict[Key, Rational]:
    """Σ c·v, for polynomials, rows or matrices v."""
    return gathered((key, c * a) for c, vector in terms for key, a in vector.items())


def monomial(*factors: tuple[int, int]) -> Monomial:
    """Π variable^exponent."""
    return tuple((v, int(e)) for v, e in sorted(gathered(factors).items()))


def variable(v: int, c: Rational = 1) -> Terms:
    """c times a variable."""
    return {((v, 1),): c}


def product(p: Terms, q: Terms) -> Terms:
    """p·q."""
    return gathered((monomial(*m, *n), a * b) for m, a in p.items() for n, b in q.items())


def power(p: Terms, n: int) -> Terms:
    """p^n."""
    if len(p) == 1:
        return {monomial(*((v, e * n) for v, e in m)): c**n for m, c in p.items()}
    result: Terms = {(): 1}
    for _ in range(n):
        result = product(result, p)
    return result


def partial(p: Terms, v: int) -> Terms:
    """∂p/∂v."""
    return {monomial(*m, (v, -1)): c * e for m, c in p.items() for u, e in m if u == v}


def derivation(p: Terms, images: Mapping[int, Terms]) -> Terms:
    """Σ images[v]·∂p/∂v."""
    return combination((1, product(image, partial(p, v))) for v, image in images.items())


def substitution(p: Terms, images: Mapping[int, Terms]) -> Terms:
    """p at the images of some of its variables."""

    def image(m: Monomial) -> Terms:
        result: Terms = {(): 1}
        for v, e in m:
            result = product(result, power(images.get(v, variable(v)), e))
        return result

    return combination((c, image(m)) for m, c in p.items())


def collected(p: Terms, variables: Collection[int]) -> dict[Monomial, Terms]:
    """The coefficients of p as a polynomial in these variables."""
    groups: dict[Monomial, Terms] = defaultdict(dict)
    for m, c in p.items():
        groups[tuple(f for f in m if f[0] in variables)][tuple(f for f in m if f[0] not in variables)] = c
    return dict(groups)


def residue(p: Terms, values: Sequence[int], prime: int) -> int:
    """p at the values, modulo the prime."""
    coefficients = {m: c.numerator * pow(c.denominator, -1, prime) for m, c in p.items()}
    return sum(c * prod(pow(values[v], e, prime) for v, e in m) for m, c in coefficients.items()) % prime


def span(coefficients: Row, rows: Sequence[Row]) -> Row:
    """Σ coefficients[k]·rows[k]."""
    return combination((c, rows[k]) for k, c in coefficients.items())


def echelon_form(rows: Iterable[Row]) -> list[Row]:
    """The non-zero rows of the reduced row echelon form, by Gauss and Jordan."""
    pivots: dict[int, Row] = {}
    for row in rows:
        if rest := combination([(1, row), *((-row[j], pivots[j]) for j in row if j in pivots)]):
            j = min(rest)
            rest = combination([(1 / Fraction(rest[j]), rest)])
            pivots = {k: combination([(1, old), (-old[j], rest)]) if j in old else old for k, old in pivots.items()}
            pivots[j] = rest
    return [pivots[j] for j in sorted(pivots)]


def dependencies(vectors: Sequence[Mapping[Key, Rational]]) -> dict[int, Row]:
    """Each vector that depends on earlier ones, as a combination of the independent ones before it."""
    rows: dict[Key, Row] = defaultdict(dict)
    for k, vector in enumerate(vectors):
        for key, entry in vector.items():
            rows[key][k] = entry
    pivots = {min(row): row for row in echelon_form(rows.values())}
    return {k: {j: row[k] for j, row in pivots.items() if k in row} for k in range(len(vectors)) if k not in pivots}


def matrix_product(a: Mapping[tuple[int, int], Rational], b: Mapping[tuple[int, int], Rational]) -> Entries:
    """ab."""
    rows: dict[int, Row] = defaultdict(dict)
    for (k, j), y in b.items():
        rows[k][j] = y
    return gathered(((i, j), x * y) for (i, k), x in a.items() for j, y in rows[k].items())


def commutator(a: Mapping[tuple[int, int], Rational], b: Mapping[tuple[int, int], Rational]) -> Entries:
    """ab − ba."""
    return combination([(1, matrix_product(a, b)), (-1, matrix_product(b, a))])


def trace_form(a: Mapping[tuple[int, int], Rational], b: Mapping[tuple[int, int], Rational]) -> Rational:
    """tr(ab)."""
    return sum(x * b.get((j, i), 0) for (i, j), x in a.items())
