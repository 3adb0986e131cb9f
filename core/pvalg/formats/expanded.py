"""One bracket of a W-algebra as the expanded sum that JSON holds, in both directions."""

import re
from collections.abc import Iterator

from pvalg.differential.notation import printer
from pvalg.poisson.master_formula import flipped
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.solver import Parts

_TERMS_AT_A_TIME = 20_000


def write(W: Construction, parts: Parts) -> Iterator[str]:
    """The pieces of the sum."""
    output = printer(W.tower, "text")
    for terms in W.assembly.terms_by_power(parts):
        yield from output.pieces(terms)


def read(W: Construction, text: str, flip: bool) -> Parts:
    """With `flip`, the text is the bracket of the two generators in the other order."""
    p = W.tower.ring.sum(list(map(W.scope.read, _in_runs(text))))
    return W.assembly.parts(flipped(W.tower, p) if flip else p)


def _in_runs(text: str) -> Iterator[str]:
    """An expanded sum in shorter sums, so that no size of our own output is past the parser's limits."""
    terms = [text] if "+ " in "".join(re.findall(r"\(([^()]*)", text)) else text.split(" + ")
    return (" + ".join(terms[k : k + _TERMS_AT_A_TIME]) for k in range(0, len(terms), _TERMS_AT_A_TIME))
