"""`pvalg hierarchy`."""

from argparse import Namespace

from pvalg import documents as doc
from pvalg.api.walgebra import WAlgebra
from pvalg.cli.arguments import Command, positive
from pvalg.cli.output import Status, reported, write
from pvalg.formats.hierarchy import first_flows
from pvalg.interface.errors import InputError


def hierarchy(options: Namespace) -> Status:
    """the Drinfeld-Sokolov hierarchy of a W-algebra"""
    if options.lax and options.half_step:
        raise InputError("--lax is for the principal orbit, which has no half step: leave out one of the two options")
    W = WAlgebra(options.type, options.orbit, c=options.c, backend=options.backend)
    found = W.lax().hierarchy() if options.lax else W.hierarchy(half_step=options.half_step)
    first = first_flows(found, options.flows, reduce=options.reduce, roots=options.roots)
    list(first.flows())  # so that nothing is written if one of them is refused
    write(options, doc.chunks(first, options.format))
    return reported(found.verify(options.flows)) if options.verify else Status.DONE


COMMAND = Command(
    hierarchy,
    "type --orbit --c --flows --lax --half-step --reduce --roots --verify --backend",
    doc.FORMATS,
    (
        "sl2 --flows 4",
        "sl3 --lax",
        "sl3 --orbit minimal --half-step",
        "sp4 --orbit minimal --flows 2 --reduce --verify",
    ),
    {
        "--flows": {"type": positive, "default": 3, "metavar": "N", "help": "how many flows (default 3)"},
        "--half-step": {"action": "store_true", "help": "take s in g_(d-1/2), even where one in g_d would do"},
        "--reduce": {"action": "store_true", "help": "set the generators of weight 1 to zero (Dirac reduction)"},
    },
)
