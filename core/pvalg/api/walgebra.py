"""The W-algebra as users meet it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pvalg.differential.expression import Expression, Value
from pvalg.differential.scope import scope_of
from pvalg.documents import PathLike, replacing
from pvalg.formats import walgebra
from pvalg.formats.definition import title
from pvalg.formats.header import header
from pvalg.interface.errors import InputError
from pvalg.interface.features import Operation
from pvalg.interface.messages import brief
from pvalg.interface.numbers import Rational, quotient
from pvalg.interface.packed import Packed
from pvalg.interface.pickling import Reduced, public
from pvalg.lie.algebra import LieAlgebra, LieAlgebraLike, lie_algebra
from pvalg.lie.matrices import Matrix, MatrixLike
from pvalg.lie.orbits import Orbit, OrbitName, weights_text
from pvalg.lie.realization import span
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.structure import LambdaBracket
from pvalg.running import runs
from pvalg.walgebras import form
from pvalg.walgebras.affine import AffineBracket
from pvalg.walgebras.construction import Choices, Construction
from pvalg.walgebras.covariant import Covariant
from pvalg.walgebras.table import PackedParts, Table
from pvalg.walgebras.whole import Whole

if TYPE_CHECKING:
    from concurrent.futures import Executor

    # These are imported where they are used, so that a short run need not wait for them.
    from pvalg.api.frobenius import FrobeniusManifold
    from pvalg.api.slices import SlodowySlice
    from pvalg.hierarchies.drinfeld_sokolov import DrinfeldSokolov
    from pvalg.hierarchies.lax import LaxForm
    from pvalg.poisson.verification import Verification
    from pvalg.walgebras.multiplets import Levels, MultipletList

_MAX_SHOWN_BRACKET = 5000


class WAlgebra(LambdaBracket[DifferentialAlgebra]):
    """The classical affine W-algebra W(g, f): a LambdaBracket whose entries are computed when first asked for.

    orbit         a name, a label, a partition, "diagram:...", or f itself: a matrix or a sum of root vectors
    c             (a|b) = c·tr(ab): a rational, the name of a parameter, or "normalized"
    s             a matrix in g_d, a dict of them by parameter, "generic", or 0; by default generic if dim g_d > 1
    x, basis      the grading element and a basis of g^f, in place of the default ones
    covariant     whether the basis is primary and the table is the covariant one, which `bracket` expands on demand
    store         a directory that keeps each finished bracket
    check_memory  whether to refuse what clearly cannot fit

    >>> W = WAlgebra("sl2")
    >>> W.bracket("w1", "w1")
    -1/2*lam**3 + 2*lam*z + 2*lam*w1 + w1_x
    """

    def __init__(
        self,
        lie_type: LieAlgebraLike,
        orbit: OrbitName | MatrixLike = "principal",
        *,
        c: form.ScaleLike = 1,
        s: form.ShiftLike | None = None,
        x: MatrixLike | None = None,
        basis: Iterable[MatrixLike] | None = None,
        covariant: bool = False,
        backend: str | None = None,
        store: PathLike | None = None,
        check_memory: bool = True,
    ) -> None:
        if not isinstance(covariant, bool):
            raise InputError(f"covariant must be True or False, not {brief(covariant)}")
        choices = Choices(orbit=orbit, c=c, s=s, x=x, basis=basis, backend=backend, check_memory=check_memory)
        kind = Covariant if covariant else Whole
        W: Construction = kind(lie_algebra(lie_type, backend), choices)
        if store is not None:
            from pvalg.formats.store import Store

            W.storage = Store(store, header(W) | {"scales": list(map(str, W.bases.scales))})
        super().__init__(W.algebra, W.entries)
        self._construction, self._triple, self._g = W, W.triple, W.g

    @property
    def _table(self) -> Table:
        return self._construction.table

    def _arguments(self, **changes: object) -> dict[str, Any]:
        W = self._construction
        return {
            "lie_type": W.lie_algebra,
            "orbit": self.f,
            "c": W.c,
            "s": self.s if W.s_is_given else "generic" if W.s and W.s[0].parameter else None,
            "x": self.x,
            "basis": self.basis,
            "backend": W.backend,
            "check_memory": W.checks_memory,
            "covariant": self.covariant,
            **changes,
        }

    def __reduce__(self) -> Reduced:
        W = self._construction
        known = W.table.known.items() if "table" in vars(W) else ()
        packed = {pair: {key: tuple(p) for key, p in W.table.pack(parts).items()} for pair, parts in known}
        return public("WAlgebra", **self._arguments(store=W.storage and W.storage.directory)), (), packed

    def __setstate__(self, known: dict[tuple[int, int], PackedParts]) -> None:
        for pair, packed in known.items():
            self._table.known[pair] = self._table.unpack({key: Packed(*p) for key, p in packed.items()})

    @property
    def lie_algebra(self) -> LieAlgebra:
        """g."""
        return self._construction.lie_algebra

    @property
    def orbit(self) -> Orbit:
        """The orbit of f."""
        return self._construction.orbit

    @property
    def c(self) -> Rational | str:
        """The scale of the form (a|b) = c·tr(ab): a number, or the name of a parameter."""
        return self._construction.c

    @property
    def covariant(self) -> bool:
        """Whether the table that is computed, stored, printed and verified is the covariant one."""
        return isinstance(self._construction, Covariant)

    @property
    def e(self) -> Matrix:
        """The e of the sl2-triple (e, 2x, f)."""
        return self._g.matrix(self._triple.e)

    @property
    def x(self) -> Matrix:
        """Half of [e, f]."""
        return self._g.matrix(self._triple.h) / 2

    @property
    def f(self) -> Matrix:
        """The nilpotent element."""
        return self._g.matrix(self._triple.f)

    @property
    def s(self) -> Matrix | dict[str, Matrix]:
        """A matrix or, if it is generic, the matrix that each of its parameters multiplies."""
        return form.as_argument(self._triple.g, self._construction.s)

    @property
    def depth(self) -> Rational:
        """d, the largest eigenvalue of ad x."""
        return quotient(self._triple.depth, 2)

    @property
    def grading(self) -> dict[Rational, tuple[Matrix, ...]]:
        """A basis of each eigenspace g_k of ad x."""
        triple = self._triple
        return {quotient(k, 2): tuple(map(triple.g.matrix, triple.spaces[k])) for k in sorted(triple.spaces)}

    @property
    def basis(self) -> tuple[Matrix, ...]:
        """The basis q_j of g^f."""
        return tuple(self._g.matrix(q) for _, q in self._construction.centralizer)

    @property
    def dual_basis(self) -> tuple[Matrix, ...]:
        """The basis q^j of g^e with (q^i|q_j) = δ_ij for c = 1."""
        return tuple(map(self._g.matrix, self._construction.bases.duals))

    @property
    def weights(self) -> tuple[Rational, ...]:
        """The conformal weights Δ_j = 1 + δ(j), where [x, q_j] = −δ(j)·q_j."""
        return self._construction.weights

    @cached_property
    def generators(self) -> tuple[Expression[DifferentialAlgebra], ...]:
        """w_j = w(q_j), by rising weight."""
        return self._algebra.fields

    @property
    def parities(self) -> tuple[int, ...]:
        """1 for each odd generator, and 0 for each even one."""
        return tuple(self._g.parity(q) for _, q in self._construction.centralizer)

    @cached_property
    def multiplets(self) -> MultipletList:
        """The irreducible modules of the reductive centralizer that the generators fall into."""
        from pvalg.walgebras.multiplets import multiplets

        return multiplets(self._construction)

    @property
    def levels(self) -> Levels:
        """Each simple factor of the currents, with its level: the k in {a λ b} = [a, b] + k·(a|b)λ, where (θ|θ) = 2."""
        return self.multiplets.levels

    def project(self, a: MatrixLike) -> Matrix:
        """a^♯, the part of a in g^f along [e, g]."""
        return self._g.matrix(
            span(self._construction.bases.project(self._g.read(a, "the matrix")), self._construction.bases.q)
        )

    def w(self, a: MatrixLike) -> Expression[DifferentialAlgebra]:
        """w(a^♯), for any matrix a in g."""
        return self._construction.w(self._g.read(a, "the matrix"))

    @cached_property
    def virasoro(self) -> Expression[DifferentialAlgebra]:
        """L = w(f) + ½ Σ w(q_j) w(q^j), summed over g^f_0 with bases dual for the form."""
        pairs = zip(self.generators, self._construction.bases.duals, self.weights, strict=True)
        squares = sum((w * self._construction.w(dual) for w, dual, weight in pairs if weight == 1), self._algebra(0))
        return self._construction.w(self._triple.f) + squares / (2 * self._algebra(self._construction.c))

    @property
    def pencil(self) -> tuple[LambdaBracket[DifferentialAlgebra], LambdaBracket[DifferentialAlgebra]]:
        """(H0, H1), where this bracket is H0 + z·H1."""
        return self._construction.pencil

    @property
    def affine(self) -> AffineBracket:
        """The affine PVA of (g, c·tr, z·s), in a basis of eigenvectors of ad x."""
        return self._construction.currents.affine

    def rho(self, value: Value) -> Expression[DifferentialAlgebra]:
        """ρ of a function of the currents: those in g_{≥1} are replaced by (f|a)."""
        algebra = self._construction.currents.algebra
        return Expression(algebra, self._construction.currents.rho(scope_of(algebra).read(value)))

    def in_currents(self, value: Value) -> Expression[DifferentialAlgebra]:
        """A function of the generators, written in the currents of g_{≤1/2}."""
        return self._substituted(value, self._construction.currents.generators)

    def miura(self, value: Value) -> Expression[DifferentialAlgebra]:
        """The Miura map: the part of `in_currents` in the currents of g_0 ⊕ g_{1/2}."""
        return self._substituted(value, self._construction.currents.miura)

    def _substituted(self, value: Value, images: list[Expression]) -> Expression[DifferentialAlgebra]:
        target = self._construction.currents.algebra
        substitute = self._scope.substitution(dict(zip(self._names, images, strict=True)), scope_of(target))
        return Expression(target, substitute(self._scope.read(value)))

    def bracket_from_definition(self, a: Value, b: Value) -> Expression[DifferentialAlgebra]:
        """ρ{a λ b} in the affine PVA, written in the generators. It is slow, and shares nothing with the recurrence."""
        if form.is_half_step(self._triple, self._construction.s):
            raise InputError("the definition with z needs s in g_d")
        return self._construction.currents.bracket(self.in_currents(a), self.in_currents(b), self._algebra)

    def covariant_bracket(self, a: Value, b: Value) -> Expression[DifferentialAlgebra]:
        """The entry of the covariant table for two generators: their bracket with the currents, w(f) and z set to 0."""
        W = self._construction
        if not isinstance(W, Covariant):
            raise InputError("this W-algebra has the whole table: make it with covariant=True")
        pair = [W.scope.field_number(w) for w in (a, b)]
        for j in set(pair).difference(W.fields):
            raise InputError(f"the covariant table leaves out {W.names[j]}, a current or w(f): `bracket` has it")
        return Expression(W.algebra, W.table_entry(*pair))

    def reduced(self, *constraints: Value) -> LambdaBracket[DifferentialAlgebra]:
        """Dirac's reduction; by default, by the generators of weight 1."""
        return super().reduced(*(constraints or self._construction.current_names))

    def compute(
        self, jobs: int = 1, *, executor: Executor | None = None, progress: bool | None = None
    ) -> dict[tuple[str, str], int]:
        """Compute every bracket, and return the number of terms in each. They are kept in the store, or else in memory.

        The work goes to `jobs` processes, or to any concurrent.futures executor.
        """
        self._construction.require_room()
        counts = {}
        for entry in runs.entries(
            self._construction, self._construction.storage is None, None, jobs, executor, progress
        ):
            counts[self._names[entry.i], self._names[entry.j]] = entry.terms
            if self._construction.storage is None:
                self._table.known[entry.i, entry.j] = entry.parts
        return counts

    def verify(self, method: str = "auto", *, seed: int | None = None) -> Verification:
        """Compare every entry of the table with the recurrence, and check skew-symmetry and Jacobi.

        The method is "exact", "modular" (at random points modulo a random prime), or by default whichever is quick.
        """
        from pvalg.walgebras.verification import Verifier

        self._construction.require_room()
        verifier = Verifier(self._construction, method, seed)
        for entry in runs.entries(self._construction, False, verifier):
            del entry
        return verifier.result()

    def hierarchy(self, *, half_step: bool = False) -> DrinfeldSokolov[WAlgebra]:
        """The generalized Drinfeld-Sokolov hierarchy. Unless s was given, one that works is chosen.

        It is in g_d if d is an integer, and in g_(d−1/2) if d is not or `half_step` asks for that.
        In a superalgebra s is even.
        """
        from pvalg.api.hierarchy import hierarchy

        return hierarchy(self, lambda s: WAlgebra(**self._arguments(s=s)), half_step)

    def lax(self) -> LaxForm[WAlgebra]:
        """The same bracket in the coefficients of the Lax operator: for principal A, B, C, D and G2."""
        from pvalg.api.hierarchy import lax

        self._g.require(Operation.LAX_FORM)
        return lax(self, lambda s: WAlgebra(**self._arguments(s=s)))

    def _of_fields(self, i: int, j: int) -> Expression[DifferentialAlgebra]:
        return self._construction.expression(i, j)

    def frobenius(self) -> FrobeniusManifold[WAlgebra]:
        """The Frobenius manifold of a principal W-algebra: flat coordinates, potential and central invariants."""
        from pvalg.api.frobenius import FrobeniusManifold

        return FrobeniusManifold(self)

    def slice(self, *, up_to: int | None = None) -> SlodowySlice[WAlgebra]:
        """The Poisson structure of the Slodowy slice, with its Casimirs, or those of a weight of at most `up_to`."""
        from pvalg.api.slices import SlodowySlice

        return SlodowySlice(self, up_to)

    def format(
        self, style: str = "text", *, symmetric: bool = False, notation: str = "lambda", roots: bool = False
    ) -> str:
        """The whole table as "text", "latex", "json", "mathematica" or "summary", as `pvalg walg` prints it.

        The keywords are its options: the notation is "lambda", "delta" or "ope".
        """
        return "".join(runs.chunks(self._construction, style, symmetric, notation=notation, roots=roots))

    def save(
        self,
        path: PathLike,
        style: str = "json",
        *,
        symmetric: bool = False,
        notation: str = "lambda",
        roots: bool = False,
    ) -> None:
        """Stream `format` to a file, which is replaced only by a whole one. `pvalg.load` reads the JSON back."""
        with replacing(path) as file:
            file.writelines(runs.chunks(self._construction, style, symmetric, notation=notation, roots=roots))

    def __repr__(self) -> str:
        return f"<{title(self._construction)}: generators of weights {weights_text(self.orbit)}>"

    def __str__(self) -> str:
        return self.format() if self._cheap_pairs() == self._table.pairs() else repr(self)

    def _cheap_pairs(self) -> list[tuple[int, int]]:
        return [pair for pair, terms in self._construction.room().items() if terms <= _MAX_SHOWN_BRACKET]

    def _repr_latex_(self) -> str:
        """Only small brackets are shown: looking at a W-algebra should never start a long run."""
        return walgebra.notebook(self._construction, self._cheap_pairs())


def _restored(arguments: dict[str, Any], known: dict[tuple[int, int], PackedParts]) -> WAlgebra:
    """Released pickles call this."""
    W = WAlgebra(**arguments)
    W.__setstate__(known)
    return W
