"""The test patterns of epd3in52's display_NUM()."""

from __future__ import annotations

from collections.abc import Callable

from PIL import Image

from epaperd._screen import Size
from waveshare_epd._models import TEST_PATTERNS


def pattern(number: int, size: Size) -> Image.Image | None:
    width, height = size
    is_black: dict[str, Callable[[int, int], bool]] = {
        "WHITE": lambda x, y: False,
        "BLACK": lambda x, y: True,
        "Source_Line": lambda x, y: x % 2 == 1,
        "Gate_Line": lambda x, y: y % 2 == 0,
        "UP_BLACK_DOWN_WHITE": lambda x, y: 2 * y < height,
        "LEFT_BLACK_RIGHT_WHITE": lambda x, y: 2 * x < width,
        "Frame": lambda x, y: x in (0, width - 1) or y in (0, height - 1),
        "Crosstalk": lambda x, y: width <= x // 8 * 24 <= 2 * width
        and not height < 3 * y < 2 * height,
        "Chessboard": lambda x, y: (2 * x < width) != (2 * y < height),
    }
    for name, rule in is_black.items():
        if TEST_PATTERNS[name] == number:
            values = (0 if rule(x, y) else 255 for y in range(height) for x in range(width))
            return Image.frombytes("L", size, bytes(values))
    return None
