"""The first flows of a Drinfeld-Sokolov hierarchy."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pvalg import documents as doc
from pvalg.equations.hierarchy import Flow, Hierarchy, restricted
from pvalg.formats import lax, walgebra
from pvalg.formats.definition import Definition
from pvalg.formats.header import JSON_VERSION, NEW_JSON_VERSION
from pvalg.formats.opening import definition
from pvalg.formats.reduced import vanishing
from pvalg.hierarchies.drinfeld_sokolov import DrinfeldSokolov, is_top_odd, triple_vectors
from pvalg.hierarchies.lax import LaxHierarchy
from pvalg.poisson.printed.flows import Evolution, flow_equalities
from pvalg.poisson.printed.notation import Powers
from pvalg.walgebras.construction import construction_of
from pvalg.walgebras.sweep import sweep


@dataclass(repr=False)
class Flows(doc.Result):
    found: Hierarchy
    definition: Definition
    count: int
    zero: list[str]
    """The generators that a reduction sets to zero."""

    def _definitions(self) -> Iterable[doc.Block]:
        raise NotImplementedError

    def _header(self) -> dict[str, Any]:
        raise NotImplementedError

    def _comment(self) -> list[doc.Block]:
        raise NotImplementedError

    def flows(self) -> Iterator[Flow]:
        flows = (self.found[k] for k in range(self.count))
        return (restricted(flow, self.zero) for flow in flows) if self.zero else flows

    def _blocks(self) -> list[doc.Block]:
        blocks = list(self._definitions())
        if self.zero:
            blocks.append(doc.Note("reduced by ", vanishing(self.zero)))
        for k, flow in enumerate(self.flows(), 1):
            weight = doc.Spelled(str(flow.weight))
            heading: list[doc.Block] = [doc.Gap(), doc.Sentence("weight ", weight)]
            blocks.append(doc.lead("The flow of weight ", weight, ":", text=heading))
            blocks.append(doc.Equations(flow_equalities(flow.density, flow.equations, k)))
        return blocks

    def _json(self) -> doc.Record:
        flows = (
            {"weight": str(flow.weight), "density": flow.density, "equations": flow.equations, "series": flow.series}
            for flow in self.flows()
        )
        return self._header() | ({"reduced": self.zero} if self.zero else {}) | {"flows": flows}

    def _wolfram(self) -> object:
        flows = (
            {
                "weight": doc.Spelled(str(flow.weight)),
                "density": flow.density,
                "equations": doc.wolfram_value(Evolution(flow.equations)),
            }
            for flow in self.flows()
        )
        value = doc.Commented([doc.Sentence("Each rule sends a generator to its time derivative.")], flows)
        comment = self._comment()
        return self.definition.commented(doc.Commented(comment, value) if comment else value)

    def _loaded(self) -> Hierarchy | list[Flow]:
        return list(self.flows()) if self.zero else self.found


@dataclass(repr=False)
class _InGenerators(Flows):
    found: DrinfeldSokolov[Any]

    def _triple(self) -> list[doc.Equality]:
        vectors = triple_vectors(self.found).items()
        return [doc.Equality(doc.Name(name), self.definition.element(x)) for name, x in vectors]

    def _reason(self) -> doc.Words:
        """Why a half step is taken, unless it was asked for."""
        if not is_top_odd(self.found):
            return ""
        return [", as ", doc.Spelled("g_d"), " has no even ", doc.Name("s")]

    def _opening(self) -> doc.Words:
        space = doc.Spelled("g_(d-1/2)", "g_{d-1/2}")
        clause: doc.Words = [", with ", doc.Name("s"), " in ", space, self._reason(), ","] if self._reason() else ""
        return ["The integrable triple", clause, " is"]

    def _definitions(self) -> Iterator[doc.Block]:
        yield from self.definition.blocks()
        if triple := self._triple():
            space = "g_(d-1/2)" if self.found.half_step else "g_d"
            heading = doc.Sentence(f"the integrable triple, with s in {space}", self._reason(), ":")
            yield doc.lead(self._opening(), text=[doc.Gap(), heading])
            yield doc.Equations(triple)

    def _header(self) -> dict[str, Any]:
        W = self.definition.W
        W.require_room(as_terms=True)
        table = walgebra.table(self.definition, lambda keep: sweep(W.table, keep), Powers())
        triple = {name: self.definition.element_in_json(x) for name, x in triple_vectors(self.found).items()}
        version = self.definition.version("hierarchy", NEW_JSON_VERSION if triple else JSON_VERSION)
        return version | {"walgebra": doc.json_record(table)} | triple

    def _comment(self) -> list[doc.Block]:
        sides = [doc.Math(row.left, " = ", row.right) for row in self._triple()]
        return [doc.Sentence(self._opening(), " ", doc.listed(sides), ".")] if sides else []


@dataclass(repr=False)
class _InCoefficients(Flows):
    found: LaxHierarchy[Any]

    def _definitions(self) -> list[doc.Block]:
        return [*lax.definitions(self.found.lax, self.definition), lax.normalization(self.found.lax)]

    def _header(self) -> dict[str, Any]:
        table = lax.LaxTable(self.found.lax, self.definition, Powers())
        return self.definition.version("hierarchy", NEW_JSON_VERSION) | {"walgebra": doc.json_record(table)}

    def _comment(self) -> list[doc.Block]:
        return [lax.about_fields(self.found.lax)]


def first_flows(found: DrinfeldSokolov[Any] | LaxHierarchy[Any], count: int, *, reduce: bool, roots: bool) -> Flows:
    """With `reduce`, where the generators of weight 1 are zero."""
    W = construction_of(found.walgebra)
    zero = W.current_names if reduce else []
    if isinstance(found, LaxHierarchy):
        return _InCoefficients(found, definition(W, roots), count, zero)
    return _InGenerators(found, definition(W, roots), count, zero)
