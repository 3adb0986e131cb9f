"""Lie superalgebras as plain exact data. The core builds the algebra from the data, and checks the axioms."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pvalg.interface.errors import InputError, PluginError
from pvalg.interface.faults import blaming
from pvalg.interface.lie_type import LieSeries, LieType, SingleType
from pvalg.interface.names import name_tuple, spelling
from pvalg.interface.numbers import Rational

Supermatrix: TypeAlias = Mapping[tuple[int, int], Rational] | Sequence[Sequence[Rational]]


@dataclass(frozen=True, eq=False)
class LieSuperType(SingleType):
    """A Lie superalgebra with a reductive even part and a non-degenerate, even, invariant form.

    With `odd`, it is an algebra of supermatrices, of the size that the summands have. Without, its odd part is the
    tensor product of the summands' modules, `form` fixes the bracket, and its matrices are the adjoint ones.
    """

    name: str
    summands: Sequence[LieType]
    """The simple ideals of the even part, in the order in which an orbit names them."""
    odd: Sequence[Supermatrix] | None = None
    """A basis of the odd part, of root vectors."""
    even_rows: int = 0
    """So many rows of the matrices are even, and the rest are odd."""
    center: Sequence[Supermatrix] = ()
    """An orthogonal basis of the centre of the even part."""
    modulo_identity: bool = False
    """Whether multiples of the identity matrix count as zero."""
    form: Sequence[Rational] | None = None
    """(e_θ|f_θ) for the highest root θ of each summand, then (a|a) for each a in `center`. By default, str(ab)."""
    leading: int = 0
    """The summand, counted from 0, whose highest root defines the minimal orbit and the normalized form."""
    aliases: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not spelling(self.name):
            raise PluginError(f"a Lie superalgebra needs a name such as 'G(3)', not {self.name!r:.60}")
        what = f"Lie type {self.name}"
        object.__setattr__(self, "aliases", name_tuple(self.aliases, f"{what}: aliases"))
        if not isinstance(self.summands, Sequence) or not all(isinstance(s, LieType) for s in self.summands):
            raise PluginError(f"{what}: summands must be a list of LieTypes")
        if not isinstance(self.leading, int) or not 0 <= self.leading < len(self.summands):
            raise PluginError(f"{what}: there must be a summand, and leading must be the place of one, from 0")
        if not all(isinstance(items, Sequence) for items in (self.odd or (), self.center, self.form or ())):
            raise PluginError(f"{what}: odd, center and form must be lists")
        if self.odd is None and (self.form is None or self.center or self.even_rows or self.modulo_identity):
            raise PluginError(f"{what}: without odd, give form, and none of center, even_rows and modulo_identity")
        if self.odd is not None and not (self.odd and isinstance(self.even_rows, int)):
            raise PluginError(f"{what}: odd must have a matrix, and even_rows must be an integer")
        if self.form is not None and len(self.form) != len(self.summands) + len(self.center):
            raise PluginError(f"{what}: form needs one number for each summand and each matrix of center")


@dataclass(frozen=True, eq=False)
class LieFamily:
    """Lie types whose names have several parameters, or rational ones."""

    name: str
    """As a list of the known types shows it: 'sl(m|n)'."""
    pattern: str
    r"""A regular expression for the names in lower case, without spaces, underscores and brackets: sl(\d+)\|(\d+)."""
    build: Callable[..., LieType | LieSuperType]
    """It takes the groups of the pattern, as text, and raises InputError where there is no such algebra."""
    aliases: Sequence[str] = ()
    """Names of members, by which a conflict with another plugin is found early."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not isinstance(self.pattern, str) or not callable(self.build):
            raise PluginError(f"Lie family {self.name!r:.60} needs a name, a pattern and a function to build with")
        with blaming(f"Lie family {self.name}: the pattern is no regular expression"):
            re.compile(self.pattern)
        object.__setattr__(self, "aliases", name_tuple(self.aliases, f"Lie family {self.name}: aliases"))

    def _match(self, name: str) -> re.Match[str] | None:
        return re.fullmatch(self.pattern, spelling(name))

    def claims(self, name: str) -> bool:
        """Whether the name has the form of this family's names."""
        return self._match(name) is not None

    def resolve(self, name: str) -> LieType | LieSuperType:
        """The member with this name."""
        if not (match := self._match(name)):
            raise InputError(f"{name!r:.60} is not of the form {self.name}")
        with blaming(f"Lie family {self.name} failed to build {name}"):
            built = self.build(*match.groups())
        if not isinstance(built, LieType | LieSuperType):
            raise PluginError(f"Lie family {self.name} returned {built!r:.60} in place of a LieSuperType")
        return built

    def describe(self) -> str:
        """Its entry in a list of the known types."""
        return self.name


LieOffer: TypeAlias = LieType | LieSeries | LieSuperType | LieFamily
"""What the hook for Lie types supplies."""
