"""The checks on a structure file, and their report in each output format."""

from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import Any

from pvalg.differential.deciding import conjunction
from pvalg.differential.expression import Expression, pieces
from pvalg.differential.scope import scope_of
from pvalg.formats import layout, masterpva
from pvalg.formats.header import NEW_JSON_VERSION
from pvalg.poisson.conditions import VERDICTS, Conditions
from pvalg.poisson.structure import LambdaBracket, entry, formula_of
from pvalg.typesetting import latex
from pvalg.typesetting.wolfram import wolfram_list, wolfram_string


class Report:
    def __init__(self, structures: Mapping[str, LambdaBracket]) -> None:
        self._structures = structures
        self._sections: dict[tuple[str, ...], list[Conditions]] = {
            (name,): [H.skew_symmetry(), H.jacobi()] for name, H in structures.items()
        }
        self._sections |= {(a, b): [structures[a].compatibility(structures[b])] for a, b in combinations(structures, 2)}
        self._declarations = scope_of(next(iter(structures.values()))).declarations
        self._is_plain = not self._declarations.odd and all(formula_of(H).is_local for H in structures.values())
        """Whether all is local and even, as MasterPVA and format 1 need."""
        self.verdict = conjunction([c.verdict for section in self._sections.values() for c in section])

    def _verdict(self, names: tuple[str, ...]) -> bool | None:
        """Whether a structure is Poisson, or a pair is a compatible pair of Poisson structures."""
        return conjunction([c.verdict for key in {names, *((name,) for name in names)} for c in self._sections[key]])

    def _headline(self, names: tuple[str, ...]) -> str:
        verdict = self._verdict(names)
        if len(names) == 1:
            return {True: "Poisson", False: "not Poisson", None: "undecided"}[verdict]
        if verdict is False and self._sections[names][0].verdict:
            return "the mixed Jacobi terms vanish, but the two are not both Poisson"
        return {True: "compatible", False: "not compatible", None: "undecided"}[verdict]

    def _text(self) -> Iterator[str]:
        for names, section in self._sections.items():
            yield f"{', '.join(names)}: {self._headline(names)}\n"
            for conditions in section:
                if len(names) == 1 or not conditions.verdict:
                    yield f"  {conditions.name} {VERDICTS[conditions.verdict]}\n"
                for key, residual in conditions.items():
                    yield f"    ({', '.join(key)}){' undecided' * (key in conditions.undecided)}: {residual.format()}\n"
                if equations := _informative(conditions):
                    yield "    it holds exactly when\n"
                    yield from (f"      {equation} = 0\n" for equation in equations)
                    yield from (f"      {pole} != 0\n" for pole in conditions.nonzero())

    def _latex(self) -> Iterator[str]:
        for names, section in self._sections.items():
            yield f"\\paragraph{{${', '.join(map(latex.latex_name, names))}$: {self._headline(names)}.}}\n"
            for conditions in section:
                yield f"{conditions.name[0].upper()}{conditions.name[1:]} {VERDICTS[conditions.verdict]}.\n"
                labels = {key: f"R({', '.join(map(latex.latex_name, key))})" for key in conditions}
                yield "The residuals are\n" * bool(labels)
                yield from latex.display(
                    (labels[key], pieces(residual, "latex")) for key, residual in conditions.items()
                )
                if equations := _informative(conditions):
                    yield "It holds exactly when\n"
                    yield from latex.display(("0", pieces(equation, "latex")) for equation in equations)
                    yield "and none of these vanishes:\n" * bool(conditions.nonzero())
                    poles = enumerate(conditions.nonzero(), 1)
                    yield from latex.display((f"d_{{{k}}}", pieces(pole, "latex")) for k, pole in poles)

    def _json(self) -> Iterator[str]:
        def described(conditions: Conditions) -> dict[str, Any]:
            residuals = [
                {"fields": key, "value": str(r), "undecided": key in conditions.undecided}
                for key, r in conditions.items()
            ]
            return {
                "holds": conditions.verdict,
                "residuals": iter(residuals),
                "equations": list(map(str, conditions.equations())),
                "nonzero": list(map(str, conditions.nonzero())),
            }

        def structure(name: str, H: LambdaBracket) -> dict[str, Any]:
            skew, jacobi = map(described, self._sections[name,])
            pairs = product(enumerate(scope_of(H).names), repeat=2)
            values = ({"left": u, "right": v, "value": str(entry(H, i, j))} for (i, u), (j, v) in pairs)
            return {
                "name": name,
                "poisson": self._verdict((name,)),
                "skew_symmetry": skew,
                "jacobi": jacobi,
                "brackets": values,
            }

        algebra = scope_of(next(iter(self._structures.values()))).arguments()
        pairs = (
            {"names": names, "compatible": self._verdict(names), "mixed_jacobi": described(section[0])}
            for names, section in self._sections.items()
            if len(names) == 2
        )
        return layout.json_chunks(
            {
                "format": layout.JSON_VERSION
                if self._is_plain and not self._declarations.positive
                else NEW_JSON_VERSION,
                "holds": self.verdict,
                "algebra": {key: value for key, value in algebra.items() if key != "backend"},
                "structures": (structure(*item) for item in self._structures.items()),
                "pairs": pairs,
            }
        )

    def _wolfram(self, names: tuple[str, ...], conditions: Conditions) -> Iterator[str]:
        verdict = {True: "True", False: "False", None: "Indeterminate"}[conditions.verdict]
        yield f'<|"structures" -> {{{", ".join(map(wolfram_string, names))}}}, "check" -> "{conditions.name}", '
        yield f'"holds" -> {verdict},\n  "residuals" -> '
        yield from wolfram_list(
            [f"{{{', '.join(map(wolfram_string, key))}}} -> {r.format('mathematica')}"] for key, r in conditions.items()
        )
        yield ',\n  "equations" -> '
        yield from wolfram_list([f"{equation.format('mathematica')} == 0"] for equation in conditions.equations())
        yield ',\n  "nonzero" -> '
        yield from wolfram_list([f"{pole.format('mathematica')} != 0"] for pole in conditions.nonzero())
        if self._is_plain and len(names) == 1 and conditions is self._sections[names][0]:
            yield ',\n  "matrix" -> '
            yield from masterpva.matrix(self._structures[names[0]])
        yield "|>"

    def chunks(self, style: str) -> Iterator[str]:
        if style == "mathematica":
            yield from masterpva.comment(self._structures.values()) if self._is_plain else ()
            yield from wolfram_list(
                (self._wolfram(n, c) for n, section in self._sections.items() for c in section), ",\n "
            )
            yield "\n"
        elif style == "latex":
            yield from layout.latex_document(self._latex())
        else:
            yield from self._json() if style == "json" else self._text()


def _informative(conditions: Conditions) -> list[Expression]:
    """The equations, unless there is nothing to solve them for."""
    declarations = scope_of(conditions).declarations
    equations = conditions.equations() if declarations.parameters or declarations.functions else []
    return [] if any(str(equation) == "1" for equation in equations) else equations
