"""A W-algebra in the coefficients of its Lax operator, in each output format."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from pvalg.differential.expression import Expression, pieces
from pvalg.differential.notation import printer
from pvalg.differential.scope import scope_of
from pvalg.formats import layout, walgebra
from pvalg.formats.header import NEW_JSON_VERSION, differences, header
from pvalg.hierarchies.lax import LaxForm
from pvalg.interface.errors import InputError
from pvalg.poisson.operators import symbols
from pvalg.poisson.structure import upper_entries
from pvalg.typesetting import latex
from pvalg.walgebras.construction import Constructed, construction_of

Lax = LaxForm[Constructed]


def preamble(lax: Lax, style: str) -> Iterator[str]:
    """That of the W-algebra, then L and the change of variables in both directions."""
    yield from walgebra.preamble(construction_of(lax.walgebra), style)
    changes = [(name, pieces(p, style)) for name, p in (lax.coefficients | lax.generators).items()]
    sides: list[tuple[str, Iterable[str]]] = [
        ("L", printer(scope_of(lax).tower, style).operator(symbols(lax.L)[0][0])),
        *changes,
    ]
    if style == "latex":
        yield "The Lax operator, and the change of variables in both directions, are\n"
        yield from latex.display((latex.latex_name(name), terms) for name, terms in sides)
    else:
        yield "\n"
        yield from chain.from_iterable(layout.equation(name, terms) for name, terms in sides)


def equation(lax: Lax, style: str) -> str:
    """How the flows are normalized."""
    n = max(lax.weights)
    is_plain = lax.order == n
    if style == "latex":
        text = f"The flow of weight $k + 1$ is $dM/dt = [(M^{{k/{n}}})_+, M]$"
        other = ", with $M = L \\partial^{-1}$"
    else:
        text, other = f"the flow of weight k + 1 is dM/dt = [(M^(k/{n}))_+, M]", ", with M = L*D^-1"
    extra = ", unless its series is the one that starts at u" * ("u" in lax.coefficients)
    return (text.replace("M", "L") if is_plain else text + other) + extra + (".\n\n" if style == "latex" else "\n")


def wolfram_comment(lax: Lax) -> str:
    fields = ", ".join(lax.coefficients)
    return f"(* The fields are {fields} in L = {lax.L.tolist()[0][0].replace('**', '^').replace('*', ' ')}. *)\n"


def _header(lax: Lax) -> dict[str, Any]:
    document = header(construction_of(lax.walgebra))
    own = [
        {"name": u, "weight": str(lax.weights[k]), "value": str(p)} for k, (u, p) in enumerate(lax.coefficients.items())
    ]
    old = [w | {"value": str(lax.generators[w["name"]])} for w in document["generators"]]
    described = {"operator": lax.L.tolist()[0][0], "generators": old}
    return document | {"format": NEW_JSON_VERSION, "generators": own, "lax": described}


def as_json(lax: Lax) -> dict[str, Any]:
    document = _header(lax)
    document["lax"]["generators"] = iter(document["lax"]["generators"])
    return walgebra.with_brackets(document, ((u, v, str(p)) for u, v, p in upper_entries(lax)))


def walgebra_header(document: Mapping[str, Any]) -> dict[str, Any]:
    """The part of `as_json` that defines the W-algebra."""
    return {**document, "generators": document["lax"]["generators"]}


def require_agreement(lax: Lax, document: Mapping[str, Any]) -> None:
    """The brackets are computed again on loading, so those of the file must be the same."""
    given = {(b["left"], b["right"]): b["value"] for b in document["brackets"]}
    wrong = differences(document, _header(lax))
    wrong += [f"the bracket of {u} and {v}" for u, v, p in upper_entries(lax) if not _agrees(given.get((u, v)), p)]
    if wrong:
        raise InputError(f"{wrong[0]} does not agree with the rest of the file")


def _agrees(text: str | None, p: Expression) -> bool:
    return text is not None and (text == str(p) or p.algebra(text) == p)


def chunks(lax: Lax, style: str, symmetric: bool = False) -> Iterator[str]:
    layout.require_format(style, "summary", symmetric=symmetric)
    W = construction_of(lax.walgebra)
    W.require_room(as_terms=True)
    if style == "json":
        yield from layout.json_chunks(as_json(lax))
    elif style == "summary":
        counts = [(u, v, p.term_count) for u, v, p in upper_entries(lax)]
        yield f"{walgebra.title(W)}\nweights: {' '.join(map(str, lax.weights))}\n"
        yield from layout.term_counts(counts)
    elif style == "mathematica":
        yield wolfram_comment(lax)
        yield "(* Entry [[j, i]] of the matrix is the bracket of field i with field j. *)\n"
        yield lax.format(style) + "\n"
    elif style == "latex":
        table = latex.display(
            (latex.bracket(u, v), pieces(p, style, symmetric=symmetric)) for u, v, p in upper_entries(lax)
        )
        yield from layout.latex_document(chain(preamble(lax, style), ["The $\\lambda$-brackets are\n"], table))
    else:
        yield from preamble(lax, style)
        yield "\n"
        for u, v, p in upper_entries(lax):
            yield from layout.equation(f"{{{u} lam {v}}}", pieces(p, style, symmetric=symmetric))
