"""The basic simple Lie superalgebras: sl(m|n), psl(n|n), osp(m|2n), D(2,1;α), G(3) and F(3|1)."""

from pvalg.interface import LieFamily, LieSuperType, hookimpl
from pvalg_super import classical, exceptional

_SIZES = r"([0-9]{1,9})[|/]([0-9]{1,9})(?:[,;][cr])?"


@hookimpl
def pvalg_lie_types() -> list[LieFamily | LieSuperType]:
    return [
        LieFamily("sl(m|n)", "s[lu]" + _SIZES, classical.special_linear, "sl(2|1)"),
        LieFamily("psl(n|n)", "ps[lu]" + _SIZES, classical.projective, "psl(2|2)"),
        LieFamily("osp(m|2n)", "osp" + _SIZES, classical.orthosymplectic, "osp(1|2)"),
        LieFamily("D(2,1;alpha)", "d2[,|]1[;,](.{1,100})", exceptional.d21, "D(2,1;1)"),
        exceptional.G3,
        exceptional.F31,
    ]
