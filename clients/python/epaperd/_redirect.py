"""The import hook of `python3 -m epaperd`: the stand-ins come before a project's own copies."""

from __future__ import annotations

import importlib
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

from waveshare_epd import _copies, epdconfig
from waveshare_epd._hardware import run_without_panel
from waveshare_epd._models import NAMES, with_touch

PACKAGE = "waveshare_epd"
SYSTEM = getattr(sys, "stdlib_module_names", ())


class Filler(Loader):
    def __init__(self, fill: Callable[[ModuleType], None]) -> None:
        self.fill = fill

    def exec_module(self, module: ModuleType) -> None:
        self.fill(module)


def alias(name: str, ours: str) -> ModuleSpec:
    return ModuleSpec(
        name, Filler(lambda _: sys.modules.update({name: importlib.import_module(ours)}))
    )


def source_file(name: str, folders: Sequence[str] | None) -> Path | None:
    spec = PathFinder.find_spec(name, folders)
    found = Path(spec.origin) if spec and spec.origin else None
    return found if found and found.suffix == ".py" and found.is_file() else None


def touch_config(folders: Sequence[str] | None) -> Path | None:
    """An epdconfig.py that also serves a touch chip."""
    file = source_file("epdconfig", folders)
    return file if file and re.search(rb"\bTRST\b|def i2c_", file.read_bytes()) else None


def copied_packages(package: str) -> list[str]:
    """Where the project's own waveshare_epd is, whose place ours has taken."""
    parent = package.rpartition(".")[0]
    return [
        f"{path or '.'}/{PACKAGE}"
        for path in (sys.modules[parent].__path__ if parent else sys.path)
    ]


class Redirect(MetaPathFinder):
    """`mapped` gives the vendor's module for the names of copies."""

    def __init__(self, mapped: Mapping[str, str]) -> None:
        self.mapped = mapped

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        package, _, tail = name.rpartition(".")
        if name == "inky":
            return ModuleSpec(name, Filler(fill_inky), is_package=True)
        if name.partition(".")[0] in ("epaperd", "inky", "PIL", "numpy", *SYSTEM):
            return None
        if tail == PACKAGE:
            return alias(name, PACKAGE)
        if package.rpartition(".")[2] == PACKAGE:
            if tail in (*NAMES, "epdconfig") and tail not in self.mapped:
                return None if package == PACKAGE else alias(name, f"{PACKAGE}.{tail}")
            return self.driver(name, copied_packages(package))
        if tail == "epdconfig":
            if file := touch_config(path):
                return ModuleSpec(name, Filler(partial(run_without_panel, path=file, pins=True)))
            return alias(name, f"{PACKAGE}.epdconfig")
        if tail == "epdif" and (old := source_file(tail, path)):
            return ModuleSpec(name, Filler(partial(run_without_panel, path=old)))
        return self.driver(name, path)

    def driver(self, name: str, folders: Sequence[str] | None) -> ModuleSpec | None:
        package, dot, tail = name.rpartition(".")
        file = source_file(tail, folders)
        source = file.read_bytes() if file else b""
        # A project may name its own wrapper after the driver.
        is_stock = tail in NAMES and not re.search(rb"^(class|def) ", source, re.M)
        given = self.mapped.get(name) or self.mapped.get(tail)
        is_copy = _copies.is_driver(given or tail, source)
        if not (given or is_copy or is_stock):
            return None

        def fill(module: ModuleType) -> None:
            model = _copies.model_by_name(given or tail) or _copies.model_of_daemon(name, source)
            config = epdconfig
            if touch_config(folders):
                model, config = with_touch(model), importlib.import_module(
                    f"{package}{dot}epdconfig"
                )
            _copies.serve(module, model, config, file if is_copy else None)

        return ModuleSpec(name, Filler(fill))


def fill_inky(package: ModuleType) -> None:
    from epaperd._inky import fill

    fill(package)
