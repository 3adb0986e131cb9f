"""What it costs to get a result out, as a multiple of the CPU time of the same command with `--format summary`.

python benchmarks/output.py
"""

import os
import sys

from run import row
from timing import once, side_by_side

BRACKET = "import pvalg; b = pvalg.WAlgebra('E7').bracket('w7', 'w7')"


def _compared(label: str, arguments: list[str], table: str = "E7", target: int | None = None) -> None:
    summary = ["-m", "pvalg", "walg", *table.split(), "--format", "summary"]
    run = side_by_side(lambda: once(sys.executable, *arguments), lambda: once(sys.executable, *summary))
    note = f"{run.ratio:.1f} summaries"
    row(label, run, f"{note}, target {target}" if target else note)


def _command(table: str, options: str, target: int | None = None) -> None:
    command = f"walg {table} {options}"
    _compared(command, ["-m", "pvalg", *command.split(), "-o", os.devnull], table, target)


def output() -> None:
    """Writing a table, against computing it"""
    _command("E7", "--format text", 3)
    _command("E7", "--format latex", 4)
    _command("E7", "--format json")
    _command("E7", "--format mathematica")
    _command("E7", "--notation ope")
    _command("E8 --covariant", "--symmetric", 6)
    _command("E8 --orbit minimal", "--format text")
    _compared("the largest bracket of E7, in Python", ["-c", BRACKET], target=2)
    _compared("that, and its text", ["-c", f"{BRACKET}; str(b)"])
    _compared("that, and arithmetic with it", ["-c", f"{BRACKET}; 2 * b"])


if __name__ == "__main__":
    output()
