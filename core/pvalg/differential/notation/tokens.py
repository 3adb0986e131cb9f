"""Text to tokens, with the signs of typeset mathematics read as their plain forms."""

import re

from pvalg.differential.tower import NAME, SUPERSCRIPTS, Declarations
from pvalg.interface import limits
from pvalg.interface.errors import PvalgError

_TOKEN = re.compile(rf"{NAME}|∂(?:_\w+)?|[0-9]+(?:\.[0-9]*)?|\.[0-9]+|\*\*|⁻?[{SUPERSCRIPTS}]+|[^\s\ufeff\u200b]")
_PLAIN = {"**": ["^"], "−": ["-"], "–": ["-"], "·": ["*"], "⋅": ["*"], "×": ["*"], "′": ["'"], "’": ["'"]}
_PLAIN |= {"″": ["'"] * 2, "‴": ["'"] * 3}
_DIGITS = str.maketrans(SUPERSCRIPTS, "0123456789", "⁻")
END = ""


class Tokens:
    def __init__(self, text: str, declarations: Declarations) -> None:
        limits.check(len(text), limits.MAX_CHARACTERS, "the length of the text")
        self._text, self._declarations = text, declarations
        words = _TOKEN.findall(text)
        self._spelled = {word: self._plain(word) for word in set(words)}
        self._tokens = [token for word in words for token in self._spelled[word]] + [END]
        self.position = 0
        self.next: str = self._tokens[0]

    def _plain(self, word: str) -> list[str]:
        if word[-1] in SUPERSCRIPTS:
            return ["^", *"-" * (word[0] == "⁻"), word.translate(_DIGITS)]
        if word[0] in "λμ" and word[1:2].isalpha() and not self._declarations.declares(word):
            return [word[0], *self._plain(word[1:])]
        return _PLAIN.get(word, [word])

    def take(self) -> str:
        token = self.next
        if token != END:
            self.position += 1
            self.next = self._tokens[self.position]
        return token

    def accept(self, token: str) -> bool:
        return self.next == token and bool(self.take())

    def peek(self, ahead: int) -> str:
        return self._tokens[min(self.position + ahead, len(self._tokens) - 1)]

    def located(self, error: PvalgError, position: int) -> PvalgError:
        """The error with the place of the token at this position."""
        offset = len(self._text)
        for match in _TOKEN.finditer(self._text):
            position -= len(self._spelled[match[0]])
            if position < 0:
                offset = match.start()
                break
        excerpt = " ".join(self._text[max(offset - 20, 0) : offset + 20].split())
        return type(error)(f"at character {offset + 1} of {excerpt!r}: {error}")
