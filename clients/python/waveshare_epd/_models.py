"""The vendor's modules: each one's size, buffers and method names.

_methods.py tells what a method does from its name. Where that would mislead, NAME=ACTION says it.
Every module also has getbuffer, display, Clear, sleep and the methods that do nothing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from waveshare_epd._buffers import Layout

PLAIN = Layout()
TURNED = Layout(turn_first=True)
INVERTED = Layout(turn_first=True, inverted=True)
MIRRORED = Layout(mirrored=True)
FLIPPED_GREY = Layout(grey_flipped=True)
TWO_BITS = Layout(bits=2, inks=("black", "red", "red", "white"))
FOUR_BITS = Layout(bits=4, inks=("black",), turn_first=True)
FOUR_INKS = Layout(bits=2, inks=("black", "white", "yellow", "red"))
SIX_INKS = Layout(bits=4, inks=("black", "white", "yellow", "red", "black", "blue", "green"))
SEVEN_INKS = Layout(bits=4, inks=("black", "white", "green", "blue", "red", "yellow", "orange"))

# The daemon has the waveforms. A script's tables only name the kind of refresh that it wants.
FULL, PARTIAL = (0,), (1,)
LUTS = {"lut_full_update": FULL, "lut_partial_update": PARTIAL}
UPDATES = {"FULL_UPDATE": 0, "PART_UPDATE": 1}
GREYS = {"GRAY1": 0xFF, "GRAY2": 0xC0, "GRAY3": 0x80, "GRAY4": 0x00}
TEST_PATTERNS = {
    "WHITE": 0xFF,
    "BLACK": 0x00,
    "Source_Line": 0xAA,
    "Gate_Line": 0x55,
    "UP_BLACK_DOWN_WHITE": 0xF0,
    "LEFT_BLACK_RIGHT_WHITE": 0x0F,
    "Frame": 1,
    "Crosstalk": 2,
    "Chessboard": 3,
    "Image": 4,
}


@dataclass(frozen=True)
class Model:
    name: str
    width: int
    height: int
    buffers: Layout = PLAIN
    methods: str = "init"
    accent: str = ""  # the ink of display()'s second buffer, if it takes one
    constants: Mapping[str, object] = field(default_factory=dict)
    window: Layout | None = None  # of a partial buffer that holds only its window
    old_buffers: Layout = PLAIN  # of get_frame_buffer() and display_frame()
    halves: int = 1  # EPD.width is that of one controller

    @property
    def layout(self) -> Layout:
        return self.buffers.sized((self.width, self.height))


GREY = "getbuffer_4Gray display_4Gray"
BASE = "displayPartBaseImage displayPartial"
FAST = "init init_Fast"
# The interface before 2019.
OLD = "init get_frame_buffer display_frame"
OLD_MEMORY = f"{OLD} set_frame_memory clear_frame_memory"

# fmt: off
TABLE = (
    Model("epd1in02", 80, 128, PLAIN, "Init Partial_Init Display Sleep "
          "DisplayPartial=display_second"),
    Model("epd1in54", 200, 200, PLAIN, OLD_MEMORY, constants=LUTS),
    Model("epd1in54_V2", 200, 200, PLAIN, "init displayPartBaseImage displayPart"),
    Model("epd1in54b", 200, 200, PLAIN, OLD, "red"),
    Model("epd1in54b_V2", 200, 200, accent="red"),
    Model("epd1in54c", 152, 152, PLAIN, OLD, "yellow"),
    Model("epd1in54g", 200, 200, FOUR_INKS, FAST),
    Model("epd1in64g", 168, 168, FOUR_INKS),
    Model("epd2in13", 122, 250, PLAIN, OLD_MEMORY, constants=LUTS),
    Model("epd2in13_V2", 122, 250, MIRRORED, f"init {BASE}", constants={**LUTS, **UPDATES}),
    Model("epd2in13_V3", 122, 250, TURNED, f"init {BASE}", constants=LUTS),
    Model("epd2in13_V4", 122, 250, TURNED, f"init init_fast display_fast {BASE}"),
    Model("epd2in13b_V3", 104, 212, accent="red"),
    Model("epd2in13b_V4", 122, 250, TURNED, "init clear ondisplay", "red"),
    Model("epd2in13bc", 104, 212, PLAIN, OLD, "red"),
    Model("epd2in13d", 104, 212, PLAIN, "init DisplayPartial"),
    Model("epd2in13g", 122, 250, FOUR_INKS),
    Model("epd2in13g_V2", 122, 250, FOUR_INKS, FAST),
    Model("epd2in15b", 160, 296, TURNED, "init clear ondisplay", "red"),
    Model("epd2in15g", 160, 296, FOUR_INKS),
    Model("epd2in36g", 168, 296, FOUR_INKS),
    Model("epd2in66", 152, 296, PLAIN, "init turnon_display"),
    Model("epd2in66b", 152, 296, PLAIN, "init turnon_display", "red"),
    Model("epd2in66g", 184, 360, FOUR_INKS),
    Model("epd2in7", 176, 264, PLAIN, f"{OLD} Init_4Gray {GREY}"),
    Model("epd2in7_V2", 176, 264, PLAIN, f"{FAST} Init_4Gray {GREY} display_Fast display_Base "
          "display_Base_color=fill display_Partial"),
    Model("epd2in7b", 176, 264, PLAIN, f"{OLD} Clear=whiten", "red", old_buffers=INVERTED),
    Model("epd2in7b_V2", 176, 264, accent="red"),
    Model("epd2in9", 128, 296, PLAIN, OLD_MEMORY, constants=LUTS),
    Model("epd2in9_V2", 128, 296, PLAIN, f"{FAST} Init_4Gray {GREY} display_Base display_Partial"),
    Model("epd2in9b_V3", 128, 296, accent="red"),
    Model("epd2in9b_V4", 128, 296, PLAIN, f"{FAST} display_Fast Clear_Fast display_Base "
          "display_Base_color display_Partial", "red"),
    Model("epd2in9bc", 128, 296, PLAIN, OLD, "red"),
    Model("epd2in9d", 128, 296, PLAIN, "init DisplayPartial"),
    Model("epd2in9g", 128, 296, FOUR_INKS, "init init_fast"),
    Model("epd3in0g", 168, 400, FOUR_INKS),
    Model("epd3in5g", 184, 384, FOUR_INKS, FAST),
    Model("epd3in52", 240, 360, PLAIN, "init display=write display_NUM=write_pattern "
          "lut_GC=choose_full lut_DU=choose_partial refresh", constants=TEST_PATTERNS),
    Model("epd3in52b", 240, 360, accent="red"),
    Model("epd3in6e", 400, 600, SIX_INKS),
    Model("epd3in7", 280, 480, PLAIN, f"init {GREY} display_1Gray=display_partial Clear=whiten"),
    Model("epd3in7g", 240, 416, FOUR_INKS, FAST),
    Model("epd3in97", 800, 480, TURNED, f"{FAST} init_4GRAY getbuffer_4Gray display_4GRAY "
          "getbuffer_Part display_Base display_Fast display_Fast_Base display_Partial",
          window=PLAIN),
    Model("epd3in97g", 800, 480, FOUR_INKS, FAST),
    Model("epd4in0e", 400, 600, SIX_INKS),
    Model("epd4in01f", 640, 400, SEVEN_INKS),
    Model("epd4in2", 400, 300, FLIPPED_GREY, f"{OLD} init_Partial Init_4Gray {GREY} "
          "EPD_4IN2_PartialDisplay=display_window_first"),
    Model("epd4in2_V2", 400, 300, FLIPPED_GREY, f"init init_fast Init_4Gray {GREY} display_Fast "
          "display_Partial", constants={"Seconds_1_5S": 0, "Seconds_1S": 1}),
    Model("epd4in2b_V2", 400, 300, accent="red"),
    Model("epd4in2b_V2_old", 400, 300, accent="red"),
    Model("epd4in2bc", 400, 300, PLAIN, OLD, "red"),
    Model("epd4in2g", 400, 300, FOUR_INKS),
    Model("epd4in26", 800, 480, PLAIN, f"{FAST} init_4GRAY {GREY} display_Base display_Fast "
          "display_Partial"),
    Model("epd4in37g", 512, 368, FOUR_INKS),
    Model("epd5in0", 960, 552, PLAIN, f"{FAST} display_Base display_Fast display_Partial",
          constants=GREYS),
    Model("epd5in65f", 600, 448, SEVEN_INKS),
    Model("epd5in79", 792, 272, PLAIN, f"{FAST} init_Partial init_4Gray {GREY} display_Base "
          "display_Base_color display_Fast display_Partial"),
    Model("epd5in79b", 792, 272, accent="red"),
    Model("epd5in79g", 792, 272, FOUR_INKS),
    Model("epd5in83", 600, 448, TWO_BITS, OLD),
    Model("epd5in83_V2", 648, 480, PLAIN, f"{FAST} init_Part init_4GRAY {GREY} display_Fast "
          "display_Partial"),
    Model("epd5in83b_V2", 648, 480, accent="red"),
    Model("epd5in83bc", 600, 448, PLAIN, OLD, "red", old_buffers=TWO_BITS),
    Model("epd5in83g", 648, 480, FOUR_INKS, "init init_fast"),
    Model("epd7in3e", 800, 480, SIX_INKS),
    Model("epd7in3f", 800, 480, SEVEN_INKS),
    Model("epd7in3g", 800, 480, FOUR_INKS),
    Model("epd7in5", 640, 384, FOUR_BITS, OLD),
    Model("epd7in5_HD", 880, 528, TURNED),
    Model("epd7in5_V2", 800, 480, INVERTED, f"init init_fast init_part init_4Gray {GREY} "
          "display_Partial", window=INVERTED),
    Model("epd7in5_V2_old", 800, 480, INVERTED, "init init2 init_fast init_part display_Partial",
          window=INVERTED),
    Model("epd7in5b_HD", 880, 528, accent="red"),
    Model("epd7in5b_V2", 800, 480, INVERTED, f"{FAST} init_part display_Base_color "
          "display_Partial", "red", window=PLAIN),
    Model("epd7in5b_V2_old", 800, 480, INVERTED, accent="red"),
    Model("epd7in5bc", 640, 384, PLAIN, OLD, "red", old_buffers=TWO_BITS),
    Model("epd7in5h", 800, 480, FOUR_INKS),
    Model("epd10in2g", 960, 640, FOUR_INKS),
    Model("epd10in85", 1360, 480, PLAIN, "init init_Part Clear_Black=blacken display_Partial",
          window=PLAIN),
    Model("epd10in85g", 1360, 480, FOUR_INKS, "Init", halves=2),
    Model("epd13in3E", 1200, 1600, SIX_INKS, "Init"),
    Model("epd13in3b", 960, 680, PLAIN, "init Clear_Base display_Base display_Partial", "red",
          constants=GREYS),
    Model("epd13in3k", 960, 680, PLAIN, f"init init_Part init_4GRAY {GREY} display_Base "
          "display_Base_color=fill display_Partial"),
)
# fmt: on

MODELS = {model.name: model for model in TABLE}
# Each "bc" module was once two: "b" for red glass and "c" for yellow.
NAMES = {
    **MODELS,
    **{name[:-2] + end: MODELS[name] for name in MODELS if name.endswith("bc") for end in "bc"},
}


def with_touch(model: Model) -> Model:
    """The module as the touch HATs' library has it. Their 2.13" V3 and V4 are mounted the other
    way up."""
    return replace(
        model,
        buffers=replace(model.buffers, upside_down=model.name in ("epd2in13_V3", "epd2in13_V4")),
        methods=f"{model.methods} displayPartial_Wait display_Partial_Wait Dev_exit",
        constants={**model.constants, **UPDATES},
    )
