"""The table of a W-algebra. The brackets are written as they come, one power of λ at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations_with_replacement

from pvalg import documents as doc
from pvalg.differential.expression import Expression
from pvalg.formats import masterpva, rule, tables
from pvalg.formats.definition import Definition, title, weights
from pvalg.poisson.printed.notation import Brackets, Notation, Powers
from pvalg.walgebras.construction import Construction
from pvalg.walgebras.covariant import Covariant
from pvalg.walgebras.solved import Solved
from pvalg.walgebras.sweep import Entry

_ODD_FACTORS = "Odd factors are joined by NonCommutativeMultiply."


@dataclass(repr=False)
class WholeTable(tables.Table):
    W: Construction
    definition: Definition
    entries: Callable[[bool], Iterable[Entry]]
    """The table in order; with the polynomials, or with only their sizes. It is called before anything is written."""
    notation: Notation

    def _blocks(self) -> Iterable[doc.Block]:
        return chain(self.definition.blocks(), self._sections(self.entries(True)))

    def _sections(self, entries: Iterable[Entry]) -> Iterator[doc.Block]:
        yield from self.notation.convention(self.W.scope.declarations)
        yield doc.lead("The ", self.notation.noun, " are", text=[doc.Gap()])
        yield doc.Equations(self._equalities(entries))

    def _equalities(self, entries: Iterable[Entry]) -> Iterator[doc.Equality]:
        solved = Solved(self.W.algebra, self.W.assembly, self.W.table.solver)
        for i, j, _, _, parts in entries:
            yield from self.notation.equalities(solved.in_either_order(parts, i, j), i, j)

    def _summary(self) -> tuple[list[doc.Block], tables.Counts]:
        names = self.W.names
        return self.definition.summary(), ((names[e.i], names[e.j], e.terms) for e in self.entries(False))

    def _json(self) -> doc.Record:
        names = self.W.names
        solved = Solved(self.W.algebra, self.W.assembly, self.W.table.solver)
        brackets = ((names[e.i], names[e.j], solved(e.parts)) for e in self.entries(True))
        return self.definition.version("walg") | self.definition.keys() | {"brackets": tables.listed_brackets(brackets)}

    def _wolfram(self) -> object:
        return self.definition.commented(self._value())

    def _value(self) -> doc.Commented:
        W = self.W
        solved = Solved(W.algebra, W.assembly, W.table.solver)
        given = {(e.i, e.j): solved.in_either_order(e.parts, e.i, e.j) for e in self.entries(True)}
        matrix = masterpva.matrix(W.scope.declarations, lambda i, j: given[min(i, j), max(i, j)](i, j))
        if W.odd:
            advice = [
                doc.Sentence("Entry [[j, i]] of the matrix is the bracket of generator i with generator j."),
                doc.Sentence(_ODD_FACTORS, " MasterPVA has no odd fields, and cannot take this."),
            ]
        else:
            advice = masterpva.instructions(W.tower, int(4 * W.weights[-1]))
        return doc.Commented([self._caption(), *advice], matrix)

    def _caption(self) -> doc.Sentence:
        return doc.Sentence(title(self.W), "; weights ", weights(self.W, ", "), ".")

    def first_brackets(self, pairs: Iterable[tuple[int, int]]) -> list[doc.Block]:
        """These entries, as the beginning of the table."""
        return [_beginning(lambda i, j: Expression(self.W.algebra, self.W.table_entry(i, j)), pairs, self.W.fields)]


@dataclass(repr=False)
class CovariantTable(WholeTable):
    W: Covariant

    def _sections(self, entries: Iterable[Entry]) -> Iterator[doc.Block]:
        W = self.W
        yield doc.Gap()
        yield from rule.explanation(W)
        yield from self.notation.convention(W.scope.declarations)
        actors: list[doc.Words] = ["the currents"] if W.bases.currents else []
        if W.triple.f:
            actors.append(doc.Name("L"))
        yield doc.Gap()
        yield doc.Sentence("The brackets of ", doc.enumerated(actors, " and of "), " that do not vanish are")
        yield doc.Equations(self._actions())
        if W.fields:
            yield doc.Gap()
            yield doc.Sentence("The covariant table is")
        else:
            yield doc.Worded([], [doc.Gap()])
        yield doc.Equations(self._equalities(entries))

    def _actions(self) -> Iterator[doc.Equality]:
        solved = Solved(self.W.algebra, self.W.whole_assembly, self.W.whole_table.solver)
        for i, j, parts in self.W.expansion.actions():
            yield from self.notation.equalities(solved.in_either_order(parts, i, j), i, j)

    def _value(self) -> doc.Commented:
        """Rules by pair. A matrix would invite MasterPVA, but this table is no Poisson structure."""
        W = self.W
        comment = [self._caption(), *rule.explanation(W)]
        if W.odd:
            comment.append(doc.Sentence(_ODD_FACTORS))
        keys = '"action" has the brackets of the currents and of L that do not vanish, and "brackets" the table.'
        value = {
            "virasoro": None if W.bases.virasoro is None else doc.Name(W.names[W.bases.virasoro]),
            "action": self._actions(),
            "brackets": self._equalities(self.entries(True)),
        }
        return doc.Commented([*comment, doc.Sentence(keys)], value, margin="")

    def first_brackets(self, pairs: Iterable[tuple[int, int]]) -> list[doc.Block]:
        """Where the covariant table is empty, the whole one."""
        W = self.W
        if W.fields:
            warning = doc.Sentence("covariant form, at ", doc.Math(" ", rule.vanishing(W)))
            return [warning, *super().first_brackets(pairs)]
        generators = list(range(len(W.names)))
        pairs = combinations_with_replacement(generators, 2)
        return [_beginning(lambda i, j: Expression(W.algebra, W.entries(i, j)), pairs, generators)]


def _beginning(brackets: Brackets, pairs: Iterable[tuple[int, int]], generators: list[int]) -> doc.Equations:
    rows = chain.from_iterable(Powers().equalities(brackets, *pair) for pair in pairs)
    return doc.Equations(rows, len(generators) * (len(generators) + 1) // 2, "brackets")


def table(definition: Definition, entries: Callable[[bool], Iterable[Entry]], notation: Notation) -> WholeTable:
    W = definition.W
    if isinstance(W, Covariant):
        return CovariantTable(W, definition, entries, notation)
    return WholeTable(W, definition, entries, notation)


def notebook(W: Construction, pairs: Iterable[tuple[int, int]]) -> str:
    """The multiplets, and the first of these entries of the table. No other is computed."""
    from pvalg.walgebras.multiplets import multiplets  # late, for a quicker start

    beginning = table(Definition(W), lambda keep: (), Powers()).first_brackets(pairs)
    return doc.view(beginning if W.odd else [*doc.blocks_of(multiplets(W)), *beginning])
