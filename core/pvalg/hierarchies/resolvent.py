"""The densities of a Drinfeld-Sokolov hierarchy, through the resolvent.

Let e^{ad U} take L = ∂ + Λ + Σ w_j q^j to ∂ + Λ + h, and let a be central in the kernel K of ad Λ. Then
R = e^{−ad U} a commutes with L, and (R|q^j) is the variational derivative of (a|h). So R is found from [L, R] = 0,
which is linear, and U is never needed. With z = 1 the loop algebra is g, graded modulo d + 1, and in degree k

    [Λ, R_{k+1}] + ∂R_k + Σ w_j [q^j, R_{k−δ(j)}] = 0.

The part of this in K gives that of R_k, by integration. The rest gives the part of R_{k+1} in the image of ad Λ.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import count
from typing import NamedTuple, TypeAlias

from pvalg.differential.calculus import integrate_by_parts, total_derivative
from pvalg.differential.tower import Tower
from pvalg.interface.linear_algebra import Row, combination
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Polynomial
from pvalg.lie.realization import Vector
from pvalg.lie.triples import AdaptedBases

_Component: TypeAlias = dict[int, Polynomial]
"""Coordinates in the basis of one piece."""
_Groups: TypeAlias = dict[int, dict[int | None, list[tuple[Rational, Polynomial]]]]


class _Piece(NamedTuple):
    basis: list[Vector]
    """That of the kernel of ad Λ, then that of its image."""
    kernel_size: int


class Resolvent:
    def __init__(self, tower: Tower, bases: AdaptedBases, s: Vector) -> None:
        self._tower, self._bases, self._g = tower, bases, bases.triple.g
        self.period = bases.triple.depth + 2
        self._cyclic = combination([(1, bases.triple.f), (1, s)])
        self._generators = [tower.variable(tower.declarations.field(j)) for j in range(len(bases.q))]
        spaces: dict[int, list[Vector]] = defaultdict(list)
        for degree, space in sorted(bases.triple.spaces.items()):
            spaces[degree % self.period] += space
        self._pieces = []
        for residue in range(self.period):
            kernel = self._g.kernel(self._cyclic, spaces[residue])
            images = [self._g.bracket(self._cyclic, x) for x in spaces[(residue + 2) % self.period]]
            image = [images[k] for k in self._g.linear_algebra.independent(images)]
            self._pieces.append(_Piece(kernel + image, len(kernel)))
        self._action, self._lift = cache(self._action_on), cache(self._lift_from)

    def _piece(self, degree: int) -> _Piece:
        return self._pieces[degree % self.period]

    def _action_on(self, j: int, residue: int) -> list[Row]:
        """The matrix of ad q^j."""
        images = [self._g.bracket(self._bases.duals[j], x) for x in self._piece(residue).basis]
        return self._g.linear_algebra.preimages(self._piece(residue + self._bases.degrees[j]).basis, images)

    def _lift_from(self, residue: int) -> dict[int, Row]:
        """The matrix of −(ad Λ)^{−1} on the image."""
        (low, low_kernel), (high, high_kernel) = self._piece(residue), self._piece(residue + 2)
        solutions = self._g.linear_algebra.preimages(
            [self._g.bracket(x, self._cyclic) for x in high[high_kernel:]], low[low_kernel:]
        )
        return {k: {high_kernel + i: c for i, c in row.items()} for k, row in enumerate(solutions, low_kernel)}

    def centre(self) -> list[tuple[int, Row]]:
        """A basis of the centre of K, as pairs (m, a) with a of degree −m, for m from 0 up to the period."""
        kernel = [x for basis, size in self._pieces for x in basis[:size]]
        found = []
        for m in range(self.period):
            basis, size = self._piece(-m)
            images = [
                {(k, i): c for k, y in enumerate(kernel) for i, c in self._g.bracket(x, y).items()}
                for x in basis[:size]
            ]
            found += [(m, a) for a in self._g.linear_algebra.kernel(images)]
        return found

    def _summed(self, groups: _Groups) -> _Component:
        sums = {k: self._tower.ring.combine(group) for k, group in groups.items()}
        return {k: p for k, p in sums.items() if not self._tower.ring.is_zero(p)}

    def _potential(self, components: Mapping[int, _Component], degree: int, wanted: range) -> _Groups:
        """Some coordinates of Σ w_j [q^j, R] in this degree."""
        groups: _Groups = defaultdict(lambda: defaultdict(list))
        for j, step in enumerate(self._bases.degrees):
            for i, p in components.get(degree - step, {}).items():
                for k, c in self._action(j, (degree - step) % self.period)[i].items():
                    if k in wanted:
                        groups[k][self._generators[j]].append((c, p))
        return groups

    def _kernel_part(self, components: Mapping[int, _Component], degree: int) -> _Component:
        """Solve ∂X + [currents, X] = −(the rest). Each round adds terms of higher degree, so the series ends."""
        ring, kernel = self._tower.ring, range(self._piece(degree).kernel_size)
        integrals, remainders = defaultdict(list), defaultdict(list)
        while right := self._summed(self._potential(components, degree, kernel)):
            new = {}
            for k, p in right.items():
                new[k], remainder = integrate_by_parts(self._tower, ring.scale(-1, p))
                integrals[k].append(new[k])
                remainders[k].append(remainder)
            components = {degree: new}
        if not all(ring.is_zero(ring.sum(parts)) for parts in remainders.values()):
            raise AssertionError("the resolvent's equation has no solution, against the theorem")
        return {k: ring.sum(parts) for k, parts in integrals.items()}

    def _image_part(self, components: Mapping[int, _Component], degree: int) -> _Component:
        """That of R in this degree, from the equation one step below."""
        below, (basis, size) = degree - 2, self._piece(degree - 2)
        groups = self._potential(components, below, range(size, len(basis)))
        for k, p in components.get(below, {}).items():
            if k >= size:
                groups[k][None].append((1, total_derivative(self._tower, p)))
        lifted: _Groups = defaultdict(lambda: defaultdict(list))
        for k, p in self._summed(groups).items():
            for i, c in self._lift(below % self.period)[k].items():
                lifted[i][None].append((c, p))
        return self._summed(lifted)

    def gradients(self, m: int, a: Row) -> Iterator[list[Polynomial]]:
        """δh/δw for the densities of the series of a, of weights (m + n·period)/2 + 1."""
        components = {-m: {k: self._tower.ring.constant(c) for k, c in a.items()}}
        for end in count(0, self.period):
            for degree in range(max(components) + 1, end - self._bases.degrees[0] + 1):
                components[degree] = self._image_part(components, degree)
                components[degree] |= self._kernel_part(components, degree)
            pairs = zip(self._bases.degrees, self._bases.duals, strict=True)
            yield [self._pairing(components.get(end - step, {}), end - step, dual) for step, dual in pairs]

    def _pairing(self, component: _Component, degree: int, dual: Vector) -> Polynomial:
        basis = self._piece(degree).basis
        return self._tower.ring.linear_combination(
            (self._g.trace_form(basis[k], dual), p) for k, p in component.items()
        )
