"""What the state costs an SD card."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from support.daemon import BW, BWR, Daemon
from support.measure import print_table
from support.mischief import BentDaemon, settle

MINUTES = 240
POSTS = 60


def counts(daemon: BentDaemon) -> list[int]:
    """Bytes given to write(), the log's among them; the same in the whole pages that the kernel
    hands to the disk, without the file system's own; and syncs."""
    io = dict(line.split(": ") for line in Path(f"/proc/{daemon.pid}/io").read_text().splitlines())
    return [int(io["wchar"]), int(io["write_bytes"]), daemon.syncs()]


def write_back(daemon: Daemon) -> None:
    """What the kernel does within half a minute."""
    for path in daemon.state_dir.iterdir():
        with open(path, "rb") as file:
            os.fsync(file.fileno())


def cost(model: str, limits: dict[str, object], post: Callable[[Daemon], None]) -> list[int]:
    # Not instant, so that the sync falls within the refresh, as it does on glass.
    daemon = BentDaemon(model, {"sim.png": None, "sim.speed": 40, **limits})
    (daemon.dir / "log").symlink_to(os.devnull)
    with daemon:
        daemon.ok("show", text="first")
        settle(daemon)
        write_back(daemon)
        daemon.bend("count", 1)
        before = counts(daemon)
        post(daemon)
        return [late - early for early, late in zip(before, counts(daemon))]


def clock(daemon: Daemon) -> None:
    for minute in range(MINUTES):
        daemon.ok("show", text=f"{10 + minute // 60}:{minute % 60:02}", stale_after="5m")
        write_back(daemon)


def flood(daemon: Daemon) -> None:
    for step in range(POSTS):
        assert daemon.ok("show", text=f"{20 + step / 10:.1f} °C")["state"] == "queued"
        if step % 30 == 29:
            write_back(daemon)


def row(model: str, posts: str, figures: list[int], scale: float) -> list[str]:
    written, pages, syncs = (figure * scale for figure in figures)
    return [model, posts, f"{written / 1e6:.2f}", f"{pages / 1e6:.2f}", f"{syncs:.0f}"]


def main() -> None:
    rows = []
    for model in BW, "waveshare-2in13-v1":
        rows.append(row(model, "a minute clock, for a day", cost(model, {}, clock), 1440 / MINUTES))
    held = cost(BWR, {"policy.full_interval": "1h", "policy.full_burst": 1}, flood)
    rows.append(row(BWR, f"{POSTS} held posts in a minute", held, 1))
    heads = ["panel", "posts", "MB written", "MB in whole pages", "syncs"]
    print_table("Writes to the state directory", heads, rows)


if __name__ == "__main__":
    main()
