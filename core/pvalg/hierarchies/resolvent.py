"""The densities of a Drinfeld-Sokolov hierarchy, through the resolvent.

Let K be the centralizer of the semisimple part S of Λ, and I its orthogonal complement, where ad Λ is invertible.
Let e^{ad U} take L = ∂ + Λ + q to ∂ + Λ + h with h in K, and let a be central in K. Then R = e^{−ad U} a commutes with
L, and (R|q^j) is the variational derivative of (a|h). So R is found from [L, R] = 0, and U is never needed. With z = 1
the loop algebra is g, graded modulo the period, and in degree k

    [Λ, R_{k+1}] + ∂R_k + [q, R]_k = 0.

The part of this in I gives that of R_{k+1}. If Λ = S, its part in K gives that of R_k by integration.
Otherwise ad Λ ties R_k to R_{k+1} in K as well, and we use that R is conjugate to a. If R_(n) is the part n degrees
above a, then there are X_1, X_2, ... in I, the same for every a, with

    n·R_(n) = Σ_{j ≤ n} [X_j, R_(n−j)].

The part of this in K gives that of R_(n), as [X_n, a] is in I. For a = S, its part in I then gives X_n.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import count

from pvalg.hierarchies.by_parts import ByParts
from pvalg.hierarchies.connection import Connection, Element, LinearMap, Series
from pvalg.hierarchies.cyclic import CyclicElement
from pvalg.interface.linear_algebra import combination
from pvalg.interface.ring import Polynomial
from pvalg.lie.realization import Vector, span


class Resolvent:
    """The solutions of [L, R] = 0, where Λ is semisimple."""

    def __init__(self, connection: Connection, cyclic: CyclicElement) -> None:
        self._connection, self._cyclic, self._g = connection, cyclic, cyclic.g
        self._ring = connection.tower.ring
        self._kernel = [x for piece in cyclic.kernel for x in piece]

    @cached_property
    def _coordinates(self) -> LinearMap:
        """Those of the projection to K, in its basis."""
        columns: list[Vector] = [{} for _ in self._g.basis]
        for i, dual in enumerate(self._g.dual_basis(self._kernel, self._kernel)):
            for k, c in self._g.covector(dual).items():
                columns[k][i] = c
        return columns

    def _inverse(self, x: Vector) -> LinearMap:
        """−(ad x)^{−1} on I, and zero on K."""
        g = self._g
        to_image = [
            combination([(1, y), (-1, span(row, self._kernel))])
            for y, row in zip(g.basis, self._coordinates, strict=True)
        ]
        return [span(y, to_image) for y in g.linear_algebra.preimages([g.bracket(y, x) for y in g.basis], to_image)]

    @cached_property
    def _lift(self) -> LinearMap:
        return self._inverse(self._cyclic.vector)

    def _image_part(self, R: Series, degree: int) -> Element:
        return self._connection.image(self._lift, self._connection.derivative(R, degree - 2))

    def _kernel_part(self, R: Series, degree: int) -> Element:
        """Solve ∂X + [currents, X] = −(the rest). Each round adds terms of higher degree, so the series ends."""
        connection, ring = self._connection, self._ring
        rounds, remainders = [], defaultdict(list)
        while right := connection.image(self._coordinates, connection.potential(R, degree)):
            parts = {i: ByParts(connection.tower, ring.scale(-1, p)) for i, p in right.items()}
            for i, part in parts.items():
                remainders[i].append(part.remainder())
            rounds.append(connection.element((part.integral(), self._kernel[i]) for i, part in parts.items()))
            R = {degree: rounds[-1]}
        if not all(ring.is_zero(ring.sum(parts)) for parts in remainders.values()):
            raise AssertionError("the resolvent's equation has no solution, against the theorem")
        return connection.combination(*((1, part) for part in rounds))

    def _start(self, m: int, a: Vector) -> dict[int, Element]:
        return {-m: {k: self._ring.constant(c) for k, c in a.items()}}

    def gradients(self, m: int, a: Vector) -> Iterator[list[Polynomial]]:
        """δh/δw for the densities of the series of a, of weights (m + n·period)/2 + 1."""
        connection, bases, R = self._connection, self._connection.bases, self._start(m, a)
        for end in count(0, self._cyclic.period):
            for degree in range(max(R) + 1, end - bases.degrees[0] + 1):
                R[degree] = self._image_part(R, degree)
                R[degree] = connection.combination((1, R[degree]), (1, self._kernel_part(R, degree)))
            pairs = zip(bases.degrees, bases.duals, strict=True)
            yield [connection.pairing(dual, R.get(end - step, {})) for step, dual in pairs]


class QuadraticResolvent(Resolvent):
    """The same for any integrable triple. It multiplies polynomials where the other integrates."""

    def __init__(self, connection: Connection, cyclic: CyclicElement) -> None:
        super().__init__(connection, cyclic)
        self._of_s = self._start(2, cyclic.semisimple)
        self._x: list[Element] = []

    @cached_property
    def _lift_by_s(self) -> LinearMap:
        return self._inverse(self._cyclic.semisimple)

    def _lower_terms(self, R: Series, degree: int) -> Element:
        """Σ_{j < n} [X_j, R_(n−j)]/n."""
        n = degree - min(R)
        while len(self._x) < n - 1:
            self._extend()
        total = self._connection.commutators((self._x[j - 1], R[degree - j]) for j in range(1, n))
        return self._connection.combination((Fraction(1, n), total))

    def _in_kernel(self, a: Element) -> Element:
        return self._connection.image(self._kernel, self._connection.image(self._coordinates, a))

    def _extend(self) -> None:
        """Find the next X_n."""
        connection, R, n = self._connection, self._of_s, len(self._x) + 1
        image, lower = self._image_part(R, n - 2), self._lower_terms(R, n - 2)
        R[n - 2] = connection.combination((1, image), (1, self._in_kernel(lower)))
        self._x.append(connection.image(self._lift_by_s, connection.combination((n, image), (-n, lower))))

    def _kernel_part(self, R: Series, degree: int) -> Element:
        has_kernel = self._cyclic.kernel[degree % self._cyclic.period]
        return self._in_kernel(self._lower_terms(R, degree)) if has_kernel else {}
