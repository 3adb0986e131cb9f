"""A list of orbits in each output format."""

from collections.abc import Iterator

from pvalg.formats import layout
from pvalg.formats.header import NEW_JSON_VERSION
from pvalg.lie.orbits import Orbit, OrbitList, latex_cells
from pvalg.typesetting.wolfram import wolfram_list


def _latex(orbits: OrbitList) -> Iterator[str]:
    yield "\\begin{longtable}{llrp{8cm}}\nlabel & diagram & dim & weights \\\\ \\hline\n\\endhead\n"
    for orbit in orbits:
        yield " & ".join(f"${cell}$".replace(", ", ",\\allowbreak ") for cell in latex_cells(orbit)) + " \\\\\n"
    yield "\\end{longtable}\n"


def _weights(orbit: Orbit) -> dict[str, list[str]]:
    odd = {"odd_weights": list(map(str, orbit.odd_weights))} if orbit.odd_weights else {}
    return {"weights": list(map(str, orbit.weights))} | odd


def _wolfram(orbit: Orbit) -> list[str]:
    diagram = ", ".join(map(str, orbit.diagram))
    weights = ", ".join(f'"{key}" -> {{{", ".join(values)}}}' for key, values in _weights(orbit).items())
    return [f'<|"label" -> "{orbit.label}", "diagram" -> {{{diagram}}}, "dim" -> {orbit.dim}, {weights}|>']


def chunks(orbits: OrbitList, style: str) -> Iterator[str]:
    if style == "json":
        listed = ({"label": o.label, "diagram": o.diagram, "dim": o.dim, **_weights(o)} for o in orbits)
        version = NEW_JSON_VERSION if orbits[0].odd_weights else layout.JSON_VERSION
        yield from layout.json_chunks({"format": version, "lie_type": orbits[0].lie_type, "orbits": listed})
    elif style == "latex":
        yield from layout.latex_document(_latex(orbits))
    elif style == "mathematica":
        yield from wolfram_list(map(_wolfram, orbits), ",\n ")
        yield "\n"
    else:
        yield f"{orbits!r}\n"
