"""Usage: python3 -m epaperd SCRIPT [ARGUMENT...]

Runs a script with epaperd's waveshare_epd in the place of any copy that it brings along."""

from __future__ import annotations

import importlib
import os
import runpy
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "waveshare_epd"


class Redirect(MetaPathFinder, Loader):
    """Answers for lib.waveshare_epd, and for a driver file copied beside the script, with ours."""

    def __init__(self, modules: Sequence[str]) -> None:
        self.modules = modules

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        parts = name.split(".")
        if parts[0] != PACKAGE and parts[-1] in (PACKAGE, *self.modules):
            return ModuleSpec(name, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        tail = module.__name__.rpartition(".")[2]
        ours = PACKAGE if tail == PACKAGE else f"{PACKAGE}.{tail}"
        sys.modules[module.__name__] = importlib.import_module(ours)


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        asked = sys.argv[1:] in (["-h"], ["--help"])
        print(__doc__, file=sys.stdout if asked else sys.stderr)
        sys.exit(0 if asked else 2)
    if not os.path.isfile(sys.argv[1]):
        sys.exit(f"epaperd: {sys.argv[1]}: no such script")

    # The first entry is the working directory, which may hold the vendor's copy.
    sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    sys.meta_path.insert(0, Redirect([*importlib.import_module(PACKAGE).MODULES, "epdconfig"]))
    sys.path[0] = os.path.dirname(os.path.realpath(sys.argv[1]))
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")


if __name__ == "__main__":
    main()
