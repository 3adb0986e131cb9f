"""The command `pvalg`."""

import atexit
import gc
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # otherwise the process is the caller's
        gc.disable()  # until the command is imported, which makes no garbage
        atexit.register(gc.freeze)  # collecting cycles on the way out takes a fifth of a short run
    from pvalg.cli.dispatch import exit_status

    return exit_status(argv)
