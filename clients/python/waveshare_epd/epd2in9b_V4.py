"""Waveshare 2.9" B V4, with red."""

from __future__ import annotations

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._panel import Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 128, 296


class EPD(Panel):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)

    def display(self, blackimage: Buffer | None, ryimage: Buffer | None) -> None:
        self._display_inks(blackimage, ryimage)

    def display_Partial(
        self, Image: Buffer, Xstart: int, Ystart: int, Xend: int, Yend: int
    ) -> None:
        self._display_window(Image, Xstart, Ystart, Xend, Yend)

    init = init_Fast = Panel._init
    display_Fast = display_Base = display
    Clear = Clear_Fast = display_Base_color = Panel._clear
    TurnOnDisplay = TurnOnDisplay_Base = TurnOnDisplay_Fast = TurnOnDisplay_Partial = Panel._again
