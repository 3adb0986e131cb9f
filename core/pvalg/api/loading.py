"""Reading back what pvalg wrote: JSON in any of its kinds, and stores."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from pvalg.api.walgebra import WAlgebra
from pvalg.formats import header
from pvalg.formats.files import PathLike, read_text
from pvalg.formats.store import read_manifest
from pvalg.hierarchies.drinfeld_sokolov import DrinfeldSokolov
from pvalg.hierarchies.hierarchy import Flow
from pvalg.interface.errors import InputError, PvalgError, located
from pvalg.interface.numbers import rational
from pvalg.lie.orbits import Orbit, OrbitList
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.master_formula import flipped

_TERMS_AT_A_TIME = 20_000


def load(path: PathLike, *, backend: str | None = None) -> Any:
    """What a JSON file or a store holds, on any backend.

    A store, or the output of `pvalg walg`, gives a WAlgebra; that of `pvalg hierarchy` its hierarchy (with
    --reduce, the list of flows); that of `pvalg orbits` the orbits; that of `pvalg check` the brackets by name.
    """
    if Path(path).is_dir():
        return WAlgebra(**header.arguments(read_manifest(path)), backend=backend, store=path)
    with located(str(path)):
        try:
            document = header.require_version(json.loads(read_text(path)))
            reader = next((read for key, read in _READERS.items() if key in document), _walgebra)
            return reader(document, backend)
        except PvalgError:
            raise
        except KeyError as error:
            raise InputError(f"the key {error} is missing") from None
        except (ValueError, TypeError, AttributeError, IndexError, RecursionError) as error:
            raise InputError(f"this is not a whole result of pvalg in JSON: {error}") from None


def _in_runs(text: str) -> Iterator[str]:
    """An expanded sum in shorter sums, so that no size of our own output is past the parser's limits."""
    terms = [text] if "+ " in "".join(re.findall(r"\(([^()]*)", text)) else text.split(" + ")
    return (" + ".join(terms[k : k + _TERMS_AT_A_TIME]) for k in range(0, len(terms), _TERMS_AT_A_TIME))


def _walgebra(document: Mapping[str, Any], backend: str | None) -> WAlgebra:
    W = WAlgebra(**header.arguments(document), backend=backend)
    if wrong := header.differences(document, header.header(W)):
        raise InputError(f"{', '.join(wrong)} does not agree with the rest of the file")
    for bracket in document["brackets"]:
        with located(f"the bracket of {bracket['left']} and {bracket['right']}"):
            i, j = map(W.algebra._field_number, (bracket["left"], bracket["right"]))
            p = W._tower.ring.sum(list(map(W.algebra._read, _in_runs(bracket["value"]))))
            if (pair := (min(i, j), max(i, j))) in W._table.known:
                raise InputError("this pair is given twice")
            W._table.known[pair] = W._assembly.parts(p if i <= j else flipped(W._tower, p))
    for i, j in W._table.missing():
        raise InputError(f"the bracket of w{i + 1} and w{j + 1} is missing")
    return W


def _hierarchy(document: Mapping[str, Any], backend: str | None) -> DrinfeldSokolov | list[Flow]:
    W = _walgebra(document["walgebra"], backend)
    kept = [name for name in W._names if name not in document.get("reduced", ())]
    algebra = DifferentialAlgebra(**W.algebra._arguments() | {"fields": kept}) if "reduced" in document else W.algebra
    flows = [
        Flow(
            algebra(flow["density"]), algebra.vector_field(flow["equations"]), rational(flow["weight"]), flow["series"]
        )
        for flow in document["flows"]
    ]
    if "reduced" in document:
        return flows
    hierarchy = W.hierarchy()
    hierarchy._flows = flows
    return hierarchy


def _orbits(document: Mapping[str, Any], backend: str | None) -> OrbitList:
    orbit = partial(Orbit, document["lie_type"])
    return OrbitList(
        orbit(o["label"], tuple(o["diagram"]), o["dim"], tuple(map(rational, o["weights"]))) for o in document["orbits"]
    )


def _structures(document: Mapping[str, Any], backend: str | None) -> dict[str, Any]:
    algebra = DifferentialAlgebra(**document["algebra"], backend=backend)
    return {
        structure["name"]: algebra.lambda_bracket({(b["left"], b["right"]): b["value"] for b in structure["brackets"]})
        for structure in document["structures"]
    }


_READERS = {"flows": _hierarchy, "orbits": _orbits, "structures": _structures}
