"""A W-algebra in each output format. The brackets are written as they come, one power of λ at a time."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from pvalg.differential import latex
from pvalg.differential.expression import Expression
from pvalg.differential.printing import joined
from pvalg.differential.simplification import simplify
from pvalg.differential.styles import printer
from pvalg.differential.wolfram import wolfram_matrix
from pvalg.formats import layout
from pvalg.formats.header import header, s_entries
from pvalg.interface.numbers import Rational
from pvalg.poisson.master_formula import flipped
from pvalg.walgebras.sweep import Entry
from pvalg.walgebras.walgebra import WStructure


def title(W: WStructure) -> str:
    return f"W({W.lie_algebra.name}, {W.orbit.label}) with (a|b) = {'' if W.c == 1 else f'{W.c}*'}tr(ab)"


def latex_title(W: WStructure) -> str:
    name, label, c = latex.latex_name(W.lie_algebra.name), W.orbit._latex_cells()[0], W.algebra(W.c).format("latex")
    return f"$\\mathcal{{W}}({name};\\, {label})$ with $(a|b) = {'' if W.c == 1 else c} \\operatorname{{tr}}(ab)$"


def _matrix_pieces(entries: Mapping[tuple[int, int], Rational | Expression], style: str = "text") -> Iterator[str]:
    for (i, j), a in entries.items():
        unit, times = (f"E_{{{i},{j}}}", " ") if style == "latex" else (f"E({i},{j})", "*")
        text = a.format(style) if isinstance(a, Expression) else str(a)
        sign, text = (
            ("+", f"({text})") if " + " in text or " - " in text else ("-", text[1:]) if text[0] == "-" else ("+", text)
        )
        yield f"{sign} {unit}" if text == "1" else f"{sign} {text}{times}{unit}"


def preamble(W: WStructure, style: str) -> Iterator[str]:
    """The data that fix the normalization of the generators."""
    matrices: dict[str, Mapping[tuple[int, int], Rational | Expression]] = {"f": W.f.entries, "s": s_entries(W)}
    if style == "latex":
        weights = W.orbit._latex_cells()[3].replace(", ", ",\\allowbreak ")
        yield f"{latex_title(W)}. The generators $w_j = w(q_j)$ have the weights ${weights}$.\n"
        matrices |= {f"q_{{{j}}}": q.entries for j, q in enumerate(W.basis, 1)}
        yield from latex.display((name, _matrix_pieces(entries, style)) for name, entries in matrices.items())
        return
    yield title(W) + "\n"
    matrices |= {
        f"w{j} has weight {weight}, q{j}": q.entries
        for j, (weight, q) in enumerate(zip(W.weights, W.basis, strict=True), 1)
    }
    for name, entries in matrices.items():
        yield from layout.equation(name, _matrix_pieces(entries))


def _pieces(W: WStructure, entry: Entry, style: str, collect: bool = True, symmetric: bool = False) -> Iterator[str]:
    output = printer(W._tower, style)
    if symmetric:
        yield from output.expression(W._assembly.polynomial(entry.parts), symmetric=True)
    else:
        for terms in W._assembly.terms_by_power(entry.parts):
            yield from output.pieces(terms, collect)


def as_json(W: WStructure, entries: Iterable[Entry]) -> dict[str, Any]:
    document, names = header(W), W._names
    brackets = (
        {"left": names[e.i], "right": names[e.j], "value": layout.Sum(_pieces(W, e, "text", False))} for e in entries
    )
    return document | {"generators": iter(document["generators"]), "brackets": brackets}


def _summary(W: WStructure, entries: Iterable[Entry]) -> Iterator[str]:
    yield f"{title(W)}\nweights: {' '.join(map(str, W.weights))}\n"
    total = count = 0
    for i, j, terms, _, _ in entries:
        total, count = total + terms, count + 1
        yield f"{{{W._names[i]} lam {W._names[j]}}}: {terms} terms\n"
    yield f"total: {total} terms in {count} brackets\n"


def _wolfram(W: WStructure, entries: Iterable[Entry]) -> Iterator[str]:
    n = len(W._names)
    yield f"(* {title(W).replace('*', ' ')}; weights {', '.join(map(str, W.weights))}.\n"
    yield "   Entry [[j, i]] of the matrix is the bracket of generator i with generator j, as LambdaB takes it.\n"
    yield f"   For MasterPVA: SetN[{n}]; SetGenName[w]; SetMaxO[{int(4 * W.weights[-1])}]. *)\n"
    given = {(e.i, e.j): W._assembly.polynomial(e.parts) for e in entries}
    output = printer(W._tower, "mathematica")

    def entry(i: int, j: int) -> Iterator[str]:
        return joined(
            output.expression(
                given[i, j] if i <= j else simplify(W._tower, flipped(W._tower, given[j, i])), collect=True
            )
        )

    yield from wolfram_matrix((entry(i, j) for i in range(n)) for j in range(n))
    yield "\n"


def chunks(W: WStructure, entries: Iterable[Entry], style: str, symmetric: bool = False) -> Iterator[str]:
    names = W._names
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
