"""What all of Pimoroni's classes share."""

from __future__ import annotations

from typing import Any, ClassVar

from PIL import Image, ImageOps

from epaperd._inky._board import EPDType, board_of
from epaperd._inky._models import BOARDS, Inks
from epaperd._screen import PURE, Pacer, Screen, Size, dither, in_inks, logged, logger

pacer = Pacer()


class Display:
    """Raises epaperd.Error if there is no daemon, or if its panel has another size."""

    _inks: ClassVar[Inks]
    WIDTH: int
    HEIGHT: int
    WHITE: int

    def __init__(
        self,
        resolution: Size | None = None,
        colour: str | None = None,
        cs_pin: int = 8,
        dc_pin: int = 22,
        reset_pin: int = 27,
        busy_pin: int = 17,
        h_flip: bool = False,
        v_flip: bool = False,
        *buses: object,
        **other_wiring: object,
    ) -> None:
        self.colour = self.lut = colour or self._inks.colour
        if not self._inks.saturated and self.colour not in ("black", "red", "yellow"):
            raise ValueError(f"the colour is {colour!r}; give black, red or yellow")
        with logged():
            screen = Screen()
            board = board_of(screen)
            if resolution is None:  # Seven inks come in two sizes.
                same_kind = type(self).__module__.endswith(board.driver)
                resolution = board.size if same_kind else (self.WIDTH, self.HEIGHT)
            self.width, self.height = self.resolution = resolution[0], resolution[1]
            self._require(screen)
        self.cols, self.rows = self.WIDTH, self.HEIGHT = self.resolution
        self.cs_pin, self.dc_pin, self.reset_pin, self.busy_pin = (
            cs_pin,
            dc_pin,
            reset_pin,
            busy_pin,
        )
        self.h_flip, self.v_flip, self.rotation = h_flip, v_flip, 0
        self.eeprom = EPDType(board)
        self.border_colour = self.WHITE
        # Projects put their own waveforms here. The daemon's profile has those that are used.
        self._luts: dict[str, list[int]] = {}
        self._codes = bytearray(self.width * self.height)
        self._border_told = False

    def _require(self, screen: Screen) -> None:
        """Another maker's panel of this size may lie on its side."""
        if screen.size != self.resolution[::-1]:
            alike = [board for board in BOARDS if board.size == self.resolution]
            alike.sort(key=lambda board: board.colour != self.colour)
            model = alike[0].model if alike else "a model of that size"
            screen.require(self.resolution, f"this {type(self).__name__}", model)

    @property
    def buf(self) -> Any:
        """The pixels as a NumPy array, by row and column."""
        import numpy

        return numpy.frombuffer(self._codes, numpy.uint8).reshape(self.height, self.width)

    @buf.setter
    def buf(self, values: Any) -> None:
        import numpy

        self.buf[:] = numpy.asarray(values).reshape(self.height, self.width)

    def setup(self) -> None:
        """Does nothing: the daemon sets the controller up."""

    def set_border(self, colour: int) -> None:
        self.border_colour = colour

    def set_pixel(self, x: int, y: int, v: int) -> None:
        if not (-self.width <= x < self.width and -self.height <= y < self.height):
            raise IndexError(f"the pixel {x}, {y} is outside {self.width}×{self.height}")
        if len(self._inks.codes) > 4 or v in range(len(self._inks.codes)):
            self._codes[y % self.height * self.width + x % self.width] = v & 7

    def _palette_blend(self, saturation: float, dtype: str = "uint8") -> list[int]:
        share = float(saturation)
        colours = [
            [int(a * share + b * (1 - share)) for a, b in zip(saturated, plain)]
            for saturated, plain in zip(self._inks.saturated, self._inks.desaturated)
        ] + [[255, 255, 255]] * hasattr(self, "CLEAN")
        if dtype == "uint24":
            return [int.from_bytes(bytes(colour), "big") for colour in colours]
        return [part for colour in colours for part in colour]

    def _indices(self, image: Image.Image, saturation: float) -> Image.Image:
        inks = self._inks
        image.load()
        if image.mode == "P" and inks.by_colour and image.palette and image.palette.colors:
            return dither(image, inks.desaturated, len(image.palette.colors) != len(inks.indices))
        if image.mode == "P":
            return image
        if image.mode in ("1", "L") and not inks.by_colour:
            values = image.point(list(range(256)), "L")
            if not any(values.histogram()[len(inks.indices) :]):  # drawn with BLACK and the like
                return values
        if not inks.saturated:
            return dither(image, [PURE["white"], PURE["black"], PURE[self.colour]])
        blend = self._palette_blend(saturation)
        return dither(image, [blend[at : at + 3] for at in range(0, len(blend), 3)])

    def set_image(self, image: Image.Image, saturation: float = 0.5) -> None:
        if image.size != self.resolution:
            if self._inks.saturated:
                raise ValueError(
                    f"the image is {image.width}×{image.height}; "
                    f"make it {self.width}×{self.height}"
                )
            image = image.resize(self.resolution)
        code_of = {ink: code for code, ink in enumerate(self._inks.codes)}
        table = bytes(code_of[ink] for ink in self._inks.indices).ljust(256, b"\7")
        self._codes[:] = self._indices(image, saturation).tobytes().translate(table)

    def show(self, busy_wait: bool = True) -> None:
        with logged():
            screen = Screen()
            self._require(screen)
            accent = "black" if self.colour == "black" else screen.accent(self.colour)
            inks = [accent if ink == "accent" else ink for ink in self._inks.codes]
            picture = in_inks(Image.frombytes("P", self.resolution, bytes(self._codes)), inks)
            # Pimoroni names each flip after its axis.
            picture = ImageOps.mirror(picture) if self.v_flip else picture
            picture = ImageOps.flip(picture) if self.h_flip else picture
            if picture.size != screen.size:
                picture = picture.rotate(-90 if screen.panel["rotate"] == 90 else 90, expand=True)
            self._tell_border(screen, dict(enumerate(inks)).get(self.border_colour, "white"))
            pacer.wait()
            pacer.note(screen.post(picture, wait="auto" if busy_wait else False), screen, busy_wait)

    def _tell_border(self, screen: Screen, ink: str) -> None:
        if ink not in ("white", screen.panel["border"]) and not self._border_told:
            self._border_told = True
            logger.warning("the border is the daemon's: set panel.border = %s in its config", ink)

    def wait_for_window_close(self) -> None:
        """Of the mock classes, which here draw on the daemon's panel too."""


class FixedSize(Display):
    def __init__(self, colour: str = "black", h_flip: bool = False, v_flip: bool = False) -> None:
        super().__init__((self.WIDTH, self.HEIGHT), colour, h_flip=h_flip, v_flip=v_flip)
