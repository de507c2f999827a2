"""What an EPD can do. _methods.py gives these actions the names that each module has for them."""

from __future__ import annotations

import re
from dataclasses import replace
from types import ModuleType
from typing import Any, ClassVar

from PIL import Image

from epaperd._screen import PURE, logged
from waveshare_epd import epdconfig
from waveshare_epd._buffers import Buffer, Layout
from waveshare_epd._glass import glass, screen_for
from waveshare_epd._models import FULL, INVERTED, PARTIAL, Model
from waveshare_epd._patterns import pattern

WAVEFORM_TABLE = re.compile(r"(?i)(?!_).*lut|W[FS]_|Gray4$|Voltage_Frame")
# Scripts set the border with these. It is the daemon's panel.border.
BORDER_COMMANDS = (0x3C, 0x50)


class Panel:
    _model: ClassVar[Model]
    _config: ClassVar[ModuleType] = epdconfig

    reset_pin = epdconfig.RST_PIN
    dc_pin = epdconfig.DC_PIN
    busy_pin = epdconfig.BUSY_PIN
    cs_pin = epdconfig.CS_PIN
    _wish = "auto"  # the kind of refresh that the last init() chose
    _command: int | None = None

    def __init__(self) -> None:
        self.width, self.height = self._model.width // self._model.halves, self._model.height

    def __getattr__(self, name: str) -> Any:
        if WAVEFORM_TABLE.match(name) and not name.endswith("_update"):
            return PARTIAL if "part" in name.lower() else FULL
        raise AttributeError(f"{self._model.name}.EPD has no attribute {name!r}")

    # Setting up

    def _nothing(self, *args: object, **keywords: object) -> None:
        """Does nothing: the daemon resets the controller, sets it up and waits for it."""

    def _send_command(self, command: int) -> None:
        self._command = command
        self._send_data([command])

    def _send_data(self, data: object, length: int = 0) -> None:
        if self._command not in BORDER_COMMANDS:
            epdconfig.spi_writebyte(data)

    def _init(self, mode: object = None) -> int:
        """Raises epaperd.Error if there is no daemon, or if its panel has another size."""
        with logged():
            screen_for(self._model)
        getattr(self._config, "module_init", self._nothing)()  # A touch chip's pins need it.
        self._choose_waveform(mode)
        return 0

    def _init_partial(self) -> int:
        return self._init(1)

    def _init_fast(self, mode: object = None) -> int:
        self._init()
        if not any(hasattr(self, name) for name in ("display_fast", "display_Fast")):
            self._wish = "fast"
        return 0

    def _choose_waveform(self, mode: object) -> None:
        partial = mode in (1, PARTIAL, getattr(self, "lut_partial_update", PARTIAL))
        self._wish = "partial" if partial else "auto"

    def _choose_full(self) -> None:
        self._wish = "auto"

    def _choose_partial(self) -> None:
        self._wish = "partial"

    def _sleep(self) -> None:
        """The daemon puts the panel to sleep by itself; this shows a Clear() that is waiting."""
        glass.rest()

    def _exit(self) -> None:
        glass.rest()
        getattr(self._config, "module_exit", self._nothing)()

    def _delay(self, delaytime: float) -> None:
        epdconfig.delay_ms(delaytime)

    # Buffers

    def _getbuffer(self, image: Image.Image) -> list[int] | bytearray:
        """For an image of width × height, or of height × width, which is turned."""
        return self._model.layout.pack(image)

    def _getbuffer_grey(self, image: Image.Image) -> list[int]:
        return self._model.layout.pack_grey(image)

    def _getbuffer_window(self, image: Image.Image, width: int, height: int) -> Buffer:
        return INVERTED.sized((width, height)).pack(image)

    # Showing

    def _turn_on(self) -> None:
        """Shows what was last written, unless that is a Clear() that is waiting."""
        if not glass.waiting:
            glass.show(self._model, self._wish)

    def _write(self, image: Buffer | None) -> None:
        if image is not None:
            glass.write(self._model.layout.unpack(image))

    def _write_pattern(self, NUM: int) -> None:
        if picture := pattern(NUM, self._model.layout.size):
            glass.write(picture)

    def _show(self, layout: Layout, image: Buffer | None, colour: Buffer | None, wish: str) -> None:
        """None leaves that ink as it was last written."""
        if image is None and not self._model.accent:
            return
        base = glass.base if image is None else layout.unpack(image)
        accent = glass.accent if colour is None else layout.unpack(colour)
        glass.write(base or layout.filled(None), accent if self._model.accent else None)
        glass.show(self._model, wish)

    def _display(self, image: Buffer | None) -> None:
        self._show(self._model.layout, image, None, self._wish)

    def _display_inks(self, image: Buffer | None, colour: Buffer | None = None) -> None:
        self._show(self._model.layout, image, colour, "fast" if self._wish == "fast" else "auto")

    def _display_base(self, image: Buffer | None, colour: Buffer | None = None) -> None:
        self._show(self._model.layout, image, colour, "auto")

    def _display_fast(self, image: Buffer | None, colour: Buffer | None = None) -> None:
        self._show(self._model.layout, image, colour, "fast")

    def _display_grey(self, image: Buffer) -> None:
        """On a panel without greys they become patterns of dots."""
        glass.write(self._model.layout.unpack_grey(image), greys=True)
        glass.show(self._model, "auto")

    def _display_partial(
        self,
        image: Buffer | None,
        left: int = 0,
        top: int = 0,
        right: int | None = None,
        bottom: int | None = None,
    ) -> None:
        """A window grows to whole bytes."""
        model = self._model
        if image is None:
            return
        if right is None or bottom is None:
            glass.write(model.layout.unpack(image))
        else:
            box = (left // 8 * 8, top, (right + 7) // 8 * 8, bottom)
            if model.window:
                part = model.window.sized((box[2] - box[0], bottom - top)).unpack(image)
            else:
                part = model.layout.unpack(image).crop(box)
            glass.paste(model, part, box[0], top)
        glass.show(model, "partial")

    def _display_second(self, old_Image: Buffer, image: Buffer) -> None:
        self._display_partial(image)

    def _display_window_first(
        self, left: int, top: int, right: int, bottom: int, image: Buffer
    ) -> None:
        self._display_partial(image, left, top, right, bottom)

    # Clearing

    def _fill(self, color: int | None = None) -> None:
        glass.base, glass.accent = self._model.layout.filled(color), None

    def _clear(self, color: int | None = None) -> None:
        """Waits a little for a display() to take its place, and so saves a refresh."""
        self._fill(color)
        glass.clear(self._model, self._model.layout.filled(color))

    def _whiten(self, color: int | None = None, mode: int = 0) -> None:
        self._clear()

    def _blacken(self) -> None:
        self._clear(0)

    # The interface before 2019

    @property
    def _old_layout(self) -> Layout:
        return self._model.old_buffers.sized(self._model.layout.size)

    def _get_frame_buffer(self, image: Image.Image) -> list[int]:
        layout = self._old_layout
        if layout.inks:  # Grey stands for red.
            codes = layout.upright(image.convert("L")).point([0] * 64 + [1] * 128 + [3] * 64)
            return layout.pack_codes(codes)
        if image.size == ((layout.size[0] + 7) // 8 * 8, layout.size[1]):  # as EPD_WIDTH was
            layout = replace(layout, size=image.size)
        return list(layout.pack(image))

    def _set_frame_memory(self, image: Image.Image | None, x: int, y: int) -> None:
        """Only whole bytes are written."""
        if image is not None and x >= 0 and y >= 0:
            x, width = x // 8 * 8, image.width
            width = width if x + width >= self._model.width else width // 8 * 8
            glass.paste(self._model, image.convert("1").crop((0, 0, width, image.height)), x, y)

    def _display_frame(self, image: Buffer | None = None, colour: Buffer | None = None) -> None:
        if image is not None or colour is not None:
            self._show(self._old_layout, image, colour, self._wish)
        elif glass.base and glass.base.getextrema() == (255, 255):
            self._clear()
        else:
            glass.show(self._model, self._wish)


def ink_constants(model: Model) -> dict[str, int]:
    """EPD.RED and the like, which Pillow reads as 0xBBGGRR."""
    inks = model.buffers.inks if model.buffers.has_colour else ()
    return {ink.upper(): int.from_bytes(bytes(PURE[ink]), "little") for ink in inks}
