"""For the tests of drawings, text, cards and widgets."""

from __future__ import annotations

import subprocess
import tempfile
from dataclasses import dataclass

import numpy as np
from PIL import Image

from support.daemon import run
from support.render_tool import WHITE, Pixels, Rendering, attempt

# The five panels' sizes, both ways up.
SIZES = [(200, 200), (152, 152), (122, 250), (250, 122)]

Box = tuple[int, int, int, int]  # left, top, right, bottom; the last two lie outside


@dataclass(frozen=True)
class Parameter:
    name: str
    required: bool
    words: list[str]


def command_table() -> dict[str, list[Parameter]]:
    """Every drawing command, from the table that the module itself reads."""
    table = {}
    for line in run("draw-table").stdout.splitlines():
        command, *parameters = line.split()
        table[command] = [parse_parameter(text) for text in parameters]
    return table


def parse_parameter(text: str) -> Parameter:
    names, _, words = text.partition("=")
    name = names.split("|")[0]
    return Parameter(name.rstrip("?"), not name.endswith("?"), words.split(",") if words else [])


def screen(
    sides: tuple[int, int] = (200, 200), has_red: bool = False, **request: object
) -> Rendering:
    result = attempt(None, sides, has_red, request)
    assert isinstance(result, Rendering), result
    return result


def inks(sides: tuple[int, int] = (200, 200), has_red: bool = False, **request: object) -> Pixels:
    """The quantised result of a request, which must bring no warning."""
    result = screen(sides, has_red, **request)
    assert result.messages == "", result.messages
    return result.inks


def bounds(mask: Pixels) -> Box:
    rows, columns = np.nonzero(mask)
    assert rows.size, "nothing is there"
    return int(columns.min()), int(rows.min()), int(columns.max()) + 1, int(rows.max()) + 1


def ink_box(pixels: Pixels) -> Box:
    return bounds(pixels != WHITE)


def trimmed(pixels: Pixels) -> Pixels:
    left, top, right, bottom = ink_box(pixels)
    return pixels[top:bottom, left:right]


def bands(mask: Pixels) -> list[tuple[int, int]]:
    """The runs of rows that have ink, as (first, past the last): the lines of a text."""
    edges = np.flatnonzero(np.diff(np.concatenate(([0], mask.any(axis=1), [0]))))
    return [(int(top), int(bottom)) for top, bottom in zip(edges[::2], edges[1::2])]


def read_qr(picture: Image.Image) -> bytes:
    """What zbar reads, from three pixels to each of the panel's, as a camera would see them."""
    with tempfile.NamedTemporaryFile(suffix=".png") as file:
        picture.convert("L").resize((picture.width * 3, picture.height * 3), 0).save(file.name)
        words = ["zbarimg", "--quiet", "--raw", "--oneshot", "--nodbus", "-Sbinary", file.name]
        return subprocess.run(words, capture_output=True).stdout
