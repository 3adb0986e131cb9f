"""Greek letters, which are typed, named and typeset in several ways."""

import re
import unicodedata

GREEK = re.compile(
    "alpha|beta|[Gg]amma|[Dd]elta|epsilon|zeta|eta|[Tt]heta|iota|kappa|[Ll]ambda|mu|nu|[Xx]i|[Pp]i|rho|[Ss]igma|tau"
    "|[Uu]psilon|[Pp]hi|chi|[Pp]si|[Oo]mega"
)


def spoken(word: str) -> str:
    """'epsilon' for eps, varepsilon, ε and ϵ; any other word as it is."""
    name = {"eps": "epsilon", "lam": "lambda"}.get(word, word.removeprefix("var"))
    if len(word) == 1 and not word.isascii():
        parts = unicodedata.name(unicodedata.normalize("NFKC", word)[0], "").replace("LAMDA", "LAMBDA").split()
        name = "" if parts[:1] != ["GREEK"] else parts[-1].lower() if "SMALL" in parts else parts[-1].title()
    return name if GREEK.fullmatch(name) else word
