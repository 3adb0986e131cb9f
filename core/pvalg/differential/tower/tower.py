"""A backend's ring together with the meaning of its variables."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, cached_property
from threading import Lock
from typing import NamedTuple

from pvalg.differential.tower.declarations import Declarations
from pvalg.differential.tower.relations import Relations
from pvalg.differential.tower.symbols import Frozen, Kind, Orders, Symbol
from pvalg.interface import limits
from pvalg.interface.backend import Backend
from pvalg.interface.linear_algebra import LinearAlgebra
from pvalg.interface.numbers import Rational
from pvalg.interface.ring import Monomial, Polynomial, Ring, monomial_degree
from pvalg.interface.signs import SignedRing

_VARYING = (Kind.JET, Kind.COORDINATE, Kind.FUNCTION, Kind.TAIL)
_ALWAYS_REAL = (Kind.ROOT, Kind.LOG, Kind.ATAN, Kind.ASIN, Kind.ACOS)
_SPECTRAL = (Kind.LAMBDA, Kind.MU, Kind.OPERATOR)
_FEW_VARIABLES = 6


class _Extent(NamedTuple):
    depth: int
    size: int
    """The number of atoms that are written, which doubles with each level of tan(tan(...))."""


def _check_limits(symbol: Symbol, extent: _Extent) -> None:
    """Every jet and atom is made here, whatever asks for it."""
    limits.check(extent.depth, limits.MAX_DEPTH, "the nesting of functions and denominators")
    limits.check(extent.size, limits.MAX_ATOMS, "the number of functions and denominators within one")
    if symbol.kind in (Kind.JET, Kind.FUNCTION):
        limits.check(sum(symbol.orders), limits.MAX_ORDER, "the order of the derivative")


class Tower:
    """Variables are added when they are first needed; what is already there never changes, so threads may share it."""

    def __init__(self, declarations: Declarations, backend: Backend) -> None:
        self.declarations = declarations
        self.backend = backend
        self.ring: Ring[Polynomial] = backend.ring()
        self.signs = SignedRing(self.ring) if declarations.odd else None
        """The ring, if there are odd fields. Odd jets stand in a monomial in the order in which they are printed."""
        self.ring, self.odd = (self.signs, self.signs.odd) if self.signs else (self.ring, {})
        self.has_tails = False
        self.unit: int | None = None
        """The variable of i, once that has been used."""
        self.symbols: list[Symbol] = []
        self.arguments: dict[int, tuple[Polynomial, ...]] = {}
        """For each atom."""
        self.images: dict[tuple[object, int], Polynomial] = {}
        """The derivatives of variables, by (derivation, variable)."""
        self.integrals: dict[Frozen, Polynomial | None] = {}
        """Of what has stood between two tails; None where none was found."""
        self._numbers: dict[Symbol, int] = {}
        self._rank = cache(lambda variable: self.symbols[variable].rank())
        self._lock = Lock()
        self._extents: dict[int, _Extent] = {}
        self._closures: dict[int, frozenset[int]] = {}
        self._complex: set[int] = set()
        self.relations = Relations(self.ring)
        for k in range(len(declarations.parameters)):
            self.variable(Symbol(Kind.PARAMETER, k))

    @cached_property
    def linear_algebra(self) -> LinearAlgebra:
        return self.backend.linear_algebra()

    def variable(self, symbol: Symbol) -> int:
        if (known := self._numbers.get(symbol)) is not None:
            return known
        arguments = tuple(map(self.thaw, symbol[3]))
        extent = self._extent(arguments)
        if type(symbol) is Symbol:
            _check_limits(symbol, extent)
        else:  # from a pickle, which may be older than the limits
            symbol = Symbol(Kind(symbol[0]), symbol[1], symbol[2], tuple(map(self.freeze, arguments)))
        with self._lock:
            if symbol not in self._numbers:
                self._numbers[symbol] = self._added(symbol, arguments, extent)
            return self._numbers[symbol]

    def _extent(self, arguments: Sequence[Polynomial]) -> _Extent:
        monomials = (monomial for p in arguments if self.atoms(p) for monomial, _ in self.ring.terms(p))
        inner = [self._extents[v] for monomial in monomials for v, _ in monomial if v in self._extents]
        return _Extent(1 + max((atom.depth for atom in inner), default=0), 1 + sum(atom.size for atom in inner))

    def _added(self, symbol: Symbol, arguments: tuple[Polynomial, ...], extent: _Extent) -> int:
        variable = self.ring.add_variable()
        self.symbols.append(symbol)
        self.has_tails |= symbol.kind is Kind.TAIL
        if symbol.kind is Kind.IMAGINARY:
            self.unit = variable
        if self._is_complex(symbol, arguments):
            self._complex.add(variable)
        if self.signs and self.declarations.is_odd(symbol):
            self.odd[variable] = (symbol.number, sum(symbol.orders), *(-n for n in symbol.orders))
        if arguments:
            self._extents[variable] = extent
            self.arguments[variable] = arguments
            self._closures[variable] = frozenset(v for p in arguments for v in self.closure(self.ring.variables(p)))
        return variable

    def _is_complex(self, symbol: Symbol, arguments: Sequence[Polynomial]) -> bool:
        if symbol.kind is Kind.JET:
            return symbol.number in self.declarations.conjugate_numbers
        if symbol.kind is Kind.IMAGINARY:
            return True
        return symbol.kind not in _ALWAYS_REAL and not all(map(self.looks_real, arguments))

    def polynomial(self, symbol: Symbol) -> Polynomial:
        return self.ring.variable(self.variable(symbol))

    def field(self, number: int) -> Polynomial:
        return self.polynomial(self.declarations.field(number))

    def monomial(self, factors: Iterable[tuple[int, int]], coefficient: Rational = 1) -> Polynomial:
        """A negative power, as λ has on a lattice, is a power of the atom 1/λ."""
        powers = ((v, e) if e > 0 else (self._inverse(v), -e) for v, e in factors if e)
        return self.ring.from_terms({tuple(sorted(powers)): coefficient})

    def _inverse(self, variable: int) -> int:
        return self.atom(Kind.INVERSE, self.ring.variable(variable))

    def laurent_inverses(self, variables: Iterable[int]) -> dict[int, int]:
        """The atom 1/v for each of these that may have negative powers: λ, μ and S on a lattice."""
        if not self.declarations.is_lattice:
            return {}
        return {v: self._inverse(v) for v in variables if self.kind(v) in _SPECTRAL}

    def atom(self, kind: Kind, argument: Polynomial, number: int = 0, others: Sequence[Polynomial] = ()) -> int:
        return self.variable(Symbol(kind, number, (), tuple(map(self.freeze, (argument, *others)))))

    def family(self, kind: Kind) -> list[int]:
        """The variables of λ, μ or ∂, one for each direction."""
        return [self.variable(Symbol(kind, k)) for k in range(self.declarations.dimension)]

    def kind(self, variable: int) -> Kind:
        return self.symbols[variable].kind

    def ranked(self, variables: Iterable[int]) -> list[int]:
        """In an order that does not depend on the backend or on when they were added."""
        variables = list(variables)
        return variables if len(variables) < 2 else sorted(variables, key=self._rank)

    def select(self, variables: Iterable[int], *kinds: Kind) -> list[int]:
        return self.ranked(v for v in variables if self.symbols[v].kind in kinds)

    def atoms(self, p: Polynomial) -> set[int]:
        return {v for v in self.ring.variables(p) if v in self.arguments} if self.arguments else set()

    def closure(self, variables: Collection[int]) -> set[int]:
        """The variables, and all that their arguments involve."""
        return set(variables).union(*(self._closures[v] for v in variables if v in self._closures))

    def involved(self, p: Polynomial, *kinds: Kind) -> list[int]:
        """The variables of these kinds that p depends on, within atoms too."""
        return self.select(self.closure(self.ring.variables(p)), *kinds)

    def is_constant(self, variable: int) -> bool:
        return not any(self.kind(v) in _VARYING for v in self.closure([variable]))

    def is_real(self, variable: int) -> bool:
        """Whether it is so by its kind, or by having nothing complex in it."""
        return variable not in self._complex

    def looks_real(self, p: Polynomial) -> bool:
        """Whether all its variables are real. A field times its conjugate is real too, but does not look it."""
        return not self._complex or self._complex.isdisjoint(self.ring.variables(p))

    def is_positive(self, variable: int) -> bool:
        """Whether it is so by its kind, or by a declaration."""
        if self.kind(variable) is Kind.INVERSE:
            inner = self.as_variable(self.arguments[variable][0])
            return inner is not None and self.is_positive(inner)
        if self.kind(variable) in (Kind.ROOT, Kind.EXP):
            return self.is_real(variable)
        return self.declarations.is_positive(self.symbols[variable])

    def coefficients(self, p: Polynomial, variables: list[int]) -> dict[Orders, Polynomial]:
        """The coefficients of p by the exponents of the given variables."""
        if inverses := self.laurent_inverses(variables):
            return self._laurent_coefficients(p, variables, inverses)
        parts = self.ring.collect(p, set(variables))
        return {tuple(dict(monomial).get(v, 0) for v in variables): part for monomial, part in parts.items()}

    def _laurent_coefficients(
        self, p: Polynomial, variables: list[int], inverses: Mapping[int, int]
    ) -> dict[Orders, Polynomial]:
        groups: dict[Orders, list[Polynomial]] = {}
        for monomial, part in self.ring.collect(p, {*variables, *inverses.values()}).items():
            powers = dict(monomial)
            orders = tuple(powers.get(v, 0) - powers.get(inverses.get(v, -1), 0) for v in variables)
            groups.setdefault(orders, []).append(part)
        sums = {orders: self.ring.sum(parts) for orders, parts in groups.items()}
        return {orders: part for orders, part in sums.items() if not self.ring.is_zero(part)}

    def in_powers(self, p: Polynomial, variables: Collection[int]) -> set[int]:
        """These variables, but for some that have no exponent above 1 in p. Among many that is worth finding out."""
        if len(variables) <= _FEW_VARIABLES:
            return set(variables)
        return {v for monomial, _ in self.ring.terms(p) for v, e in monomial if e > 1}.intersection(variables)

    def constant_coefficients(self, p: Polynomial) -> Mapping[Monomial, Polynomial]:
        """The coefficients of p by the monomials in all that varies."""
        return self.ring.collect(p, {v for v in self.ring.variables(p) if not self.is_constant(v)})

    def body(self, p: Polynomial) -> Polynomial:
        """p with all odd jets set to 0. The rest of p is nilpotent."""
        odd = self.ring.variables(p) & self.odd.keys() if self.odd else ()
        return self.ring.collect(p, odd).get((), self.ring.constant(0)) if odd else p

    def degree(self, p: Polynomial) -> int:
        """The total degree, in which an atom counts as a variable. That of 0 is 0."""
        return max((monomial_degree(monomial) for monomial, _ in self.ring.terms(p)), default=0)

    def number(self, p: Polynomial) -> Rational | None:
        """The value of p if it has no variables."""
        return None if self.ring.variables(p) else sum(c for _, c in self.ring.terms(p))

    def as_variable(self, p: Polynomial) -> int | None:
        """The variable that p is, if it is one."""
        if self.ring.term_count(p) != 1:
            return None
        ((monomial, c),) = self.ring.terms(p)
        return monomial[0][0] if c == 1 and len(monomial) == 1 and monomial[0][1] == 1 else None

    def freeze_monomial(self, monomial: Monomial) -> tuple[tuple[Symbol, int], ...]:
        return tuple(sorted((self.symbols[v], e) for v, e in monomial))

    def freeze(self, p: Polynomial) -> Frozen:
        return tuple(sorted((self.freeze_monomial(monomial), c) for monomial, c in self.ring.terms(p)))

    def thaw(self, frozen: Frozen) -> Polynomial:
        return self.ring.from_terms({tuple(sorted((self.variable(s), e) for s, e in m)): c for m, c in frozen})
