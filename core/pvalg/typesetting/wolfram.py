"""Names, strings and lists in the Wolfram Language."""

import re
from collections.abc import Iterable, Iterator


def wolfram_name(name: str) -> str:
    """u1 as Subscript[u, 1]. A capital could be a built-in such as E or D, and '_' would make a pattern."""
    if match := re.fullmatch(r"([a-z]+)([1-9][0-9]*)", name):
        return f"Subscript[{match[1]}, {match[2]}]"
    name = "".join(c if c.isascii() else f"$u{ord(c):x}$" for c in name.replace("_", "$"))
    return name if name[0].islower() else f"my${name}"


def wolfram_list(items: Iterable[Iterable[str]], separator: str = ", ") -> Iterator[str]:
    yield "{"
    for k, item in enumerate(items):
        yield separator * (k > 0)
        yield from item
    yield "}"


def wolfram_string(text: str) -> str:
    return '"' + "".join("\\" + c if c in '\\"' else c if c.isascii() else f"\\|{ord(c):06x}" for c in text) + '"'


def wolfram_matrix(rows: Iterable[Iterable[Iterable[str]]]) -> Iterator[str]:
    return wolfram_list((wolfram_list(row, ",\n  ") for row in rows), ",\n ")
