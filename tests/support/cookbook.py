"""The recipes of docs/cookbook.md, and the files and programs that they expect."""

from __future__ import annotations

import math
import re

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from support.daemon import BWR, SOURCE, Daemon
from support.epctl import environment, shell

# Models, and how far each is turned.
SMALL, WIDE = (BWR, 0), ("waveshare-2in13-v1", 90)
LARGE, SIX_INKS = ("epd7in5_V2", 0), ("epd7in3e", 0)

DOCKER = """\
CONTAINER ID   IMAGE                  COMMAND      CREATED       STATUS                   PORTS      NAMES
0c51e7a94b2d   homeassistant:stable   "/init"      3 weeks ago   Up 2 days                           homeassistant
7be20d63f1a8   pihole/pihole          "start.sh"   3 weeks ago   Up 2 days (healthy)      53/udp     pihole
d94a8c05e3b7   grafana/grafana        "/run.sh"    4 weeks ago   Up 6 hours               3000/tcp   grafana
52f6b1d8a0c9   eclipse-mosquitto:2    "mosquitto"  5 weeks ago   Restarting (1)                      mosquitto
"""  # noqa: E501
CENTS = [
    21,
    19,
    18,
    17,
    18,
    22,
    29,
    36,
    38,
    31,
    20,
    8,
    -2,
    -4,
    3,
    14,
    27,
    39,
    45,
    41,
    33,
    28,
    25,
    22,
]


def recipes() -> dict[str, str]:
    """The shell of each, by the name of its picture."""
    page = (SOURCE / "docs/cookbook.md").read_text()
    found = re.findall(r"```sh\n(.*?)```\n\n!\[.*?\]\(images/cookbook-(\w+)\.png\)", page, re.S)
    assert len(found) == page.count("```sh")
    return {name: script for script, name in found}


def hills() -> Image.Image:
    """Ridges in haze under a low sun, to stand for a photo."""
    shade = Image.linear_gradient("L").resize((900, 600))
    picture = Image.composite(
        Image.new("RGB", shade.size, "#ffe9b0"),
        Image.new("RGB", shade.size, "#7fa8e0"),
        shade.point(lambda grey: min(255, 2 * grey)),
    )
    ImageDraw.Draw(picture).ellipse((520, 175, 650, 305), fill="#e8401c")
    for i, color in enumerate(("#9aa8bd", "#64808c", "#38604a", "#142c1c")):
        ridge = [
            (x, 290 + 62 * i + 30 * math.sin(x / 110 + 2 * i) + 9 * math.sin(x / 37 + i))
            for x in range(901)
        ]
        ImageDraw.Draw(picture).polygon([*ridge, (900, 600), (0, 600)], fill=color)
    grain = np.random.default_rng(0).normal(0, 9, (150, 225, 1)).repeat(4, 0).repeat(4, 1)
    rough = Image.fromarray(np.clip(np.asarray(picture) + grain, 0, 255).astype(np.uint8))
    return rough.filter(ImageFilter.GaussianBlur(2))


def cook(daemon: Daemon, script: str) -> Image.Image:
    """Runs a recipe, which must bring no warning, and gives what the panel is to show."""
    if not (daemon.dir / "photo.jpg").exists():
        hills().save(daemon.dir / "photo.jpg", quality=92)
        rows = "".join(f"{hour:02}:00,{cents / 100:.2f}\n" for hour, cents in enumerate(CENTS))
        (daemon.dir / "prices.csv").write_text("hour,price\n" + rows)
        (daemon.dir / "docker.txt").write_text(DOCKER)
    prelude = "set -e\ndocker() { cat docker.txt; }\nepctl clear\n"
    done = shell(prelude + script, environment(daemon.socket), daemon.dir)
    assert (done.returncode, done.stderr) == (0, ""), (script, done.stderr)
    return daemon.snapshot()
