"""How a command describes itself, and the options that several share."""

import argparse
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, NoReturn

from pvalg.differential.scope import Scoped, scope_of
from pvalg.interface.errors import InputError
from pvalg.interface.version import __version__
from pvalg.poisson.printed.notation import Notation
from pvalg.poisson.printed.table import NOTATIONS, chosen_notation

_STATUSES = "exit status: 0 done, and all checks hold; 1 a check fails; 2 bad input; 3 undecided or unfinished"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
        # So that `--c -1/2` and `--orbit -f_11` have values.
        self._negative_number_matcher = re.compile(r"-[\d./]+$|-[\d/*]*[efEF]_?[\d{].*")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def positive(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive integer")
    return int(text)


class Command(NamedTuple):
    run: Callable[[argparse.Namespace], int]
    """Its name and its docstring are the command's."""
    options: str
    formats: tuple[str, ...] = ()
    examples: tuple[str, ...] = ("",)
    own: Mapping[str, dict[str, Any]] = {}
    """The options that are not shared, as `add_argument` takes them."""


SHARED: dict[str, dict[str, Any]] = {
    "type": {"metavar": "TYPE", "help": "the Lie algebra: B3, so7, sl(3), sp4, E8, ..."},
    "--orbit": {
        "default": "principal",
        "metavar": "O",
        "help": "principal (the default), subregular, minimal, zero, a partition 3,2^2, a label E8(a7), diagram:0,2, "
        "or root vectors f_10+f_11",
    },
    "--c": {"default": "1", "help": "(a|b) = C tr(ab): a rational (default 1), a symbol, or normalized"},
    "--lax": {"action": "store_true", "help": "use the coefficients of the Lax operator (principal A, B, C, D and G2)"},
    "--verify": {"action": "store_true", "help": "check the result, and report on standard error"},
    "--jobs": {"type": positive, "default": 1, "metavar": "N", "help": "the number of processes (default 1)"},
    "--store": {"metavar": "DIR", "help": "keep each finished bracket here, and resume from it"},
    "--no-memory-check": {"action": "store_true", "help": "try even what is estimated not to fit"},
    "--notation": {
        "choices": NOTATIONS,
        "type": str.lower,
        "help": "write the brackets with lambda, with delta functions, as OPEs, or by sites of a lattice",
    },
    "--roots": {"action": "store_true", "help": "write elements of g as sums of root vectors, after the multiplets"},
    "--backend": {"metavar": "B", "help": "see `pvalg plugins`; by default PVALG_BACKEND, or else the fastest"},
}


def notation_of(options: argparse.Namespace, bracket: Scoped) -> Notation:
    """The one that --notation and --symmetric ask for."""
    symmetric = getattr(options, "symmetric", False)
    return chosen_notation(scope_of(bracket).declarations, options.format, options.notation or "lambda", symmetric)


def _examples(*lines: str) -> str:
    return "examples:\n" + "".join(f"  pvalg {line}\n" for line in lines) + "\n" + _STATUSES


def argument_parser(commands: Iterable[Command]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pvalg",
        description="Poisson vertex algebras, classical affine W-algebras and their hierarchies.",
        epilog=_examples("walg G2", "check kdv.toml", "hierarchy sl2 --flows 4", "orbits E8"),
    )
    parser.add_argument("--version", action="version", version=f"pvalg {__version__}", help="print the version")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for run, options, formats, examples, own in commands:
        name = run.__name__
        epilog = _examples(*(f"{name} {example}".strip() for example in examples))
        sub = subparsers.add_parser(name, help=run.__doc__, description=run.__doc__, epilog=epilog)
        sub.set_defaults(run=run)
        for option in options.split():
            sub.add_argument(option, **{**SHARED, **own}[option])
        if formats:
            sub.add_argument("--format", choices=formats, default="text", type=str.lower, help="text by default")
            sub.add_argument(
                "-o", "--output", metavar="FILE", help="write here; the file is replaced only by a whole one"
            )
    return parser
