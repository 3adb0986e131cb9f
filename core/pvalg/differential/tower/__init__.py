"""The tower: symbols, declarations, atoms, relations and normal forms, on a backend's ring."""

from pvalg.differential.tower.declarations import NAME, SUPERSCRIPTS, Declarations, Names, name_list
from pvalg.differential.tower.ordering import Term, ordered_terms
from pvalg.differential.tower.powers import (
    exponential,
    logarithm,
    prime_factors,
    product,
    rational_power,
    reciprocal,
    root_power,
)
from pvalg.differential.tower.quotients import check_denominators, clear_denominators, factored, reduce_roots
from pvalg.differential.tower.relations import Relations, saturated
from pvalg.differential.tower.simplification import reduce_cosines, simplify
from pvalg.differential.tower.symbols import Frozen, Kind, Orders, Symbol, plain, raised
from pvalg.differential.tower.tower import Tower

__all__ = [
    "NAME",
    "SUPERSCRIPTS",
    "Declarations",
    "Frozen",
    "Kind",
    "Names",
    "Orders",
    "Relations",
    "Symbol",
    "Term",
    "Tower",
    "check_denominators",
    "clear_denominators",
    "exponential",
    "factored",
    "logarithm",
    "name_list",
    "ordered_terms",
    "plain",
    "prime_factors",
    "product",
    "raised",
    "rational_power",
    "reciprocal",
    "reduce_cosines",
    "reduce_roots",
    "root_power",
    "saturated",
    "simplify",
]
