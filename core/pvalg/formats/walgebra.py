"""A W-algebra in each output format. The brackets are written as they come, one power of λ at a time."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from pvalg.differential.expression import Expression
from pvalg.differential.notation import printer
from pvalg.formats import expanded, layout, masterpva
from pvalg.formats.header import header, s_entries
from pvalg.interface.numbers import Rational
from pvalg.lie.orbits import latex_cells
from pvalg.poisson.master_formula import flipped
from pvalg.poisson.structure import LambdaBracket
from pvalg.typesetting import latex
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.sweep import Entry


def title(W: Construction) -> str:
    return f"W({W.lie_algebra.name}, {W.orbit.label}) with (a|b) = {'' if W.c == 1 else f'{W.c}*'}tr(ab)"


def latex_title(W: Construction) -> str:
    name, label, c = latex.latex_name(W.lie_algebra.name), latex_cells(W.orbit)[0], W.algebra(W.c).format("latex")
    return f"$\\mathcal{{W}}({name};\\, {label})$ with $(a|b) = {'' if W.c == 1 else c} \\operatorname{{tr}}(ab)$"


def _matrix_pieces(entries: Mapping[tuple[int, int], Rational | Expression], style: str = "text") -> Iterator[str]:
    for (i, j), a in entries.items():
        unit, times = (f"E_{{{i},{j}}}", " ") if style == "latex" else (f"E({i},{j})", "*")
        text = a.format(style) if isinstance(a, Expression) else str(a)
        sign, text = (
            ("+", f"({text})") if " + " in text or " - " in text else ("-", text[1:]) if text[0] == "-" else ("+", text)
        )
        yield f"{sign} {unit}" if text == "1" else f"{sign} {text}{times}{unit}"


def preamble(W: Construction, style: str) -> Iterator[str]:
    """The data that fix the normalization of the generators."""
    f, basis = W.g.matrix(W.triple.f), [W.g.matrix(q) for _, q in W.centralizer]
    matrices: dict[str, Mapping[tuple[int, int], Rational | Expression]] = {"f": f.entries, "s": s_entries(W)}
    if style == "latex":
        weights = latex_cells(W.orbit)[3].replace(", ", ",\\allowbreak ")
        yield f"{latex_title(W)}. The generators $w_j = w(q_j)$ have the weights ${weights}$.\n"
        matrices |= {f"q_{{{j}}}": q.entries for j, q in enumerate(basis, 1)}
        yield from latex.display((name, _matrix_pieces(entries, style)) for name, entries in matrices.items())
        return
    yield title(W) + "\n"
    matrices |= {
        f"w{j} has weight {weight}, q{j}": q.entries
        for j, (weight, q) in enumerate(zip(W.weights, basis, strict=True), 1)
    }
    for name, entries in matrices.items():
        yield from layout.equation(name, _matrix_pieces(entries))


def _pieces(W: Construction, entry: Entry, style: str, symmetric: bool = False) -> Iterator[str]:
    output = printer(W.tower, style)
    if symmetric:
        yield from output.expression(W.assembly.polynomial(entry.parts), symmetric=True)
    else:
        for terms in W.assembly.terms_by_power(entry.parts):
            yield from output.pieces(terms, collect=True)


def as_json(W: Construction, entries: Iterable[Entry]) -> dict[str, Any]:
    document, names = header(W), W.names
    brackets = (
        {"left": names[e.i], "right": names[e.j], "value": layout.Sum(expanded.write(W, e.parts))} for e in entries
    )
    return document | {"generators": iter(document["generators"]), "brackets": brackets}


def _summary(W: Construction, entries: Iterable[Entry]) -> Iterator[str]:
    yield f"{title(W)}\nweights: {' '.join(map(str, W.weights))}\n"
    total = count = 0
    for i, j, terms, _, _ in entries:
        total, count = total + terms, count + 1
        yield f"{{{W.names[i]} lam {W.names[j]}}}: {terms} terms\n"
    yield f"total: {total} terms in {count} brackets\n"


def _wolfram(W: Construction, entries: Iterable[Entry]) -> Iterator[str]:
    given = {(e.i, e.j): W.assembly.polynomial(e.parts) for e in entries}
    H = LambdaBracket(W.algebra, lambda i, j: given[i, j] if i <= j else flipped(W.tower, given[j, i]))
    heading = f"{title(W).replace('*', ' ')}; weights {', '.join(map(str, W.weights))}"
    yield from masterpva.document(H, heading, int(4 * W.weights[-1]))


def chunks(W: Construction, entries: Iterable[Entry], style: str, symmetric: bool = False) -> Iterator[str]:
    names = W.names
    if style == "summary":
        yield from _summary(W, entries)
    elif style == "json":
        yield from layout.json_chunks(as_json(W, entries))
    elif style == "mathematica":
        yield from _wolfram(W, entries)
    elif style == "latex":
        equations = (
            (latex.bracket(names[e.i], names[e.j]), _pieces(W, e, style, symmetric=symmetric)) for e in entries
        )
        yield from layout.latex_document(
            chain(preamble(W, style), ["The $\\lambda$-brackets are\n"], latex.display(equations))
        )
    else:
        yield from preamble(W, style)
        yield "\n"
        for e in entries:
            yield from layout.equation(f"{{{names[e.i]} lam {names[e.j]}}}", _pieces(W, e, style, symmetric=symmetric))
