"""Waveshare 4.2" V2."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._panel import FULL, GRAY1, GRAY2, GRAY3, GRAY4, FourGrey, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "GRAY1", "GRAY2", "GRAY3", "GRAY4", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 400, 300


class EPD(FourGrey):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT, grey_flipped=True)
    LUT_ALL = FULL
    Seconds_1_5S, Seconds_1S = 0, 1

    def init_fast(self, mode: int) -> int:
        return self._init()

    def display_Partial(self, Image: Buffer) -> None:
        self._display_partial(Image)

    display_Fast = FourGrey._display_base
    TurnOnDisplay_Fast = TurnOnDisplay_Partial = TurnOnDisplay_4GRAY = Panel._again
    Lut = Panel._left_to_daemon
