"""The panel as a script sees it: one for the process, however many EPD objects it makes.

Scripts call Clear() before each display(). Shown at once, the white picture would cost a refresh,
and the real one might then be held by the rate limit. So a Clear() waits:

    Clear() ── display() ───────────────────────────────────────────> never shown
           └── sleep(), module_exit(), exit, SIGTERM, or the delay ──> shown

If a display() comes soon after a Clear() was shown all the same, it passes a hold as urgent, and
this script's later Clear() calls wait longer."""

from __future__ import annotations

import atexit
import contextlib
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from PIL import Image, ImageOps

import epaperd

logger = logging.getLogger("waveshare_epd")

CLEAR_DELAY_S = 10.0
# A display() within this time of a Clear() is what the Clear() was for.
HABIT_S = 120.0
# Many scripts loop with no pause but the refresh itself, which takes at least this long.
PACE_S = 0.3


def configured_delay() -> float:
    text = os.environ.get("EPAPERD_CLEAR_DELAY") or str(CLEAR_DELAY_S)
    with contextlib.suppress(ValueError):
        if 0 <= float(text) <= 86400:
            return float(text)
    raise ValueError(f'EPAPERD_CLEAR_DELAY is "{text}"; give it a number of seconds')


@contextlib.contextmanager
def logged() -> Iterator[None]:
    """The vendor's demos catch IOError and log it at a level that is off by default."""
    try:
        yield
    except epaperd.Error as error:
        logger.error("%s", error)
        raise


def describe(size: tuple[int, int], module: str) -> epaperd.Reply:
    """The daemon's panel, if it can stand in for the module's."""
    panel: epaperd.Reply = epaperd.Client().status()["panel"]
    actual = (panel["width"], panel["height"])[:: -1 if panel["rotate"] % 180 else 1]
    if actual != size:
        ours = [alias for alias in panel["aliases"] if alias.startswith("epd")]
        raise epaperd.Error(
            f"{module} is for a panel of {size[0]}×{size[1]}, but epaperd drives "
            f"{panel['model']} of {actual[0]}×{actual[1]}; set panel.model = {module} "
            f"in its config" + (f", or import {ours[0]}" if ours else ""),
            "bad_request",
        )
    return panel


def has_refreshed(job: int) -> bool:
    """Whether that job, or a later one, has gone to the glass."""
    status = epaperd.Client().status()
    latest = status["refreshing"] or status["last_refresh"]
    return bool(latest and (latest["job"] or 0) >= job)


def exits_without_atexit() -> bool:
    module = sys.modules.get("multiprocessing")
    return module is not None and module.parent_process() is not None


class Glass:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        # The controller's RAM: "L" pictures in which 0 is ink, or None before anything is written.
        self.black: Image.Image | None = None
        self.red: Image.Image | None = None
        self.waiting: tuple[Image.Image, str] | None = None
        self.timer: threading.Timer | None = None
        self.cleared_at: float | None = None  # of the last Clear() that no display() has followed
        self.clear_job: int | None = None  # once that Clear() has been posted
        self.habit_s = 0.0  # the longest gap between a posted Clear() and its display()
        self.posted_at = -PACE_S
        self.exiting = False
        self.warned: set[str] = set()

    def check(self, size: tuple[int, int], module: str) -> None:
        with logged():
            describe(size, module)

    def read_back(self, size: tuple[int, int], module: str) -> Image.Image:
        """What is on the glass, with any ink as black."""
        panel = describe(size, module)
        picture = epaperd.Client().snapshot().getchannel("G")
        picture = ImageOps.mirror(picture) if panel["mirror"] else picture
        return picture.rotate(-panel["rotate"], expand=True)

    def show(self, picture: Image.Image, module: str, wish: str, dither: str) -> None:
        with self.lock, logged():
            now = time.monotonic()
            gap = HABIT_S if self.cleared_at is None else now - self.cleared_at
            clear_job = self.clear_job if gap < HABIT_S else None
            if clear_job is not None:
                self.habit_s = max(self.habit_s, gap)
            self.cancel()
            self.cleared_at = self.clear_job = None

            time.sleep(max(0.0, self.posted_at + PACE_S - now))
            reply = self.post(picture, module, wish, dither=dither)
            if reply["state"] == "queued" and clear_job is not None and has_refreshed(clear_job):
                reply = self.post(picture, module, wish, dither=dither, urgent=True)
            self.posted_at = -PACE_S if reply["state"] == "shown" else time.monotonic()

    def clear(self, picture: Image.Image, module: str) -> None:
        with self.lock:
            delay = max(configured_delay(), 2 * self.habit_s)
            if self.waiting:  # A loop of nothing but Clear() must not put it off for ever.
                self.waiting = picture, module
                return
            self.check(picture.size, module)
            self.waiting = picture, module
            self.cleared_at = time.monotonic()
            if self.exiting or delay == 0:
                self.flush()
                return
            self.timer = threading.Timer(delay, self.flush_unattended)
            self.timer.daemon = not exits_without_atexit()
            with contextlib.suppress(RuntimeError):  # Python is exiting, and at_exit() follows.
                self.timer.start()
            self.swap_handler(signal.SIG_DFL, self.on_sigterm)

    def rest(self) -> None:
        """The script is done with the panel, unless it has said that before and gone on."""
        if self.habit_s == 0:
            self.flush()

    def flush(self) -> None:
        with self.lock, logged():
            if self.waiting:
                # It may stand for months, so it must leave no ghost.
                picture, module = self.waiting
                done = self.read_back(picture.size, module).tobytes() == picture.tobytes()
                reply = self.post(picture, module, "auto" if done else "full", dither="none")
                if self.clear_job is None:
                    self.clear_job = reply["job"]
                self.cancel()

    def flush_unattended(self) -> None:
        with contextlib.suppress(epaperd.Error):  # It has been logged.
            self.flush()

    def at_exit(self) -> None:
        self.exiting = True
        self.flush_unattended()

    def on_sigterm(self, number: int, _frame: object) -> None:
        self.flush_unattended()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    def swap_handler(self, old: Any, new: Any) -> None:
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGTERM) == old:
            signal.signal(signal.SIGTERM, new)

    def cancel(self) -> None:
        if self.timer:
            self.timer.cancel()
        self.waiting = self.timer = None
        self.swap_handler(self.on_sigterm, signal.SIG_DFL)

    def after_fork(self) -> None:
        """A waiting Clear() stays the parent's."""
        self.lock = threading.RLock()
        self.waiting = self.timer = None

    def post(
        self, picture: Image.Image, module: str, wish: str, **options: object
    ) -> epaperd.Reply:
        # A script turns its pictures itself, so the daemon's mounting is undone.
        panel = describe(picture.size, module)
        picture = picture.rotate(panel["rotate"], expand=True)
        reply = epaperd.Client().show(
            ImageOps.mirror(picture) if panel["mirror"] else picture,
            layer=os.environ.get("EPAPERD_LAYER"),
            refresh=wish if panel["partial"] else "auto",
            **options,
        )
        for warning in set(reply["warnings"]) - self.warned:
            logger.warning("%s", warning)
        self.warned = set(reply["warnings"])
        logger.debug("%s: %s", reply["state"], reply.get("reason"))
        return reply


glass = Glass()
# Registered on import, so that it runs after the script's own exit handlers.
atexit.register(glass.at_exit)
os.register_at_fork(after_in_child=glass.after_fork)
