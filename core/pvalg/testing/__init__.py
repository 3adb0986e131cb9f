"""Conformance suites for the authors of backends and Lie types. They need pytest.

class TestMyBackend(pvalg.testing.BackendSuite):
    backend = "mine"

class TestMyType(pvalg.testing.LieTypeSuite):
    lie_type = "F4adjoint"

class TestMySuperalgebra(pvalg.testing.LieSuperTypeSuite):
    lie_type = "osp(3|2)"
"""

import pytest

pytest.register_assert_rewrite(
    "pvalg.testing.backends", "pvalg.testing.samples", "pvalg.testing.lie_types", "pvalg.testing.super_types"
)

from pvalg.testing.backends import BackendSuite  # noqa: E402
from pvalg.testing.lie_types import LieTypeSuite  # noqa: E402
from pvalg.testing.super_types import LieSuperTypeSuite  # noqa: E402

__all__ = ["BackendSuite", "LieSuperTypeSuite", "LieTypeSuite"]
