"""Waveshare 1.54" V2."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Layout
from waveshare_epd._panel import FULL, PARTIAL, BlackWhite, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 200, 200


class EPD(BlackWhite):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)
    WF_Full_1IN54, WF_PARTIAL_1IN54_0 = FULL, PARTIAL

    def init(self, isPartial: int) -> int:
        return self._init(partial=bool(isPartial))

    displayPartBaseImage = BlackWhite._display_base
    displayPart = BlackWhite._display_partial
    TurnOnDisplayPart = Panel._again
    lut = set_lut = SetWindows = SetCursor = Panel._left_to_daemon
