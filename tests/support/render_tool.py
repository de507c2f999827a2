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
from PIL import Image

from support.daemon import BUILD, run

Pixels = NDArray[Any]
Picture: TypeAlias = Image.Image | bytes | Path | None
WHITE, BLACK, RED = range(3)  # as in Rendering.inks


@dataclass
class Rendering:
    canvas: Image.Image  # RGBA
    frame: Image.Image  # RGB
    messages: str

    @property
    def inks(self) -> Pixels:
        return to_inks(self.frame)


def to_inks(frame: Image.Image) -> Pixels:
    pixels = np.asarray(frame.convert("RGB"))
    return np.where(pixels[..., 1] > 127, WHITE, np.where(pixels[..., 0] > 127, RED, BLACK))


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
    if name in ("gif", "webp", "svg") and not (BUILD / f"render-{name}.so").exists():
        pytest.skip(f"built without {name}")


def attempt(
    picture: Picture, size: tuple[int, int], has_red: bool, request: dict[str, object]
) -> Rendering | str:
    with tempfile.TemporaryDirectory() as name:
        canvas, frame, file = (Path(name) / part for part in ("canvas.png", "frame.png", "file"))
        words: list[object] = ["-j", "-", "-s", "%dx%d" % size, "-c", canvas, "-o", frame]
        if isinstance(picture, Image.Image):
            picture = saved(picture, compress_level=1)
        if isinstance(picture, bytes):
            file.write_bytes(picture)
            picture = file
        words += ["-f", picture] if picture else []
        words += ["-r"] if has_red else []
        done = run("render-tool", *words, stdin=json.dumps(request).encode())
        assert done.returncode in (0, 1), done.stderr
        assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
        if done.returncode:
            return done.stderr
        with Image.open(canvas) as before, Image.open(frame) as after:
            return Rendering(before.convert("RGBA"), after.convert("RGB"), done.stderr)


def render(
    picture: Picture, size: tuple[int, int] = (200, 200), has_red: bool = False, **request: object
) -> Rendering:
    result = attempt(picture, size, has_red, request)
    assert isinstance(result, Rendering), result
    return result


def refusal(picture: Picture, **request: object) -> str:
    """The error, as "CODE: MESSAGE"."""
    result = attempt(picture, (200, 200), False, request)
    assert isinstance(result, str), "it was accepted"
    return result
