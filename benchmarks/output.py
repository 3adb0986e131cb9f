"""What it costs to get a result out, as a multiple of the CPU time of the same command with `--format summary`.

python benchmarks/output.py
"""

import os

from run import measure, pvalg, row, summary
from timing import Run

BRACKET = "import pvalg; b = pvalg.WAlgebra('E7').bracket('w7', 'w7')"


def _compared(label: str, run: Run, base: Run, target: int | None = None) -> None:
    note = f"{run.cpu_seconds / base.cpu_seconds:.1f} summaries"
    row(label, run, f"{note}, target {target}" if target else note)


def _command(table: str, options: str, target: int | None = None) -> None:
    run = pvalg("walg", *table.split(), *options.split(), "-o", os.devnull)
    _compared(f"walg {table} {options}", run, summary(*table.split()), target)


def output() -> None:
    """Writing a table, against computing it"""
    _command("E7", "--format text", 3)
    _command("E7", "--format latex", 4)
    _command("E7", "--format json")
    _command("E7", "--format mathematica")
    _command("E7", "--notation ope")
    _command("E8 --covariant", "--symmetric", 6)
    _command("E8 --orbit minimal", "--format text")
    _compared("the largest bracket of E7, in Python", measure("-c", BRACKET), summary("E7"), 2)
    _compared("that, and its text", measure("-c", f"{BRACKET}; str(b)"), summary("E7"))
    _compared("that, and arithmetic with it", measure("-c", f"{BRACKET}; 2 * b"), summary("E7"))


if __name__ == "__main__":
    output()
