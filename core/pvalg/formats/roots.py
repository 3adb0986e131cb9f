"""What `--roots` puts before a result of a W-algebra: the multiplets, and the elements of g in the Chevalley basis."""

from collections.abc import Iterator, Sequence
from typing import Any

from pvalg import documents as doc
from pvalg.formats import header
from pvalg.formats.definition import Definition, heading
from pvalg.interface.numbers import quotient
from pvalg.lie.realization import Vector, scaled
from pvalg.walgebras import multiplets
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.form import Part


class InRoots(Definition):
    """In root vectors, after the multiplets."""

    def __init__(self, W: Construction) -> None:
        super().__init__(W)
        self._multiplets = multiplets.multiplets(W)

    def element(self, x: Vector) -> doc.Formula:
        return _element(self.W, x)

    def element_in_json(self, x: Vector) -> object:
        return str(self.element(x))

    def blocks(self) -> Iterator[doc.Block]:
        yield doc.Sentence(heading(self.W), doc.Worded("", "."))
        yield from _blocks(self.W, self._multiplets)

    def summary(self, of_fields: Sequence[int] = ()) -> list[doc.Block]:
        return [*super().summary(of_fields), *doc.blocks_of(self._multiplets)]

    def version(self, kind: str, lowest: int = header.JSON_VERSION) -> dict[str, Any]:
        return {"format": doc.JSON_VERSION, "kind": kind}

    def keys(self) -> dict[str, Any]:
        return _keys(self.W, self._multiplets)

    def commented(self, value: object) -> object:
        return doc.Commented(_blocks(self.W, self._multiplets), value)


def _element(W: Construction, x: Vector) -> doc.Formula:
    return W.g.formula([(None, x)])


def _blocks(W: Construction, found: multiplets.MultipletList) -> Iterator[doc.Block]:
    """The data that fix the generators. They follow the title."""
    yield from doc.blocks_of(found)
    yield doc.Gap()
    yield doc.Paragraph(
        "The generators are ",
        doc.Spelled("w_j = w(q_j)"),
        ". The root vectors ",
        doc.Spelled("e_c"),
        " and ",
        doc.Spelled("f_c"),
        " have the roots with the coefficients ",
        doc.Spelled("c"),
        " and ",
        doc.Spelled("-c"),
        ", in Bourbaki's order, and the ",
        doc.Spelled("h_i"),
        " are the simple coroots.",
    )
    sides = {"f": _element(W, W.triple.f), "s": W.g.formula(W.s)}
    sides |= {f"q{j}": _element(W, q) for j, (_, q) in enumerate(W.centralizer, 1)}
    yield doc.Equations(doc.Equality(doc.Name(name), side) for name, side in sides.items())


def _shift(W: Construction, parts: Sequence[Part]) -> str | dict[str, str]:
    """s as WAlgebra takes it."""
    if parts and parts[0].parameter:
        return {str(name): str(_element(W, x)) for name, x in parts}
    return str(W.g.formula(parts))


def _keys(W: Construction, found: multiplets.MultipletList) -> dict[str, Any]:
    """`header.defining` with text for each matrix, and the multiplets."""
    own = header.defining(W)
    own.pop("s_parameters", None)
    triple = {"e": W.triple.e, "x": scaled(quotient(1, 2), W.triple.h), "f": W.triple.f}
    own |= {name: str(_element(W, x)) for name, x in triple.items()}
    own["s"] = "0" if own["s"] == [] else _shift(W, W.s)
    if "expansion" in own:
        own["expansion"] = {"s": _shift(W, W.s)}
    pairs = zip(own["generators"], W.centralizer, strict=True)
    own["generators"] = (generator | {"q": str(_element(W, q))} for generator, (_, q) in pairs)
    # With no matrices, it takes this number to fix tr(ab).
    return own | {"roots": True, "normalized_c": str(W.g.normalized_scale()), **multiplets.record(found)}
