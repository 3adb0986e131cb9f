"""Polynomials as expanded SymEngine expressions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache

from symengine import Add, Expr, Mul, Symbol

from pvalg.interface import Monomial, Rational, Ring
from pvalg_symengine.numbers import from_symengine, to_symengine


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
        for term in () if self.is_zero(p) else p.args if p.is_Add else (p,):
            coefficient: Rational = 1
            monomial = []
            for factor in term.args if term.is_Mul else (term,):
                if factor.is_Number:
                    coefficient = from_symengine(factor)
                else:
                    base, exponent = (factor, 1) if factor.is_Symbol else factor.args
                    monomial.append((self._numbers[base], int(exponent)))
            yield tuple(sorted(monomial)), coefficient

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
        by_symbol = {self._symbols[variable]: image for variable, image in images.items()}

        @cache
        def ratio(factor: Expr) -> Expr | None:
            base, exponent = factor.args if factor.is_Pow else (factor, 1)
            return (exponent * by_symbol[base] / base).expand() if base in by_symbol else None

        def derive(p: Expr) -> Expr:
            terms_with: dict[Expr, list[Expr]] = defaultdict(list)
            for term in p.args if p.is_Add else (p,):
                for factor in term.args if term.is_Mul else (term,):
                    if not factor.is_Number:
                        terms_with[factor].append(term)
            ratios = ((ratio(factor), terms) for factor, terms in terms_with.items())
            return Add(*(r * Add(*terms) for r, terms in ratios if r is not None)).expand()

        return derive

    def substitute(self, p: Expr, images: Mapping[int, Expr]) -> Expr:
        return p.xreplace({self._symbols[variable]: image for variable, image in images.items()}).expand()
