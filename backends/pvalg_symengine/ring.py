"""Polynomials as expanded SymEngine expressions."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache

from symengine import Add, Expr, Mul, Symbol

from pvalg.interface import Monomial, Rational, Ring
from pvalg_symengine.numbers import from_symengine, to_symengine


def _summands(p: Expr) -> Sequence[Expr]:
    if p.is_Number and p.is_zero:
        return ()
    return tuple(p.args) if p.is_Add else (p,)


def _factors(term: Expr) -> Sequence[Expr]:
    return tuple(term.args) if term.is_Mul else (term,)


class SymEngineRing(Ring[Expr]):
    def __init__(self) -> None:
        super().__init__()
        self._symbols: list[Symbol] = []
        self._numbers: dict[Symbol, int] = {}

    def add_variable(self, weight: int | None = None) -> int:
        variable = super().add_variable(weight)
        self._symbols.append(Symbol(f"v{variable}"))
        self._numbers[self._symbols[-1]] = variable
        return variable

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Expr:
        return Add(*(Mul(to_symengine(c), *(self._symbols[v] ** e for v, e in m)) for m, c in terms.items() if c))

    def terms(self, p: Expr) -> Iterable[tuple[Monomial, Rational]]:
        for term in _summands(p):
            coefficient: Rational = 1
            monomial = []
            for factor in _factors(term):
                if factor.is_Number:
                    coefficient = from_symengine(factor)
                else:
                    monomial.append(self._power(factor))
            yield tuple(sorted(monomial)), coefficient

    def _power(self, factor: Expr) -> tuple[int, int]:
        """Its variable and its exponent."""
        base, exponent = (factor, 1) if factor.is_Symbol else factor.args
        return self._numbers[base], int(exponent)

    def is_zero(self, p: Expr) -> bool:
        return bool(p.is_Number and p.is_zero)

    def term_count(self, p: Expr) -> int:
        return len(p.args) if p.is_Add else int(not self.is_zero(p))

    def variables(self, p: Expr) -> set[int]:
        return {self._numbers[symbol] for symbol in p.free_symbols}

    def linear_combination(self, terms: Iterable[tuple[Rational, Expr]]) -> Expr:
        return Add(*(p if c == 1 else (to_symengine(c) * p).expand() for c, p in terms))

    def multiply(self, p: Expr, q: Expr) -> Expr:
        return (p * q).expand()

    def partial(self, p: Expr, variable: int) -> Expr:
        return p.diff(self._symbols[variable])

    def derivation(self, images: Mapping[int, Expr]) -> Callable[[Expr], Expr]:
        """D p = Σ e·(D v/v)·(the terms with v^e). That reads p once, where `diff` reads it for each variable."""

        @cache
        def ratio(factor: Expr) -> Expr | None:
            variable, exponent = self._power(factor)
            return (exponent * images[variable] / self._symbols[variable]).expand() if variable in images else None

        def derive(p: Expr) -> Expr:
            terms_with: dict[Expr, list[Expr]] = defaultdict(list)
            for term in _summands(p):
                for factor in _factors(term):
                    if not factor.is_Number:
                        terms_with[factor].append(term)
            ratios = ((ratio(factor), terms) for factor, terms in terms_with.items())
            return Add(*(r * Add(*terms) for r, terms in ratios if r is not None)).expand()

        return derive

    def collect(self, p: Expr, variables: Collection[int]) -> dict[Monomial, Expr]:
        @cache
        def outer_power(factor: Expr) -> tuple[int, int] | None:
            variable, exponent = self._power(factor)
            return (variable, exponent) if variable in variables else None

        groups: dict[Monomial, list[Expr]] = defaultdict(list)
        for term in _summands(p):
            powers = (outer_power(factor) for factor in _factors(term) if not factor.is_Number)
            groups[tuple(sorted(filter(None, powers)))].append(term)
        return {outer: (Add(*terms) / self.from_terms({outer: 1})).expand() for outer, terms in groups.items()}

    def substitute(self, p: Expr, images: Mapping[int, Expr]) -> Expr:
        return p.xreplace({self._symbols[variable]: image for variable, image in images.items()}).expand()
