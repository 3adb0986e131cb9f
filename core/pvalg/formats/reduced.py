"""A W-algebra reduced by its generators of weight 1, in each output format."""

from collections.abc import Iterator, Mapping
from itertools import chain, combinations_with_replacement
from typing import Any

from pvalg.differential.scope import redeclared, scope_of
from pvalg.formats import header, layout, walgebra
from pvalg.interface.errors import InputError
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.structure import LambdaBracket, upper_entries
from pvalg.typesetting import latex
from pvalg.walgebras.construction import Constructed, Construction, construction_of


def _header(W: Construction) -> dict[str, Any]:
    return header.header(W) | {"format": header.NEW_JSON_VERSION, "reduced": W.current_names}


def chunks(W: Construction, H: LambdaBracket, style: str, symmetric: bool) -> Iterator[str]:
    """H is the reduced bracket."""
    zero = W.current_names
    sentence = f"reduced by {' = '.join(zero)} = 0" if zero else "there is no generator of weight 1 to reduce by"
    if style == "json":
        brackets = ((u, v, str(e)) for u, v, e in upper_entries(H))
        yield from layout.json_chunks(walgebra.with_brackets(_header(W), brackets))
    elif style == "summary":
        counts = [(u, v, e.term_count) for u, v, e in upper_entries(H)]
        yield f"{walgebra.title(W)}\nweights: {' '.join(map(str, W.weights))}\n{sentence}\n"
        yield from layout.term_counts(counts)
    elif style == "mathematica":
        yield f"(* {walgebra.title(W).replace('*', ' ')}; {sentence}.\n"
        yield f"   Entry [[j, i]] is the bracket of the i-th with the j-th of {', '.join(scope_of(H).names)}.\n"
        yield f"   InverseD[b, \\[Beta]] is the inverse of \\[Beta] + d/dx, applied to b. *)\n{H.format(style)}\n"
    elif style == "latex":
        lead = f"Reduced by ${' = '.join(map(latex.latex_name, zero))} = 0$, the" if zero else "The"
        body = [f"{lead} $\\lambda$-brackets are\n", H.format(style, symmetric=symmetric)]
        yield from layout.latex_document(chain(walgebra.preamble(W, style), body))
    else:
        yield from walgebra.preamble(W, style)
        yield f"{sentence}\n\n{H.format(symmetric=symmetric)}\n"


def read(document: Mapping[str, Any], whole: Constructed) -> LambdaBracket[DifferentialAlgebra]:
    """The bracket in a JSON document, given the W-algebra of its header."""
    W = construction_of(whole)
    if wrong := header.differences(document, _header(W)):
        raise InputError(f"{', '.join(wrong)} does not agree with the rest of the file")
    kept = [name for name in W.names if name not in document["reduced"]]
    table = {(bracket["left"], bracket["right"]): bracket["value"] for bracket in document["brackets"]}
    pairs = set(map(frozenset, combinations_with_replacement(kept, 2)))
    if set(map(frozenset, table)) != pairs or len(document["brackets"]) != len(pairs):
        raise InputError("the brackets must have each pair of the generators that are left, once")
    return redeclared(W.algebra, {"fields": kept}).lambda_bracket(table)
