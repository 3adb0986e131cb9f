"""Nilpotent orbits of the classical algebras, by the Jordan type in the standard representation."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from pvalg.interface.errors import InputError
from pvalg.lie.roots import Diagram, Root, RootSystem


class Partition(NamedTuple):
    parts: tuple[int, ...]
    numeral: str = ""
    """I or II, for the two orbits of a very even partition in type D. I has its label 2 on the last node."""

    def __str__(self) -> str:
        return ",".join(map(str, self.parts)) + (f":{self.numeral}" if self.numeral else "")


def standard_dimension(roots: RootSystem) -> int:
    return {"A": roots.rank + 1, "B": 2 * roots.rank + 1}.get(roots.letter, 2 * roots.rank)


def _must_pair(roots: RootSystem, part: int) -> bool:
    return roots.letter != "A" and part % 2 == (roots.letter == "C")


def _is_very_even(roots: RootSystem, parts: tuple[int, ...]) -> bool:
    return roots.letter == "D" and not any(part % 2 for part in parts)


def checked(roots: RootSystem, parts: list[int], numeral: str = "") -> Partition:
    partition, size = Partition(tuple(sorted(parts, reverse=True)), numeral), standard_dimension(roots)
    invalid = f"{str(partition)[:80]} is not a partition for {roots.letter}{roots.rank}"
    if sum(parts) != size or min(parts) < 1:
        raise InputError(f"{invalid}: the parts must be positive and add up to {size}")
    if any(_must_pair(roots, part) and times % 2 for part, times in Counter(parts).items()):
        raise InputError(
            f"{invalid}: each {'odd' if roots.letter == 'C' else 'even'} part must occur an even number of times"
        )
    if _is_very_even(roots, partition.parts) and not numeral:
        raise InputError(f"{partition} is very even, so it has two orbits: choose {partition}:I or {partition}:II")
    if numeral and not _is_very_even(roots, partition.parts):
        raise InputError(f"{invalid}: only a very even partition in type D takes :I or :II")
    return partition


def partitions(roots: RootSystem) -> Iterator[Partition]:
    def below(total: int, largest: int) -> Iterator[tuple[int, ...]]:
        if not total:
            yield ()
        for part in range(min(total, largest), 0, -1):
            block = (part,) * (1 + _must_pair(roots, part))
            if sum(block) <= total:
                yield from (block + rest for rest in below(total - sum(block), part))

    for parts in below(size := standard_dimension(roots), size):
        yield from (Partition(parts, numeral) for numeral in (("I", "II") if _is_very_even(roots, parts) else ("",)))


def named(roots: RootSystem, name: str) -> Partition:
    size, kind = standard_dimension(roots), "ABCD".index(roots.letter)
    parts = {
        "principal": [size - (roots.letter == "D")],
        "subregular": ([size - 1], [size - 2], [size - 2, 2], [size - 3, 3])[kind],
        "minimal": [2, 2] if roots.letter in "BD" else [2],
        "zero": [],
    }[name]
    return checked(roots, parts + [1] * (size - sum(parts)))


def _chains(roots: RootSystem, parts: tuple[int, ...]) -> tuple[list[int], list[dict[int, int]]]:
    """The values ε_k(h), and independent roots Σ c_k ε_k whose vectors add up to an element of this Jordan type."""
    values: list[int] = []
    links: list[dict[int, int]] = []

    def chain(part: int, length: int) -> int:
        """Add the first coordinates of a Jordan block, and return the last one."""
        new = range(len(values), len(values) + length)
        values.extend(range(part - 1, part - 1 - 2 * length, -2))
        links.extend({a: 1, b: -1} for a, b in pairwise(new))
        return len(values) - 1

    single = []
    for part, times in Counter(parts).items():
        for _ in range(times if roots.letter == "A" else times // 2):
            chain(part, part)
        single += [part] * (times % 2 * (roots.letter != "A"))
    while single:
        part = single.pop(0)
        end = chain(part, part // 2)
        if roots.letter == "C" or not single:
            links += [{end: 2 if roots.letter == "C" else 1}] * (part > 1)
        else:
            # Two odd blocks share a plane of weight zero.
            middle, other = chain(1, 1), single.pop(0)
            links += [{end: 1, middle: -1}, {end: 1, middle: 1}]
            if other > 1:
                last = chain(other, other // 2)
                links.append({last: 1, middle: -1})
    return values, links


def representative(roots: RootSystem, partition: Partition) -> tuple[Diagram, list[Root]]:
    """The weighted diagram, and the positive roots of a representative."""
    letter, (values, links) = roots.letter, _chains(roots, partition.parts)
    signs = [-1 if value < 0 and letter != "A" else 1 for value in values]
    order = sorted(range(len(values)), key=lambda k: -signs[k] * values[k])
    if partition.numeral == "II":
        signs[order[-1]] *= -1
    h = [signs[k] * values[k] for k in order]
    last = {"A": [], "B": [h[-1]], "C": [2 * h[-1]], "D": [sum(h[-2:])]}[letter]

    def in_simple_roots(link: dict[int, int]) -> Root:
        sums = list(accumulate(signs[k] * link.get(k, 0) for k in order))
        if letter in "CD":
            sums[-1] //= 2
        if letter == "D":
            sums[-2] -= sums[-1]
        return tuple(sums[: roots.rank])

    return (*(a - b for a, b in pairwise(h)), *last), [in_simple_roots(link) for link in links]


def from_diagram(roots: RootSystem, diagram: Diagram) -> Partition | None:
    letter, n = roots.letter, roots.rank
    if letter == "A":
        steps = [0, *accumulate(reversed(diagram))]
        values = [step - sum(steps) // (n + 1) for step in steps]
    else:
        lowest = {"B": diagram[-1], "C": diagram[-1] // 2, "D": (diagram[-1] - diagram[-2]) // 2}[letter]
        half = list(accumulate(reversed(diagram[:-1]), initial=lowest))
        values = [*half, *(-value for value in half), *[0] * (letter == "B")]
    parts = jordan_type(values)
    try:
        partition = checked(roots, parts, ("I" if diagram[-1] else "II") * _is_very_even(roots, tuple(parts)))
    except InputError:
        return None
    return partition if representative(roots, partition)[0] == diagram else None


def jordan_type(eigenvalues: list[int]) -> list[int]:
    """The dimensions of the irreducible sl2-modules in one where h has these eigenvalues, largest first."""
    times = Counter(eigenvalues)
    return [k + 1 for k in sorted(times, reverse=True) if k >= 0 for _ in range(times[k] - times[k + 2])]
