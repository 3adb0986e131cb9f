"""`pvalg walg --reduce`."""

from argparse import Namespace
from dataclasses import replace

from pvalg import documents as doc
from pvalg.cli.arguments import notation_of
from pvalg.cli.output import Status, reported, write
from pvalg.cli.walgebra import walgebra_of
from pvalg.formats.opening import definition
from pvalg.formats.reduced import ReducedTable
from pvalg.interface.errors import InputError
from pvalg.poisson.verification import cases
from pvalg.walgebras.construction import construction_of


def reduction(options: Namespace) -> Status:
    if options.lax or options.covariant:
        raise InputError("--reduce, --covariant and --lax exclude each other")
    W = walgebra_of(options)
    notation = notation_of(options, W)
    defined = definition(construction_of(W), options.roots)
    W.compute(options.jobs)
    H = W.reduced()
    write(options, doc.chunks(ReducedTable(defined, H, notation), options.format))
    if not options.verify:
        return Status.DONE
    whole = W.verify()
    checks = {
        "skew-symmetry after the reduction": cases(H.skew_symmetry()),
        "Jacobi identity after the reduction": cases(H.jacobi()),
    }
    return reported(replace(whole, checks={**whole.checks, **checks}))
