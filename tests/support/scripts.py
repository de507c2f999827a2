"""For the tests of the Python stand-ins: their path, and a panel of any kind with no daemon."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from PIL import Image

from support.daemon import SOURCE, Daemon
from support.epctl import environment, shell
from support.pictures import art

PACKAGE = SOURCE / "clients/python"
sys.path.insert(0, str(PACKAGE))

PURE = {
    "red": "#f00",
    "yellow": "#ff0",
    "blue": "#00f",
    "green": "#0f0",
    "orange": "#ff8000",
}


def art_in(width: int, height: int, colours: Sequence[str] = ()) -> Image.Image:
    picture = art(width, height)
    for n, colour in enumerate(colours):
        picture.paste(PURE[colour], (9 + n * 11, 41 + n, 18 + n * 11, 60))
    return picture


class PaperClient:
    """Takes the place of epaperd.Client, and keeps what is posted."""

    def __init__(self, model: str, size: tuple[int, int], colours: Sequence[str] = ()) -> None:
        self.picture = Image.new("RGB", size, "white")
        self.options: dict[str, object] = {}
        self.panel = {
            "model": model,
            "aliases": [],
            "width": size[0],
            "height": size[1],
            "rotate": 0,
            "mirror": False,
            "palette": [{"name": name} for name in ("white", "black", *colours)],
            "waveforms": ["full", "fast", "grey", "partial"],
            "border": "white",
        }

    def __call__(self) -> PaperClient:
        return self

    def status(self) -> dict[str, Any]:
        return {"panel": self.panel}

    def snapshot(self) -> Image.Image:
        return self.picture

    def show(self, picture: Image.Image, **options: object) -> dict[str, Any]:
        self.picture, self.options = picture.convert("RGB"), options
        return {"state": "shown", "warnings": [], "job": 1}


def run_project(
    daemon: Daemon, folder: Path, files: Mapping[str, str], *words: str
) -> subprocess.CompletedProcess[str]:
    """Writes the files, and runs main.py with `python3 -m epaperd WORDS`."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    env = environment(daemon.socket, PYTHONPATH=str(PACKAGE))
    return shell([sys.executable, "-m", "epaperd", *(words or ["main.py"])], env, folder)
