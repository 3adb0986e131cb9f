"""The TOML file that `pvalg check` reads."""

import re
from typing import Any

from pvalg.differential.notation import is_statement
from pvalg.differential.tower import name_list
from pvalg.documents import PathLike, read_text
from pvalg.interface import limits
from pvalg.interface.errors import InputError, LimitError, located, suggestion
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.structure import LambdaBracket

_DECLARATIONS = ("fields", "space", "lattice", "parameters", "relations", "odd", "positive")
_KEYS = (*_DECLARATIONS, "conjugates", "functions", "brackets", "operators")


def read_structures(path: PathLike, *, backend: str | None = None) -> dict[str, LambdaBracket]:
    """The brackets of a structure file, by name, all on one algebra."""
    with located(str(path)):
        document = _table(_parsed(read_text(path, limits.MAX_CHARACTERS)), "the file")
        for key in document:
            if key not in _KEYS:
                raise InputError(
                    f"unknown key {key!r:.60}{suggestion(key, _KEYS) or ': the keys are ' + ', '.join(_KEYS)}"
                )
        if "fields" not in document:
            raise InputError('the key "fields" is missing: put fields = ["u"] at the top, before any [table]')
        relations = document.get("relations", [])
        if not isinstance(relations, str | list):
            raise InputError('relations must be a list, as in relations = ["m^2 = 1"]')
        algebra = DifferentialAlgebra(
            document["fields"],
            document.get("parameters", ()),
            space=document.get("space", _free_letter(document)),
            functions=_section(document, "functions"),
            relations=relations,
            odd=document.get("odd", ()),
            positive=document.get("positive", ()),
            lattice=document.get("lattice"),
            conjugates=document.get("conjugates"),
            backend=backend,
        )
        structures = {}
        for section in (key for key in document if key in ("brackets", "operators")):
            for name, value in _section(document, section).items():
                with located(f"{section}.{name}"):
                    if name in structures:
                        raise InputError("a bracket and an operator have this same name")
                    structures[name] = _structure(algebra, section, value)
        if not structures:
            raise InputError('there is nothing to check: add [brackets.H] with a line such as "u,u" = "lam"')
        return structures


def _free_letter(document: dict[str, Any]) -> str:
    """The space variable is x, unless that names a field or a parameter."""
    if "lattice" in document:
        return "x"
    taken = [name for key in ("fields", "parameters") for name in name_list(document.get(key, ()), key)]
    return next((letter for letter in "xyts" if letter not in taken), "x")


def _parsed(text: str) -> dict[str, Any]:
    import tomllib

    text = text.replace("\u00a0", " ")
    try:
        return tomllib.loads(text, parse_float=str)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        hint = '; keys such as "u,v" and all formulas go in straight double quotes' * (
            "=" in line and "overwrite" not in str(error)
        )
        hint = "; LaTeX goes in single quotes, '...', which keep a backslash" if "\\" in line else hint
        hint = "; leave out the ``` of Markdown" if line.startswith("```") else hint
        raise InputError(f"not valid TOML: {error}{hint}") from None
    except (RecursionError, ValueError):
        raise LimitError(
            "the nesting or a number is too large for TOML: put formulas and long numbers in quotes"
        ) from None


def _table(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a table, opened by a line such as [{what}]")
    table = {key.strip(): entry for key, entry in value.items()}
    if len(table) < len(value):
        raise InputError(f"{what} has two keys that differ only in spaces")
    return table


def _section(document: dict[str, Any], name: str) -> dict[str, Any]:
    section = _table(document.get(name, {}), name)
    for key, value in section.items():
        is_name_list = isinstance(value, list) and all(isinstance(item, str) for item in value)
        if (key in _DECLARATIONS and is_name_list) or (key == "conjugates" and isinstance(value, dict)):
            raise InputError(f"{key!r} stands inside [{name}]: move it to the top of the file, before any [table]")
    return section


def _structure(algebra: DifferentialAlgebra, section: str, value: Any) -> LambdaBracket:
    if section == "brackets" and isinstance(value, list) and value and all(map(is_statement, value)):
        value = "\n;".join(value)
    if section == "brackets" and not isinstance(value, dict) and not is_statement(value):
        raise InputError('a bracket is a table with a name: write [brackets.H], and below it "u,v" = "..."')
    if section == "operators" and isinstance(value, dict):
        raise InputError('an operator is a matrix under [operators], as in H = [["D"]]')
    return algebra.lambda_bracket(value)
