"""Waveshare 1.54" B V2, with red."""

from __future__ import annotations

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._panel import Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 200, 200


class EPD(Panel):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)

    def display(self, blackimage: Buffer | None, redimage: Buffer | None) -> None:
        self._display_inks(blackimage, redimage)

    init = Panel._init
    Clear = Panel._clear
