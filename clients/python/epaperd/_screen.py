"""The daemon's panel, for a script that takes it for its own. Both stand-ins post through this."""

from __future__ import annotations

import contextlib
import logging
import os
import time
from collections.abc import Iterator, Sequence

from PIL import Image, ImageOps

from epaperd._client import Client
from epaperd._connection import Error, Reply

logger = logging.getLogger("epaperd")

Size = tuple[int, int]

# In these colours a picture comes through pixel for pixel.
PURE = {
    "white": (255, 255, 255),
    "black": (0, 0, 0),
    "red": (255, 0, 0),
    "yellow": (255, 255, 0),
    "blue": (0, 0, 255),
    "green": (0, 255, 0),
    "orange": (255, 128, 0),
}

# Many scripts loop with no pause but the refresh itself, which takes at least this long.
PACE_S = 0.3


@contextlib.contextmanager
def logged() -> Iterator[None]:
    """The vendors' demos catch IOError and log it at a level that is off by default."""
    try:
        yield
    except Error as error:
        logger.error("%s", error)
        raise


def in_inks(codes: Image.Image, inks: Sequence[str]) -> Image.Image:
    """Gives the values of a "P" picture their inks. Those beyond the list are white."""
    padded = [*inks, *["white"] * (256 - len(inks))]
    codes.putpalette([part for ink in padded for part in PURE[ink]])
    return codes


def dither(image: Image.Image, colours: Sequence[Sequence[int]], dots: bool = True) -> Image.Image:
    """Indices into `colours`, with the dots where the vendors' libraries put them."""
    palette = Image.new("P", (1, 1))
    palette.putpalette([part for colour in colours for part in colour])
    method = Image.Dither.FLOYDSTEINBERG if dots else Image.Dither.NONE
    return image.convert("RGB").quantize(palette=palette, dither=method)


class Screen:
    """The panel as it is now. Pictures are in the panel's own orientation: a script turns them
    itself, so the daemon's mounting is undone."""

    def __init__(self) -> None:
        self.panel: Reply = Client().status()["panel"]
        shown = self.panel["width"], self.panel["height"]
        self.size: Size = shown[::-1] if self.panel["rotate"] % 180 else shown
        self.names: list[str] = [self.panel["model"], *self.panel["aliases"]]
        self.colours: list[str] = [
            ink["name"] for ink in self.panel["palette"][2:] if "grey" not in ink["name"]
        ]

    def require(self, size: Size, user: str, model: str) -> Screen:
        """Raises unless it can stand in for that model."""
        if size != self.size:
            ours = [name for name in self.names if name.startswith("epd") and user == model]
            raise Error(
                f"{user} is for a panel of {size[0]}×{size[1]}, but epaperd drives "
                f"{self.names[0]} of {self.size[0]}×{self.size[1]}; set panel.model = {model} "
                "in its config" + (f", or import {ours[0].partition('-')[0]}" if ours else ""),
                "bad_request",
            )
        return self

    def has(self, waveform: str) -> bool:
        return waveform in self.panel["waveforms"]

    def accent(self, wanted: str) -> str:
        """One driver serves red and yellow glass alike."""
        return wanted if wanted in self.colours else [*self.colours, "black"][0]

    def read(self) -> Image.Image:
        picture = Client().snapshot()
        picture = ImageOps.mirror(picture) if self.panel["mirror"] else picture
        return picture.rotate(-self.panel["rotate"], expand=True)

    def post(
        self, picture: Image.Image, wish: str = "auto", dither: str = "none", **options: object
    ) -> Reply:
        picture = picture.rotate(self.panel["rotate"], expand=True)
        return Client().show(
            ImageOps.mirror(picture) if self.panel["mirror"] else picture,
            layer=os.environ.get("EPAPERD_LAYER"),
            refresh=wish if self.has(wish) else "auto",
            dither=dither,
            **options,
        )


class Pacer:
    """For a script that expects each call to refresh the panel, and reads no reply."""

    def __init__(self) -> None:
        self.posted_at = -PACE_S
        self.warnings: set[str] = set()
        self.holds: set[str] = set()

    def wait(self) -> None:
        time.sleep(max(0.0, self.posted_at + PACE_S - time.monotonic()))

    def note(self, reply: Reply, screen: Screen, waited: bool = True) -> None:
        self.posted_at = -PACE_S if reply["state"] == "shown" else time.monotonic()
        self.report(reply, screen, waited)

    def report(self, reply: Reply, screen: Screen, waited: bool = True) -> None:
        for warning in set(reply["warnings"]) - self.warnings:
            logger.warning("%s", warning)
        self.warnings = set(reply["warnings"])
        reason = reply.get("reason") or ""
        logger.debug("%s: %s", reply["state"], reason)
        kind = reason.partition(" ")[0]
        # A job that is not waited for is queued in any case.
        is_held = reply["state"] == "queued" and (waited or kind in ("rate", "quiet"))
        if is_held and kind not in self.holds:
            self.holds.add(kind)
            # Colour glass keeps its limit on full refreshes even then.
            helps = "partial_interval" in reason or "full_interval" in reason and not screen.colours
            advice = (
                "; for a program that must draw this often, set policy.interactive = yes in "
                "epaperd.conf, which wears the panel faster"
            )
            logger.warning(
                "epaperd is holding this script's pictures back, and will show the newest: %s%s",
                reason,
                advice if helps else "",
            )
