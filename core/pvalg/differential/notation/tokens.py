"""Text as a stream of tokens, which can say where in the text each one stood."""

import re
from collections.abc import Callable

from pvalg.interface.errors import InputError, PvalgError

END = ""
TIGHT, SPACED, APART = OPENINGS = "(", " (", "\\,("
"""An opening parenthesis right after what precedes it, after a space, and after a space that LaTeX prints."""


class Tokens:
    """`words` cuts the text, and `spell` gives the tokens of each different word."""

    def __init__(self, text: str, words: re.Pattern[str], spell: Callable[[str], list[str]]) -> None:
        self._text, self._words = text, words
        found = words.findall(text)
        self._spelled = {word: spell(word) for word in set(found)}
        self._tokens = [token for word in found for token in self._spelled[word]] + [END]
        self.position = 0
        self.next: str = self._tokens[0]

    def take(self) -> str:
        token = self.next
        if token != END:
            self.position += 1
            self.next = self._tokens[self.position]
        return token

    def accept(self, *tokens: str) -> bool:
        return self.next in tokens and bool(self.take())

    def expect(self, token: str) -> None:
        if not (self.next == token or (token == TIGHT and self.next in OPENINGS)):
            raise self.unexpected(repr(token) if token else "an operator or the end")
        self.take()

    def count(self, token: str) -> int:
        """Take all the copies of a token that come next."""
        start = self.position
        while self.accept(token):
            pass
        return self.position - start

    def peek(self, ahead: int) -> str:
        return self._tokens[min(self.position + ahead, len(self._tokens) - 1)]

    def go_to(self, position: int) -> None:
        self.position, self.next = position, self._tokens[position]

    def unexpected(self, wanted: str) -> InputError:
        found = "the end" if self.next == END else f"{self.next.strip()!r:.30}"
        return InputError(f"expected {wanted}, found {found}")

    def located(self, error: PvalgError, position: int) -> PvalgError:
        """The error with the place of the token at this position."""
        offset = len(self._text)
        for match in self._words.finditer(self._text):
            position -= len(self._spelled[match[0]])
            if position < 0:
                offset = match.end() - len(match[0].lstrip())
                break
        excerpt = " ".join(self._text[max(offset - 20, 0) : offset + 20].split())
        return type(error)(f"at character {offset + 1} of {excerpt!r}: {error}")
