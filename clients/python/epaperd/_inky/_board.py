"""Which Inky the daemon's panel is, or is most like. It takes the place of the EEPROM."""

from __future__ import annotations

from dataclasses import replace

from epaperd._inky._models import BOARDS, Board
from epaperd._screen import Screen, logged

COLOUR_CODES = [None, "black", "red", "yellow", None, "7colour", "spectra6", "red/yellow"]


def board_of(screen: Screen) -> Board:
    for board in BOARDS:
        if board.model in screen.names:
            return board
    colours = screen.colours
    by_count = {0: "black", 1: "yellow" if "yellow" in colours else "red", 2: "red/yellow"}
    colour = by_count.get(len(colours), "7colour" if "orange" in colours else "spectra6")
    size = max(screen.size), min(screen.size)
    alike = [board for board in BOARDS if board.colour == colour]
    # Of the boards with three inks, only the last one's class can be given a size.
    return next((board for board in alike if board.size == size), replace(alike[-1], size=size))


class EPDType:
    valid_colors = COLOUR_CODES
    pcb_variant = 12
    eeprom_write_time = b""

    def __init__(self, board: Board) -> None:
        self._board = board
        self.width, self.height = board.size
        self.color = COLOUR_CODES.index(board.colour)
        self.display_variant = board.variant

    def __repr__(self) -> str:
        return (
            f"Display: {self.width}x{self.height}\nColor: {self.get_color()}\n{self.get_variant()}"
        )

    def get_color(self) -> str:
        return self._board.colour

    def get_variant(self) -> str:
        return self._board.title


def read_eeprom(i2c_bus: object = None) -> EPDType:
    with logged():
        return EPDType(board_of(Screen()))
