"""What has two honest readings, or is a slip, is refused before anything is computed."""

import warnings
from itertools import pairwise

from pvalg.differential.notation.tree import (
    Diff,
    Elementary,
    Group,
    Matrix,
    Node,
    Number,
    Opening,
    Power,
    Product,
    Sum,
    Tail,
    Total,
    Unknown,
    Variable,
    branches,
    is_variable,
    opening,
    ungrouped,
    varies,
    walk,
)
from pvalg.differential.tower import Declarations, Kind, Symbol
from pvalg.interface.errors import InputError, NotationWarning

_FUNCTIONS = (Kind.JET, Kind.PARAMETER)
_FUNCTIONS_IN_A_BRACKET = (*_FUNCTIONS, Kind.LAMBDA)
_NOTHING_TO_ACT_ON = "D has nothing to act on here: write D(u) for a derivative, or lam in a bracket"
_COMPOSED_OR_NOT = "D(...) is ambiguous in this operator: write D*(...) to compose, or (...)_x for the derivative"


class Checker:
    def __init__(self, declarations: Declarations, operator: bool, is_latex: bool = False) -> None:
        self._declarations, self._operator, self._is_latex = declarations, operator, is_latex
        self.at = 0
        """The token that an error would be placed at."""

    def check(self, root: Node) -> None:
        nodes = [node for node in walk(self._doubtful(root)) if not isinstance(node, Number)]
        has_operator = any(is_variable(node, Kind.OPERATOR) for node in nodes)
        composes_unsigned = self._operator and any(_composes_unsigned(n) for n in nodes if isinstance(n, Product))
        for node in reversed(nodes):
            self.at = node.at
            if isinstance(node, Variable):
                if self._operator and node.symbol.kind in (Kind.LAMBDA, Kind.MU):
                    raise InputError(
                        f"{self._declarations.name(node.symbol)!r} has no meaning in an operator: declare it if it is "
                        "the parameter of a pencil, and write D if it is the variable of a bracket"
                    )
            elif isinstance(node, Product):
                self._product(node)
            elif isinstance(node, Total):
                self._total(node, composes_unsigned)
            elif isinstance(node, Diff):
                self._diff(node)
            elif isinstance(node, Power) and self._is_latex:
                _warn_of_an_upper_index(node)
            elif isinstance(node, Matrix):
                raise InputError("expected one function or operator here, and not a matrix")
            elif isinstance(node, Group) and self._operator:
                self._group(node)
            if isinstance(node, Tail) and self._operator and is_variable(node.nu, Kind.OPERATOR):
                self._require_function(node.operand)
            elif has_operator and not isinstance(node, Sum | Product | Group):
                for part in branches(node)[isinstance(node, Power) :]:
                    self._require_function(part)
        if has_operator and not self._operator:
            self._require_function(root)

    def _doubtful(self, root: Node) -> Node:
        """A sum without the terms that have only one reading. A long one has no others."""
        if not isinstance(root, Sum):
            return root
        return Sum(root.at, [term for term in root.terms if not self._is_monomial(term)])

    def _is_monomial(self, node: Node) -> bool:
        """Whether it is written as 2/3*u*v^2 is, with no operator and no misplaced λ."""
        if not isinstance(node, Product) or " " in node.joints:
            return False
        if "/" in node.joints[2:] or ("/" in node.joints and not isinstance(node.factors[0], Number)):
            return False
        kinds = _FUNCTIONS if self._operator else _FUNCTIONS_IN_A_BRACKET
        for factor in node.factors:
            if isinstance(factor, Power) and isinstance(factor.exponent, Number):
                factor = factor.base
            if not (factor.symbol.kind in kinds if isinstance(factor, Variable) else isinstance(factor, Number)):
                return False
        return True

    def _require_function(self, node: Node) -> None:
        for term in node.terms if isinstance(node, Sum) else [node]:
            if self._declarations.is_lattice and opening(term, self._operator):
                self.at = term.at
                raise InputError("S has nothing to act on here: write S(u) or u[1] for a shift, or lam in a bracket")
            if opening(term, self._operator) > (Opening.NOTHING if self._operator else Opening.OPTIONAL):
                self.at = term.at
                raise InputError(_NOTHING_TO_ACT_ON)

    def _product(self, node: Product) -> None:
        factors, joints = node.factors, node.joints
        for k in range(1, len(factors)) if joints.strip("*") else ():
            before, factor = factors[k - 1], factors[k]
            self.at = factor.at
            if joints[k] == "/" and isinstance(factor, Number) and _is_first_power(before):
                warnings.warn("u^1/2 is read as u/2: write u^(1/2) for a root", NotationWarning, stacklevel=2)
            if joints[k] != " ":
                continue
            is_coefficient = k > 1 and joints[k - 2] != "/" and all(map(_is_numeral, factors[k - 2 : k]))
            if joints[k - 1] == "/" and not is_coefficient:
                raise InputError("expected '*' or parentheses, to show where the denominator ends: a/(b*c) or a/b*c")
            if isinstance(factor, Group) and is_variable(factor.inner, Kind.COORDINATE) and varies(before):
                raise InputError("(x) here may be a factor or an argument: write *x for a factor, or leave it out")
            if self._operator and all(map(_is_call_of_d, (before, factor))):  # Dorfman's D(1/u_x)D(1/u_x)D
                self.at = before.at
                raise InputError(_COMPOSED_OR_NOT)
            if isinstance(before, Total) and before.written == "D (" and any(map(varies, factors[k:])):
                self.at = before.at
                raise InputError(
                    "it is not clear what D acts on: write D(u)*v for u_x*v, or D*u*v for all that follows"
                )
            is_applied = self._is_latex and not self._operator and (is_derivative(before) or _is_laplacian(before))
            if is_applied and sum(map(varies, factors[k:])) > 1:
                self.at = before.at
                raise InputError(r"it is not clear what \partial acts on: write (\partial u) v or \partial(u v)")

    def _total(self, node: Total, composes_unsigned: bool) -> None:
        if node.written == "'" and is_variable(node.operand, Kind.LAMBDA):
            raise InputError("a prime on a constant is a mistake; write a divided power out, as lam^3/6")
        if node.written in ("'", "_x") and not varies(node.operand):
            what = "a number" if isinstance(ungrouped(node.operand), Number) else "a constant"
            raise InputError(f"a prime on {what} is a mistake: it would be zero. Declare a field or a function")
        if self._operator and self._declarations.is_lattice and node.written[0] == "D":
            raise InputError("S(...) is ambiguous in an operator: write S*(...) to compose, or u[1] for a shift")
        if self._operator and node.written == "D (":
            raise InputError(_COMPOSED_OR_NOT)
        is_needless = isinstance(node.operand, Variable | Unknown | Elementary)
        if self._operator and node.written == "D(" and composes_unsigned and not is_needless:
            message = "D(...) is read as a derivative: write D*(...) to compose, or (...)_x to be plain"
            warnings.warn(message, NotationWarning, stacklevel=2)

    def _group(self, node: Group) -> None:
        inner = node.inner
        if isinstance(inner, Product) and inner.joints == "* " and is_derivative(inner.factors[0]) and varies(inner):
            raise InputError("(D u) is ambiguous in an operator: write u_x for the derivative, or D*u to compose")

    def _diff(self, node: Diff) -> None:
        """A derivative by x of something that has fields: whether it is the partial or the total one must be plain."""
        written = self._symbols(node.operand)
        if node.by_space == "total" or not any(symbol.kind is Kind.JET for symbol in written):
            return
        for variable in node.variables:
            if not isinstance(variable, Variable) or not is_variable(variable, Kind.COORDINATE):
                continue
            is_explicit, x = variable.symbol in written, self._declarations.name(variable.symbol)
            if is_explicit and isinstance(node.operand, Unknown):
                continue
            if node.by_space == "unsaid" and not is_explicit:
                node.by_space = "total"
            elif node.by_space == "partial" and is_explicit:
                message = (
                    f"diff(..., {x}) is the partial derivative, which holds the fields fixed: D(...) is the total one"
                )
                warnings.warn(message, NotationWarning, stacklevel=2)
            elif node.by_space != "total":
                raise InputError(f"this would be a partial derivative: write u_{x} or D(...) for the total one")

    def _symbols(self, root: Node) -> set[Symbol]:
        found = set()
        for node in walk(root):
            if isinstance(node, Variable):
                found.add(node.symbol)
            elif isinstance(node, Unknown) and not node.arguments:
                found.update(self._declarations.function_arguments(node.number))
        return found


