"""The printers by name."""

from pvalg.differential.notation.latex import LatexPrinter
from pvalg.differential.notation.printing import Printer
from pvalg.differential.notation.wolfram import WolframPrinter
from pvalg.differential.tower import Tower
from pvalg.interface.errors import InputError

_PRINTERS = {"text": Printer, "latex": LatexPrinter, "mathematica": WolframPrinter}


def printer(tower: Tower, style: str) -> Printer:
    if style not in _PRINTERS:
        raise InputError(f"unknown format {style!r}: choose one of {', '.join(_PRINTERS)}")
    return _PRINTERS[style](tower)
