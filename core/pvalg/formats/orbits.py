"""A list of orbits in each output format."""

from collections.abc import Iterator

from pvalg.formats import layout
from pvalg.lie.orbits import Orbit, OrbitList, latex_cells
from pvalg.typesetting.wolfram import wolfram_list


def _latex(orbits: OrbitList) -> Iterator[str]:
    yield "\\begin{longtable}{llrp{8cm}}\nlabel & diagram & dim & weights \\\\ \\hline\n\\endhead\n"
    for orbit in orbits:
        yield " & ".join(f"${cell}$".replace(", ", ",\\allowbreak ") for cell in latex_cells(orbit)) + " \\\\\n"
    yield "\\end{longtable}\n"


def _wolfram(orbit: Orbit) -> list[str]:
    diagram, weights = (", ".join(map(str, values)) for values in (orbit.diagram, orbit.weights))
    return [
        f'<|"label" -> "{orbit.label}", "diagram" -> {{{diagram}}}, "dim" -> {orbit.dim}, "weights" -> {{{weights}}}|>'
    ]


def chunks(orbits: OrbitList, style: str) -> Iterator[str]:
    if style == "json":
        listed = (
            {"label": o.label, "diagram": o.diagram, "dim": o.dim, "weights": list(map(str, o.weights))} for o in orbits
        )
        yield from layout.json_chunks({"format": layout.JSON_VERSION, "lie_type": orbits[0].lie_type, "orbits": listed})
    elif style == "latex":
        yield from layout.latex_document(_latex(orbits))
    elif style == "mathematica":
        yield from wolfram_list(map(_wolfram, orbits), ",\n ")
        yield "\n"
    else:
        yield f"{orbits!r}\n"
