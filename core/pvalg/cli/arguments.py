"""The commands and their options."""

import argparse
import re
from collections.abc import Callable
from typing import Any, NoReturn

from pvalg.cli import commands
from pvalg.formats.layout import FORMATS
from pvalg.interface.errors import InputError

_STATUSES = "exit status: 0 done, and all checks hold; 1 a check fails; 2 bad input; 3 undecided or unfinished"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
        self._negative_number_matcher = re.compile(r"-[\d./]+$")  # so that `--c -1/2` is a value

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *ignored: Any) -> None:
        from importlib.metadata import version

        print("pvalg", version("pvalg"))
        parser.exit()


def _positive(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive integer")
    return int(text)


_OPTIONS: dict[str, dict[str, Any]] = {
    "type": {"metavar": "TYPE", "help": "the Lie algebra: B3, so7, sl(3), sp4, E8, ..."},
    "file": {"metavar": "FILE", "help": "a structure file, in TOML"},
    "--orbit": {
        "default": "principal",
        "metavar": "O",
        "help": "principal (the default), subregular, minimal, zero, a partition 3,2^2, a label E8(a7), or diagram:0,2",
    },
    "--c": {"default": "1", "help": "(a|b) = C tr(ab): a rational (default 1), a symbol, or normalized"},
    "--flows": {"type": _positive, "default": 3, "metavar": "N", "help": "how many flows (default 3)"},
    "--reduce": {"action": "store_true", "help": "set the generators of weight 1 to zero (Dirac reduction)"},
    "--verify": {"action": "store_true", "help": "check the result, and report on standard error"},
    "--symmetric": {"action": "store_true", "help": "write each bracket as a sum of (2 lam + D)^k P_k"},
    "--jobs": {"type": _positive, "default": 1, "metavar": "N", "help": "the number of processes (default 1)"},
    "--store": {"metavar": "DIR", "help": "keep each finished bracket here, and resume from it"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on a Dask cluster, whose workers all see DIR"},
    "--time-limit": {"type": _positive, "metavar": "SECONDS", "help": "begin no new bracket after this long"},
    "--no-memory-check": {"action": "store_true", "help": "try even what is estimated not to fit"},
    "--backend": {"metavar": "B", "help": "see `pvalg plugins`; by default PVALG_BACKEND, or else the fastest"},
}


def _examples(*lines: str) -> str:
    return "examples:\n" + "".join(f"  pvalg {line}\n" for line in lines) + "\n" + _STATUSES


def argument_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pvalg",
        description="Poisson vertex algebras, classical affine W-algebras and their hierarchies.",
        epilog=_examples("walg G2", "check kdv.toml", "hierarchy sl2 --flows 4", "orbits E8"),
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Callable[[argparse.Namespace], int], options: str, formats: tuple[str, ...], *examples: str
    ) -> None:
        name = run.__name__
        sub = subparsers.add_parser(
            name,
            help=run.__doc__,
            description=run.__doc__,
            epilog=_examples(*(f"{name} {e}".strip() for e in examples)),
        )
        sub.set_defaults(run=run)
        for option in options.split():
            required = {"required": True} if option.endswith("!") else {}
            sub.add_argument(option.rstrip("!"), **_OPTIONS[option.rstrip("!")] | required)
        if formats:
            sub.add_argument("--format", choices=formats, default="text", type=str.lower, help="text by default")
            sub.add_argument(
                "-o", "--output", metavar="FILE", help="write here; the file is replaced only by a whole one"
            )

    command(
        commands.walg,
        "type --orbit --c --verify --symmetric --jobs --store --no-memory-check --backend",
        (*FORMATS, "summary"),
        "G2",
        "sp4 --orbit minimal --c k --verify",
        "sl3 --format latex --symmetric -o w3.tex",
        "E8 --format summary --store e8",
    )
    command(commands.check, "file --backend", FORMATS, "kdv.toml", "kdv.toml --format json")
    command(
        commands.hierarchy,
        "type --orbit --c --flows --reduce --verify --backend",
        FORMATS,
        "sl2 --flows 4",
        "sp4 --orbit minimal --flows 2 --reduce --verify",
    )
    command(commands.orbits, "type --backend", FORMATS, "E8", "so8 --format json")
    command(
        commands.survey,
        "type --store! --c --jobs --scheduler --time-limit --no-memory-check --backend",
        (),
        "F4 --store f4",
        "E7 --store e7 --scheduler tcp://127.0.0.1:8786",
    )
    command(commands.plugins, "", (), "")
    return parser
