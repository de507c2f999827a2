"""The modules of Pimoroni's inky, made from the table of its boards."""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import Any

from epaperd._inky import _models
from epaperd._inky._board import EPDType, board_of, read_eeprom
from epaperd._inky._display import Display, FixedSize
from epaperd._inky._models import DRIVERS, constants
from epaperd._screen import Screen, Size, logged
from epaperd._table_modules import TableModules

VERSION = "2.4.0"  # of the library whose interface this is
PINS = {"RESET_PIN": 27, "BUSY_PIN": 17, "DC_PIN": 22, "MOSI_PIN": 10, "SCLK_PIN": 11}


def driver(name: str) -> dict[str, Any]:
    inks, (width, height) = DRIVERS[name]
    palettes = {}
    if inks.saturated:
        spare = [[255, 255, 255]] * (len(inks.indices) > 4)
        palettes["DESATURATED_PALETTE"] = [list(ink) for ink in inks.desaturated] + spare
        palettes["SATURATED_PALETTE"] = [list(ink) for ink in inks.saturated] + spare
    members = {"_inks": inks, "WIDTH": width, "HEIGHT": height, "__module__": f"inky.{name}"}
    kind = type("Inky", (Display,), {**members, **constants(inks.indices), **palettes})
    return {"Inky": kind, **constants(inks.codes), **palettes, **PINS, "CS0_PIN": 8, "CS_PIN": 8}


MODULES = {name: driver(name) for name in DRIVERS}
CLASSES: dict[str, Any] = {name: members["Inky"] for name, members in MODULES.items()}


def product(name: str, base: str, size: Size) -> dict[str, type]:
    CLASSES[name] = type(name, (FixedSize, CLASSES[base]), {"WIDTH": size[0], "HEIGHT": size[1]})
    return {name: CLASSES[name]}


def auto(i2c_bus: object = None, ask_user: bool = False, verbose: bool = False) -> Any:
    """The Inky that the daemon drives. For another maker's panel, one of its size and inks."""
    with logged():
        board = board_of(Screen())
    if verbose:
        print(f"Detected {board.title}")
    kind = CLASSES[board.driver]
    if issubclass(kind, FixedSize):
        return kind(board.colour)
    return kind(board.size, None if kind._inks.saturated else board.colour)


MODULES["phat"] = {
    **product("InkyPHAT", "inky", (212, 104)),
    **product("InkyPHAT_SSD1608", "inky_ssd1608", (250, 122)),
}
MODULES["what"] = product("InkyWHAT", "inky", (400, 300))
MODULES["mock"] = {
    "InkyMockPHAT": CLASSES["InkyPHAT"],
    "InkyMockPHATSSD1608": CLASSES["InkyPHAT_SSD1608"],
    "InkyMockWHAT": CLASSES["InkyWHAT"],
    "InkyMockImpression": CLASSES["inky_uc8159"],
}
MODULES["eeprom"] = {"read_eeprom": read_eeprom, "EPDType": EPDType}
MODULES["auto"] = {
    "auto": auto,
    **MODULES["phat"],
    **MODULES["what"],
    "InkyWHAT_SSD1683": CLASSES["inky_ssd1683"],
    **{
        f"Inky{chip.upper()}": CLASSES[f"inky_{chip}"]
        for chip in ("ac073tc1a", "e640", "e673", "el133uf1", "jd79661", "jd79668", "uc8159")
    },
}


def fill(package: ModuleType) -> None:
    """Makes this module the package inky."""
    table = TableModules(_models.__file__, MODULES, MODULES.__getitem__)
    table.add_to(vars(package)["__path__"])
    for name in MODULES:
        importlib.import_module(f"{package.__name__}.{name}")
    # As in the original, inky.auto is the function and no longer its module.
    vars(package).update(
        {**MODULES["auto"], **MODULES["mock"], **constants(_models.THREE.codes)},
        Inky7Colour=CLASSES["inky_uc8159"],
        Inky_Impressions_7=CLASSES["inky_ac073tc1a"],
        __version__=VERSION,
    )
