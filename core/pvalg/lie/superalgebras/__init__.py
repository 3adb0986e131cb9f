"""Lie superalgebras: their bases and forms, and the even nilpotent orbits, made from those of the even summands."""

from pvalg.lie.superalgebras.orbits import SuperClassification
from pvalg.lie.superalgebras.realization import SuperRealization

__all__ = ["SuperClassification", "SuperRealization"]
