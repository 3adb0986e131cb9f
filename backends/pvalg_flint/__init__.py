"""The FLINT backend: the fastest for general products in a moderate number of variables."""

from typing import Any

from pvalg.interface import Backend, LinearAlgebra, Ring, hookimpl


def _ring() -> Ring[Any]:
    from pvalg_flint.ring import FlintRing

    return FlintRing()


def _linear_algebra() -> LinearAlgebra:
    from pvalg_flint.linear_algebra import FlintLinearAlgebra

    return FlintLinearAlgebra()


@hookimpl
def pvalg_backends() -> list[Backend]:
    return [
        Backend(
            "flint",
            _ring,
            _linear_algebra,
            requires=("flint",),
            speed=lambda workload: 40,
            bytes_per_term=lambda variables: variables,
        )
    ]
