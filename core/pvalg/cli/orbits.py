"""`pvalg orbits`."""

from argparse import Namespace

from pvalg.cli.arguments import Command
from pvalg.cli.output import Status, write
from pvalg.formats import orbits as orbits_format
from pvalg.formats.layout import FORMATS
from pvalg.lie.algebra import LieAlgebra


def orbits(options: Namespace) -> Status:
    """the nilpotent orbits of a Lie algebra"""
    write(options, orbits_format.chunks(LieAlgebra(options.type, backend=options.backend).orbits(), options.format))
    return Status.DONE


COMMAND = Command(orbits, "type --backend", FORMATS, ("E8", "so8 --format json"))
