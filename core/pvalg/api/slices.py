"""The Slodowy slice of a W-algebra, as users meet it."""

from functools import cached_property
from numbers import Integral
from operator import methodcaller
from typing import Any, Generic

from pvalg import documents as doc
from pvalg.differential.expression import Expression
from pvalg.documents import PathLike
from pvalg.formats import definition, opening
from pvalg.formats.slices import SlicePage
from pvalg.geometry.slices import Transversal
from pvalg.hierarchies.drinfeld_sokolov import WAlgebraT
from pvalg.interface.errors import InputError
from pvalg.interface.features import Operation
from pvalg.interface.messages import brief
from pvalg.interface.pickling import Reduced
from pvalg.poisson.algebra import DifferentialAlgebra
from pvalg.poisson.structure import LambdaBracket
from pvalg.walgebras.construction import construction_of


class SlodowySlice(LambdaBracket[DifferentialAlgebra], Generic[WAlgebraT]):
    """The classical finite W-algebra, `W.slice()`: a bracket of the same generators, with no λ, z or derivative."""

    def __init__(self, walgebra: WAlgebraT, up_to: int | None = None) -> None:
        W = construction_of(walgebra)
        W.g.require(Operation.SLICE)
        if up_to is not None and (not isinstance(up_to, Integral) or isinstance(up_to, bool) or up_to < 1):
            raise InputError(f"up_to must be a positive integer, the highest weight of a Casimir, not {brief(up_to)}")
        self._transversal = Transversal(W, None if up_to is None else int(up_to))
        super().__init__(W.algebra, self._transversal.entry)
        self.walgebra = walgebra
        """The W-algebra."""

    @property
    def casimirs(self) -> list[Expression[DifferentialAlgebra]]:
        """The rank(g) independent ones, by rising weight. They are computed now, and may raise LimitError."""
        return list(self._transversal.casimirs)

    @property
    def casimir_weights(self) -> tuple[int, ...]:
        """The degrees of g, as far as `up_to`."""
        return tuple(self._transversal.weights)

    @cached_property
    def surface(self) -> Expression[DifferentialAlgebra]:
        """For the subregular orbit, the last Casimir F, in three generators and the others, C1, C2, ..., as parameters.

        The leaves are the surfaces F = const, and {x, y} = ∂F/∂z cyclically.
        """
        return self._transversal.surface()

    @cached_property
    def singularity(self) -> str:
        """For the subregular orbit, the name of the singularity of `surface` with its parameters at zero, as "E6"."""
        return self._transversal.singularity()

    def format(self, style: str = "text", *, roots: bool = False, **options: Any) -> str:
        """As "text", "latex", "json" or "mathematica", as `pvalg slice` prints it. `roots` is its --roots.

        With an option of `LambdaBracket.format`, it writes the brackets alone.
        """
        return super().format(style, **options) if options else page_of(self, roots).format(style)

    def save(self, path: PathLike, style: str = "json", *, roots: bool = False) -> None:
        """Stream `format` to a file, which is replaced only by a whole one. `pvalg.load` reads the JSON back."""
        page_of(self, roots).save(path, style)

    def __reduce__(self) -> Reduced:
        return methodcaller("slice", up_to=self._transversal.up_to), (self.walgebra,)

    def __repr__(self) -> str:
        return f"<the Slodowy slice of {doc.plain(definition.name(self._transversal.W))}>"

    def __str__(self) -> str:
        return self.format().removesuffix("\n")

    def _repr_latex_(self) -> str:
        return page_of(self)._repr_latex_()


def page_of(S: SlodowySlice[WAlgebraT], roots: bool = False) -> SlicePage:
    transversal = S._transversal  # noqa: SLF001
    return SlicePage(transversal, S, opening.definition(transversal.W, roots))
