"""From the arguments to an exit status, with quiet endings."""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from pvalg.cli.arguments import argument_parser
from pvalg.cli.output import Status
from pvalg.interface.errors import PvalgError, UndecidedError
from pvalg.running.processes import tune_process
from pvalg.running.signals import Stopped, stopping

_COMMANDS = ("walg", "check", "analyze", "hierarchy", "frobenius", "slice", "orbits", "survey", "plugins")
"""Each has a module of its name here, which is imported only if it is needed."""


def exit_status(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", write_through=False)
    try:
        with stopping(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *rest: print(f"pvalg: warning: {message}", file=sys.stderr)
            status = _run(argv)
            sys.stdout.flush()
        return status
    except Stopped as stop:
        return 128 + stop.number
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        _discard_output()
        return Status.CLOSED_PIPE
    except UndecidedError as error:
        return _fail(f"undecided: {error}", Status.UNDECIDED)
    except PvalgError as error:
        return _fail(f"error: {error}")
    except MemoryError:
        return _fail("error: out of memory; for a W-algebra try --covariant, or --store to keep finished brackets")
    except OSError as error:
        _discard_output()
        return _fail(f"error: {error}")


def _run(argv: Sequence[str] | None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    needed = arguments[:1] if arguments and arguments[0] in _COMMANDS else _COMMANDS
    parser = argument_parser(import_module(f"pvalg.cli.{name}").COMMAND for name in needed)
    if argv is None:
        tune_process()
        gc.enable()
    try:
        options = parser.parse_args(arguments)
    except SystemExit:  # --help and --version
        return Status.DONE
    return int(options.run(options))


def _fail(message: str, status: Status = Status.BAD_INPUT) -> int:
    print("pvalg:", " ".join(message.splitlines()), file=sys.stderr)
    return status


def _discard_output() -> None:
    """Python flushes standard output again as it exits, and would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
