"""An algebra from the inside: its tower, and the reading of what users pass for its elements."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, TypedDict, TypeVar

from pvalg.differential import notation
from pvalg.differential.calculus import Substitution, differentiation_variables, normal_tails
from pvalg.differential.tower import Declarations, Kind, Relations, Tower, simplify
from pvalg.interface.backend import Workload
from pvalg.interface.errors import InputError, located, suggestion
from pvalg.interface.messages import brief
from pvalg.interface.numbers import rational
from pvalg.interface.registry import registry
from pvalg.interface.ring import Polynomial
from pvalg.interface.translator import Translator


class Scoped:
    """An algebra, or something that lives on one."""

    __slots__ = ()

    @property
    def _scope(self) -> Scope:
        raise NotImplementedError

    def _read_in(self, scope: Scope) -> Polynomial:
        raise InputError(f"expected a function, not the {type(self).__name__} {self!r:.60}")


def scope_of(value: Scoped) -> Scope:
    return value._scope  # noqa: SLF001


# Always DifferentialAlgebra. That class makes all the others, so they cannot import it.
if TYPE_CHECKING:  # only checkers need the default, which Python's own TypeVar lacks before 3.13
    import typing_extensions

    Algebra = typing_extensions.TypeVar("Algebra", bound=Scoped, default=Any)
else:
    Algebra = TypeVar("Algebra", bound=Scoped)


class Element(Scoped, Generic[Algebra]):
    """What lives on an algebra: an expression, an operator, a bracket, and so on."""

    __slots__ = ("_algebra",)

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra

    @property
    def algebra(self) -> Algebra:
        """The DifferentialAlgebra that this belongs to."""
        return self._algebra

    @property
    def _scope(self) -> Scope:
        return scope_of(self._algebra)

    @property
    def _tower(self) -> Tower:
        return scope_of(self._algebra).tower


class Arguments(TypedDict, total=False):
    """Those of DifferentialAlgebra."""

    fields: list[str]
    parameters: list[str]
    space: list[str]
    functions: dict[str, list[str]]
    relations: list[str]
    odd: list[str]
    positive: list[str]
    lattice: str
    conjugates: dict[str, str]
    backend: str


def redeclared(algebra: Algebra, changes: Arguments) -> Algebra:
    """The algebra with some of its declarations replaced."""
    old = scope_of(algebra).arguments()
    gone = set(old["fields"]) - set(changes.get("fields", old["fields"]))
    kept = Arguments(odd=[u for u in old.get("odd", ()) if u not in gone])
    kept["positive"] = [u for u in old.get("positive", ()) if u not in gone]
    kept["conjugates"] = {u: v for u, v in old.get("conjugates", {}).items() if gone.isdisjoint((u, v))}
    return type(algebra)(**{**old, **kept, **changes})


class Scope:
    def __init__(self, declarations: Declarations, backend: str | None) -> None:
        self.declarations, self.names = declarations, declarations.fields
        self.tower = Tower(declarations, registry().backend(backend, Workload(len(self.names))))
        self.tower.relations = Relations(self.tower.ring, [self._relation(text) for text in declarations.relations])

    def _relation(self, text: str) -> Polynomial:
        tower, sides = self.tower, text.replace("==", "=").split("=")
        if len(sides) > 2 or not all(map(str.strip, sides)):
            raise InputError(f"the relation {text!r} must have one formula on each side of one '=', as m^2 = 1 has")
        with located(f"the relation {text!r}"):
            left, right = (notation.parse(tower, side) for side in [*sides, "0"][:2])
        p = simplify(tower, tower.ring.subtract(left, right))
        if any(tower.kind(v) is not Kind.PARAMETER for v in tower.ring.variables(p)):
            raise InputError(f"the relation {text!r} must be a polynomial equation in the parameters, such as m^2 = 1")
        return p

    def arguments(self) -> Arguments:
        declarations = self.declarations
        arguments = Arguments(
            fields=list(declarations.fields),
            parameters=list(declarations.parameters),
            space=list(declarations.space),
            functions={name: list(arguments) for name, arguments in declarations.functions},
            relations=list(declarations.relations),
        )
        if declarations.odd:
            arguments["odd"] = list(declarations.odd)
        if declarations.positive:
            arguments["positive"] = list(declarations.positive)
        if declarations.is_lattice:
            (arguments["lattice"],) = arguments.pop("space")
        if declarations.conjugates:
            arguments["conjugates"] = dict(declarations.conjugates)
        return arguments | Arguments(backend=self.tower.backend.name)

    def __repr__(self) -> str:
        shown = (f"{k}={value!r}" for k, value in self.arguments().items() if value and (k, value) != ("space", ["x"]))
        return f"DifferentialAlgebra({', '.join(shown)})"

    def is_same(self, other: Scope) -> bool:
        mine, theirs = ((scope.declarations, scope.tower.backend.name) for scope in (self, other))
        return self is other or mine == theirs

    def require_same(self, value: Scoped) -> None:
        if not self.is_same(other := scope_of(value)):
            raise InputError(f"cannot mix {self!r:.150} with {other!r:.150}: call one algebra on the other's element")

    def understands(self, value: object) -> bool:
        """Whether this is text, a number, or an expression of a library that has a translator."""
        return isinstance(value, str | numbers.Number) or translator_of(value) is not None

    def read(self, value: object) -> Polynomial:
        if isinstance(value, Scoped):
            return value._read_in(self)  # noqa: SLF001
        if isinstance(value, str):
            symbol = self.declarations.field_or_parameter(value)
            return self.tower.polynomial(symbol) if symbol else notation.parse(self.tower, value)
        if translator := translator_of(value):
            return notation.from_tree(self.tower, translator.read(value))
        return self.tower.ring.constant(rational(value, "a coefficient"))

    def carry(self, value: object) -> Polynomial:
        """`read`, which also takes an expression of another algebra, name by name."""
        if isinstance(value, Scoped) and not self.is_same(other := scope_of(value)):
            return Substitution(other.tower, self.tower, {})(other.read(value))
        return self.read(value)

    def read_free_of(self, value: object, what: str, *kinds: Kind) -> Polynomial:
        """Read a value that must not involve the given spectral variables, by default λ and μ."""
        return self.free_of(self.read(value), what, *kinds)

    def free_of(self, p: Polynomial, what: str, *kinds: Kind) -> Polynomial:
        tower, kinds = self.tower, kinds or (Kind.LAMBDA, Kind.MU)
        p = normal_tails(tower, p)
        if tower.involved(p, *kinds):
            p = simplify(tower, p)
            if found := tower.involved(p, *kinds):
                raise InputError(f"{what} must not depend on {tower.declarations.name(tower.symbols[found[0]])}")
        return p

    def read_density(self, value: object) -> Polynomial:
        """Text may be an integral, and have a label."""
        p = notation.parse_density(self.tower, value) if isinstance(value, str) else self.read(value)
        return self.free_of(p, "a density")

    def read_characteristics(self, values: object) -> list[Polynomial]:
        """du/dt for each field: from equations in text, by field, or as a list. Those that are left out are zero."""
        listed = values if isinstance(values, list | tuple) else [values]
        if any(isinstance(text, str) and notation.is_statement(text) for text in listed):
            if not all(isinstance(text, str) for text in listed):
                raise InputError("give either equations in text, or one right side for each field")
            given = notation.parse_equations(self.tower, list(map(str, listed)))
        else:
            given = {i: self.read(value) for i, value in self.by_field(values).items()}
        zero = self.tower.ring.constant(0)
        return [self.free_of(given.get(i, zero), "a vector field") for i in range(len(self.names))]

    def read_operators(self, given: object) -> list[list[Polynomial]]:
        """The symbols of a matrix of operators: from its text, its rows, or its one entry."""
        if isinstance(given, str):
            return notation.parse_matrix(self.tower, given)
        rows = given if isinstance(given, list | tuple) else [[given]]
        if not rows or not all(isinstance(row, list | tuple) and row for row in rows):
            raise InputError('an operator is a list of rows, each a list of entries, as in [["D"]]')
        notation.require_rectangle(rows)
        beside = notation.common_language((value for row in rows for value in row), self.declarations)
        return [
            [self._operator(value, beside, f"row {i}, column {j}") for j, value in enumerate(row, 1)]
            for i, row in enumerate(rows, 1)
        ]

    def _operator(self, value: object, beside: notation.Language, place: str) -> Polynomial:
        with located(place):
            if isinstance(value, str):
                return notation.parse(self.tower, value, operator=True, beside=beside)
            return self.read_free_of(value, "an operator")

    def constant(self, value: object) -> Polynomial:
        """A value that may multiply a functional, a flow or a bracket."""
        p = self.read_free_of(value, "a factor")
        if not all(map(self.tower.is_constant, self.tower.ring.variables(p))):
            raise InputError("the factor must be a constant: a number, or an expression in the parameters")
        return p

    def variables(self, values: Iterable[object]) -> list[int]:
        return differentiation_variables(self.tower, [self.read(value) for value in values])

    def family(self, value: object, default: Kind) -> list[int]:
        """λ or μ by name, or parameters that serve as such, one for each direction."""
        if value is None:
            return self.tower.family(default)
        if isinstance(value, str) and not self.declarations.declares(value):
            for kind, names in ((Kind.LAMBDA, ("lam", "lambda", "λ")), (Kind.MU, ("mu", "μ"))):
                if value.rstrip("_") in names:
                    return self.tower.family(kind)
        if self.declarations.is_lattice:
            raise InputError(f"on a lattice the variable of a bracket is 'lam' or 'mu', not {brief(value)}")
        family = self.variables(value if isinstance(value, list | tuple) else [value])
        if len(family) != self.declarations.dimension or not all(map(self.tower.is_constant, family)):
            raise InputError(f"{brief(value)} must be 'lam', 'mu', or one parameter for each space variable")
        return family

    def direction(self, name: object) -> int:
        return _position(name, self.declarations.space, "space variable")

    def field_number(self, field: object) -> int:
        if isinstance(field, Scoped):
            self.require_same(field)
        name = None if field is None else name_of(field)
        if name and (symbol := self.declarations.symbol(name)) and symbol == self.declarations.field(symbol.number):
            return symbol.number
        if name and not name.isidentifier():
            with suppress(InputError):
                if (v := self.tower.as_variable(self.read(field))) is not None and v not in self.tower.arguments:
                    name = self.declarations.name(self.tower.symbols[v])
        return _position(name, self.names, "field")

    def by_field(self, values: object) -> dict[int, object]:
        """Values given by field name, or as a list with one for each field."""
        if isinstance(values, Mapping):
            found = {self.field_number(field): value for field, value in values.items()}
            if len(found) < len(values):
                raise InputError("a field is given twice")
            return found
        values = values if isinstance(values, list | tuple) else [values]
        if len(values) != len(self.names):
            raise InputError(f"expected one value for each of the {len(self.names)} fields, not {len(values)}")
        return dict(enumerate(values))

    def substitution(self, values: Mapping[str, object], target: Scope | None = None) -> Substitution:
        """By plain names. `assignments.substitution` reads what users pass."""
        target = target or self
        return Substitution(self.tower, target.tower, {name: target.read(value) for name, value in values.items()})


def name_of(value: object) -> str:
    """What is given for a name, as text. Python does not write an integer of thousands of digits."""
    return value.strip() if isinstance(value, str) else brief(value, 200, str).strip()


def translator_of(value: object) -> Translator | None:
    libraries = {str(kind.__module__).partition(".")[0] for kind in type(value).__mro__} - {
        "builtins",
        "pvalg",
        "numbers",
    }
    return next(filter(None, map(registry().translator, sorted(libraries))), None)


def _position(given: object, names: tuple[str, ...], what: str) -> int:
    if given is None and len(names) == 1:
        return 0
    if (name := "" if given is None else name_of(given)) not in names:
        problem = f"name a {what}" if given is None else f"{name!r:.60} is not a {what}"
        raise InputError(problem + ((name and suggestion(name, names)) or f": choose from {', '.join(names)[:200]}"))
    return names.index(name)
