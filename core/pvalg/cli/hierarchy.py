"""`pvalg hierarchy`."""

from argparse import Namespace

from pvalg.api.walgebra import WAlgebra
from pvalg.cli.arguments import Command, positive
from pvalg.cli.output import Status, reported, write
from pvalg.formats import hierarchy as hierarchy_format
from pvalg.formats.layout import FORMATS
from pvalg.hierarchies.drinfeld_sokolov import currents
from pvalg.walgebras.construction import construction_of


def hierarchy(options: Namespace) -> Status:
    """the Drinfeld-Sokolov hierarchy of a W-algebra"""
    found = WAlgebra(options.type, options.orbit, c=options.c, backend=options.backend).hierarchy()
    W = construction_of(found.walgebra)
    zero = currents(W) if options.reduce else []
    flows = found.reduced(options.flows) if zero else found[: options.flows]
    write(options, hierarchy_format.chunks(W, flows, options.format, zero))
    return reported(found.verify(options.flows)) if options.verify else Status.DONE


COMMAND = Command(
    hierarchy,
    "type --orbit --c --flows --reduce --verify --backend",
    FORMATS,
    ("sl2 --flows 4", "sp4 --orbit minimal --flows 2 --reduce --verify"),
    {
        "--flows": {"type": positive, "default": 3, "metavar": "N", "help": "how many flows (default 3)"},
        "--reduce": {"action": "store_true", "help": "set the generators of weight 1 to zero (Dirac reduction)"},
    },
)
