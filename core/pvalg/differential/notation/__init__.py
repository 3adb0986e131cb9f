"""The notation: from text, LaTeX, the Wolfram Language or SymPy through one tree to a value, and back."""

from pvalg.differential.notation.parser import parse
from pvalg.differential.notation.styles import printer
from pvalg.differential.notation.trees import from_tree, to_tree

__all__ = ["from_tree", "parse", "printer", "to_tree"]
