"""Runs render-tool, which shows a picture before and after quantising."""

from __future__ import annotations

import io
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pytest
from numpy.typing import NDArray
from PIL import Image, ImageColor

from support.daemon import BUILD, run

Pixels = NDArray[Any]
Picture: TypeAlias = Image.Image | bytes | Path | None
# The values of Rendering.inks, whatever the palette, and their colours in Rendering.frame.
WHITE, BLACK, RED, YELLOW, BLUE, GREEN, ORANGE, DARK_GREY, LIGHT_GREY = range(9)
PURE = ("#fff", "#000", "#f00", "#ff0", "#00f", "#0f0", "#ff8000", "#555", "#aaa")
# The letters of a panel's inks besides white and black. True is "r".
Inks: TypeAlias = str | bool
FOUR_COLORS, SIX_COLORS, SEVEN_COLORS, FOUR_GREYS = "ry", "rybg", "rybgo", "dl"


@dataclass
class Rendering:
    canvas: Image.Image  # RGBA
    frame: Image.Image  # RGB
    messages: str
    glass: Image.Image  # the frame in the inks' real colours

    @property
    def inks(self) -> Pixels:
        return to_inks(self.frame)


def to_inks(frame: Image.Image) -> Pixels:
    pixels = np.asarray(frame.convert("RGB"))
    inks = np.where(pixels[..., 1] > 127, WHITE, np.where(pixels[..., 0] > 127, RED, BLACK))
    for ink in range(YELLOW, len(PURE)):
        inks[(pixels == ImageColor.getrgb(PURE[ink])).all(axis=-1)] = ink
    return inks


def saved(picture: Image.Image, kind: str = "PNG", **settings: Any) -> bytes:
    out = io.BytesIO()
    picture.save(out, kind, **settings)
    return out.getvalue()


def over_white(picture: Image.Image) -> Pixels:
    paper = Image.new("RGBA", picture.size, "white")
    return np.asarray(Image.alpha_composite(paper, picture.convert("RGBA")))[..., :3].astype(int)


def need_decoder(kind: str) -> None:
    """Skips the test if this build leaves the format out."""
    name = kind.lower().lstrip(".")
    name = {"heic": "heif", "avif": "heif", "svgz": "svg"}.get(name, name)
    optional = ("gif", "webp", "svg", "heif", "tiff", "pdf", "icc")
    if name in optional and not (BUILD / f"render-{name}.so").exists():
        pytest.skip(f"built without {name}")


def attempt(
    picture: Picture, size: tuple[int, int], inks: Inks, request: dict[str, object]
) -> Rendering | str:
    with tempfile.TemporaryDirectory() as name:
        canvas, frame, glass, file = (Path(name) / part for part in ("c", "o", "g", "file"))
        words: list[object] = ["-j", "-", "-s", "%dx%d" % size, "-c", canvas, "-o", frame]
        if isinstance(picture, Image.Image):
            picture = saved(picture, compress_level=1)
        if isinstance(picture, bytes):
            file.write_bytes(picture)
            picture = file
        words += ["-f", picture] if picture else []
        words += ["-g", glass, "-i", "r" if inks is True else inks or ""]
        done = run("render-tool", *words, stdin=json.dumps(request).encode())
        assert done.returncode in (0, 1), done.stderr
        assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
        if done.returncode:
            return done.stderr
        with Image.open(canvas) as before, Image.open(frame) as after, Image.open(glass) as real:
            return Rendering(
                before.convert("RGBA"), after.convert("RGB"), done.stderr, real.convert("RGB")
            )


def render(
    picture: Picture,
    size: tuple[int, int] = (200, 200),
    inks: Inks = "",
    has_red: bool = False,
    **request: object,
) -> Rendering:
    result = attempt(picture, size, inks or has_red, request)
    assert isinstance(result, Rendering), result
    return result


def refusal(picture: Picture, **request: object) -> str:
    """The error, as "CODE: MESSAGE"."""
    result = attempt(picture, (200, 200), False, request)
    assert isinstance(result, str), "it was accepted"
    return result
