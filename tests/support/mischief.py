"""A daemon whose clock and disk a test can bend (see mischief.c), and a watcher of its events."""

from __future__ import annotations

import os
from collections.abc import Mapping

from support.daemon import BUILD, BW, Connection, Daemon, Json, wait_for


class BentDaemon(Daemon):
    def __init__(self, panel: str = BW, settings: Mapping[str, object] | None = None) -> None:
        super().__init__(panel, settings)
        self.env = {
            "LD_PRELOAD": str(BUILD / "tests/support/mischief.so"),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
            "MISCHIEF_DIR": str(self.dir),
            "TZ": "UTC",
        }

    def bend(self, name: str, value: int) -> None:
        """0 puts it right again."""
        (self.dir / "next").write_text(str(value))
        (self.dir / "next").replace(self.dir / name)

    def syncs(self) -> int:
        """Since bend("count", 1)."""
        path = self.dir / "syncs"
        return path.stat().st_size if path.exists() else 0

    def set_clock(self, offset_seconds: float) -> None:
        """The kernel knows nothing of it, so `sleep` stands in for its notice."""
        self.bend("clock", round(offset_seconds))
        self.ok("sleep")


class Watcher(Connection):
    def __init__(self, daemon: Daemon) -> None:
        super().__init__(daemon.socket)
        self.send({"cmd": "watch"})
        assert self.receive()["ok"]
        self.seen: list[Json] = []

    def __enter__(self) -> Watcher:
        return self

    def until(self, event: str, **members: object) -> Json:
        while True:
            self.seen.append(line := self.receive())
            if line["event"] == event and all(line.get(k) == v for k, v in members.items()):
                return line


def settle(daemon: Daemon) -> Json:
    """The status, once nothing is pending and the panel sleeps."""

    def at_rest() -> Json | None:
        status = daemon.status()
        return status if status["power"] == "asleep" and not status["pending"] else None

    return wait_for(at_rest, "the panel to come to rest")


def refreshes(daemon: Daemon) -> int:
    return int(daemon.status()["wear"]["refreshes"])
