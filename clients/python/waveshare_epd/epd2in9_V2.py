"""Waveshare 2.9" V2."""

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Layout
from waveshare_epd._panel import FULL, GRAY1, GRAY2, GRAY3, GRAY4, PARTIAL, FourGrey, Panel

__all__ = ["EPD", "EPD_HEIGHT", "EPD_WIDTH", "GRAY1", "GRAY2", "GRAY3", "GRAY4", "epdconfig"]

EPD_WIDTH, EPD_HEIGHT = 128, 296


class EPD(FourGrey):
    _layout = Layout(EPD_WIDTH, EPD_HEIGHT)
    WS_20_30 = WF_FULL = Gray4 = FULL
    WF_PARTIAL_2IN9 = PARTIAL

    init_Fast = Panel._init
    display_Base = FourGrey._display_base
    display_Partial = FourGrey._display_partial
    TurnOnDisplay_Partial = Panel._again
    lut = SetLut = SetWindow = SetCursor = Panel._left_to_daemon
