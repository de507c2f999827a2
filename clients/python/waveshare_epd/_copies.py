"""A project's own copy of a vendor's driver, which may be renamed, changed or of any age.

The copy is run, and keeps its constants and whatever it has added. Only the methods that would
reach the panel are replaced."""

from __future__ import annotations

import inspect
import logging
import re
from pathlib import Path
from types import ModuleType
from typing import Any

from PIL import Image

import epaperd
from epaperd._screen import Screen, logged
from waveshare_epd._hardware import run_without_panel
from waveshare_epd._methods import Method, action_of, method, methods_of, module_members
from waveshare_epd._models import NAMES, Model

logger = logging.getLogger("waveshare_epd")

DRIVER_CLASS = re.compile(rb"^class (EPD(?:_?\d\w*)?)\b", re.M)  # or EPD_2IN9_V2
HARDWARE = re.compile(rb"import\b.*\b(epdconfig|epdif|spidev)\b|from \S*(epdconfig|epdif|spidev)")
REACHES_PANEL = re.compile(r"(?i)send_?(command|data)|spi_|digital_|^GPIO$")


def plain(name: str) -> str:
    return name.lower().replace("_", "")


def model_by_name(name: str) -> Model | None:
    """The longest name that this one begins with, as in epd2in9V2 or epd2in13bcFAST."""
    found = [known for known in NAMES if re.match(rf"{plain(known)}(?!\d)", plain(name))]
    return NAMES[max(found, key=len)] if found else None


def is_driver(name: str, source: bytes) -> bool:
    if not DRIVER_CLASS.search(source) or not HARDWARE.search(source):
        return False
    return bool(model_by_name(name)) or b"EPD_WIDTH" in source and b"def send_command" in source


def model_of_daemon(name: str, source: bytes) -> Model:
    """For a copy whose name says nothing: the daemon's panel, if it has the copy's size."""
    sides = [
        re.search(rb"^EPD_%s\s*=\s*(\d+)" % side, source, re.M) for side in (b"WIDTH", b"HEIGHT")
    ]
    size = [int(side[1]) for side in sides if side]
    with logged():
        screen = Screen()
        models = [NAMES[n] for alias in screen.names if (n := alias.partition("-")[0]) in NAMES]
        if models and size in (list(screen.size), [(screen.size[0] + 7) // 8 * 8, screen.size[1]]):
            return models[0]
        raise epaperd.Error(
            f"{name} is a copy of a Waveshare driver, but not for the daemon's {screen.names[0]}; "
            f'say which with "python3 -m epaperd --map {name}=MODULE SCRIPT", and set '
            "panel.model = MODULE in its config",
            "bad_request",
        )


def lays_out_alike(getbuffer: Any, epd: Any) -> bool:
    """Buffers changed their polarity and depth over the years, and the oldest need Python 2."""
    layout = epd._model.layout
    try:
        buffer = getbuffer(epd, Image.new("1", layout.size, 255))
        colours = layout.unpack(buffer).convert("L").getextrema()
    except (TypeError, ValueError):
        return False
    return len(buffer) == layout.length and bool(colours == (255, 255))


def in_place_of(theirs: Method, ours: Method) -> Method:
    """Takes the parameters by the names that the copy gave them."""
    signature = inspect.signature(theirs)
    return lambda *args, **keywords: ours(*signature.bind(*args, **keywords).args)


def adopt(theirs: type, ours: Any) -> type:
    """A subclass of the copy's EPD that draws through the daemon."""
    model: Model = ours._model
    members: dict[str, object] = {"__module__": theirs.__module__}
    table = methods_of(model)
    for name, member in inspect.getmembers(theirs, inspect.isfunction):
        action = action_of(name)
        if name in table:
            members[name] = table[name]
        elif action and name[0] != "_" and any(map(REACHES_PANEL.search, member.__code__.co_names)):
            members[name] = in_place_of(member, method(action, bool(model.accent)))

    def getbuffer(self: Any, image: Image.Image) -> object:
        """The copy's own where it can be read, for that is where projects turn their pictures."""
        own = getattr(theirs, "getbuffer", None)
        chosen = own if own and lays_out_alike(own, self) else ours.getbuffer
        setattr(adopted, "getbuffer", chosen)
        return chosen(self, image)

    members["getbuffer"] = getbuffer
    adopted = type(theirs.__name__, (theirs, ours), members)
    return adopted


def serve(module: ModuleType, model: Model, config: ModuleType, copy: Path | None) -> None:
    members = module_members(model, config)
    if copy:
        try:
            run_without_panel(module, copy)
            names = map(bytes.decode, DRIVER_CLASS.findall(copy.read_bytes()))
            adopted = {
                vars(module)[name]: adopt(vars(module)[name], members["EPD"]) for name in names
            }
            for name, value in vars(module).items():
                members[name] = adopted.get(value, value) if isinstance(value, type) else value
        except Exception as error:  # It is the project's code, and may be for Python 2.
            logger.warning("%s does not load (%s); %s takes its place", copy, error, model.name)
    vars(module).update(members)
