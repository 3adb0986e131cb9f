"""What users pass to `subs`: values by name, by u(x), h(v) or h(0), or the answers of SymPy's solvers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol, runtime_checkable

from pvalg.differential import notation
from pvalg.differential.calculus import Substitution
from pvalg.differential.scope import Algebra, Scope, name_of, redeclared, scope_of, translator_of
from pvalg.differential.tower import Kind, Symbol
from pvalg.interface.errors import InputError
from pvalg.interface.messages import brief
from pvalg.interface.ring import Polynomial


@runtime_checkable
class Equation(Protocol):
    """SymPy's Eq."""

    @property
    def lhs(self) -> object: ...

    @property
    def rhs(self) -> object: ...


def substitution(algebra: Algebra, values: object, named: Mapping[str, object]) -> tuple[Algebra, Substitution]:
    """The substitution, and the algebra that it leads to: this one, with what a solver has made up declared."""
    source, pairs = scope_of(algebra), [*_pairs(values), *named.items()]
    keys = [_key(source, key) for key, _ in pairs]
    algebra = _extended(algebra, [(key, value) for key, (_, value) in zip(keys, pairs, strict=True)])
    target, images, points = scope_of(algebra), dict[str, Polynomial](), dict[int, Polynomial]()
    for key, (written, value) in zip(keys, pairs, strict=True):
        image = target.read(value) if target is source or translator_of(value) else target.carry(value)
        if isinstance(key, Symbol) and all(source.tower.is_constant(v) for v in _inside(source, key)):
            if not all(map(target.tower.is_constant, target.tower.ring.variables(image))):
                raise InputError(f"{written} is a constant, so its value may not depend on fields or space variables")
            points[source.tower.variable(key)] = image
            continue
        name, image = (key, image) if isinstance(key, str) else _definition(source, target, key, image, written)
        if name in images:
            raise InputError(f"{name} is given twice")
        images[name] = image
    found = Substitution(source.tower, target.tower, images)
    for variable, image in points.items():
        found.fix(variable, image)
    return algebra, found


def _pairs(values: object) -> Iterator[tuple[object, object]]:
    if isinstance(values, Mapping):
        yield from values.items()
    elif isinstance(values, Equation) and getattr(values, "is_Equality", False):
        yield values.lhs, values.rhs
    elif isinstance(values, list | tuple):
        for item in values:
            yield from _pairs(item)
    elif values is not None:
        raise InputError(f"subs takes a dict, keywords, or equations from SymPy's solvers, not {brief(values)}")


def _key(scope: Scope, key: object) -> str | Symbol:
    """A name; or an unknown function at other arguments than those it was declared with."""
    tower, name = scope.tower, name_of(key)
    if name.isidentifier():
        return name
    variable = tower.as_variable(scope.read(key))
    if variable is None or (variable in tower.arguments and tower.kind(variable) is not Kind.FUNCTION):
        raise InputError(f"cannot substitute for {name!r}: only for a field, a parameter, a function, lam or mu")
    symbol, declarations = tower.symbols[variable], scope.declarations
    if symbol.kind is not Kind.FUNCTION:
        return declarations.name(symbol)
    return declarations.functions[symbol.number][0] if symbol == declarations.function(symbol.number) else symbol


def _inside(scope: Scope, function: Symbol) -> set[int]:
    return {v for p in scope.tower.arguments[scope.tower.variable(function)] for v in scope.tower.ring.variables(p)}


def _definition(
    source: Scope, target: Scope, key: Symbol, image: Polynomial, written: object
) -> tuple[str, Polynomial]:
    """h(v) = v², as a value in the arguments that h was declared with."""
    tower, (name, declared) = target.tower, source.declarations.functions[key.number]
    variables = (tower.as_variable(tower.thaw(argument)) for argument in key.arguments)
    dummies = [v for v in variables if v is not None and tower.kind(v) in (Kind.JET, Kind.COORDINATE)]
    if any(key.orders) or len(set(dummies)) < len(declared):
        raise InputError(f"cannot substitute for {written}: give {name} itself, or its value at constants")
    if not set(dummies).issuperset(tower.involved(image, Kind.JET, Kind.COORDINATE)):
        raise InputError(f"the value of {written} may depend only on its arguments")
    rename = Substitution(tower, tower, {})
    for dummy, own in zip(dummies, declared, strict=True):
        rename.fix(dummy, target.read(own))
    return name, rename(image)


def _extended(algebra: Algebra, pairs: Sequence[tuple[str | Symbol, object]]) -> Algebra:
    """The constants of `dsolve` become parameters, and the arbitrary functions of `pdsolve` unknown functions."""
    scope = scope_of(algebra)
    arguments, functions = scope.arguments(), dict(scope.declarations.functions)
    for key, value in pairs:
        translator = translator_of(value)
        for name, size in notation.undeclared(scope.declarations, translator.read(value)) if translator else ():
            if not size and name not in arguments["parameters"]:
                arguments["parameters"].append(name)
            elif size and isinstance(key, str) and len(functions.get(key, ())) >= size:
                arguments["functions"].setdefault(name, list(functions[key][:size]))
    return algebra if arguments == scope.arguments() else redeclared(algebra, arguments)
