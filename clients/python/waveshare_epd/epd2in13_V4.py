"""Waveshare 2.13" V4."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Layout
from waveshare_epd._panel import BlackWhite, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 122, 250


class EPD(BlackWhite):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT, packed=True)

    init = init_fast = Panel._init
    display_fast = displayPartBaseImage = BlackWhite._display_base
    displayPartial = BlackWhite._display_partial
    TurnOnDisplay_Fast = TurnOnDisplayPart = Panel._again
    SetWindow = SetCursor = Panel._left_to_daemon
