"""A module's EPD class, made from its row of the table."""

from __future__ import annotations

import functools
import inspect
import re
from collections.abc import Callable
from types import ModuleType

from waveshare_epd import epdconfig
from waveshare_epd._models import GREYS, Model
from waveshare_epd._panel import Panel, ink_constants

Method = Callable[..., object]

# The first pattern that is found in a name, taken in lower case and without underscores, gives the
# method's action. So it is also known for the methods that projects add to their copies.
ACTIONS = (
    ("sendcommand", "send_command"),
    ("senddata", "send_data"),
    ("delayms", "delay"),
    ("getframebuffer", "get_frame_buffer"),
    ("setframememory", "set_frame_memory"),
    ("clearframememory", "fill"),
    ("displayframe", "display_frame"),
    ("getbuffer4gray", "getbuffer_grey"),
    ("getbufferpart", "getbuffer_window"),
    ("getbuffer", "getbuffer"),
    ("turnon|ondisplay|^refresh$", "turn_on"),
    ("init.*part|part.*init", "init_partial"),
    ("init.*fast", "init_fast"),
    ("init", "init"),
    ("clear|basecolor", "clear"),
    ("display.*4gray", "display_grey"),
    ("display.*fast", "display_fast"),
    ("display.*base", "display_base"),
    ("display.*part|part.*display", "display_partial"),
    ("display", "display"),
    ("sleep", "sleep"),
    ("exit", "exit"),
    ("lut|busy|idle|reset|window|cursor|memory|reg$|^cs|digital", "nothing"),
)

COMMON = """
    getbuffer display Clear sleep delay_ms
    send_command send_command_M send_command_S send_command_ALL SendCommand
    send_data send_data_M send_data_S send_data_ALL SendData
    send_data2 send_data2_M send_data2_S SendData2
    reset Reset CS_ALL busy wait_until_idle ReadBusy ReadBusyH ReadBusyL ReadBusyHigh ReadBusyLow
    SetWindow SetWindows setWindows set_windows set_memory_area
    SetCursor setCursor set_cursor set_memory_pointer
    lut Lut SetLut set_lut load_lut SendLut set_lut_bw set_lut_red gray_SetLut Gray_SetLut
    Partial_SetLut Epaper_LUT_By_MCU EPD_5in79_Lut SetFullReg SetFulltReg SetPartReg
    TurnOnDisplay TurnOnDisplay_Base TurnOnDisplay_Fast TurnOnDisplay_4GRAY TurnOnDisplay_4Gray
    TurnOnDisplayPart TurnOnDisplayPart_Wait TurnOnDisplay_Part TurnOnDisplay_Partial
    TurnOnDisplay_Partial_Wait
"""

# The modules' names for each parameter.
KEYWORDS = {
    spelling: parameter
    for parameter, spellings in {
        "image": "Image imageblack blackimage Blackimage frame_buffer frame_buffer_black",
        "colour": "imagered redimage Redimage ryimage yellowimage frame_buffer_red",
        "mode": "lut isPartial update",
        "left": "Xstart X_start",
        "top": "Ystart Y_start",
        "right": "Xend X_end",
        "bottom": "Yend Y_end",
        "command": "Command",
        "data": "Data",
    }.items()
    for spelling in spellings.split()
}


def action_of(name: str) -> str | None:
    plain = name.lower().replace("_", "")
    return next((action for words, action in ACTIONS if re.search(words, plain)), None)


@functools.cache
def method(action: str, two_buffers: bool) -> Method:
    function = getattr(
        Panel, "_display_inks" if (action, two_buffers) == ("display", True) else f"_{action}"
    )

    @functools.wraps(function)
    def call(self: Panel, *args: object, **keywords: object) -> object:
        return function(self, *args, **{KEYWORDS.get(k, k): v for k, v in keywords.items()})

    # Programs count the parameters of display() to learn whether the panel has a second ink.
    setattr(call, "__signature__", inspect.signature(function))
    return call


def methods_of(model: Model) -> dict[str, Method]:
    words = (word.partition("=") for word in f"{COMMON} {model.methods}".split())
    return {
        name: method(action or action_of(name), bool(model.accent)) for name, _, action in words
    }


def module_members(model: Model, config: ModuleType = epdconfig) -> dict[str, object]:
    """`config` is the module's epdconfig: ours, or a touch HAT's own."""
    has_greys = "getbuffer_4Gray" in model.methods or "GRAY1" in model.constants
    greys = GREYS if has_greys else {}
    constants: dict[str, object] = dict(model.constants, **greys, **ink_constants(model))
    members = dict(constants, **methods_of(model), _model=model, _config=config)
    members["__module__"] = f"waveshare_epd.{model.name}"
    return {
        "EPD": type("EPD", (Panel,), members),
        "EPD_WIDTH": model.width // model.halves,
        "EPD_HEIGHT": model.height,
        "epdconfig": config,
        **greys,
    }
