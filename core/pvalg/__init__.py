"""Poisson vertex algebras, classical affine W-algebras and their integrable hierarchies."""

from typing import TYPE_CHECKING

from pvalg._late import on_first_use as _on_first_use

if TYPE_CHECKING:
    from pvalg.api.equation import Equation
    from pvalg.api.loading import load
    from pvalg.api.walgebra import WAlgebra
    from pvalg.differential.expression import Expression
    from pvalg.equations.deformations import trivialization
    from pvalg.equations.findings import ConservationLaw, HamiltonianStructure, RecursionOperator, Symmetry
    from pvalg.equations.hamiltonians import hamiltonian
    from pvalg.equations.hierarchy import Flow, Hierarchy
    from pvalg.equations.lax_operator import LaxOperator
    from pvalg.equations.lenard_magri import lenard_magri
    from pvalg.equations.listing import Findings
    from pvalg.equations.report import Analysis
    from pvalg.formats.structure_file import read_structures
    from pvalg.geometry.pairs import central_invariants
    from pvalg.interface.errors import (
        InputError,
        LimitError,
        NoSolutionError,
        NotationWarning,
        PluginError,
        PluginWarning,
        PvalgError,
        StoreError,
        UndecidedError,
    )
    from pvalg.interface.lie_type import LieType
    from pvalg.interface.registry import register
    from pvalg.interface.super_type import LieSuperType
    from pvalg.interface.version import __version__ as __version__
    from pvalg.lie.algebra import LieAlgebra
    from pvalg.lie.matrices import Matrix
    from pvalg.lie.orbits import Orbit, OrbitList
    from pvalg.poisson.algebra import DifferentialAlgebra
    from pvalg.poisson.conditions import Conditions
    from pvalg.poisson.functionals import Functional
    from pvalg.poisson.operators import Operator
    from pvalg.poisson.structure import LambdaBracket
    from pvalg.poisson.vector_fields import VectorField
    from pvalg.poisson.verification import Verification
    from pvalg.surveys.survey import SurveyResult, survey
    from pvalg.walgebras.affine import affine_pva
    from pvalg.walgebras.multiplets import Multiplet, MultipletList

__all__ = [
    "Analysis",
    "Conditions",
    "ConservationLaw",
    "DifferentialAlgebra",
    "Equation",
    "Expression",
    "Findings",
    "Flow",
    "Functional",
    "HamiltonianStructure",
    "Hierarchy",
    "InputError",
    "LambdaBracket",
    "LaxOperator",
    "LieAlgebra",
    "LieSuperType",
    "LieType",
    "LimitError",
    "Matrix",
    "Multiplet",
    "MultipletList",
    "NoSolutionError",
    "NotationWarning",
    "Operator",
    "Orbit",
    "OrbitList",
    "PluginError",
    "PluginWarning",
    "PvalgError",
    "RecursionOperator",
    "StoreError",
    "SurveyResult",
    "Symmetry",
    "UndecidedError",
    "VectorField",
    "Verification",
    "WAlgebra",
    "affine_pva",
    "central_invariants",
    "hamiltonian",
    "lenard_magri",
    "load",
    "read_structures",
    "register",
    "survey",
    "trivialization",
]

_HOMES = {
    "api.equation": "Equation",
    "api.loading": "load",
    "api.walgebra": "WAlgebra",
    "differential.expression": "Expression",
    "equations.deformations": "trivialization",
    "equations.findings": "ConservationLaw HamiltonianStructure RecursionOperator Symmetry",
    "equations.hamiltonians": "hamiltonian",
    "equations.hierarchy": "Flow Hierarchy",
    "equations.lax_operator": "LaxOperator",
    "equations.lenard_magri": "lenard_magri",
    "equations.listing": "Findings",
    "equations.report": "Analysis",
    "formats.structure_file": "read_structures",
    "geometry.pairs": "central_invariants",
    "interface.errors": (
        "InputError LimitError NoSolutionError NotationWarning PluginError PluginWarning PvalgError StoreError "
        "UndecidedError"
    ),
    "interface.lie_type": "LieType",
    "interface.registry": "register",
    "interface.super_type": "LieSuperType",
    "interface.version": "__version__",
    "lie.algebra": "LieAlgebra",
    "lie.matrices": "Matrix",
    "lie.orbits": "Orbit OrbitList",
    "poisson.algebra": "DifferentialAlgebra",
    "poisson.conditions": "Conditions",
    "poisson.functionals": "Functional",
    "poisson.operators": "Operator",
    "poisson.structure": "LambdaBracket",
    "poisson.vector_fields": "VectorField",
    "poisson.verification": "Verification",
    "surveys.survey": "SurveyResult survey",
    "walgebras.affine": "affine_pva",
    "walgebras.multiplets": "Multiplet MultipletList",
}

if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = _on_first_use(globals(), _HOMES, first="interface")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, "__version__", "interface"})
