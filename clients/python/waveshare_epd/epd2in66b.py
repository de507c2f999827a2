"""Waveshare 2.66" B, with red."""

from __future__ import annotations

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._panel import Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 152, 296


class EPD(Panel):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)

    def display(self, Blackimage: Buffer | None, Redimage: Buffer | None) -> None:
        if Blackimage is not None and Redimage is not None:
            self._display_inks(Blackimage, Redimage)

    init = Panel._init
    Clear = Panel._clear
    turnon_display = Panel._again
    setWindows = setCursor = Panel._left_to_daemon
