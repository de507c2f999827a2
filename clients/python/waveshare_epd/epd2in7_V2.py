"""Waveshare 2.7" V2."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._panel import FULL, GRAY1, GRAY2, GRAY3, GRAY4, FourGrey, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "GRAY1", "GRAY2", "GRAY3", "GRAY4", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 176, 264


class EPD(FourGrey):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)
    LUT_DATA_4Gray = FULL

    def display_Partial(
        self, Image: Buffer, Xstart: int, Ystart: int, Xend: int, Yend: int
    ) -> None:
        self._display_window(Image, Xstart, Ystart, Xend, Yend)

    init_Fast = Panel._init
    display_Fast = display_Base = FourGrey._display_base
    display_Base_color = Panel._fill
    TurnOnDisplay_Fast = TurnOnDisplay_Partial = TurnOnDisplay_4GRAY = Panel._again
    Lut = Panel._left_to_daemon
