"""The vendor's access to the pins and the bus, which here belong to the daemon."""

from __future__ import annotations

import time
from typing import NoReturn

from waveshare_epd._glass import glass

RST_PIN = 17
DC_PIN = 25
CS_PIN = 8
BUSY_PIN = 24
PWR_PIN = 18
MOSI_PIN = 10
SCLK_PIN = 11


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
    """Always 0, which for BUSY means that the panel can take a picture."""
    return 0


def spi_writebyte(data: object) -> NoReturn:
    raise NotImplementedError(
        "epaperd owns the panel's bus, so a script cannot send it bytes; use display(), "
        "and put register values and waveforms into a profile: see epaperd-panel(5)"
    )


spi_writebyte2 = spi_writebyte
