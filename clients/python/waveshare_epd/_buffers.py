"""Frame buffers as the vendor's getbuffer() lays them out, and back to pictures.

Rows run from the top, padded to whole bytes, with the leftmost pixel in the highest bit. A zero bit
is ink, in the red buffer too. A four-grey buffer has two bits a pixel, from 0 black to 3 white."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from PIL import Image, ImageOps

logger = logging.getLogger("waveshare_epd")

Buffer = Sequence[int]

# GRAY2 (0xC0) and GRAY3 (0x80) name the two middle levels; other values go by their top bits.
GREY_LEVELS = [{0xC0: 2, 0x80: 1}.get(value, value >> 6) for value in range(256)]


@dataclass(frozen=True)
class Layout:
    """One module's buffers. A picture here is upright, as the panel's profile has it."""

    width: int
    height: int
    packed: bool = False  # a bytearray from Pillow, and not a list with the padding bits set
    mirrored: bool = False  # rows run from the right, and a landscape image turns clockwise
    grey_flipped: bool = False  # a landscape image in four greys is transposed, and not turned

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @property
    def row_bytes(self) -> int:
        return (self.width + 7) // 8

    def upright(self, image: Image.Image) -> Image.Image:
        if image.size == self.size:
            return image
        if image.size == self.size[::-1]:
            return image.rotate(-90 if self.mirrored else 90, expand=True)
        logger.warning(
            "getbuffer: the image is %d×%d, so the buffer is blank; make it %d×%d or %d×%d",
            *image.size,
            *self.size,
            *self.size[::-1],
        )
        return Image.new("L", self.size, 255)

    def pack(self, image: Image.Image) -> list[int] | bytearray:
        # The order of turning and dithering decides where each dot of a photo falls.
        if self.packed:
            return bytearray(self.upright(image).convert("1").tobytes())
        picture = self.upright(image.convert("1")).convert("1")
        padded = Image.new("1", (self.row_bytes * 8, self.height), 255)
        padded.paste(ImageOps.mirror(picture) if self.mirrored else picture)
        return list(padded.tobytes())

    def unpack(self, buffer: Buffer) -> Image.Image:
        picture = Image.frombytes("1", self.size, to_bytes(buffer, self.row_bytes * self.height))
        return (ImageOps.mirror(picture) if self.mirrored else picture).convert("L")

    def filled(self, byte: int) -> Image.Image:
        return self.unpack(bytes([byte & 0xFF]) * (self.row_bytes * self.height))

    def pack_grey(self, image: Image.Image) -> list[int]:
        picture = self.upright(image.convert("L"))
        if self.grey_flipped and image.size != self.size:
            picture = ImageOps.flip(picture)
        levels = Image.frombytes("P", self.size, picture.point(GREY_LEVELS).tobytes())
        return list(levels.tobytes("raw", "P;2"))

    def unpack_grey(self, buffer: Buffer) -> Image.Image:
        data = to_bytes(buffer, self.width * self.height // 4)
        return Image.frombytes("L", self.size, data, "raw", "L;2")


def to_bytes(buffer: Buffer, length: int) -> bytes:
    if isinstance(buffer, Image.Image):
        raise TypeError("this takes a buffer and not an image: pass epd.getbuffer(image)")
    if len(buffer) < length:
        raise ValueError(
            f"the buffer has {len(buffer)} bytes, and this panel takes {length}: "
            "make it with this module's getbuffer()"
        )
    values = buffer[:length] if isinstance(buffer, (bytes, bytearray)) else list(buffer)[:length]
    try:
        return bytes(values)
    except ValueError:
        # Scripts invert with ~, which gives negative numbers; SPI sends their low byte.
        return bytes(value & 0xFF for value in values)
