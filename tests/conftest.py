"""`--backend NAME` chooses the backends; by default a test that asks for `backend` runs on each installed one."""

import multiprocessing
import os
import subprocess
import sys
from typing import NamedTuple

import pytest

from pvalg.cli import main
from pvalg.interface.registry import registry

pytest_plugins = ["pytester"]

INSTALLED = [b.name for plugin in registry().plugins for b in plugin.backends if not b.missing_modules()]


def pytest_addoption(parser):
    parser.addoption("--backend", action="append", help="run on this backend, and only the tests that use one")
    parser.addoption("--no-backend", action="store_true", help="run only the other tests")


def pytest_generate_tests(metafunc):
    if "backend" in metafunc.fixturenames:
        metafunc.parametrize("backend", metafunc.config.getoption("backend") or INSTALLED, indirect=True)


def pytest_collection_modifyitems(config, items):
    if config.getoption("backend") or config.getoption("no_backend"):
        items[:] = [item for item in items if ("backend" in item.fixturenames) != config.getoption("no_backend")]


@pytest.fixture(autouse=True)
def _no_default_backend(monkeypatch):
    monkeypatch.delenv("PVALG_BACKEND", raising=False)


@pytest.fixture
def backend(request, monkeypatch, _no_default_backend):
    monkeypatch.setenv("PVALG_BACKEND", request.param)
    return request.param


@pytest.fixture
def other_backend(backend):
    others = [name for name in INSTALLED if name != backend]
    return max(others, key="flint".__eq__) if others else pytest.skip("only one backend is installed")


@pytest.fixture
def fresh_registry():
    registry.cache_clear()
    yield
    registry.cache_clear()


@pytest.fixture(params=["fork", "spawn"])
def start_method(request):
    """How this process starts its workers. macOS and Windows spawn."""
    previous = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(request.param, force=True)
    yield request.param
    multiprocessing.set_start_method(previous, force=True)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys):
    """The command, in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def spawn():
    """The command, as a process of its own."""
    started = []

    def spawn(*arguments, env=None, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, "-m", "pvalg", *map(str, arguments)]
        started.append(subprocess.Popen(command, env=os.environ | (env or {}), **pipes | options))
        return started[-1]

    yield spawn
    for process in started:
        process.kill()
        process.wait()
