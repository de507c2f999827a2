"""Frame buffers as the vendor's getbuffer() lays them out, and back to pictures.

Rows run from the top, padded to whole bytes, with the leftmost pixel in the highest bits. With one
bit a pixel, zero is ink, in the red buffer too. A four-grey buffer has two bits a pixel, from
0 black to 3 white."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

from PIL import Image, ImageOps

from epaperd._screen import PURE, Size, dither, in_inks

logger = logging.getLogger("waveshare_epd")

Buffer = Sequence[int]

# GRAY2 (0xC0) and GRAY3 (0x80) name the two middle levels; other values go by their top bits.
GREY_LEVELS = [{0xC0: 2, 0x80: 1}.get(value, value >> 6) for value in range(256)]
INVERSE = bytes(range(255, -1, -1))


@dataclass(frozen=True)
class Layout:
    """One module's buffers. A picture here is upright, as the panel's profile has it."""

    size: Size = (0, 0)
    bits: int = 1
    inks: tuple[str, ...] = ()  # by their codes, with more than one bit a pixel
    turn_first: bool = False  # turns and then dithers, which decides where each dot falls
    inverted: bool = False  # one is ink
    mirrored: bool = False  # rows run from the right, and a landscape image turns clockwise
    upside_down: bool = False  # getbuffer() adds half a turn
    grey_flipped: bool = False  # a landscape image in four greys is transposed, and not turned

    @property
    def length(self) -> int:
        return (self.size[0] * self.bits + 7) // 8 * self.size[1]

    @property
    def has_colour(self) -> bool:
        return "yellow" in self.inks

    def sized(self, size: Size) -> Layout:
        return replace(self, size=size)

    def upright(self, image: Image.Image) -> Image.Image:
        angle = 180 * self.upside_down
        if image.size == self.size:
            return image.rotate(angle)
        if image.size == self.size[::-1]:
            return image.rotate(angle + (-90 if self.mirrored else 90), expand=True)
        logger.warning(
            "getbuffer: the image is %d×%d, so the buffer is blank; make it %d×%d or %d×%d",
            *image.size,
            *self.size,
            *self.size[::-1],
        )
        return Image.new("L", self.size, 255)

    def pack(self, image: Image.Image) -> list[int] | bytearray:
        if self.has_colour:
            return self.pack_codes(dither(self.upright(image), [PURE[ink] for ink in self.inks]))
        picture = self.upright(image if self.turn_first else image.convert("1")).convert("1")
        if self.inks:
            return self.pack_codes(picture.convert("L").point(lambda value: 3 if value else 0))
        if self.turn_first:
            data = bytearray(picture.tobytes())
            return data.translate(INVERSE) if self.inverted else data
        padded = Image.new("1", ((self.size[0] + 7) // 8 * 8, self.size[1]), 255)
        padded.paste(ImageOps.mirror(picture) if self.mirrored else picture)
        return list(padded.tobytes())

    def pack_codes(self, codes: Image.Image) -> list[int]:
        return list(Image.frombytes("P", self.size, codes.tobytes()).tobytes("raw", self.raw_mode))

    @property
    def raw_mode(self) -> str:
        return f"P;{self.bits}"

    def unpack(self, buffer: Buffer) -> Image.Image:
        data = to_bytes(buffer, self.length)
        if self.inks:
            return in_inks(Image.frombytes("P", self.size, data, "raw", self.raw_mode), self.inks)
        picture = Image.frombytes("1", self.size, data, "raw", "1;I" if self.inverted else "1")
        return (ImageOps.mirror(picture) if self.mirrored else picture).convert("L")

    def filled(self, byte: int | None) -> Image.Image:
        """What Clear(byte) shows. Without colour a set bit is white, whatever getbuffer() does."""
        if byte is None:
            return Image.new("L", self.size, 255)
        layout = self if self.has_colour else Layout(self.size, mirrored=self.mirrored)
        return layout.unpack(bytes([byte & 0xFF]) * layout.length)

    def pack_grey(self, image: Image.Image) -> list[int]:
        picture = self.upright(image.convert("L"))
        if self.grey_flipped and image.size != self.size:
            picture = ImageOps.flip(picture)
        return Layout(self.size, bits=2).pack_codes(picture.point(GREY_LEVELS))

    def unpack_grey(self, buffer: Buffer) -> Image.Image:
        data = to_bytes(buffer, Layout(self.size, bits=2).length)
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
