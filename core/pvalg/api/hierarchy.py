"""The hierarchy of a W-algebra: choosing its s, and reading it back from JSON."""

from collections.abc import Callable, Mapping
from typing import Any

from pvalg.differential.scope import redeclared
from pvalg.hierarchies import cyclic
from pvalg.hierarchies.drinfeld_sokolov import DrinfeldSokolov, WAlgebraT
from pvalg.hierarchies.hierarchy import Flow, preload
from pvalg.interface.errors import InputError
from pvalg.interface.numbers import rational
from pvalg.lie.matrices import Matrix
from pvalg.walgebras.construction import construction_of


def hierarchy(walgebra: WAlgebraT, with_s: Callable[[Matrix], WAlgebraT]) -> DrinfeldSokolov[WAlgebraT]:
    """`with_s` makes the same W-algebra for another s."""
    W = construction_of(walgebra)
    is_numeric = not W.s or not W.s[0].parameter
    if is_numeric and W.s and cyclic.is_semisimple(W.triple, W.s[0].vector):
        return DrinfeldSokolov(walgebra)
    if not is_numeric and W.s_is_given:
        raise InputError("a hierarchy needs a rational s: give one matrix, or leave s out to have it chosen")
    if is_numeric or not (s := cyclic.suitable_s(W.triple)):
        raise cyclic.not_semisimple(W.triple, W.s_is_given)
    return DrinfeldSokolov(with_s(W.g.matrix(s)))


def loaded(document: Mapping[str, Any], found: DrinfeldSokolov[WAlgebraT]) -> DrinfeldSokolov[WAlgebraT] | list[Flow]:
    """The flows of a JSON document, in the hierarchy of its W-algebra."""
    W = construction_of(found.walgebra)
    kept = [name for name in W.names if name not in document.get("reduced", ())]
    V = redeclared(W.algebra, {"fields": kept}) if "reduced" in document else W.algebra
    flows = [
        Flow(V(flow["density"]), V.vector_field(flow["equations"]), rational(flow["weight"]), flow["series"])
        for flow in document["flows"]
    ]
    if "reduced" in document:
        return flows
    preload(found, flows)
    return found
