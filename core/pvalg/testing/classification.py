"""What the classification says of each simple Lie algebra, with nothing taken from the code that builds them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod
from operator import mul
from typing import TypeAlias

Cartan: TypeAlias = Sequence[Sequence[int]]

_EXCEPTIONAL = {
    ("G", 2): ([2, 6], 5),
    ("F", 4): ([2, 6, 8, 12], 16),
    ("E", 6): ([2, 5, 6, 8, 9, 12], 21),
    ("E", 7): ([2, 6, 8, 10, 12, 14, 18], 45),
    ("E", 8): ([2, 8, 12, 14, 18, 20, 24, 30], 70),
}
"""The degrees of the basic invariants, and the number of nilpotent orbits."""
_ISOMORPHIC = {("B", 1): ("A", 1), ("C", 1): ("A", 1), ("C", 2): ("B", 2), ("D", 3): ("A", 3)}


def type_named(name: str) -> tuple[str, int] | None:
    """The letter and rank that a standard name such as b3 or so7 stands for, up to isomorphism."""
    if not (match := re.fullmatch(r"([a-g]|sl|so|sp)([0-9]+)", name)):
        return None
    n = int(match[2])
    found = {"sl": ("A", n - 1), "so": ("DB"[n % 2], n // 2), "sp": ("C", n // 2)}.get(match[1], (match[1].upper(), n))
    return _ISOMORPHIC.get(found, found)


def _positive_coroots(cartan: Cartan) -> list[tuple[int, ...]]:
    """In the basis h_i: the images of the h_i under the Weyl group that have no negative coefficient."""
    found = [tuple(int(i == j) for j in range(len(cartan))) for i in range(len(cartan))]
    known = set(found)
    for h in found:
        for i, alpha in enumerate(zip(*cartan, strict=True)):
            reflected = (*h[:i], h[i] - sum(map(mul, h, alpha)), *h[i + 1 :])
            if reflected[i] >= 0 and reflected not in known:
                known.add(reflected)
                found.append(reflected)
    return found


def type_of(cartan: Cartan) -> tuple[str, int]:
    """The letter and rank of a Cartan matrix in any order of the nodes, up to isomorphism."""
    rank, count = len(cartan), len(_positive_coroots(cartan))
    if (short := next((row for row in cartan if -2 in row), None)) and count == rank**2:
        return "B" if sum(map(bool, short)) == 2 else "C", rank  # in type B the short simple root is an end
    candidates = [("A", rank), *(key for key in _EXCEPTIONAL if key[1] == rank), ("D", rank)]
    return next(key for key in candidates if sum(degrees(*key)) - rank == count)


def weyl_dimension(cartan: Cartan, labels: Sequence[int]) -> Fraction | int:
    """Π (λ + ρ)(h)/ρ(h) over the positive coroots h: the dimension of the module with highest weight λ."""
    return prod(Fraction(sum(map(mul, labels, h)) + sum(h), sum(h)) for h in _positive_coroots(cartan))


def degrees(letter: str, rank: int) -> list[int]:
    """Those of the basic invariants, which are the weights of the principal W-algebra."""
    even = list(range(2, 2 * rank + 1, 2))
    classical = {"A": list(range(2, rank + 2)), "B": even, "C": even, "D": sorted([*even[:-1], rank])}
    return classical[letter] if letter in classical else _EXCEPTIONAL[letter, rank][0]


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for part in range(1, min(total, largest) + 1):
        yield from ((part, *rest) for rest in _partitions(total - part, part))


def orbit_count(letter: str, rank: int) -> int:
    """The number of nilpotent orbits. Classical ones are Jordan types, and a very even one in type D counts twice."""
    if letter not in "ABCD":
        return _EXCEPTIONAL[letter, rank][1]
    size = {"A": rank + 1, "B": 2 * rank + 1}.get(letter, 2 * rank)
    paired = {"A": None, "C": 1}.get(letter, 0)
    return sum(
        1 + (letter == "D" and not any(part % 2 for part in parts))
        for parts in _partitions(size, size)
        if not any(part % 2 == paired and times % 2 for part, times in Counter(parts).items())
    )
