"""The second stage of reading: a formula is parsed, its tree is checked, and then it is evaluated."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pvalg.differential.calculus import normal_tails
from pvalg.differential.notation.checks import Checker
from pvalg.differential.notation.evaluation import Evaluator
from pvalg.differential.notation.grammar import Grammar
from pvalg.differential.notation.languages import Formula, Language
from pvalg.differential.notation.latex_parser import LatexParser
from pvalg.differential.notation.text_parser import TextParser
from pvalg.differential.notation.tree import Node
from pvalg.differential.notation.wolfram_parser import WolframParser
from pvalg.differential.tower import Declarations, Tower
from pvalg.interface.collector import making_no_cycles
from pvalg.interface.errors import LimitError, PvalgError
from pvalg.interface.ring import Polynomial

_PARSERS: dict[Language, Callable[[str, Declarations, bool], Grammar]] = {
    Language.TEXT: TextParser,
    Language.LATEX: LatexParser,
    Language.WOLFRAM: WolframParser,
}


def parser_of(formula: Formula, declarations: Declarations) -> Grammar:
    return _PARSERS[formula.language](formula.text, declarations, formula.is_stated)


@contextmanager
def building_trees() -> Iterator[None]:
    """A tree has no cycles, and searching a long one for them takes as long as building it."""
    try:
        with making_no_cycles():
            yield
    except RecursionError:
        raise LimitError("the nesting is past the limit of Python's stack") from None


@contextmanager
def placed(parser: Grammar, stage: Checker | Evaluator) -> Iterator[None]:
    """Give an error the place in the text that this stage had reached."""
    try:
        yield
    except PvalgError as error:
        raise parser.tokens.located(error, stage.at) from None


def check(parser: Grammar, node: Node, operator: bool) -> None:
    checker = Checker(parser.declarations, operator, parser.is_typeset)
    with placed(parser, checker):
        checker.check(node)


def value_of(tower: Tower, parser: Grammar, node: Node, operator: bool = False) -> Polynomial:
    """A function, or the symbol of an operator."""
    check(parser, node, operator)
    evaluator = Evaluator(tower, operator)
    with placed(parser, evaluator):
        return normal_tails(tower, evaluator.value(node))
