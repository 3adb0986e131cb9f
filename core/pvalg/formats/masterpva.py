"""The settings and the matrices that the Mathematica packages MasterPVA and MasterPVAmulti take.

They know one name for the generators and one for the space variables: u for a single one, and otherwise
Subscript[u, 1], Subscript[u, 2], ... Their defaults are private symbols, so each name must be set.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from pvalg.differential.expression import pieces, polynomial
from pvalg.differential.notation import printer
from pvalg.differential.scope import scope_of
from pvalg.differential.tower import Declarations, Kind, Symbol
from pvalg.poisson.structure import LambdaBracket, entry
from pvalg.typesetting.sums import joined
from pvalg.typesetting.wolfram import wolfram_matrix, wolfram_name

_DEFAULT_ORDER = 5
_THEIR_OWN = ("gen", "var")
_SYMBOL = re.compile(r"Subscript\[[a-z]+, [0-9]+\]|[A-Za-z][A-Za-z0-9$]*")


def _unsubscripted(symbol: str) -> str:
    return re.sub(r"^Subscript\[|, .*", "", symbol)


def _stem(name: str) -> str:
    return _unsubscripted(wolfram_name(name))


class _Naming:
    """An algebra's names as the packages want them."""

    def __init__(self, declarations: Declarations) -> None:
        fields, space = declarations.fields, declarations.space
        others = [*declarations.parameters, *(name for name, _ in declarations.functions)]
        self.changes = {name: f"my${name}" for name in others if name in _THEIR_OWN}
        self.generator = self._family(fields, "u", {*map(_stem, (*others, *space)), *_THEIR_OWN})
        self.variable = self._family(space, "x", {*map(_stem, (*others, *fields)), *_THEIR_OWN, self.generator})

    def _family(self, names: Sequence[str], letter: str, taken: set[str]) -> str:
        def members(stem: str) -> list[str]:
            return [stem] if len(names) == 1 else [f"Subscript[{stem}, {k + 1}]" for k in range(len(names))]

        def is_free(stem: str) -> bool:
            # No name may pass from one member to another, as it would if u2, u3 became u1, u2.
            return stem not in taken and all(
                new == old or new not in own for old, new in zip(own, members(stem), strict=True)
            )

        own, stem = list(map(wolfram_name, names)), _stem(names[0])
        if not is_free(stem):
            stem = next(filter(is_free, (letter * n for n in count(1))))
        self.changes |= {old: new for old, new in zip(own, members(stem), strict=True) if old != new}
        return stem

    def applied(self, text: str) -> str:
        return _SYMBOL.sub(lambda match: self.changes.get(match[0], match[0]), text) if self.changes else text


def _highest_order(H: LambdaBracket) -> int:
    tower, size = scope_of(H).tower, range(len(scope_of(H).names))
    jets = {v for i in size for j in size for v in tower.involved(polynomial(entry(H, i, j)), Kind.JET)}
    return max((max(tower.symbols[v].orders) for v in jets), default=0)


def _instructions(H: LambdaBracket, max_order: int) -> Iterator[str]:
    declarations = scope_of(H).declarations
    names = _Naming(declarations)
    formal = _unsubscripted(printer(scope_of(H).tower, "mathematica").name(Symbol(Kind.LAMBDA)))
    # MasterPVA, which is for one space dimension, has no SetD.
    dimension = f"SetD[{declarations.dimension}]; " * (declarations.dimension > 1)
    yield "   Entry [[j, i]] of the matrix is the bracket of generator i with generator j, as LambdaB takes it.\n"
    if names.changes:
        yield f"   In the matrix, {', '.join(f'{old} is written {new}' for old, new in names.changes.items())}.\n"
    yield f"   For MasterPVA{'multi' * bool(dimension)}: SetN[{len(declarations.fields)}]; {dimension}"
    yield f"SetGenName[{names.generator}]; SetVarName[{names.variable}]; SetFormalParameter[{formal}]; "
    yield f"SetMaxO[{max_order}]. *)\n"


def matrix(H: LambdaBracket) -> Iterator[str]:
    """The matrix that LambdaB takes."""
    size, names = range(len(scope_of(H).names)), _Naming(scope_of(H).declarations)
    return wolfram_matrix(
        (joined(map(names.applied, pieces(entry(H, i, j), "mathematica"))) for i in size) for j in size
    )


def comment(structures: Iterable[LambdaBracket]) -> Iterator[str]:
    """The settings for the report on some structures of one algebra."""
    structures = list(structures)
    yield '(* One association for each check. That for the skew-symmetry of a structure has its "matrix".\n'
    yield from _instructions(structures[0], max(_DEFAULT_ORDER, *map(_highest_order, structures)))


def document(H: LambdaBracket, title: str, max_order: int) -> Iterator[str]:
    """A comment with the settings, and the matrix."""
    yield f"(* {title}.\n"
    yield from _instructions(H, max_order)
    yield from matrix(H)
    yield "\n"
