"""`pvalg check`."""

from argparse import Namespace

from pvalg.cli.arguments import Command
from pvalg.cli.output import Status, write
from pvalg.formats.layout import FORMATS
from pvalg.formats.report import Report
from pvalg.formats.structure_file import read_structures


def check(options: Namespace) -> Status:
    """whether the structures in a file are Poisson, and compatible"""
    report = Report(read_structures(options.file, backend=options.backend))
    write(options, report.chunks(options.format))
    return {True: Status.DONE, False: Status.FAILED, None: Status.UNDECIDED}[report.verdict]


COMMAND = Command(
    check,
    "file --backend",
    FORMATS,
    ("kdv.toml", "kdv.toml --format json"),
    {
        "file": {"metavar": "FILE", "help": "a structure file, in TOML"},
    },
)
