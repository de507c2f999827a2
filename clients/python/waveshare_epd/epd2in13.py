"""Waveshare 2.13", the first version."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Layout
from waveshare_epd._panel import FULL, PARTIAL, BlackWhite, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 122, 250


class EPD(BlackWhite):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)
    lut_full_update, lut_partial_update = FULL, PARTIAL

    def init(self, lut: object) -> int:
        return self._init(partial=lut == PARTIAL)

    SetWindows = SetCursor = Panel._left_to_daemon
