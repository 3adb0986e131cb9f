"""Documents of equations in text, LaTeX and the Wolfram Language, and JSON, all as streams of strings."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from pvalg.interface.errors import InputError
from pvalg.typesetting.sums import joined

FORMATS = ("text", "latex", "json", "mathematica")
JSON_VERSION = 1


def require_format(style: str, *more: str, symmetric: bool = False) -> None:
    if style not in (*FORMATS, *more):
        raise InputError(f"unknown format {style!r}: choose one of {', '.join((*FORMATS, *more))}")
    if symmetric and style not in ("text", "latex"):
        raise InputError("the form Σ (2λ+∂)^k P_k is for the formats text and latex")


def term_counts(counts: Iterable[tuple[str, str, int]]) -> Iterator[str]:
    """The body of a summary: a line for each bracket as it comes, and their total."""
    total = brackets = 0
    for u, v, terms in counts:
        total, brackets = total + terms, brackets + 1
        yield f"{{{u} lam {v}}}: {terms} terms\n"
    yield f"total: {total} terms in {brackets} brackets\n"


class Sum(NamedTuple):
    """A JSON string that is written as its pieces come."""

    pieces: Iterable[str]


def json_chunks(value: Any, indent: str = "") -> Iterator[str]:
    """JSON with one member to a line. An iterator is written as a list without being held."""
    if isinstance(value, Sum):
        yield '"'
        yield from (piece if piece.isascii() else json.dumps(piece)[1:-1] for piece in joined(value.pieces))
        yield '"'
    elif isinstance(value, Mapping | Iterator):
        is_object = isinstance(value, Mapping)
        members = (
            ((f"{json.dumps(k)}: ", v) for k, v in value.items())
            if isinstance(value, Mapping)
            else (("", v) for v in value)
        )
        yield "{" if is_object else "["
        for k, (label, member) in enumerate(members):
            yield f"{',' * (k > 0)}\n{indent} {label}"
            yield from json_chunks(member, indent + " ")
        yield f"\n{indent}{'}' if is_object else ']'}" + "\n" * (not indent)
    else:
        yield json.dumps(value)


def equation(left: str, pieces: Iterable[str], end: str = "\n") -> Iterator[str]:
    yield f"{left} = "
    yield from joined(pieces)
    yield end


def latex_document(body: Iterable[str]) -> Iterator[str]:
    yield "\\documentclass[a4paper]{article}\n\\usepackage{amsmath,longtable}\n\\usepackage[margin=2cm]{geometry}\n"
    yield "\\allowdisplaybreaks\n\\setlength{\\parindent}{0pt}\n\\begin{document}\n"
    yield from body
    yield "\\end{document}\n"
