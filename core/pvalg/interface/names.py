"""The names of Lie algebras as papers print them. A name that a plugin claims is never looked up here."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from pvalg.interface.errors import PluginError

_FONTS = re.compile(r"\\(math[a-z]+|text[a-z]*|operatorname|frak|Bbb|rm|bf|left|right|[,;! ])|[${}]")
_NAME = re.compile(r"([a-z]+)[_ (]*([0-9]{1,9})[ )]*(?:[,;(_^ ]*[cr][ )]*)?")
"""A family, a number, and perhaps the field. The split form over R has the matrices of the complex algebra."""
_SAME_ALGEBRA = {"su": "sl", "psl": "sl", "psu": "sl", "pgl": "sl", "o": "so", "spin": "so", "usp": "sp"}
_RANK_ONE = {"so3": "B1", "sp2": "C1"}


def name_tuple(given: object, what: str) -> tuple[str, ...]:
    """A plugin's list of names, where one name stands for the list of it."""
    given = () if given is None else given
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(name, str) for name in names):
        raise PluginError(f"{what} must be a list of names, not {given!r:.60}")
    return tuple(map(str, names))


def spelling(name: str) -> str:
    """What is left of a type's name without case, spaces, underscores and brackets. sl(2)_1 is not sl21."""
    return re.sub(r"[\s_(){}]", "", re.sub(r"(?<=[0-9])[\s_(){}]+(?=[0-9])", ".", name)).lower()


def _plain(name: str) -> str:
    text = normalize("NFKC", re.sub("[⁰¹²³⁴-⁹]", r"^\g<0>", name))  # A1² is not A12
    return " ".join(_FONTS.sub(" ", text).lower().split()) if len(text) < 100 else ""


def synonyms(name: str) -> list[str]:
    r"""The name, and then ever plainer ones for the same complex algebra.

    >>> synonyms(r"\mathrm{Spin}(3)")[1:]
    ['spin3', 'so3', 'B1']
    """
    if not (match := _NAME.fullmatch(plain := _plain(name))):
        # The names of superalgebras have a bar or a semicolon.
        return [name, plain] if re.search("[|;]", plain := re.sub(r"\\(vert|mid)|∣", "|", plain)) else [name]
    usual = _SAME_ALGEBRA.get(match[1], match[1]) + match[2]
    return list(dict.fromkeys([name, match[1] + match[2], usual, _RANK_ONE.get(usual, usual)]))


def remark(name: str) -> str:
    """Why a familiar name is not that of a Lie type, and what to write; or nothing."""
    usual, plain = synonyms(name)[-1], _plain(name).replace(" ", "")
    if usual in ("so4", "d2"):
        return f"{name} is not simple: it is sl2 ⊕ sl2"
    if usual in ("so2", "d1", "u1", "gl1"):
        return f"{name} is not simple: it is abelian"
    if match := re.fullmatch(r"(?:gl|u)([0-9]+)", usual):
        return f"{name} is not simple: its simple part is sl{match[1]}"
    if match := re.fullmatch(r"sp([0-9]*[13579])", usual):
        return f"sp is followed by the size of the matrices, so the algebra of rank {match[1]} is sp{2 * int(match[1])}"
    # Some authors mean a superalgebra by su(2,1), so a signature is explained and not accepted.
    if match := re.fullmatch(r"(su|so|o|spin|usp)_?\(?([0-9]{1,4}),([0-9]{1,4})\)?", plain):
        whole = _SAME_ALGEBRA.get(match[1], match[1]) + str(int(match[2]) + int(match[3]))
        return f"as a real form, {name} has the complexification {whole}; " + (remark(whole) or "write that")
    if len(summands := re.split(r"[x×+⊕]|\\times|\\oplus", plain)) > 1 and all(map(_NAME.fullmatch, summands)):
        return f"{name} is not simple: its W-algebras are the tensor products of those of its summands"
    return ""
