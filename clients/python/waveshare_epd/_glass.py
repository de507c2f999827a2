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
import os
import signal
import sys
import threading
import time
from typing import Any

from PIL import Image

import epaperd
from epaperd._screen import PURE, Pacer, Screen, logged
from waveshare_epd._models import Model

CLEAR_DELAY_S = 10.0
# A display() within this time of a Clear() is what the Clear() was for.
HABIT_S = 120.0


def configured_delay() -> float:
    text = os.environ.get("EPAPERD_CLEAR_DELAY") or str(CLEAR_DELAY_S)
    with contextlib.suppress(ValueError):
        if 0 <= float(text) <= 86400:
            return float(text)
    raise ValueError(f'EPAPERD_CLEAR_DELAY is "{text}"; give it a number of seconds')


def screen_for(model: Model) -> Screen:
    return Screen().require(model.layout.size, model.name, model.name)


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
        # The controller's RAM, or None before anything is written. In `accent`, 0 is ink.
        self.base: Image.Image | None = None
        self.accent: Image.Image | None = None
        self.greys = False
        self.waiting: tuple[Model, Image.Image] | None = None
        self.timer: threading.Timer | None = None
        self.cleared_at: float | None = None  # of the last Clear() that no display() has followed
        self.clear_job: int | None = None  # once that Clear() has been posted
        self.habit_s = 0.0  # the longest gap between a posted Clear() and its display()
        self.exiting = False
        self.pacer = Pacer()

    def write(
        self, base: Image.Image | None, accent: Image.Image | None = None, greys: bool = False
    ) -> None:
        with self.lock:
            self.base, self.accent, self.greys = base, accent, greys
            self.cancel()

    def paste(self, model: Model, part: Image.Image, x: int, y: int) -> None:
        """Writes a window of black and white. What nothing was written to stays as on the glass."""
        with self.lock, logged():
            around = (self.base or screen_for(model).read()).convert("RGB")
            # Only black and white can stand beside a partial refresh.
            base = around.getchannel("B").convert("1").convert("L")
            base.paste(part, (x, y))
            if self.accent:
                self.accent.paste(255, (x, y, x + part.width, y + part.height))
            self.write(base, self.accent)

    def show(self, model: Model, wish: str) -> None:
        """Posts what was last written. `wish` is a waveform, or "auto"."""
        with self.lock, logged():
            if self.base is None:
                return
            screen, picture = screen_for(model), self.base
            if self.accent and self.accent.getextrema()[0] == 0:
                ink = Image.new("RGB", picture.size, PURE[screen.accent(model.accent)])
                picture = Image.composite(picture.convert("RGB"), ink, self.accent)
            options: dict[str, Any] = {}
            if self.greys:
                options = {"greys": True} if screen.has("grey") else {"dither": "ordered"}

            now = time.monotonic()
            gap = HABIT_S if self.cleared_at is None else now - self.cleared_at
            clear_job = self.clear_job if gap < HABIT_S else None
            if clear_job is not None:
                self.habit_s = max(self.habit_s, gap)
            self.cancel()
            self.cleared_at = self.clear_job = None

            self.pacer.wait()
            reply = screen.post(picture, wish, **options)
            if reply["state"] == "queued" and wish == "fast" and screen.has("partial"):
                wish = "auto"  # The script wants speed, and a partial refresh may be free to go.
                reply = screen.post(picture, wish, **options)
            if reply["state"] == "queued" and clear_job is not None and has_refreshed(clear_job):
                reply = screen.post(picture, wish, **options, urgent=True)
            self.pacer.note(reply, screen)

    def clear(self, model: Model, picture: Image.Image) -> None:
        with self.lock:
            delay = max(configured_delay(), 2 * self.habit_s)
            if self.waiting:  # A loop of nothing but Clear() must not put it off for ever.
                self.waiting = model, picture
                return
            with logged():
                screen_for(model)
            self.waiting = model, picture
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
                model, picture = self.waiting
                screen = screen_for(model)
                done = screen.read().tobytes() == picture.convert("RGB").tobytes()
                reply = screen.post(picture, "auto" if done else "full")
                self.pacer.report(reply, screen)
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


glass = Glass()
# Registered on import, so that it runs after the script's own exit handlers.
atexit.register(glass.at_exit)
os.register_at_fork(after_in_child=glass.after_fork)
