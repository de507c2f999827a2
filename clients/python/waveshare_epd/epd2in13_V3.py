"""Waveshare 2.13" V3."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Layout
from waveshare_epd._panel import FULL, PARTIAL, BlackWhite, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 122, 250


class EPD(BlackWhite):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT, packed=True)
    lut_full_update, lut_partial_update = FULL, PARTIAL

    init = Panel._init
    displayPartBaseImage = BlackWhite._display_base
    displayPartial = BlackWhite._display_partial
    TurnOnDisplayPart = Panel._again
    Lut = SetLut = SetWindow = SetCursor = Panel._left_to_daemon
