"""`pvalg walg`."""

from argparse import Namespace

from pvalg.cli.arguments import Command
from pvalg.cli.output import Status, reported, write
from pvalg.cli.walgebra import walgebra_of
from pvalg.formats.tables import FORMATS
from pvalg.running import runs
from pvalg.walgebras.construction import construction_of


def walg(options: Namespace) -> Status:
    """the lambda-brackets of a W-algebra"""
    # What only an option needs is imported late, for a quicker start.
    if options.reduce:
        from pvalg.cli.reduction import reduction

        return reduction(options)
    if options.lax:
        from pvalg.cli.lax import lax_form

        return lax_form(options)
    W = construction_of(walgebra_of(options))
    verifier = None
    if options.verify:
        from pvalg.walgebras.verification import Verifier

        verifier = Verifier(W)
    notation = options.notation or "lambda"
    chunks = runs.chunks(
        W, options.format, options.symmetric, verifier, options.jobs, notation=notation, roots=options.roots
    )
    write(options, chunks)
    return reported(verifier.result()) if verifier else Status.DONE


COMMAND = Command(
    walg,
    "type --orbit --c --covariant --lax --reduce --verify --symmetric --notation --roots "
    "--jobs --store --no-memory-check --backend",
    FORMATS,
    (
        "G2",
        "sp4 --orbit minimal --c k --verify",
        "sl3 --format latex --symmetric -o w3.tex",
        "sl3 --notation ope",
        "G2 --covariant --symmetric",
        "E8 --orbit D4 --covariant --roots",
        "E8 --orbit D7 --covariant --format summary --store d7",
    ),
    {
        "--covariant": {"action": "store_true", "help": "leave out what the currents and the Virasoro field determine"},
        "--reduce": {"action": "store_true", "help": "Dirac's reduction by the generators of weight 1"},
        "--symmetric": {"action": "store_true", "help": "write each bracket as a sum of (2 lam + D)^k P_k"},
    },
)
