"""The vendor's access to the pins and the bus, which here belong to the daemon."""

from __future__ import annotations

import time
from typing import NoReturn

from waveshare_epd._glass import glass

RST_PIN = EPD_RST_PIN = 17
DC_PIN = EPD_DC_PIN = 25
CS_PIN = CS_M_PIN = EPD_CS_PIN = EPD_CS_M_PIN = 8
CS_S_PIN = EPD_CS_S_PIN = 7
BUSY_PIN = EPD_BUSY_PIN = 24
PWR_PIN = EPD_PWR_PIN = 18
MOSI_PIN = EPD_MOSI_PIN = 10
SCLK_PIN = EPD_SCK_PIN = 11


def module_init(cleanup: bool = False) -> int:
    return 0


def module_exit(cleanup: bool = False) -> None:
    """Shows a Clear() that is waiting."""
    glass.rest()


def delay_ms(delaytime: float) -> None:
    time.sleep(delaytime / 1000)


def digital_write(pin: int, value: int) -> None:
    """Does nothing."""


def digital_read(pin: int) -> int:
    """Always 0."""
    return 0


def spi_writebyte(data: object) -> NoReturn:
    raise NotImplementedError(
        "epaperd owns the panel's bus, so a script cannot send it bytes; use display(), "
        "and put register values and waveforms into a profile: see epaperd-panel(5). "
        'If this is a copy of a driver, run "python3 -m epaperd --map COPY=MODULE SCRIPT"'
    )


spi_writebyte2 = spi_writebyte
