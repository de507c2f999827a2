"""Running a project's own driver files without the panel's bus and pins, which are the daemon's."""

from __future__ import annotations

import builtins
import importlib
import re
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from waveshare_epd import epdconfig

PIN_LIBRARIES = ("gpiozero", "RPi")
PANEL_PIN = re.compile(r"(EPD_)?(RST|DC|CS|BUSY|PWR)_PIN")


class Absent:
    """A library, device or pin that takes any call and does nothing, but to send bytes."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return epdconfig.spi_writebyte if name.startswith(("writebytes", "xfer")) else self

    def __call__(self, *args: object, **keywords: object) -> Absent:
        return self

    def __bool__(self) -> bool:
        return False


class OtherPins:
    """A GPIO library, in which whatever is given a pin of the panel is Absent."""

    def __init__(self, real: Any, is_panels: Callable[[object], bool]) -> None:
        self._real, self._is_panels = real, is_panels

    def __getattr__(self, name: str) -> object:
        member = getattr(self._real, name)
        if isinstance(member, ModuleType):
            return OtherPins(member, self._is_panels)
        if not callable(member) or name in ("setmode", "setwarnings"):  # Those take no pin.
            return member

        def call(*args: Any, **keywords: Any) -> object:
            pins = args[0] if args else keywords.get("pin")
            if isinstance(pins, (list, tuple)):
                args = ([pin for pin in pins if not self._is_panels(pin)], *args[1:])
            return Absent() if self._is_panels(pins) else member(*args, **keywords)

        return call


def run_without_panel(module: ModuleType, path: Path, pins: bool = False) -> None:
    """Runs the file as that module. Only its own imports are changed.

    With `pins` it keeps those that are not the panel's, as a touch chip needs."""

    def is_panels(pin: object) -> bool:
        return any(PANEL_PIN.fullmatch(k) and v == pin for k, v in list(vars(module).items()))

    def import_(name: str, *args: Any, **keywords: Any) -> object:
        library = name.partition(".")[0]
        if library == "spidev" or library in PIN_LIBRARIES and not pins:
            return Absent()
        real = importlib.__import__(name, *args, **keywords)
        return OtherPins(real, is_panels) if library in PIN_LIBRARIES else real

    vars(module).update(__file__=str(path), __builtins__={**vars(builtins), "__import__": import_})
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
