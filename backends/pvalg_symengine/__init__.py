"""The SymEngine backend."""

from typing import Any

from pvalg.interface import Backend, LinearAlgebra, Ring, hookimpl


def _ring() -> Ring[Any]:
    from pvalg_symengine.ring import SymEngineRing

    return SymEngineRing()


def _linear_algebra() -> LinearAlgebra:
    from pvalg_symengine.linear_algebra import SymEngineLinearAlgebra

    return SymEngineLinearAlgebra()


@hookimpl
def pvalg_backends() -> list[Backend]:
    return [
        Backend(
            "symengine",
            _ring,
            _linear_algebra,
            requires=("symengine",),
            speed=lambda workload: 20,
            bytes_per_term=lambda variables: 400,
        )
    ]
