"""A run imports what it needs, and a name that is imported late is the one that type checkers see."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from pvalg import DifferentialAlgebra
from pvalg.differential import notation
from pvalg.differential.expression import Expression
from pvalg.differential.scope import scope_of


def imported_by(script):
    script += "\nimport sys; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()[-1].split())


@pytest.mark.parametrize("name", ["pvalg", "pvalg.differential.notation"])
def test_a_door_gives_what_it_declares(name):
    door = import_module(name)
    tree = ast.parse(Path(door.__file__).read_text(encoding="utf-8"))
    block = next(node for node in tree.body if isinstance(node, ast.If))
    declared = {alias.name: line.module for line in block.body for alias in line.names}
    assert declared.keys() - {"__version__"} == set(door.__all__)
    for member, module in declared.items():
        assert getattr(door, member) is getattr(import_module(module), member)
    assert not hasattr(door, "nothing")


def test_the_interface_needs_no_import_of_its_own():
    assert "pvalg.interface" not in imported_by("import pvalg")
    assert "pvalg.interface" in imported_by("import pvalg; pvalg.interface.Ring")


def test_a_short_command_leaves_out_what_it_does_not_use():
    unused = ["differential.notation.grammar", "formats.store", "poisson.axioms.jacobi", "walgebras.multiplets"]
    unused = {f"pvalg.{name}" for name in unused}
    script = "import pvalg; from pvalg.cli import main; main('walg A2'.split()); main('hierarchy G2'.split())"
    assert not unused & imported_by(script)
    assert unused <= imported_by(
        f"{script}; W = pvalg.WAlgebra('A1'); W.is_poisson(); W.multiplets; pvalg.load; W.flow('w1^2')"
    )


@pytest.mark.parametrize("lattice", [None, "n"])
def test_a_bare_name_is_read_as_the_parser_reads_it(lattice):
    names = ["u", "uv", "D", "S", "lam", "mu", "i", "e", "E", "delta", "sin", "diff", "λ", "α", "w_1", "dx", "mu_", "m"]
    for fields, parameters in ((names, []), (["v"], names)):
        V = DifferentialAlgebra(fields, parameters, lattice=lattice)
        for name in names:
            assert V(name) == Expression(V, notation.parse(scope_of(V).tower, name)), name


def test_a_door_is_entered_before_the_modules_behind_it():
    """Python locks a module before its package, so two threads that take the two orders can deadlock."""
    script = """
import importlib._bootstrap as machinery, sys
load, inside_out = machinery._find_and_load, []
def watched(name, *rest):
    parent = name.rpartition(".")[0]
    if parent.startswith("pvalg.") and parent not in sys.modules:
        inside_out.append(parent)
    return load(name, *rest)
machinery._find_and_load = watched
import pvalg
for name in [names.split()[0] for names in pvalg._HOMES.values()]:
    for module in [module for module in sys.modules if module.startswith("pvalg")]:
        del sys.modules[module]
    import pvalg
    getattr(pvalg, name)
print(*set(inside_out))
"""
    packages = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "pvalg.poisson" in packages
    for name in packages:
        tree = ast.parse(Path(import_module(name).__file__).read_text(encoding="utf-8"))
        assert not any(isinstance(node, ast.ImportFrom) for node in tree.body), name
