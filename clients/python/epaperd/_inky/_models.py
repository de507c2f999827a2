"""Pimoroni's boards, and the inks of each kind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from epaperd._screen import PURE, Size

Colours = tuple[tuple[int, int, int], ...]


@dataclass(frozen=True)
class Inks:
    colour: str  # the default of Inky.colour
    indices: tuple[str, ...]  # the inks of a "P" image's values, which the classes' constants name
    codes: tuple[str, ...]  # those of set_pixel() and buf, which the modules' constants name
    saturated: Colours = ()  # what set_image() takes the inks for at saturation=1
    by_colour: bool = False  # a "P" image with a palette counts by its colours, not its values

    @property
    def desaturated(self) -> Colours:
        return tuple((255, 140, 0) if ink == "orange" else PURE[ink] for ink in self.indices)


def constants(inks: tuple[str, ...]) -> Mapping[str, int]:
    if "accent" in inks:
        return {"WHITE": 0, "BLACK": 1, "RED": 2, "YELLOW": 2}
    named = {ink.upper(): code for code, ink in enumerate(inks)}
    return {**named, "CLEAN": 7} if "orange" in inks else named


_THREE = ("white", "black", "accent")
_FOUR = ("black", "white", "yellow", "red")
_SEVEN = ("black", "white", "green", "blue", "red", "yellow", "orange")

# fmt: off
THREE = Inks("black", _THREE, _THREE)
FOUR = Inks("red/yellow", _FOUR, _FOUR,
            ((13, 13, 13), (71, 71, 71), (81, 62, 10), (42, 13, 10)), by_colour=True)
# The controller has no code 4, which the classes call BLUE.
SIX = Inks("multi", (*_FOUR, "blue", "green"), (*_FOUR, "blue", "blue", "green"),
           ((0, 0, 0), (161, 164, 165), (208, 190, 71), (156, 72, 75), (61, 59, 94), (58, 91, 70)),
           by_colour=True)
SEVEN = Inks("multi", _SEVEN, _SEVEN,
             ((57, 48, 57), (255, 255, 255), (58, 91, 70), (61, 59, 94), (156, 72, 75),
              (208, 190, 71), (177, 106, 73)))
SEVEN_BRIGHT = Inks("multi", _SEVEN, _SEVEN,
                    ((0, 0, 0), (217, 242, 255), (3, 124, 76), (27, 46, 198), (245, 80, 34),
                     (255, 255, 68), (239, 121, 44)))
# fmt: on

# module: its inks, and the size of its Inky() by default
DRIVERS: dict[str, tuple[Inks, Size]] = {
    "inky": (THREE, (400, 300)),
    "inky_ssd1608": (THREE, (250, 122)),
    "inky_ssd1683": (THREE, (400, 300)),
    "inky_jd79661": (FOUR, (250, 122)),
    "inky_jd79668": (FOUR, (400, 300)),
    "inky_e640": (SIX, (600, 400)),
    "inky_e673": (SIX, (800, 480)),
    "inky_el133uf1": (SIX, (1600, 1200)),
    "inky_uc8159": (SEVEN, (600, 448)),
    "inky_ac073tc1a": (SEVEN_BRIGHT, (800, 480)),
}


@dataclass(frozen=True)
class Board:
    model: str  # the daemon's name
    driver: str  # a module of DRIVERS, or the class
    size: Size
    colour: str  # as the EEPROM has it
    variant: int
    title: str


BOARDS = (
    Board("inky_phat-black", "InkyPHAT", (212, 104), "black", 4, "Black pHAT"),
    Board("inky_phat-red-ht", "InkyPHAT", (212, 104), "red", 1, "Red pHAT (High-Temp)"),
    Board("inky_phat-red", "InkyPHAT", (212, 104), "red", 1, "Red pHAT"),
    Board("inky_phat-yellow", "InkyPHAT", (212, 104), "yellow", 5, "Yellow pHAT"),
    Board("inky_what-black", "InkyWHAT", (400, 300), "black", 3, "Black wHAT"),
    Board("inky_what-red", "InkyWHAT", (400, 300), "red", 7, "Red wHAT"),
    Board("inky_what-red-ht", "InkyWHAT", (400, 300), "red", 6, "Red wHAT (High-Temp)"),
    Board("inky_what-yellow", "InkyWHAT", (400, 300), "yellow", 2, "Yellow wHAT"),
    *(
        Board(f"inky_{chip}-{colour}", driver, size, colour, first + n, f"{colour.title()} {title}")
        for chip, driver, size, first, title in (
            ("ssd1608", "InkyPHAT_SSD1608", (250, 122), 10, "pHAT (SSD1608)"),
            ("ssd1683", "inky_ssd1683", (400, 300), 17, "wHAT (SSD1683)"),
        )
        for n, colour in enumerate(("black", "red", "yellow"))
    ),
    Board(
        "inky_jd79661", "inky_jd79661", (250, 122), "red/yellow", 23, "Red/Yellow pHAT (JD79661)"
    ),
    Board(
        "inky_jd79668", "inky_jd79668", (400, 300), "red/yellow", 24, "Red/Yellow wHAT (JD79668)"
    ),
    Board("inky_e673", "inky_e673", (800, 480), "spectra6", 22, "Spectra 6 7.3 800 x 480 (E673)"),
    Board("inky_e640", "inky_e640", (600, 400), "spectra6", 25, "Spectra 6 4.0 600 x 400 (E640)"),
    Board(
        "inky_el133uf1",
        "inky_el133uf1",
        (1600, 1200),
        "spectra6",
        21,
        "Spectra 6 13.3 1600 x 1200 (EL133UF1)",
    ),
    Board("inky_uc8159-600x448", "inky_uc8159", (600, 448), "7colour", 14, "7-Colour (UC8159)"),
    Board(
        "inky_uc8159-640x400", "inky_uc8159", (640, 400), "7colour", 16, "7-Colour 640x400 (UC8159)"
    ),
    Board(
        "inky_ac073tc1a",
        "inky_ac073tc1a",
        (800, 480),
        "7colour",
        20,
        "7-Colour 800x480 (AC073TC1A)",
    ),
)
