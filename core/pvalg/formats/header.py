"""What defines a W-algebra, as the JSON that results and stores begin with."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from pvalg.differential.expression import Expression
from pvalg.formats.layout import JSON_VERSION
from pvalg.interface.errors import InputError
from pvalg.lie.matrices import Matrix
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.walgebras.construction import Construction


def _entries(matrix: Matrix) -> list[list[object]]:
    return [[i, j, str(a)] for (i, j), a in matrix.entries.items()]


def s_entries(W: Construction) -> dict[tuple[int, int], Expression]:
    parts = defaultdict(list)
    for name, x in W.s:
        for position, a in W.g.matrix(x).entries.items():
            parts[position].append(a * W.algebra(name or 1))
    return {position: sum(terms, W.algebra(0)) for position, terms in sorted(parts.items())}


def header(W: Construction) -> dict[str, Any]:
    return {
        "format": JSON_VERSION,
        "lie_type": W.lie_algebra.name,
        "orbit": W.orbit.label,
        "c": str(W.c),
        "matrix_size": W.lie_algebra.matrix_size,
        "e": _entries(W.g.matrix(W.triple.e)),
        "x": _entries(W.g.matrix(W.triple.h) / 2),
        "f": _entries(W.g.matrix(W.triple.f)),
        "s": [[i, j, str(a)] for (i, j), a in s_entries(W).items()],
        "generators": [
            {"name": name, "weight": str(weight), "q": _entries(W.g.matrix(q))}
            for name, weight, (_, q) in zip(W.names, W.weights, W.centralizer, strict=True)
        ],
    } | ({"s_parameters": names} if (names := [name for name, _ in W.s if name]) else {})


def arguments(document: Mapping[str, Any]) -> dict[str, Any]:
    """Those that make the W-algebra of a header."""
    size = document["matrix_size"]

    def matrix(entries: list[list[Any]]) -> Matrix:
        return Matrix({(i, j): a for i, j, a in entries}, size)

    s: Matrix | dict[str, Matrix]
    if names := document.get("s_parameters"):
        algebra = DifferentialAlgebra("w1", names)
        forms = [(i, j, algebra(text)) for i, j, text in document["s"]]
        s = {name: matrix([[i, j, str(form.coefficient(name))] for i, j, form in forms]) for name in names}
    else:
        s = matrix(document["s"])
    return {
        "lie_type": document["lie_type"],
        "orbit": matrix(document["f"]),
        "x": matrix(document["x"]),
        "c": document["c"],
        "s": s,
        "basis": [matrix(generator["q"]) for generator in document["generators"]],
    }


def differences(found: Mapping[str, Any], expected: Mapping[str, Any]) -> list[str]:
    return [key for key in expected if found.get(key) != expected[key]]


def require_version(document: object) -> Mapping[str, Any]:
    if not isinstance(document, dict) or "format" not in document:
        raise InputError('this is not a result of pvalg: it has no "format"')
    if document["format"] != JSON_VERSION:
        raise InputError(
            f"format {document['format']!r:.20} is unknown to this pvalg, which reads {JSON_VERSION}: upgrade it"
        )
    return document
