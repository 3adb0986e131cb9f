"""A whole matrix or table in one text, as pvalg prints them, cut into its formulas."""

import re
from itertools import pairwise

from pvalg.interface.errors import InputError

_MATRIX = r"(?s)[\s$]*\\begin\{([pb]?matrix)\}(.*)\\end\{\1\}[\s$.,]*"
_BRACKET = (
    r"\\\{(?P<left>(?:(?!\\\{).)*?)(?:\{\})?_\{?(?:\\hat\{)?\\lambda\}{0,2}(?:\\,)?(?P<right>(?:(?!\\\{).)*?)\\\}\s*&?="
    r"|(?<!\\)\{\s*(?P<u>\w+) +_?(?:lam|lambda|λ) +(?P<v>\w+)\s*\}\s*="
)
_BETWEEN = r"(?:[\s$,.]|\\\\|\\q?quad|\\(?:begin|end)\{align(?:ed|\*)?\})"


def matrix_rows(text: str) -> list[list[str]] | None:
    """The entries of {{a, b}, {c, d}} or of a pmatrix; None if the text is neither."""
    if match := re.fullmatch(_MATRIX, text):
        return [row.split("&") for row in match[2].split("\\\\") if row.strip()]
    text = re.sub(r"(?s)\(\*.*?\*\)", "", text).strip().removesuffix(";") if "{" in text else ""
    if not re.match(r"\{\s*\{", text) or (rows := _items(text)) is None:
        return None
    entries = [_items(row) for row in rows]
    return None if None in entries else [row for row in entries if row]


def _items(text: str) -> list[str] | None:
    """Those of one list in the Wolfram Language."""
    text, depth, cuts = text.strip(), 0, [0]
    for match in re.finditer(r"[][(){},]", text):
        depth += (match[0] in "[({") - (match[0] in "])}")
        if depth == 0 or (depth == 1 and match[0] == ","):
            cuts.append(match.start())
        if depth == 0:
            break
    is_list = text.startswith("{") and text.endswith("}") and depth == 0 and cuts[-1] == len(text) - 1
    return [text[start + 1 : end] for start, end in pairwise(cuts)] if is_list else None


def table_rows(text: str) -> list[tuple[str, str, str]] | None:
    """(u, v, the formula) for each equation {u λ v} = ...; None if there is none."""
    if not (matches := list(re.finditer(_BRACKET, text))):
        return None
    if not re.fullmatch(f"{_BETWEEN}*", text[: matches[0].start()]):
        raise InputError(f"a table of brackets cannot begin with {text[: matches[0].start()].strip()!r:.60}")
    ends = [match.start() for match in matches[1:]] + [len(text)]
    return [
        (m["u"] or m["left"], m["v"] or m["right"], _trimmed(text[m.end() : end]))
        for m, end in zip(matches, ends, strict=True)
    ]


def _trimmed(formula: str) -> str:
    while (shorter := re.sub(rf"{_BETWEEN}\Z", "", formula.rstrip())) != formula:
        formula = shorter
    return formula
