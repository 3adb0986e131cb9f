"""The SymPy backend, conversion to and from SymPy's expressions, and two of its algorithms."""

from typing import Any

from pvalg.interface import Algorithms, Backend, LinearAlgebra, Ring, Translator, hookimpl
from pvalg_sympy.algorithms import SymPyAlgorithms
from pvalg_sympy.translator import SymPyTranslator


def _ring() -> Ring[Any]:
    from pvalg_sympy.ring import SymPyRing

    return SymPyRing()


def _linear_algebra() -> LinearAlgebra:
    from pvalg_sympy.linear_algebra import SymPyLinearAlgebra

    return SymPyLinearAlgebra()


@hookimpl
def pvalg_backends() -> list[Backend]:
    return [
        Backend(
            "sympy",
            _ring,
            _linear_algebra,
            requires=("sympy",),
            speed=lambda workload: 10,
            bytes_per_term=lambda variables: 100 + 8 * variables,
        )
    ]


@hookimpl
def pvalg_translators() -> list[Translator]:
    return [SymPyTranslator()]


@hookimpl
def pvalg_algorithms() -> list[Algorithms]:
    return [SymPyAlgorithms()]
