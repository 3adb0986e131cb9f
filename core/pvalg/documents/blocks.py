"""What a document consists of. Every iterable in it is read once, as it is written, so that large tables stream."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias, TypeVar

from pvalg.documents.formulas import Formula, Spelled

T_co = TypeVar("T_co", covariant=True)


class Worded(Generic[T_co]):
    """Words or blocks that are put differently in each language. One that is not given is as the one before it."""

    def __init__(self, text: T_co, latex: T_co | None = None, notebook: T_co | None = None) -> None:
        latex = text if latex is None else latex
        self.wordings = {"text": text, "latex": latex, "notebook": latex if notebook is None else notebook}


Words: TypeAlias = "str | Formula | Worded[Words] | Sequence[Words]"
"""Prose, with formulas in it. A string is always escaped."""


def enumerated(items: Iterable[Words], separator: str = ", ") -> Words:
    return [words for item in items for words in (separator, item)][1:]


class Sentence:
    """One line of text."""

    def __init__(self, *words: Words) -> None:
        self.words = words


class Paragraph(Sentence):
    """Prose that plain text breaks into lines."""


class Note(Sentence):
    """A remark with no capital and no full stop. LaTeX gives it both, and ends the paragraph."""


@dataclass(eq=False, repr=False)
class Gap:
    """An empty line."""


@dataclass(eq=False, repr=False)
class Section:
    """A heading with no full stop, and what stands under it. Sections may be nested."""

    heading: Words
    body: Iterable[Block]


@dataclass(eq=False, repr=False)
class Indented:
    body: Iterable[Block]


@dataclass(eq=False, repr=False)
class Display:
    """A short formula on a line of its own."""

    formula: Formula


EQUALS = Spelled(" = ", "=")
_NO_LABEL = Spelled("")


@dataclass(eq=False, repr=False)
class Equality:
    """A short left side, and a right side of any length. In the Wolfram Language it is a rule."""

    left: Formula
    right: Formula
    sign: Formula = EQUALS
    """In plain text, it has its own spaces."""


@dataclass(eq=False, repr=False)
class Zero:
    """The condition that a formula vanishes."""

    formula: Formula


@dataclass(eq=False, repr=False)
class NonZero:
    """The condition that it does not. LaTeX, where a long side must stand at the right, gives it a label."""

    formula: Formula
    label: Formula = _NO_LABEL


Row: TypeAlias = Equality | Zero | NonZero


@dataclass(eq=False, repr=False)
class Equations:
    """Aligned equations. A notebook shows the first ones, and says how many there are if it is told."""

    rows: Iterable[Row]
    total: int | None = None
    noun: str = "equations"
    is_endless: bool = False


@dataclass(eq=False, repr=False)
class Column:
    title: Words
    kind: Literal["left", "right", "wide"] = "left"
    """In LaTeX, the cells of a wide column are broken into lines."""


@dataclass(eq=False, repr=False)
class Table:
    columns: Sequence[Column]
    rows: Iterable[Sequence[Words]]
    noun: str = "rows"


def lead(*words: Words, text: Iterable[Block] = ()) -> Block:
    """A sentence that LaTeX needs before a display. Plain text does without it."""
    return Worded(text, [Sentence(*words)])


Block: TypeAlias = "Sentence | Gap | Section | Indented | Display | Equations | Table | Worded[Iterable[Block]]"
