"""What the modules' EPD classes share. Each module adds its layout and its own method names."""

from __future__ import annotations

from typing import ClassVar, NoReturn

from PIL import Image

from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._glass import glass

GRAY1, GRAY2, GRAY3, GRAY4 = 0xFF, 0xC0, 0x80, 0x00

# The daemon has the waveforms. A script's tables only name the kind of refresh that it wants.
Waveform = tuple[int, ...]
FULL: Waveform = (0,)
PARTIAL: Waveform = (1,)


class Panel:
    _layout: ClassVar[Layout]

    reset_pin = epdconfig.RST_PIN
    dc_pin = epdconfig.DC_PIN
    busy_pin = epdconfig.BUSY_PIN
    cs_pin = epdconfig.CS_PIN
    _partial_mode = False

    def __init__(self) -> None:
        self.width, self.height = self._layout.size

    def getbuffer(self, image: Image.Image) -> list[int] | bytearray:
        """For an image of width × height, or of height × width, which is turned."""
        return self._layout.pack(image)

    def sleep(self) -> None:
        """The daemon puts the panel to sleep by itself; this shows a Clear() that is waiting."""
        glass.rest()

    def send_command(self, command: int) -> NoReturn:
        epdconfig.spi_writebyte([command])

    def send_data(self, data: object) -> NoReturn:
        epdconfig.spi_writebyte(data)

    def _left_to_daemon(self, *args: object, **keywords: object) -> None:
        """Does nothing: the daemon resets the controller, sets it up and waits for it."""

    send_data2 = send_data
    reset = ReadBusy = _left_to_daemon

    @property
    def _module(self) -> str:
        owner = next(kind for kind in type(self).__mro__ if "_layout" in vars(kind))
        return owner.__module__.rpartition(".")[2]

    def _init(self, partial: bool = False) -> int:
        """Raises epaperd.Error if there is no daemon, or if its panel has another size."""
        glass.check(self._layout.size, self._module)
        self._partial_mode = partial
        return 0

    def _turn_on(self, partial: bool = False, dither: str = "none") -> None:
        """Shows what was last written."""
        if glass.black is None:
            return
        picture = glass.black
        if glass.red is not None and glass.red.getextrema()[0] == 0:
            picture = Image.composite(
                picture.convert("RGB"), Image.new("RGB", picture.size, "red"), glass.red
            )
        glass.show(picture, self._module, "partial" if partial else "auto", dither)

    def _again(self) -> None:
        """Shows what was last written, unless that is a Clear() that is waiting."""
        if not glass.waiting:
            self._turn_on()

    def _display(self, image: Buffer | None, partial: bool = False) -> None:
        if image is not None:
            glass.black, glass.red = self._layout.unpack(image), None
            self._turn_on(partial)

    def _display_inks(self, black: Buffer | None, red: Buffer | None) -> None:
        """None leaves that ink as it was last written."""
        if black is not None:
            glass.black = self._layout.unpack(black)
        elif glass.black is None:
            glass.black = self._layout.filled(0xFF)
        if red is not None:
            glass.red = self._layout.unpack(red)
        self._turn_on()

    def _display_window(self, image: Buffer, left: int, top: int, right: int, bottom: int) -> None:
        """The buffer is a whole frame. The window grows to whole bytes."""
        box = (left // 8 * 8, top, min((right + 7) // 8 * 8, self._layout.width), bottom)
        part = self._layout.unpack(image).crop(box)
        if glass.black is None:
            glass.black = glass.read_back(self._layout.size, self._module)
        glass.black = glass.black.convert("1").convert("L")  # it may hold greys
        glass.black.paste(part, box)
        if glass.red is not None:
            glass.red.paste(255, box)
        self._turn_on(partial=True)

    def _fill(self, color: int) -> None:
        glass.black, glass.red = self._layout.filled(color), None

    def _clear(self, color: int = 0xFF) -> None:
        """Waits a little for a display() to take its place, and so saves a refresh."""
        self._fill(color)
        glass.clear(self._layout.filled(color), self._module)


class BlackWhite(Panel):
    def display(self, image: Buffer | None) -> None:
        self._display(image, self._partial_mode)

    def _display_partial(self, image: Buffer | None) -> None:
        self._display(image, partial=True)

    def _display_base(self, image: Buffer | None) -> None:
        self._display(image)

    Clear = Panel._clear
    TurnOnDisplay = Panel._again


class FourGrey(BlackWhite):
    GRAY1, GRAY2, GRAY3, GRAY4 = GRAY1, GRAY2, GRAY3, GRAY4

    def getbuffer_4Gray(self, image: Image.Image) -> list[int]:
        return self._layout.pack_grey(image)

    def display_4Gray(self, image: Buffer) -> None:
        """The two greys become patterns of dots."""
        glass.black, glass.red = self._layout.unpack_grey(image), None
        self._turn_on(dither="ordered")

    init = Init_4Gray = Panel._init
