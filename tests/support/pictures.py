"""Pictures for tests."""

from __future__ import annotations

import base64
import io
from pathlib import Path

from PIL import Image, ImageDraw

WHITE, BLACK, RED = (255, 255, 255), (0, 0, 0), (255, 0, 0)


def png_bytes(picture: Image.Image) -> bytes:
    out = io.BytesIO()
    picture.save(out, "PNG")
    return out.getvalue()


def encode(picture: Image.Image) -> str:
    return base64.b64encode(png_bytes(picture)).decode()


def load(path: Path) -> Image.Image:
    return Image.open(io.BytesIO(path.read_bytes())).convert("RGB")


def decode(text: str) -> Image.Image:
    return Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB")


def same(a: Image.Image, b: Image.Image) -> bool:
    return bool(a.size == b.size and a.convert("RGB").tobytes() == b.convert("RGB").tobytes())


def art(width: int, height: int, red: bool = False, step: int = 0) -> Image.Image:
    """Art in the panel's inks that no turn, flip or shift maps onto itself. Each `step` moves one
    small mark."""
    picture = Image.new("RGB", (width, height), WHITE)
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 0, width - 1, height - 1), outline=BLACK)
    draw.polygon([(0, 0), (30, 0), (0, 19)], fill=BLACK)
    draw.line((7, height - 9, width - 20, 33), fill=BLACK)
    draw.rectangle((width - 27, height - 16, width - 4, height - 5), fill=RED if red else BLACK)
    x, y = 5 + step % 15 * 7, 24 + step // 15 % 12 * 7
    draw.rectangle((x, y, x + 4, y + 4), fill=BLACK)
    return picture
