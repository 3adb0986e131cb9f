"""`pvalg walg --lax`."""

from argparse import Namespace
from dataclasses import replace

from pvalg import documents as doc
from pvalg.api.walgebra import WAlgebra
from pvalg.cli.arguments import notation_of
from pvalg.cli.output import Status, reported, write
from pvalg.formats.lax import LaxTable
from pvalg.formats.opening import definition
from pvalg.interface.errors import InputError
from pvalg.poisson.verification import cases
from pvalg.walgebras.construction import construction_of


def lax_form(options: Namespace) -> Status:
    if options.covariant:
        raise InputError("--lax and --covariant are two forms of the table: choose one")
    if options.store:
        raise InputError("a store keeps the brackets of the w_j, and not those of --lax: leave out one of the options")
    checks_memory = not options.no_memory_check
    lax = WAlgebra(options.type, options.orbit, c=options.c, backend=options.backend, check_memory=checks_memory).lax()
    table = LaxTable(lax, definition(construction_of(lax.walgebra), options.roots), notation_of(options, lax))
    if options.jobs > 1:
        lax.walgebra.compute(options.jobs)
    write(options, doc.chunks(table, options.format))
    if not options.verify:
        return Status.DONE
    whole = lax.walgebra.verify()
    checks = {**whole.checks, "skew-symmetry in the coefficients of L": cases(lax.skew_symmetry())}
    return reported(replace(whole, checks=checks))
