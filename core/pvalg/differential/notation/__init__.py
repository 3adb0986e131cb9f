"""The notation: from text, LaTeX, the Wolfram Language or SymPy through one tree to a value, and back."""

from pvalg.differential.notation.documents import matrix_rows, table_rows
from pvalg.differential.notation.reading import has_lambda, parse
from pvalg.differential.notation.shapes import fewest_tails
from pvalg.differential.notation.styles import printer
from pvalg.differential.notation.translation import from_tree, to_tree, undeclared

__all__ = [
    "fewest_tails",
    "from_tree",
    "has_lambda",
    "matrix_rows",
    "parse",
    "printer",
    "table_rows",
    "to_tree",
    "undeclared",
]
