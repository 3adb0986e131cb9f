"""`pvalg plugins`."""

import sys
from argparse import Namespace

from pvalg.cli.arguments import Command
from pvalg.cli.output import Status
from pvalg.interface.errors import PluginError
from pvalg.interface.registry import registry


def plugins(options: Namespace) -> Status:
    """the backends and Lie types that are installed"""
    for plugin in registry().plugins:
        print(f"{plugin.name} ({plugin.origin})" + (f": failed to load: {plugin.failure}" if plugin.failure else ""))
        for backend in plugin.backends:
            missing = ", ".join(backend.missing_modules())
            print(f"  backend {backend.name}" + f" (unusable: {missing} is not installed)" * bool(missing))
        for lie_type in plugin.lie_types:
            print(f"  Lie type {lie_type.describe()}")
    if conflicts := registry().conflicts():
        sys.stdout.flush()
        raise PluginError("; ".join(conflicts))
    return Status.DONE


COMMAND = Command(plugins, "")
