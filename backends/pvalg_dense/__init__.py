"""The backend for large graded jobs: homogeneous polynomials as dense vectors of integers, in NumPy."""

from typing import Any

from pvalg.interface import Backend, LinearAlgebra, Ring, Workload, hookimpl


def _ring() -> Ring[Any]:
    from pvalg_dense.ring import DenseRing

    return DenseRing()


def _linear_algebra() -> LinearAlgebra:
    from pvalg_flint.linear_algebra import FlintLinearAlgebra

    return FlintLinearAlgebra()


def _speed(workload: Workload) -> int:
    # Our cost per term does not grow with the number of variables, as FLINT's does.
    return 50 if workload.graded or workload.fields > 40 else 30


@hookimpl
def pvalg_backends() -> list[Backend]:
    return [Backend("dense", _ring, _linear_algebra, requires=("numpy", "flint"), speed=_speed)]
