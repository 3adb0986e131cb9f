"""Lie types as plain exact data. The core builds the algebra from the data, and checks the axioms as it does."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pvalg.interface.errors import InputError, PluginError

MAX_RANK = 63


@dataclass(frozen=True, eq=False)
class LieType:
    """A split simple Lie algebra of matrices, given in exactly one of three ways.

    A matrix is a list of rows, or a dict {(row, column): entry} counted from 1 together with `matrix_size`.
    """

    name: str
    cartan_matrix: Sequence[Sequence[int]] | None = None
    """Entry [i][j] is α_j(h_i). The matrices are those of the irreducible module with `highest_weight`."""
    highest_weight: Sequence[int] | None = None
    """In fundamental weights; by default the highest root, which gives the adjoint representation."""
    generators: Sequence[tuple[Any, Any]] | None = None
    """The Chevalley generators, as pairs (e_i, f_i). Each e_i is rescaled so that [[e_i, f_i], e_i] = 2e_i."""
    basis: Sequence[Any] | None = None
    """Matrices that span the algebra. The diagonal matrices in their span must be a Cartan subalgebra."""
    matrix_size: int | None = None
    signs: Sequence[int] | None = None
    """The diagonal of S, where the algebra is fixed by σ(A) = −S·A^at·S."""
    aliases: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not spelling(self.name):
            raise PluginError(f"a Lie type needs a name such as 'F4', not {self.name!r}")
        if sum(data is not None for data in (self.cartan_matrix, self.generators, self.basis)) != 1:
            raise PluginError(f"Lie type {self.name}: give exactly one of cartan_matrix, generators and basis")

    def claims(self, name: str) -> bool:
        return spelling(name) in {spelling(own) for own in (self.name, *self.aliases)}

    def resolve(self, name: str) -> LieType:
        return self

    def describe(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class LieSeries:
    """One Lie type for each rank from `min_rank` on, named by `name` followed by the rank."""

    name: str
    build: Callable[[int], LieType]
    min_rank: int = 1
    matrix_names: Sequence[str] = ()
    """Names that are followed by the size of the matrices instead, as in so7."""
    matrix_size: tuple[int, int] = (1, 0)
    """(a, b), where the matrices of rank n have size a·n + b."""

    def claims(self, name: str) -> bool:
        return self._rank(name) is not None

    def resolve(self, name: str) -> LieType:
        rank = self._rank(name)
        if rank is None or not self.min_rank <= rank <= MAX_RANK:
            raise InputError(f"the rank of {name} is out of range: this series is {self.describe()}")
        return self.build(rank)

    def describe(self) -> str:
        a, b = self.matrix_size
        sizes = "".join(f" ({n}{a * self.min_rank + b} to {n}{a * MAX_RANK + b})" for n in self.matrix_names[:1])
        return f"{self.name}{self.min_rank} to {self.name}{MAX_RANK}{sizes}"

    def _rank(self, name: str) -> int | None:
        match = re.fullmatch(r"(.*?)(\d{1,9})", spelling(name))
        if match and match[1] == spelling(self.name):
            return int(match[2])
        if match and match[1] in self.matrix_names:
            rank, rest = divmod(int(match[2]) - self.matrix_size[1], self.matrix_size[0])
            return None if rest else rank
        return None


def spelling(name: str) -> str:
    """What is left of a type's name without case, spaces, underscores and brackets."""
    return re.sub(r"[\s_(){}]", "", name).lower()


def cartan_matrix(letter: str, rank: int) -> list[list[int]]:
    """The Cartan matrix with entries α_j(h_i), nodes in Bourbaki's order.

    >>> cartan_matrix("G", 2)
    [[2, -3], [-1, 2]]
    """
    if letter not in simple_types(rank):
        raise InputError(f"{letter}{rank} is not a simple Lie algebra: use A1.., B2.., C2.., D3.., E6 to E8, F4 or G2")
    edges = [(i, i + 1) for i in range(rank - 1)]
    if letter == "D":
        edges[-1] = (rank - 3, rank - 1)
    if letter == "E":
        edges[:2] = [(0, 2), (1, 3)]
    matrix = [[2 * (i == j) for j in range(rank)] for i in range(rank)]
    for i, j in edges:
        matrix[i][j] = matrix[j][i] = -1
    multiple_edge = {"B": (-1, -2, 2), "C": (-2, -1, 2), "F": (2, 1, 2), "G": (0, 1, 3)}
    if letter in multiple_edge:
        short, long, multiplicity = multiple_edge[letter]
        matrix[short][long] = -multiplicity
    return matrix


def simple_types(rank: int) -> list[str]:
    """The letters of the simple Lie algebras of this rank."""
    exists = rank >= 1, rank >= 2, rank >= 2, rank >= 3, rank in (6, 7, 8), rank == 4, rank == 2
    return [letter for letter, present in zip("ABCDEFG", exists, strict=True) if present]
