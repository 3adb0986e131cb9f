"""Reading back what pvalg wrote: JSON in any of its kinds, and stores.

A result is made again from the keys that define it, and the file must hold what that result would write. Only the
table of a W-algebra is taken from the file, since it is saved so as not to be computed again: `verify` checks it.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pvalg import documents as doc
from pvalg.api.equation import loaded_analysis
from pvalg.api.slices import page_of
from pvalg.api.walgebra import WAlgebra
from pvalg.documents import PathLike, read_text
from pvalg.formats import expanded, header, lax
from pvalg.formats.definition import Definition
from pvalg.formats.hierarchy import first_flows
from pvalg.formats.opening import definition
from pvalg.formats.orbits import Orbits
from pvalg.formats.reduced import ReducedTable
from pvalg.formats.report import Report
from pvalg.formats.store import read_manifest
from pvalg.interface.errors import InputError, PvalgError, located
from pvalg.lie.algebra import LieAlgebra
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.printed.notation import Powers
from pvalg.walgebras.construction import construction_of

_OLD_KINDS = {"flows": "hierarchy", "lax": "lax", "reduced": "reduced", "orbits": "orbits", "structures": "check"}
"""Formats 1 and 2 name no kind: the first of these keys that a file has tells it."""


def load(path: PathLike, *, backend: str | None = None) -> Any:
    """What a JSON file or a store holds, on any backend. A file that does not agree with itself is refused.

    A store, or the output of `pvalg walg`, gives a WAlgebra; with --lax or --reduce, its `lax()` or `reduced()`; that
    of `pvalg hierarchy` its hierarchy (with --reduce, the list of flows); that of `pvalg orbits` the orbits; that of
    `pvalg check` the brackets by name. Any other result gives itself.
    """
    if Path(path).is_dir():
        manifest = read_manifest(path)
        with _reading(path):
            return WAlgebra(**header.arguments(manifest), backend=backend, store=path)
    with _reading(path):
        record = header.require_version(json.loads(read_text(path), object_pairs_hook=_without_repeats))
        kind = _kind(record)
        if kind == "walg":
            return _walgebra(record, backend)
        if kind not in _KINDS:
            raise InputError(f"this pvalg knows no such result in format {record['format']}: upgrade it")
        return doc.checked(_KINDS[kind](record, backend), record)


@contextmanager
def _reading(path: PathLike) -> Iterator[None]:
    """A value of the wrong shape fails wherever it is first used."""
    with located(str(path)):
        try:
            yield
        except PvalgError:
            raise
        except KeyError as error:
            raise InputError(f"the key {error} is missing") from None
        except (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError) as error:
            raise InputError(f"this is not a whole result of pvalg in JSON: {error}") from None


def _without_repeats(members: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in members:
        if key in found:
            raise InputError(f"the key {key!r:.60} is given twice")
        found[key] = value
    return found


def _kind(record: doc.Record) -> object:
    if record["format"] == doc.JSON_VERSION:
        return record.get("kind")
    return next((kind for key, kind in _OLD_KINDS.items() if key in record), "walg")


def _defined(record: doc.Record, backend: str | None) -> WAlgebra:
    """The W-algebra of a header, with nothing computed."""
    return WAlgebra(**header.arguments(record), backend=backend)


def _definition(W: WAlgebra, record: doc.Record) -> Definition:
    return definition(construction_of(W), "roots" in record)


def _walgebra(record: doc.Record, backend: str | None) -> WAlgebra:
    W = _defined(record, backend)
    defined = _definition(W, record)
    if record["format"] != defined.version("walg")["format"]:
        raise InputError(f"this pvalg knows no such table in format {record['format']}: upgrade it")
    doc.require_agreement(record, defined.keys())
    expanded.read_table(construction_of(W), record["brackets"])
    return W


def _lax(record: doc.Record, backend: str | None) -> doc.Result:
    form = _defined(lax.walgebra_header(record), backend).lax()
    return lax.LaxTable(form, _definition(form.walgebra, record), Powers())


def _reduced(record: doc.Record, backend: str | None) -> doc.Result:
    W = _defined(record, backend)
    return ReducedTable(_definition(W, record), W.reduced(), Powers())


def _hierarchy(record: doc.Record, backend: str | None) -> doc.Result:
    table = record["walgebra"]
    W = _defined(lax.walgebra_header(table), backend).lax() if "lax" in table else _defined(table, backend)
    return first_flows(W.hierarchy(), len(record["flows"]), reduce="reduced" in record, roots="roots" in table)


def _slice(record: doc.Record, backend: str | None) -> doc.Result:
    up_to = None if record["up_to"] is None else int(record["up_to"])
    return page_of(_defined(record, backend).slice(up_to=up_to), "roots" in record)


def _orbits(record: doc.Record, backend: str | None) -> doc.Result:
    centralizers = any("centralizer" in orbit for orbit in record["orbits"])
    return Orbits(LieAlgebra(record["lie_type"], backend=backend).orbits(), centralizers)


def _check(record: doc.Record, backend: str | None) -> doc.Result:
    algebra = DifferentialAlgebra(**record["algebra"], backend=backend)
    if not record["structures"]:
        raise InputError("there is no structure in it")
    structures = {}
    for structure in record["structures"]:
        if not isinstance(name := structure["name"], str) or name in structures:
            raise InputError(f"a structure must have a name of its own, and not {name!r:.60}")
        with located(f"the structure {name!r:.60}"):
            table = {(bracket["left"], bracket["right"]): bracket["value"] for bracket in structure["brackets"]}
            if not len(table) == len(structure["brackets"]) == len(algebra.fields) ** 2:
                raise InputError("the brackets must have each ordered pair of fields, once")
            structures[name] = algebra.lambda_bracket(table)
    return Report(structures)


_KINDS: dict[object, Callable[[doc.Record, str | None], doc.Result]] = {
    "lax": _lax,
    "reduced": _reduced,
    "hierarchy": _hierarchy,
    "orbits": _orbits,
    "check": _check,
    "frobenius": lambda record, backend: _defined(record, backend).frobenius(),
    "slice": _slice,
    "analysis": loaded_analysis,
}
"""How to make each kind of result again."""
