"""PNG files that Pillow does not write: interlaced ones, and ones that lie about their size."""

from __future__ import annotations

import struct
import zlib

import numpy as np
from PIL import Image

# x, y, x step, y step
ADAM7 = [
    (0, 0, 8, 8),
    (4, 0, 8, 8),
    (0, 4, 4, 8),
    (2, 0, 4, 4),
    (0, 2, 2, 4),
    (1, 0, 2, 2),
    (0, 1, 1, 2),
]
COLOR_TYPES = {"L": 0, "RGB": 2, "LA": 4, "RGBA": 6}


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_file(
    size: tuple[int, int], rows: bytes, depth: int = 8, color: int = 0, interlace: int = 0
) -> bytes:
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", *size, depth, color, 0, 0, interlace))
    return (
        b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows, 1)) + chunk(b"IEND", b"")
    )


def interlaced(picture: Image.Image) -> bytes:
    pixels = np.asarray(picture)
    passes = [pixels[y::y_step, x::x_step] for x, y, x_step, y_step in ADAM7]
    rows = b"".join(b"\0" + row.tobytes() for part in passes if part.size for row in part)
    return png_file(picture.size, rows, color=COLOR_TYPES[picture.mode], interlace=1)
