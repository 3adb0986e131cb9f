"""The flows of a Drinfeld-Sokolov hierarchy in each output format."""

from collections.abc import Iterator, Sequence

from pvalg.differential.expression import pieces
from pvalg.formats import layout, walgebra
from pvalg.hierarchies.hierarchy import Flow
from pvalg.typesetting import latex
from pvalg.typesetting.sums import joined
from pvalg.typesetting.wolfram import wolfram_list
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.sweep import sweep


def _json(W: Construction, flows: Sequence[Flow], zero: list[str]) -> Iterator[str]:
    W.require_room(as_terms=True)
    listed = (
        {
            "weight": str(flow.weight),
            "density": str(flow.density),
            "equations": {name: str(side) for name, side in flow.equations.items()},
            "series": flow.series,
        }
        for flow in flows
    )
    document = {"format": layout.JSON_VERSION, "walgebra": walgebra.as_json(W, sweep(W.table, keep=True))}
    return layout.json_chunks(document | ({"reduced": zero} if zero else {}) | {"flows": listed})


def _latex(W: Construction, flows: Sequence[Flow], zero: list[str]) -> Iterator[str]:
    yield from walgebra.preamble(W, "latex")
    if zero:
        yield f"Reduced by ${' = '.join(map(latex.latex_name, zero))} = 0$.\n\n"
    for k, flow in enumerate(flows, 1):
        yield f"The flow of weight ${flow.weight}$:\n"
        sides = [(latex.time_derivative(name, f"t_{{{k}}}"), side) for name, side in flow.equations.items()]
        yield from latex.display((left, pieces(e, "latex")) for left, e in [(f"h_{{{k}}}", flow.density), *sides])


def _wolfram(flow: Flow) -> Iterator[str]:
    yield f'<|"weight" -> {flow.weight}, "density" -> {flow.density.format("mathematica")},\n  "equations" -> '
    fields = flow.equations.algebra.fields
    yield from wolfram_list(
        ([f"{w.format('mathematica')} -> ", *joined(pieces(flow.equations[w], "mathematica"))] for w in fields),
        ",\n   ",
    )
    yield "|>"


def chunks(W: Construction, flows: Sequence[Flow], style: str, zero: list[str]) -> Iterator[str]:
    """`zero` names the generators that a reduction has set to zero."""
    if style == "json":
        yield from _json(W, flows, zero)
    elif style == "latex":
        yield from layout.latex_document(_latex(W, flows, zero))
    elif style == "mathematica":
        yield "(* Each rule sends a generator to its time derivative. *)\n"
        yield from wolfram_list(map(_wolfram, flows), ",\n ")
        yield "\n"
    else:
        yield from walgebra.preamble(W, style)
        yield f"reduced by {' = '.join(zero)} = 0\n" * bool(zero)
        yield from (f"\n{flow!r}\n" for flow in flows)
