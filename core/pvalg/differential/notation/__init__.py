"""The notation: from text, LaTeX, the Wolfram Language or SymPy through one tree to a value, and back.

Each name is imported on first use, so that a run which only prints does not wait for the parsers.
"""

from typing import TYPE_CHECKING

from pvalg._late import on_first_use

if TYPE_CHECKING:
    from pvalg.differential.notation.cutting import is_statement
    from pvalg.differential.notation.languages import Language, common_language
    from pvalg.differential.notation.other_reading import with_derivatives
    from pvalg.differential.notation.reading import parse
    from pvalg.differential.notation.shapes import fewest_tails
    from pvalg.differential.notation.statements.brackets import parse_brackets
    from pvalg.differential.notation.statements.deltas import has_delta
    from pvalg.differential.notation.statements.evolution import NotRealError, parse_equations
    from pvalg.differential.notation.statements.inference import inferred_declarations
    from pvalg.differential.notation.statements.integrals import parse_density
    from pvalg.differential.notation.statements.matrices import require_rectangle
    from pvalg.differential.notation.styles import printer
    from pvalg.differential.notation.translation import from_tree, to_tree, undeclared
    from pvalg.differential.notation.whole_matrices import parse_matrix, parse_matrix_in_lambda

__all__ = [
    "Language",
    "NotRealError",
    "common_language",
    "fewest_tails",
    "from_tree",
    "has_delta",
    "inferred_declarations",
    "is_statement",
    "parse",
    "parse_brackets",
    "parse_density",
    "parse_equations",
    "parse_matrix",
    "parse_matrix_in_lambda",
    "printer",
    "require_rectangle",
    "to_tree",
    "undeclared",
    "with_derivatives",
]

_HOMES = {
    "cutting": "is_statement",
    "languages": "Language common_language",
    "other_reading": "with_derivatives",
    "reading": "parse",
    "shapes": "fewest_tails",
    "statements.brackets": "parse_brackets",
    "statements.deltas": "has_delta",
    "statements.evolution": "NotRealError parse_equations",
    "statements.inference": "inferred_declarations",
    "statements.integrals": "parse_density",
    "statements.matrices": "require_rectangle",
    "styles": "printer",
    "translation": "from_tree to_tree undeclared",
    "whole_matrices": "parse_matrix parse_matrix_in_lambda",
}

if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = on_first_use(globals(), _HOMES)
