"""Waveshare 2.13" B V4, with red."""

from __future__ import annotations

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._panel import Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 122, 250


class EPD(Panel):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT, packed=True)

    def display(self, imageblack: Buffer | None, imagered: Buffer | None) -> None:
        self._display_inks(imageblack, imagered)

    init = Panel._init
    Clear = clear = Panel._clear
    ondisplay = Panel._again
    busy = set_windows = set_cursor = Panel._left_to_daemon
