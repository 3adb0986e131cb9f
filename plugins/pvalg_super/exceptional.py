"""D(2,1;α), G(3) and F(3|1). The odd part is a tensor product, and the Jacobi identity fixes the ratios in the form."""

import re
from fractions import Fraction

from pvalg.interface import InputError, LieSuperType, LieType, cartan_matrix

_SL2 = LieType("sl2", cartan_matrix=[[2]], highest_weight=[1])
_G2 = LieType("G2", cartan_matrix=cartan_matrix("G", 2), highest_weight=[1, 0])
_SPIN7 = LieType("so7", cartan_matrix=cartan_matrix("B", 3), highest_weight=[0, 0, 1])

G3 = LieSuperType("G(3)", [_G2, _SL2], form=[Fraction(-4, 3), 1], leading=1, aliases=["G(1|2)"])
F31 = LieSuperType("F(3|1)", [_SPIN7, _SL2], form=[Fraction(-3, 2), 1], leading=1, aliases=["F(1|3)"])


def d21(parameter: str) -> LieSuperType:
    """The reciprocals of the three numbers in the form add up to zero."""
    text = re.sub(r"^(\\?alpha|α|a)=", "", parameter).replace("−", "-")
    if not re.fullmatch(r"[-+]?([0-9]+(/0*[1-9][0-9]*)?|[0-9]*\.[0-9]+)", text):
        raise InputError(f"the α of D(2,1;α) must be a rational number, as in D(2,1;2/3), not {parameter!r}")
    if (alpha := Fraction(text)) in (0, -1):
        raise InputError(f"D(2,1;{alpha}) is not simple, and has no such form: its simple part is psl(2|2)")
    return LieSuperType(f"D(2,1;{alpha})", [_SL2] * 3, form=[1, -1 - alpha, -1 - 1 / alpha])
