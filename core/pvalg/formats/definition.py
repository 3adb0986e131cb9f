"""What defines a W-algebra, as its output begins with it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pvalg import documents as doc
from pvalg.differential.expression import Expression
from pvalg.formats import header
from pvalg.interface.numbers import Rational
from pvalg.lie.orbits import label_formula, weights_formula
from pvalg.lie.realization import Vector
from pvalg.typesetting import latex
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.covariant import Covariant


def name(W: Construction) -> doc.Words:
    """The algebra and its form."""
    g = doc.Name(W.lie_algebra.name)
    algebra = doc.Math(doc.Spelled("W(", r"\mathcal{W}("), g, doc.Spelled(", ", r";\, "), label_formula(W.orbit), ")")
    scale = doc.Spelled("", " ") if W.c == 1 else doc.Math(W.algebra(W.c), doc.TIMES)
    trace = doc.Spelled(W.g.form_text, re.sub("s?tr", r"\\operatorname{\g<0>}", W.g.form_text))
    return [algebra, " with ", doc.Math("(a|b) = ", scale, trace)]


def heading(W: Construction) -> doc.Words:
    """The name, and which table is meant."""
    return [name(W), ", in the covariant form" if isinstance(W, Covariant) else ""]


def title(W: Construction) -> str:
    return doc.plain(heading(W))


def weights(W: Construction, separator: str) -> str:
    odd = f"; odd: {separator.join(W.odd)}" if W.odd else ""
    return separator.join(map(str, W.weights)) + odd


class Definition:
    """In matrices."""

    def __init__(self, W: Construction) -> None:
        self.W = W

    def element(self, x: Vector) -> doc.Formula:
        return _matrix(self.W.g.matrix(x).entries)

    def element_in_json(self, x: Vector) -> object:
        return header.matrix_entries(self.W.g.matrix(x))

    def blocks(self) -> Iterator[doc.Block]:
        """The title, and the data that fix the normalization of the generators."""
        W = self.W
        listed = doc.Spelled(latex.breakable(doc.spelled(weights_formula(W.orbit), "latex")))
        generators = doc.Spelled("w_j = w(q_j)")
        about_weights: doc.Words = [". The generators ", generators, " have the weights ", listed, "."]
        yield doc.Sentence(heading(W), doc.Worded("", about_weights))
        if W.odd:
            yield doc.lead("The odd ones are ", doc.enumerated(map(doc.Name, W.odd)), ".")
        yield doc.Equations(self.elements())

    def elements(self) -> Iterator[doc.Equality]:
        W = self.W
        yield doc.Equality(doc.Name("f"), self.element(W.triple.f))
        yield doc.Equality(doc.Name("s"), _matrix(header.s_entries(W)))
        for j, (w, weight, (_, q)) in enumerate(zip(W.names, W.weights, W.centralizer, strict=True), 1):
            parity = "is odd and " if w in W.odd else ""
            yield doc.Equality(doc.Spelled(f"{w} {parity}has weight {weight}, q{j}", f"q_{{{j}}}"), self.element(q))

    def summary(self, of_fields: Sequence[int] = ()) -> list[doc.Block]:
        """The title and the weights, which may be those of other fields than the w_j."""
        listed = " ".join(map(str, of_fields)) or weights(self.W, " ")
        return [doc.Sentence(title(self.W)), doc.Sentence("weights: ", listed)]

    def version(self, kind: str, lowest: int = header.JSON_VERSION) -> dict[str, Any]:
        """The keys that the JSON of a result begins with."""
        return {"format": max(lowest, header.version(self.W))}

    def keys(self) -> dict[str, Any]:
        """Those that define the W-algebra in JSON."""
        return header.defining(self.W)

    def commented(self, value: object) -> object:
        """A value of the Wolfram Language, with whatever must be said before it."""
        return value


def _matrix(entries: Mapping[tuple[int, int], Rational | Expression]) -> doc.Formula:
    """As a sum of matrix units."""
    return doc.Combination(
        (a if isinstance(a, Expression) else doc.Number(a), doc.Spelled(f"E({i},{j})", f"E_{{{i},{j}}}"))
        for (i, j), a in entries.items()
    )
