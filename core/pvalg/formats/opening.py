"""How the output of a W-algebra opens: with matrices, or in the Chevalley basis."""

from pvalg.formats.definition import Definition
from pvalg.walgebras.construction import Construction


def definition(W: Construction, in_roots: bool = False) -> Definition:
    if not in_roots:
        return Definition(W)
    from pvalg.formats.roots import InRoots  # late, for a quicker start

    return InRoots(W)
