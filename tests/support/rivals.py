"""What Pillow and ImageMagick make of a picture, and how to look at the results."""

from __future__ import annotations

import io
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from support.pictures import BLACK, RED, WHITE
from support.render_tool import over_white, render, saved, to_inks

# White, black and red as the profiles and render-tool have them.
GLASS = np.array([(0xE6, 0xE6, 0xE0), (0x1E, 0x1E, 0x22), (0xB0, 0x1C, 0x1C)], np.uint8)
NAMES = ["picture", "Pillow", "ImageMagick", "epaperd"]


def ink_colors(has_red: bool) -> list[tuple[int, int, int]]:
    return [WHITE, BLACK, RED][: 2 + has_red]


def pillow(picture: Image.Image, has_red: bool) -> Image.Image:
    if not has_red:
        return picture.convert("1")
    inks = Image.new("P", (1, 1))
    inks.putpalette([value for color in ink_colors(has_red) for value in color])
    return picture.quantize(palette=inks)


def imagemagick(picture: Image.Image, has_red: bool) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        inks = Path(folder) / "inks.png"
        Image.fromarray(np.array([ink_colors(has_red)], np.uint8)).save(inks)
        grey = [] if has_red else ["-colorspace", "Gray"]
        command = [
            "convert",
            "png:-",
            *grey,
            "-dither",
            "FloydSteinberg",
            "-remap",
            str(inks),
            "png:-",
        ]
        done = subprocess.run(command, input=saved(picture), capture_output=True, check=True)
    return Image.open(io.BytesIO(done.stdout))


def contest(
    source: Image.Image | Path, has_red: bool, size: tuple[int, int] = (200, 200)
) -> list[Image.Image]:
    """The picture at the panel's size, and what each makes of that, in the order of NAMES."""
    ours = render(source, size, has_red, fit="cover")
    picture = Image.fromarray(over_white(ours.canvas).astype(np.uint8))
    return [picture, pillow(picture, has_red), imagemagick(picture, has_red), ours.frame]


def on_glass(frame: Image.Image) -> Image.Image:
    return Image.fromarray(GLASS[to_inks(frame)])


def contact_sheet(heads: Sequence[str], rows: Sequence[Sequence[Image.Image]]) -> Image.Image:
    gap, top = 6, 22
    width, height = (side + gap for side in rows[0][0].size)
    sheet = Image.new("RGB", (len(heads) * width + gap, len(rows) * height + top), "white")
    font = ImageFont.truetype("DejaVuSans.ttf", 13)
    for column, head in enumerate(heads):
        ImageDraw.Draw(sheet).text((gap + column * width, 3), head, "black", font)
        for index, row in enumerate(rows):
            sheet.paste(row[column], (gap + column * width, top + index * height))
    return sheet


def side_by_side(contests: Sequence[Sequence[Image.Image]]) -> Image.Image:
    return contact_sheet(NAMES, [[row[0], *map(on_glass, row[1:])] for row in contests])
