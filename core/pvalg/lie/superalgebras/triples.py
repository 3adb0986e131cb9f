"""Even sl2-triples in a Lie superalgebra. Every basis here is of vectors that are even or odd."""

from collections.abc import Sequence
from functools import cached_property

from pvalg.interface.errors import InputError
from pvalg.lie.realization import Vector
from pvalg.lie.roots import Diagram
from pvalg.lie.superalgebras.realization import SuperRealization
from pvalg.lie.triples import Triple


def eigenvalues(g: SuperRealization, h: Vector) -> list[int]:
    """Those of ad h on the basis, for an h in the Cartan subalgebra."""
    values = [g.bracket(h, x).get(k, 0) for k, x in enumerate(g.basis)]
    if any(value.denominator != 1 for value in values):
        raise InputError("x belongs to no sl2-triple: the eigenvalues of ad x must be half-integers")
    return list(map(int, values))


class SuperTriple(Triple):
    g: SuperRealization

    def _diagonal_degrees(self) -> list[int]:
        return eigenvalues(self.g, self.h)

    @cached_property
    def diagram(self) -> Diagram:
        """Those of the summands, one after another."""
        parts = zip(self.g.summands, self.g.components(self.f), self.g.components(self.h), strict=True)
        return tuple(label for g, f, h in parts for label in Triple(g, f, h).diagram)

    def centralizer(self) -> list[tuple[int, Vector]]:
        """In each degree the even q come first. If f is the only one of its degree, it is taken as it is."""
        g, found = self.g, sorted(super().centralizer(), key=lambda pair: (pair[0], self.g.parity(pair[1])))
        if len(like_f := [k for k, (degree, q) in enumerate(found) if degree == 2 and not g.parity(q)]) == 1:
            found[like_f[0]] = 2, self.f
        return found

    def checked_centralizer(self, basis: Sequence[Vector]) -> list[tuple[int, Vector]]:
        for number, q in enumerate(basis, 1):
            if len({self.g.parities[k] for k in q}) > 1:
                raise InputError(f"element {number} of the basis is neither even nor odd: split it by parity")
        return super().checked_centralizer(basis)
