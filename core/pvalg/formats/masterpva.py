"""The settings and the matrix that the Mathematica package MasterPVA takes."""

from collections.abc import Iterator

from pvalg.differential.expression import pieces
from pvalg.differential.scope import scope_of
from pvalg.poisson.structure import LambdaBracket, entry
from pvalg.typesetting.sums import joined
from pvalg.typesetting.wolfram import wolfram_matrix


def document(H: LambdaBracket, title: str, max_order: int) -> Iterator[str]:
    """A comment with the settings, and the matrix."""
    size = range(len(scope_of(H).names))
    yield f"(* {title}.\n"
    yield "   Entry [[j, i]] of the matrix is the bracket of generator i with generator j, as LambdaB takes it.\n"
    yield f"   For MasterPVA: SetN[{len(size)}]; SetGenName[w]; SetMaxO[{max_order}]. *)\n"
    yield from wolfram_matrix((joined(pieces(entry(H, i, j), "mathematica")) for i in size) for j in size)
    yield "\n"
