"""The names of an algebra, and the symbols that they denote."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from pvalg.differential.tower.symbols import IMAGINARY_UNIT, Kind, Orders, Symbol
from pvalg.interface import limits
from pvalg.interface.errors import InputError, suggestion
from pvalg.interface.features import Feature, Operation
from pvalg.interface.messages import brief

Names: TypeAlias = str | Iterable[str]
"""A list of names, or one text with commas or spaces between them."""

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
NAME = rf"[^\W\d_{SUPERSCRIPTS}][^\W{SUPERSCRIPTS}]*"
_SPELLINGS = {Kind.LAMBDA: ("lam", "lambda", "λ"), Kind.MU: ("mu", "μ"), Kind.OPERATOR: ("D", "∂")}

_ON_A_LATTICE = _SPELLINGS | {Kind.OPERATOR: ("S",)}
SHIFT_ADVICE = "write u[1] or S(u) for a shift"


def name_list(names: Names, what: str, *, may_be_shifted: bool = False) -> tuple[str, ...]:
    pattern = NAME + r"(?:\[[^\[\]]+\])?" if may_be_shifted else NAME
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    if not isinstance(names, Iterable) or isinstance(names, Mapping):
        raise InputError(f"{what} must be a list of names, not {brief(names)}")
    result = tuple(name.strip() if isinstance(name, str) else name for name in names)
    for name in result:
        if not isinstance(name, str) or not re.fullmatch(pattern, name):
            raise InputError(f"{brief(name)} in {what} is not a name: use a letter, then letters, digits or '_'")
    return result


def conjugate_pairs(conjugates: Mapping[str, str] | None) -> tuple[tuple[str, str], ...]:
    """What users give for `conjugates`. A pair may be given both ways round."""
    if not isinstance(conjugates, Mapping | None):
        raise InputError('conjugates must map a field to its conjugate, as in {"psi": "psibar"}')
    pairs: list[tuple[str, str]] = []
    for pair in (conjugates or {}).items():
        field, other = name_list(pair, "conjugates")
        if (other, field) not in pairs:
            pairs.append((field, other))
    return tuple(sorted(pairs))


@dataclass(frozen=True)
class Declarations:
    fields: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    space: tuple[str, ...] = ("x",)
    functions: tuple[tuple[str, tuple[str, ...]], ...] = ()
    relations: tuple[str, ...] = ()
    odd: tuple[str, ...] = ()
    positive: tuple[str, ...] = ()
    conjugates: tuple[tuple[str, str], ...] = ()
    """Pairs of fields that are each other's complex conjugates."""
    is_lattice: bool = False
    """Whether the one space variable is discrete. The order of a jet is then a shift, and may be negative."""

    def __post_init__(self) -> None:
        if not self.fields or not self.space:
            raise InputError("an algebra needs at least one field and one space variable")
        if self.is_lattice and self.dimension > 1:
            raise InputError("several lattice directions are not supported: a lattice has one site variable")
        seen: set[str] = set()
        for name in self.names:
            if name in seen:
                hint = "; the space variables can be renamed with `space`" if name in self.space else ""
                raise InputError(f"the name {name!r} is declared twice{hint}")
            if self._jet(name):
                meaning = "a shifted field" if self.is_lattice else "a derivative of a field"
                raise InputError(f"the name {name!r} already means {meaning}: choose another")
            seen.add(name)
        for name in self.space:
            if "_" in name or any(other != name and other.startswith(name) for other in self.space):
                raise InputError(f"the space variable {name!r} must have no '_' and must not begin another's name")
        for name, arguments in self.functions:
            symbols = [self.symbol(argument) for argument in arguments]
            for argument, symbol in zip(arguments, symbols, strict=True):
                if symbol is None or symbol.kind not in (Kind.JET, Kind.COORDINATE):
                    hint = suggestion(argument, [*self.fields, *self.space])
                    raise InputError(f"{argument!r} in function {name} is not a field, jet or space variable{hint}")
                if self.is_odd(symbol):
                    raise InputError(f"the function {name} cannot depend on {argument}, which is odd")
            if not symbols or len(set(symbols)) < len(symbols):
                raise InputError(f"the function {name} needs one or more arguments, all different")
        for name in self.odd:
            if name not in self.fields:
                raise InputError(f"the odd field {name!r} must also be among the fields")
        for name in self.positive:
            if name in self.odd or name not in (*self.fields, *self.parameters, *self.space):
                raise InputError(f"{name!r} in positive is not an even field, a parameter or a space variable")
        self._check_conjugates()

    def _check_conjugates(self) -> None:
        paired = [name for pair in self.conjugates for name in pair]
        for name in paired:
            if name not in self.fields:
                raise InputError(f"{name!r} in conjugates must also be among the fields{suggestion(name, self.fields)}")
            if name in self.odd or name in self.positive:
                raise InputError(f"{name!r} in conjugates must be neither odd nor positive")
        if len(set(paired)) < len(paired):
            raise InputError("a field may stand only once in conjugates; one that is left out is real")

    @cached_property
    def conjugate_numbers(self) -> dict[int, int]:
        """The number of its conjugate, for that of each field that is not real."""
        pairs = [(self._field_numbers[a], self._field_numbers[b]) for a, b in self.conjugates]
        return dict(pairs) | {b: a for a, b in pairs}

    @cached_property
    def names(self) -> list[str]:
        return [*self.fields, *self.parameters, *self.space, *(name for name, _ in self.functions)]

    def epsilon(self, *fields: int) -> int:
        """−1 if both fields are odd."""
        assert fields or not self.odd, "with odd fields, the sign depends on the pair"
        return -1 if self.odd and all(self.fields[i] in self.odd for i in fields) else 1

    def is_odd(self, symbol: Symbol) -> bool:
        return symbol.kind is Kind.JET and self.fields[symbol.number] in self.odd

    @cached_property
    def features(self) -> list[Feature]:
        """Those that the declarations show; tails belong to a bracket."""
        present = {Feature.LATTICE: self.is_lattice, Feature.DIMENSIONS: self.dimension > 1, Feature.ODD: self.odd}
        return [feature for feature, is_present in present.items() if is_present]

    def is_positive(self, symbol: Symbol) -> bool:
        if self.is_lattice and symbol.kind is Kind.JET:
            symbol = self.field(symbol.number)
        return any(symbol == self._declared[name] for name in self.positive)

    @property
    def dimension(self) -> int:
        return len(self.space)

    def field(self, number: int) -> Symbol:
        return Symbol(Kind.JET, number, (0,) * self.dimension)

    @cached_property
    def _field_numbers(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.fields)}

    @cached_property
    def _declared(self) -> dict[str, Symbol]:
        return (
            {name: self.field(k) for k, name in enumerate(self.fields)}
            | {name: Symbol(Kind.PARAMETER, k) for k, name in enumerate(self.parameters)}
            | {name: Symbol(Kind.COORDINATE, k) for k, name in enumerate(self.space)}
        )

    @cached_property
    def function_numbers(self) -> dict[str, int]:
        return {name: k for k, (name, _) in enumerate(self.functions)}

    def declares(self, name: str) -> bool:
        return name in self._declared or name in self.function_numbers or self._jet(name) is not None

    @cached_property
    def _built_in(self) -> dict[str, Symbol]:
        """The names of λ, μ, ∂ and i that no declared name hides; the first for each symbol is the printed one."""
        names: dict[str, Symbol] = {}
        for kind, spellings in (_ON_A_LATTICE if self.is_lattice else _SPELLINGS).items():
            for direction, coordinate in enumerate(self.space):
                suffixes = ("", f"_{coordinate}") if self.dimension == 1 else (f"_{coordinate}",)
                printed = spellings[0] + suffixes[0]
                while self.declares(printed):
                    printed += "_"
                for name in (printed, *(spelling + suffix for spelling in spellings for suffix in suffixes)):
                    if not self.declares(name):
                        names[name] = Symbol(kind, direction)
        unit = "i"
        while self.declares(unit):
            unit += "_"
        return names | {unit: IMAGINARY_UNIT}

    def field_or_parameter(self, name: str) -> Symbol | None:
        return None if name in self.space else self._declared.get(name)

    def symbol(self, name: str) -> Symbol | None:
        """What a name other than a function's denotes."""
        return self._declared.get(name) or self._jet(name) or self._built_in.get(name)

    def _jet(self, name: str) -> Symbol | None:
        is_bracketed = self.is_lattice and name.endswith("]")
        field, _, suffix = name[:-1].rpartition("[") if is_bracketed else name.rpartition("_")
        orders = self.orders(suffix) if field in self._field_numbers else None
        if orders and self.is_lattice and not is_bracketed and suffix.isdigit() and field + suffix in self.names:
            raise InputError(f"{name} is ambiguous: write {field}{suffix} or {field}[{suffix}]")
        return Symbol(Kind.JET, self._field_numbers[field], orders) if orders else None

    def orders(self, suffix: str) -> Orders | None:
        """The derivatives that a suffix such as xxy or 4x stands for; on a lattice, the shift."""
        if self.is_lattice:
            return None if (steps := self.steps(suffix)) is None else (steps,)
        step = re.compile(rf"([1-9][0-9]{{0,30}})?({'|'.join(self.space)})")
        orders, position = [0] * self.dimension, 0
        while match := step.match(suffix, position):
            orders[self.space.index(match[2])] += int(match[1] or 1)
            position = match.end()
        if not suffix or position < len(suffix):
            return None
        limits.check(sum(orders), limits.MAX_ORDER, "the order of the jet")
        return tuple(orders)

    def steps(self, site: str) -> int | None:
        """The k of a site that is written n + k, or k alone."""
        site = site.replace(" ", "").replace("−", "-")
        match = re.fullmatch(rf"{self.space[0]}([-+][0-9]+)?|([-+]?[0-9]+)", site)
        if match is None:
            return None
        steps = int((match[1] or match[2] or "0")[:20])
        limits.check(abs(steps), limits.MAX_SHIFT, "the shift")
        return steps

    def name(self, symbol: Symbol) -> str:
        """The printed name of i, or of a symbol that is no atom."""
        if symbol.kind is Kind.JET:
            return self.fields[symbol.number] + self._suffix(symbol.orders)
        if symbol.kind in (Kind.PARAMETER, Kind.COORDINATE):
            return (self.parameters if symbol.kind is Kind.PARAMETER else self.space)[symbol.number]
        return next(name for name, meaning in self._built_in.items() if meaning == symbol)

    def _suffix(self, orders: Orders) -> str:
        if self.is_lattice:
            return f"[{orders[0]}]" if orders[0] else ""
        parts = [name * n if n <= 3 else f"{n}{name}" for name, n in zip(self.space, orders, strict=True)]
        return "_" + "".join(parts) if any(orders) else ""

    def function_arguments(self, number: int) -> list[Symbol]:
        return [symbol for name in self.functions[number][1] if (symbol := self.symbol(name))]

    def function(self, number: int) -> Symbol:
        """An unknown function at the arguments that it was declared with."""
        arguments = tuple(((((symbol, 1),), 1),) for symbol in self.function_arguments(number))
        return Symbol(Kind.FUNCTION, number, (0,) * len(arguments), arguments)

    def is_plain_function(self, symbol: Symbol) -> bool:
        return symbol.kind is Kind.FUNCTION and symbol.arguments == self.function(symbol.number).arguments

    def unknown_name(self, name: str, others: Iterable[str] = ()) -> InputError:
        """The error for a name that denotes nothing, with the likely fix."""
        stem, _, suffix = name.rpartition("_")
        if self.is_lattice and (stem or name) in (*_SPELLINGS[Kind.OPERATOR], *self.fields):
            return Operation.DERIVATIVE.refusal(Feature.LATTICE, f"{name!r:.60} has no meaning here; {SHIFT_ADVICE}")
        if stem in self.function_numbers and self.is_lattice:
            hint = f"; write diff({stem}, ...) for a partial derivative and S({stem}) for a shift"
        elif name == "S":
            hint = "; declare it, or for a shift declare the algebra with lattice='n'"
        elif stem in self.function_numbers:
            hint = f"; write diff({stem}, {suffix}) for a partial derivative and D({stem}) for the total one"
        elif stem in self._field_numbers:
            hint = f"; the space variables are {', '.join(self.space)}"
        elif len(name) > 1 and name != "pi" and all(self.symbol(letter) for letter in name):
            hint = f"; did you mean {'*'.join(name)!r}?"
        else:
            built_in = [known for known, symbol in self._built_in.items() if symbol != IMAGINARY_UNIT]
            valid = [*self._declared, *self.function_numbers, *built_in, *others]
            hint = suggestion(name, valid) or "; declare it as a field, a parameter or a function"
        return InputError(f"unknown name {name!r:.60}{hint}")
