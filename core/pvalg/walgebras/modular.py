"""Checking a table too large for the exact Jacobi identity, at random points modulo a prime.

The recurrence, run on power series in place of polynomials and with λ and z in it, is a short program for an
operator H. Two tests make the proof. Each bracket of the table agrees with that program at a random point of
jet space; and the program is skew-symmetric and obeys Jacobi at random series. A wrong table passes with a
chance of about its degree divided by the prime.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import factorial
from random import Random
from typing import TypeAlias

from pvalg.interface.numbers import modulo
from pvalg.walgebras.recurrence import Recurrence
from pvalg.walgebras.solver import Parts, Solver, jets

PRIME = 2**50 - 27
_SLOT = 24
"""Bytes for one coefficient of a packed series: room for a long sum of products of three residues."""

Series: TypeAlias = list[int]


@dataclass(frozen=True)
class Point:
    jets: dict[tuple[int, int], int]
    lam: int
    z: list[int]
    """1, and then the factor of each part of s."""

    @classmethod
    def random(cls, recurrence: Recurrence, random: Random) -> Point:
        values = {jet: random.randrange(PRIME) for jet in jets(recurrence.weights)}
        return cls(values, random.randrange(PRIME), [1, *(random.randrange(PRIME) for _ in recurrence.shifts)])

    def evaluation(self, solver: Solver) -> Callable[[Parts], int]:
        at = solver.ring.evaluation([self.jets[jet] for jet in solver.jets], PRIME)
        return lambda parts: sum(pow(self.lam, n, PRIME) * self.z[k] * at(p) for (n, k), p in parts.items()) % PRIME


def _pack(series: Series) -> int:
    """Kronecker's substitution, which makes a product of series one product of integers."""
    return int.from_bytes(b"".join([c.to_bytes(_SLOT, "little") for c in series]), "little")


def _unpack(packed: int, length: int) -> Series:
    data = (packed & ((1 << 8 * _SLOT * length) - 1)).to_bytes(_SLOT * length, "little")
    return [int.from_bytes(data[k : k + _SLOT], "little") % PRIME for k in range(0, len(data), _SLOT)]


class Program:
    """H applied to a covector of series."""

    def __init__(self, recurrence: Recurrence, point: Point) -> None:
        self._recurrence, self._point, self._order = recurrence, point, recurrence.order()
        self._products = [[(node, m, modulo(c, PRIME)) for node, m, c in step.products] for step in recurrence.steps]
        self._derivatives = [[(node, modulo(c, PRIME)) for node, c in step.derivatives] for step in recurrence.steps]
        self._offsets: dict[int, int] = defaultdict(int)
        for z, shift in zip(point.z[1:], recurrence.shifts, strict=True):
            for j, c in shift.items():
                self._offsets[j] += z * modulo(c, PRIME)

    def _shifted(self, fields: Sequence[Series]) -> list[int]:
        return [_pack([(w[0] + self._offsets[j]) % PRIME, *w[1:]]) for j, w in enumerate(fields)]

    def _run(
        self,
        fields: Sequence[int],
        covector: Mapping[int, Series],
        derivative: Callable[[Series], Series],
        length: int,
        source: Mapping[int, int] | None = None,
        variation: Sequence[int] = (),
    ) -> tuple[list[Series], dict[int, int]]:
        """H·covector; and, by node, what a variation of the fields adds, which is the source of the linearized run."""
        recurrence = self._recurrence
        sums: dict[int, int] = defaultdict(int, source or {})
        groups: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))

        def spread(node: int, value: Series) -> None:
            packed, derived = _pack(value), _pack(derivative(value))
            for target, m, c in self._products[node]:
                groups[target][m] += c * packed
            for target, c in self._derivatives[node]:
                sums[target] += c * derived

        for i, component in covector.items():
            spread(recurrence.first_nodes[i], [-c % PRIME for c in component])
        vector, varied = [], {}
        for node in self._order:
            group = groups.pop(node, {})
            total = sums.pop(node, 0) + sum(fields[m] * part for m, part in group.items())
            if variation:
                varied[node] = sum(variation[m] * part for m, part in group.items())
            if not recurrence.nodes[node][1]:
                vector.append(_unpack(total, length) if total else [0] * length)
            elif total:
                spread(node, _unpack(total, length))
        return vector, varied

    def rows(self) -> list[list[int]]:
        """{w_i λ w_j} at the point, from the Taylor series of the fields."""
        point, weights = self._point, self._recurrence.weights
        inverses = [pow(factorial(m), -1, PRIME) for m in range(weights[-1])]
        taylor = [[point.jets.get((j, m), 0) * c % PRIME for m, c in enumerate(inverses)] for j in range(len(weights))]

        def lam_plus_d(series: Series) -> Series:
            return [
                (point.lam * a + k * b) % PRIME
                for k, (a, b) in enumerate(zip(series, [*series[1:], 0], strict=True), 1)
            ]

        rows = []
        fields = {
            length: self._shifted([w[:length] for w in taylor]) for length in {(w + weights[-1]) // 2 for w in weights}
        }
        for i, weight in enumerate(weights):
            length = (weight + weights[-1]) // 2  # one more than the most derivatives in this row
            vector, _ = self._run(fields[length], {i: [1] + [0] * (length - 1)}, lam_plus_d, length)
            rows.append([series[0] for series in vector])
        return rows

    def axioms(self, random: Random) -> tuple[bool, bool]:
        """Whether ∫ η·Hξ + ξ·Hη and the cyclic sum of ∫ ζ·(the derivative of H along Hξ)η vanish.

        The fields are series in t = e^x, a covector is t^κ times such a series, and ∫ is the coefficient of t^0.
        The series are longer than the number of derivatives in the identities, so no non-zero term can hide.
        """
        weights = self._recurrence.weights
        length = 3 * weights[-1] // 2 + 1

        def draw() -> list[Series]:
            return [[random.randrange(PRIME) for _ in range(length)] for _ in weights]

        def d(kappa: int) -> Callable[[Series], Series]:
            return lambda series: [(kappa + k) * c % PRIME for k, c in enumerate(series)]

        def integral(covector: Sequence[Series], vector: Sequence[Series]) -> int:
            return sum(
                a * b for x, y in zip(covector, vector, strict=True) for a, b in zip(x, reversed(y), strict=True)
            )

        def apply(
            covector: Sequence[Series], kappa: int, variation: Sequence[int] = ()
        ) -> tuple[list[Series], dict[int, int]]:
            return self._run(fields, dict(enumerate(covector)), d(kappa), length, None, variation)

        fields, covectors = self._shifted(draw()), [draw() for _ in range(3)]
        kappas = [random.randrange(PRIME), random.randrange(PRIME)]
        kappas.append(1 - length - sum(kappas))
        flows = [apply(covector, kappa)[0] for covector, kappa in zip(covectors, kappas, strict=True)]
        skew = integral(covectors[1], flows[0]) + integral(covectors[0], apply(covectors[1], 1 - length - kappas[0])[0])
        jacobi, scales = 0, [modulo(scale, PRIME) for scale in self._recurrence.scales]
        for a, b, c in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            variation = [
                _pack([scale * c % PRIME for c in series]) for scale, series in zip(scales, flows[a], strict=True)
            ]
            _, source = apply(covectors[b], kappas[b], variation)
            jacobi += integral(covectors[c], self._run(fields, {}, d(kappas[a] + kappas[b]), length, source)[0])
        return skew % PRIME == 0, jacobi % PRIME == 0