def _warn_of_an_upper_index(node: Power) -> None:
    if is_variable(node.base, Kind.JET) and is_variable(ungrouped(node.exponent), Kind.IMAGINARY):
        message = "u^i is read as a power, with i = √−1: if i is an index, give each field its own name"
        warnings.warn(message, NotationWarning, stacklevel=2)


def _is_numeral(node: Node) -> bool:
    return all(isinstance(part, Number) for part in (branches(node) if isinstance(node, Power) else [node]))


def _is_first_power(node: Node) -> bool:
    return isinstance(node, Power) and isinstance(node.exponent, Number) and abs(node.exponent.value) == 1


def _is_call_of_d(node: Node) -> bool:
    """Whether it is D(...), around something that needs parentheses."""
    is_call = isinstance(node, Total) and node.written == "D("
    return is_call and not isinstance(branches(node)[0], Variable | Unknown | Elementary)


def is_derivative(node: Node) -> bool:
    """Whether it is D or a positive power of D."""
    node = ungrouped(node)
    base = node.base if isinstance(node, Power) else node
    return is_variable(base, Kind.OPERATOR) and opening(node, operator=True) is Opening.DERIVATIVE


def _is_laplacian(node: Node) -> bool:
    """Whether it is a power of a sum of derivatives, as ∇² is."""
    base = ungrouped(node.base) if isinstance(node, Power) else node
    return isinstance(base, Sum) and all(isinstance(term, Power) and is_derivative(term) for term in base.terms)


def _composes_unsigned(node: Product) -> bool:
    """Whether a D stands beside another factor with no sign between them, as papers compose."""

    def is_operator(factor: Node) -> bool:
        base = factor.base if isinstance(factor, Power) else factor
        return is_variable(base, Kind.OPERATOR) or (isinstance(base, Total) and base.written[0] == "D")

    pairs = zip(pairwise(node.factors), node.joints[1:], strict=True)
    return any(
        joint == " " and not isinstance(a, Number) and (is_operator(a) or is_operator(b)) for (a, b), joint in pairs
    )
