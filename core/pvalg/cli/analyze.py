"""`pvalg analyze`."""

from argparse import ArgumentTypeError, Namespace
from pathlib import Path

from pvalg import documents as doc
from pvalg.api.equation import PARTS, Equation
from pvalg.cli.arguments import Command, positive
from pvalg.cli.output import Status, write
from pvalg.documents import read_text
from pvalg.interface import limits
from pvalg.interface.errors import InputError, located


def analyze(options: Namespace) -> Status:
    """the conservation laws, symmetries and Hamiltonian structures of an evolution equation"""
    equation = Equation(
        list(map(_text, options.equations)),
        options.weights,
        explicit=options.explicit,
        degree=options.degree,
        backend=options.backend,
    )
    analysis = equation.analysis(options.up_to, options.only)
    write(options, doc.chunks(analysis, options.format))
    return Status.UNDECIDED if analysis.undecided else Status.DONE


def _text(argument: str) -> str:
    """An equation, or what the file of that name holds."""
    try:
        is_file = Path(argument).is_file() or Path(argument).is_fifo()
    except (OSError, ValueError):  # it is too long for a name
        is_file = False
    if is_file:
        with located(argument):
            return read_text(argument, limits.MAX_CHARACTERS)
    if "=" not in argument and "->" not in argument:
        raise InputError(f'{argument!r:.200} is neither a file nor an equation in quotes, such as "u_t = u_xx"')
    return argument


def _weights(text: str) -> dict[str, str]:
    pairs = [item.partition("=") for item in text.split(",")]
    weights = {name.strip(): value.strip() for name, _, value in pairs}
    if not all(weights) or not all(weights.values()):
        raise ArgumentTypeError(f"{text!r:.60} is not a list such as u=1,v=1/2")
    if len(weights) < len(pairs):
        raise ArgumentTypeError("a name is given twice")
    return weights


COMMAND = Command(
    analyze,
    "equations --weights --up-to --only --explicit --degree --backend",
    doc.FORMATS,
    (
        '"u_t = u_xxx + 6uu_x"',
        '"u_t = v_x" "v_t = u_xxx/3 + 8uu_x/3" --format latex',
        '"u_t = u_xxx + 6uu_x" --only densities --up-to 20',
        '"u_t = u*(u[1] - u[-1])"',
    ),
    {
        "equations": {"nargs": "+", "metavar": "EQUATION", "help": "text in any notation, or a file of equations"},
        "--weights": {"type": _weights, "metavar": "u=1,v=1", "help": "weights to use; the others are worked out"},
        "--up-to": {"metavar": "W", "help": "the highest weight of the densities and the symmetries"},
        "--only": {"choices": PARTS, "help": "one part, with nothing left out for its length"},
        "--explicit": {
            "type": positive,
            "default": 0,
            "metavar": "N",
            "help": "let densities and symmetries depend on x and t, up to the degree N",
        },
        "--degree": {"type": positive, "metavar": "N", "help": "the highest degree in jets of weight 0 or less"},
    },
)
