"""An algebra of differential functions, and the reading of what users pass for its elements."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, Self

from pvalg.differential.declarations import Declarations, Names, name_list
from pvalg.differential.derivatives import differentiation_variables
from pvalg.differential.expression import Expression, Value
from pvalg.differential.parser import parse
from pvalg.differential.relations import Relations
from pvalg.differential.simplification import simplify
from pvalg.differential.substitution import Substitution
from pvalg.differential.symbols import Kind, Polynomial
from pvalg.differential.tower import Tower
from pvalg.differential.trees import from_tree
from pvalg.interface.backend import Workload
from pvalg.interface.errors import InputError, suggestion
from pvalg.interface.numbers import rational
from pvalg.interface.registry import registry


class JetAlgebra:
    """Functions of the jets of some fields. Algebras with the same declarations and backend are equal."""

    def __init__(
        self,
        fields: Names,
        parameters: Names = (),
        *,
        space: Names = "x",
        functions: Mapping[str, Names] | None = None,
        relations: str | Iterable[str] = (),
        backend: str | None = None,
    ) -> None:
        if not isinstance(functions, Mapping | None):
            raise InputError('functions must map each name to its arguments, as in {"g": ["u", "v"]}')
        declarations = Declarations(
            name_list(fields, "fields"),
            name_list(parameters, "parameters"),
            name_list(space, "space"),
            tuple(
                (name, name_list(arguments, f"the arguments of {name}"))
                for name, arguments in zip(
                    name_list(list(functions or {}), "functions"), (functions or {}).values(), strict=True
                )
            ),
            (relations,) if isinstance(relations, str) else tuple(map(str, relations)),
        )
        self._tower = Tower(declarations, registry().backend(backend, Workload(len(declarations.fields))))
        self._tower.relations = Relations(self._tower.ring, [self._relation(text) for text in declarations.relations])

    def _relation(self, text: str) -> Polynomial:
        tower, (left, _, right) = self._tower, text.replace("==", "=").partition("=")
        p = simplify(tower, tower.ring.subtract(parse(tower, left), parse(tower, right or "0")))
        if any(tower.kind(v) is not Kind.PARAMETER for v in tower.ring.variables(p)):
            raise InputError(f"the relation {text!r} must be a polynomial equation in the parameters, such as m^2 = 1")
        return p

    @property
    def fields(self) -> tuple[Expression, ...]:
        declarations = self._tower.declarations
        return tuple(
            Expression(self, self._tower.polynomial(declarations.field(k))) for k in range(len(declarations.fields))
        )

    @property
    def parameters(self) -> tuple[Expression, ...]:
        return tuple(map(self, self._tower.declarations.parameters))

    @property
    def space(self) -> tuple[Expression, ...]:
        return tuple(map(self, self._tower.declarations.space))

    @property
    def backend(self) -> str:
        return self._tower.backend.name

    def __call__(self, value: Value) -> Expression:
        """Read text, a number or a SymPy expression; or carry over, name by name, an element of another algebra."""
        if isinstance(value, Expression) and value.algebra != self:
            return Expression(self, Substitution(value.algebra._tower, self._tower, {})(value._polynomial))
        return Expression(self, self._read(value))

    def _arguments(self) -> dict[str, Any]:
        declarations = self._tower.declarations
        return {
            "fields": list(declarations.fields),
            "parameters": list(declarations.parameters),
            "space": list(declarations.space),
            "functions": {name: list(arguments) for name, arguments in declarations.functions},
            "relations": list(declarations.relations),
            "backend": self.backend,
        }

    def extended(self, parameters: Names = (), functions: Mapping[str, Names] | None = None) -> Self:
        """This algebra with more parameters or unknown functions."""
        arguments = self._arguments()
        arguments["parameters"] += name_list(parameters, "parameters")
        if twice := arguments["functions"].keys() & (functions or {}).keys():
            raise InputError(f"the name {min(twice)!r} is declared twice")
        arguments["functions"] |= functions or {}
        return type(self)(**arguments)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, JetAlgebra):
            return NotImplemented
        return self is other or (self._tower.declarations, self.backend) == (other._tower.declarations, other.backend)

    def __hash__(self) -> int:
        return hash(self._tower.declarations)

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        JetAlgebra.__init__(self, **state)

    def __repr__(self) -> str:
        shown = (
            f"{key}={value!r}" for key, value in self._arguments().items() if value and (key, value) != ("space", ["x"])
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def _understands(self, value: object) -> bool:
        return isinstance(value, Expression | str | numbers.Number) or _translator(value) is not None

    def _require_same(self, other: JetAlgebra) -> None:
        if other != self:
            raise InputError(f"cannot mix {self!r:.150} with {other!r:.150}: call one algebra on the other's element")

    def _read(self, value: Value) -> Polynomial:
        tower = self._tower
        if isinstance(value, Expression):
            if value.algebra is self:
                return value._polynomial
            self._require_same(value.algebra)
            return tower.thaw(value.algebra._tower.freeze(value._polynomial))
        if isinstance(value, str):
            return parse(tower, value)
        if translator := _translator(value):
            return from_tree(tower, translator.read(value), {})
        return tower.ring.constant(rational(value, "a coefficient"))

    def _read_free_of(self, value: Value, what: str, *kinds: Kind) -> Polynomial:
        """Read a value that must not involve the given spectral variables."""
        tower, p = self._tower, self._read(value)
        if tower.select(tower.ring.variables(p), *kinds):
            p = simplify(tower, p)
            if found := tower.select(tower.ring.variables(p), *kinds):
                raise InputError(f"{what} must not depend on {tower.declarations.name(tower.symbols[found[0]])}")
        return p

    def _variables(self, values: Iterable[Value]) -> list[int]:
        return differentiation_variables(self._tower, [self._read(value) for value in values])

    def _family(self, value: Value, default: Kind) -> list[int]:
        """λ or μ by name, or parameters that serve as such, one for each direction."""
        if value is None:
            return self._tower.family(default)
        if isinstance(value, str) and not self._tower.declarations.declares(value):
            for kind, names in ((Kind.LAMBDA, ("lam", "lambda", "λ")), (Kind.MU, ("mu", "μ"))):
                if value.rstrip("_") in names:
                    return self._tower.family(kind)
        family = self._variables(value if isinstance(value, list | tuple) else [value])
        if len(family) != self._tower.declarations.dimension or not all(map(self._tower.is_constant, family)):
            raise InputError(f"{value!r} must be 'lam', 'mu', or one parameter for each space variable")
        return family

    def _direction(self, name: Value) -> int:
        return _position(name, self._tower.declarations.space, "space variable")

    def _field_number(self, field: Value) -> int:
        if isinstance(field, Expression):
            self._require_same(field.algebra)
        return _position(field, self._tower.declarations.fields, "field")

    def _substitution(self, values: Mapping[Value, Value], target: JetAlgebra | None = None) -> Substitution:
        target = target or self
        images = {_key_name(key): target._read(value) for key, value in values.items()}
        return Substitution(self._tower, target._tower, images)


def _translator(value: object) -> Any:
    libraries = {kind.__module__.partition(".")[0] for kind in type(value).__mro__} - {"builtins", "pvalg", "numbers"}
    return next(filter(None, map(registry().translator, sorted(libraries))), None)


def _key_name(key: Value) -> str:
    """The name in u, u(x) or g(u, v)."""
    name = str(key).strip()
    return name.partition("(")[0] if name.endswith(")") and not name.startswith(("diff(", "Derivative(")) else name


def _position(name: Value, names: tuple[str, ...], what: str) -> int:
    if name is None and len(names) == 1:
        return 0
    if name is None or (name := _key_name(name)) not in names:
        problem = f"name a {what}" if name is None else f"{name!r:.60} is not a {what}"
        raise InputError(problem + ((name and suggestion(name, names)) or f": choose from {', '.join(names)[:200]}"))
    return names.index(name)
