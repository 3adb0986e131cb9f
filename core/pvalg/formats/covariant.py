"""What the covariant form leaves out and how it comes back, in words, so that the output defines the algebra."""

import re
import textwrap
from collections.abc import Iterator

from pvalg.interface.numbers import quotient
from pvalg.typesetting.latex import latex_name
from pvalg.walgebras.construction import Construction

_WIDTH = 100
_LATEX = {
    "lam": r"\lambda ",
    "D": r"\partial ",
    "Delta": r"\Delta",
    "kappa": r"\kappa ",
    "sum": r"\sum",
    "*": r"\,",
    "{": r"\{",
    "}": r"\}",
    " lam w_j}": r"{}_{\lambda}\, w_j\}",
}


def _abridged(names: list[str], dots: str) -> list[str]:
    return names if len(names) < 4 else [names[0], dots, names[-1]]


def vanishing(W: Construction) -> str:
    """What is set to zero, as an equation in LaTeX."""
    names = [latex_name(name) for j, name in enumerate(W.names) if j not in W.fields]
    return " = ".join([*_abridged(names[:-1], r"\dots"), names[-1], "z", "0"])


def _paragraphs(W: Construction, style: str) -> Iterator[str]:
    """Formulas are between dollars, and a paragraph that is one formula is displayed."""
    currents, virasoro = W.bases.currents, W.bases.virasoro
    names = list(map(latex_name, W.names)) if style == "latex" else W.names
    listed = ", ".join(_abridged([names[j] for j in currents], r"\dots" if style == "latex" else "..."))
    if virasoro is None:
        yield "Since $f = 0$, there is no Virasoro generator. All are currents, and the covariant table is empty."
    else:
        yield f"The Virasoro generator is $L = <{names[virasoro]}>$."
        if currents:
            yield f"The currents, or generators of weight 1, are: $<{listed}>$."
    if virasoro is not None and not W.fields:
        yield "There are no other generators, so the covariant table is empty."
    if W.fields:
        yield from _rule(W, style)
    yield (
        "All is written at $z = 0$. To restore $z$, replace each $w_j$ by $w_j + z*(s|q_j)$ in the result. "
        "Brackets in the other order follow by skew-symmetry."
    )


def _rule(W: Construction, style: str) -> Iterator[str]:
    kappa = (quotient(2, W.g.trace_form(W.triple.h, W.triple.h)) / W.algebra(W.c)).format(style)
    left_out, plus, minus = ("$L$ and the currents", " + A", " - A^T") if W.bases.currents else ("$L$", "", "")
    yield (
        f"The covariant table has the brackets of the other generators with {left_out} set to zero. "
        "Their whole brackets come back as follows, where $Delta_j$ is the weight of $w_j$."
    )
    if plus:
        yield "Read the matrix $A$ on those generators from"
        yield "${L lam w_j} = (D + Delta_j*lam)*w_j + sum_k A_jk*w_k.$"
    yield f"Let $w[0]$ be the vector of those generators, $u[0]$ the $i$-th unit vector, $kappa = <{kappa}>$, and"
    yield f"$w[m+1] = {f'(D{plus})' if plus else 'D'}*w[m] + m*(m - 1 + 2*Delta)*kappa*L*w[m-1],$"
    yield f"$u[m+1] = (lam + D{minus})*u[m] + m*(m + 1 - 2*Delta_i)*kappa*L*u[m-1].$"
    yield (
        "Let $C_kjm$ be the coefficient of $lam^m$ in the table's ${w_k lam w_j}$, "
        "with $w[n]$ in place of each $n$-th derivative of $w$. Then"
    )
    yield "${w_i lam w_j} = sum_km C_kjm*u[m]_k.$"


def _in_latex(formula: re.Match[str]) -> str:
    def token(match: re.Match[str]) -> str:
        return match[1] or (f"_{{{match[2]}}}" if match[2] else _LATEX[match[0]])

    words = "|".join(map(re.escape, sorted(_LATEX, key=len, reverse=True)))
    return re.sub(rf"<(.*?)>|_([a-z]+)|{words}", token, formula[0])


def explanation(W: Construction, style: str) -> Iterator[str]:
    """In LaTeX, or else in plain text."""
    for paragraph in _paragraphs(W, "latex" if style == "latex" else "text"):
        is_displayed = re.fullmatch(r"\$[^$]*\$", paragraph)
        if style == "latex":
            text = re.sub(r"\$[^$]*\$", _in_latex, paragraph)
            yield f"\\[{text[1:-1]}\\]\n" if is_displayed else f"{text}\n"
        else:
            text = re.sub("[$<>]", "", paragraph)
            yield f"    {text}\n" if is_displayed else textwrap.fill(text, _WIDTH) + "\n"
