"""The interface of Waveshare's Python drivers, served by epaperd."""

import importlib
from typing import Any

from epaperd._table_modules import TableModules
from waveshare_epd import _models
from waveshare_epd._methods import module_members

MODULES = tuple(_models.MODELS)

TableModules(
    _models.__file__, _models.NAMES, lambda name: module_members(_models.NAMES[name])
).add_to(__path__)


def __getattr__(name: str) -> Any:
    if name in (*_models.NAMES, "epdconfig"):
        return importlib.import_module(f"{__name__}.{name}")
    if name.startswith("epd"):
        raise ImportError(
            f'epaperd has no driver for {name}; "epctl setup --list" names the panels, and '
            '"python3 -m epaperd SCRIPT" serves a renamed copy'
        )
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
