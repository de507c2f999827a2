"""What Pillow and ImageMagick make of a picture, and how to look at the results."""

from __future__ import annotations

import io
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from support.render_tool import PURE, over_white, render, saved

LETTERS = ".#rybgodl"
NAMES = ["picture", "Pillow", "ImageMagick", "epaperd"]


def pure_colors(inks: str) -> Image.Image:
    """White, black and those inks, side by side."""
    colors = [ImageColor.getrgb(PURE[LETTERS.index(letter)]) for letter in ".#" + inks]
    return Image.fromarray(np.array([colors], np.uint8))


def on_glass(frame: Image.Image, inks: str) -> Image.Image:
    """In the inks' real colours."""
    return render(frame.convert("RGB"), frame.size, inks).glass


def pillow(picture: Image.Image, inks: str) -> Image.Image:
    if not inks:
        return picture.convert("1")
    palette = Image.new("P", (1, 1))
    palette.putpalette(pure_colors(inks).tobytes())
    return picture.quantize(palette=palette)


def imagemagick(picture: Image.Image, inks: str) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        palette = f"{folder}/inks.png"
        pure_colors(inks).save(palette)
        grey = [] if inks else ["-colorspace", "Gray"]
        command = ["convert", "png:-", *grey, "-dither", "FloydSteinberg", "-remap", palette]
        done = subprocess.run(
            [*command, "png:-"], input=saved(picture), capture_output=True, check=True
        )
    return Image.open(io.BytesIO(done.stdout))


def contest(
    source: Image.Image | Path, inks: str, size: tuple[int, int] = (200, 200)
) -> list[Image.Image]:
    """The picture at the panel's size, and the glass after each, in the order of NAMES."""
    ours = render(source, size, inks, fit="cover")
    picture = Image.fromarray(over_white(ours.canvas).astype(np.uint8))
    theirs = [on_glass(rival(picture, inks), inks) for rival in (pillow, imagemagick)]
    return [picture, *theirs, ours.glass]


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
