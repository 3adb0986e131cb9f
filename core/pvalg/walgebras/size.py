"""Estimates of size from the weights alone, made before any work."""

from collections.abc import Sequence

from pvalg.interface.numbers import Rational

_WORKING_COPIES = 2.5


def monomial_counts(weights: Sequence[Rational], up_to: Rational) -> list[int]:
    """At place 2Δ, the number of differential monomials of weight Δ in generators of these weights."""
    counts = [1] + [0] * int(2 * up_to)
    for weight in weights:
        for jet in range(int(2 * weight), len(counts), 2):
            for total in range(jet, len(counts)):
                counts[total] += counts[total - jet]
    return counts


def bracket_terms(counts: Sequence[int], left: Rational, right: Rational) -> int:
    """The number of terms that a bracket of generators of these weights has room for."""
    return sum(counts[int(2 * (left + right - 1)) :: -2])


def memory(neutral_weights: Sequence[Rational], left: Rational, right: Rational, bytes_per_term: int) -> int:
    """A low estimate, in bytes, for computing one bracket.

    It counts only the monomials in the generators of the Levi subalgebra, which nothing keeps from occurring.
    """
    terms = bracket_terms(monomial_counts(neutral_weights, left + right), left, right)
    return int(terms * _WORKING_COPIES * (bytes_per_term + float(left + right)))
