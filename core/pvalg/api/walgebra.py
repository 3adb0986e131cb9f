"""The W-algebra as users meet it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from pvalg.api.processes import process_pool
from pvalg.api.progress import progress_bar
from pvalg.differential import latex
from pvalg.formats import layout, walgebra
from pvalg.formats.files import PathLike, replacing
from pvalg.formats.header import header
from pvalg.formats.store import Store
from pvalg.hierarchies import cyclic
from pvalg.hierarchies.drinfeld_sokolov import DrinfeldSokolov
from pvalg.interface.errors import InputError
from pvalg.interface.lie_type import LieType
from pvalg.lie.algebra import LieAlgebra
from pvalg.poisson.verification import Verification
from pvalg.walgebras import size
from pvalg.walgebras.sweep import Entry, sweep
from pvalg.walgebras.table import PackedParts
from pvalg.walgebras.verification import Verifier
from pvalg.walgebras.walgebra import WStructure

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MAX_SHOWN_BRACKET = 5000


class WAlgebra(WStructure):
    """The classical affine W-algebra W(g, f): a LambdaBracket whose entries are computed when first asked for.

    orbit         a name, a label, a partition, "diagram:...", or the nilpotent matrix f itself
    c             (a|b) = c·tr(ab): a rational, the name of a parameter, or "normalized"
    s             a matrix in g_d, a dict of them by parameter, "generic", or 0; by default generic if dim g_d > 1
    x, basis      the grading element and a basis of g^f, in place of the default ones
    store         a directory that keeps each finished bracket
    check_memory  whether to refuse what clearly cannot fit

    >>> W = WAlgebra("sl2")
    >>> W.bracket("w1", "w1")
    -1/2*lam**3 + 2*lam*z + 2*lam*w1 + w1_x
    """

    def __init__(
        self,
        lie_type: str | LieType | LieAlgebra,
        orbit: Any = "principal",
        *,
        c: Any = 1,
        s: Any = None,
        x: Any = None,
        basis: Iterable[Any] | None = None,
        backend: str | None = None,
        store: PathLike | None = None,
        check_memory: bool = True,
    ) -> None:
        super().__init__(lie_type, orbit, c, s, x, basis, backend, check_memory)
        self._store = (
            None if store is None else Store(store, header(self) | {"scales": list(map(str, self._bases.scales))})
        )
        self._storage = self._store

    def _arguments(self) -> dict[str, Any]:
        return {
            "lie_type": self.lie_algebra,
            "orbit": self.f,
            "c": self.c,
            "s": self.s if self._s_is_given else "generic" if self._s[0].parameter else None,
            "x": self.x,
            "basis": self.basis,
            "backend": self._backend,
            "check_memory": self._checks_memory,
        }

    def __reduce__(self) -> tuple[Any, ...]:
        known = self._table.known.items() if "_table" in self.__dict__ else ()
        arguments = self._arguments() | {"store": self._store and self._store.directory}
        return _restored, (arguments, {pair: self._table.pack(parts) for pair, parts in known})

    def _sweep(
        self,
        keep: bool,
        verifier: Verifier | None = None,
        jobs: int = 1,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> Iterator[Entry]:
        """All the brackets in order, each shown to the verifier."""
        weights = self.weights
        counts = size.monomial_counts(weights, 2 * weights[-1])
        costs = {(a, b): size.bracket_terms(counts, a, b) for a in set(weights) for b in set(weights)}
        total = sum(costs[weights[i], weights[j]] for i, j in self._table.pairs())
        keep = keep or bool(verifier and verifier.is_exact)
        with process_pool(jobs, executor) as pool, progress_bar(walgebra.title(self), total, progress) as advance:
            point = verifier.point if verifier else None
            for entry in sweep(self._table, keep, point, pool, lambda i, j: advance(costs[weights[i], weights[j]])):
                if verifier:
                    verifier.see(entry)
                yield entry
                del entry

    def compute(
        self, jobs: int = 1, *, executor: Executor | None = None, progress: bool | None = None
    ) -> dict[tuple[str, str], int]:
        """Compute every bracket, and return the number of terms in each. They are kept in the store, or else in memory.

        The work goes to `jobs` processes, or to any concurrent.futures executor.
        """
        self._require_room()
        counts = {}
        for entry in self._sweep(self._store is None, None, jobs, executor, progress):
            counts[self._names[entry.i], self._names[entry.j]] = entry.terms
            if self._store is None:
                self._table.known[entry.i, entry.j] = entry.parts
        return counts

    def verify(self, method: str = "auto", *, seed: int | None = None) -> Verification:
        """Check skew-symmetry and Jacobi: "exact", "modular" (at random points), or by default whichever is quick."""
        self._require_room()
        verifier = Verifier(self, method, seed)
        for entry in self._sweep(False, verifier):
            del entry
        return verifier.result()

    def hierarchy(self) -> DrinfeldSokolov:
        """The generalized Drinfeld-Sokolov hierarchy. Unless s was given, one that works is chosen."""
        triple, is_numeric = self._triple, not self._s or not self._s[0].parameter
        if is_numeric and self._s and cyclic.is_semisimple(triple, self._s[0].vector):
            return DrinfeldSokolov(self)
        if not is_numeric and self._s_is_given:
            raise InputError("a hierarchy needs a rational s: give one matrix, or leave s out to have it chosen")
        if is_numeric or not (s := cyclic.suitable_s(triple)):
            raise cyclic.not_semisimple(triple, self._s_is_given)
        return DrinfeldSokolov(WAlgebra(**self._arguments() | {"s": triple.g.matrix(s)}))

    def _chunks(self, style: str, symmetric: bool, verifier: Verifier | None = None, jobs: int = 1) -> Iterator[str]:
        layout.require_format(style, "summary", symmetric=symmetric)
        self._require_room(as_terms=style != "summary")
        return walgebra.chunks(self, self._sweep(style != "summary", verifier, jobs), style, symmetric)

    def format(self, style: str = "text", *, symmetric: bool = False) -> str:
        """The whole table as "text", "latex", "json", "mathematica" or "summary", as `pvalg walg` prints it."""
        return "".join(self._chunks(style, symmetric))

    def save(self, path: PathLike, style: str = "json", *, symmetric: bool = False) -> None:
        """Stream `format` to a file, which is replaced only by a whole one. `pvalg.load` reads the JSON back."""
        with replacing(path) as file:
            file.writelines(self._chunks(style, symmetric))

    def __repr__(self) -> str:
        return f"<{walgebra.title(self)}: generators of weights {self.orbit._weights_text()}>"

    def __str__(self) -> str:
        return self.format() if self._cheap_pairs() == self._table.pairs() else repr(self)

    def _cheap_pairs(self) -> list[tuple[int, int]]:
        weights = self.weights
        counts = size.monomial_counts(weights, 2 * weights[-1])
        pairs = self._table.pairs()
        return [(i, j) for i, j in pairs if size.bracket_terms(counts, weights[i], weights[j]) <= _MAX_SHOWN_BRACKET]

    def _repr_latex_(self) -> str:
        """Only small brackets are shown: looking at a W-algebra should never start a long run."""
        names = self._names
        rows = (
            "".join(latex.aligned(latex.bracket(names[i], names[j]), self._entry(i, j)._shown()))
            for i, j in self._cheap_pairs()
        )
        return latex.displayed(rows, len(self._table.pairs()), "brackets")


def _restored(arguments: dict[str, Any], known: dict[tuple[int, int], PackedParts]) -> WAlgebra:
    W = WAlgebra(**arguments)
    for pair, packed in known.items():
        W._table.known[pair] = W._table.unpack(packed)
    return W
