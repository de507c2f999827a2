"""A large panel, whose frames take long on the wire: epd7in5_V2, on the simulator in real time.

The floor is the BUSY times, two planes at 4 MHz, and the waits of Waveshare's driver from its reset
pulse on. Where one of those overlaps BUSY, only the longer counts."""

from __future__ import annotations

import base64
import statistics
import tempfile
import time
from pathlib import Path

from support import measure
from support.daemon import Daemon, wait_for
from support.pictures import art

SIZE = 800, 480
WIRE = 2 * SIZE[0] * SIZE[1] / 4_000_000
BEFORE_FRAMES = 0.022 + 0.100 + 0.020  # reset, power on, and a pause
AFTER_REFRESH = 0.020 + 0.030  # a pause, and the simulator's power off
# refresh: the profile's BUSY time, runs
KINDS = {"full": (3.5, 3), "partial": (0.45, 7)}
STATUS_RUNS = 7


def show(daemon: Daemon, paths: list[Path], kind: str) -> float:
    paths.reverse()
    wait_for(lambda: bool(daemon.status()["power"] == "asleep"), "deep sleep")
    command = measure.epctl_command(daemon, "show", f"--{kind}", "--wait", paths[0])
    return measure.command_cost(command).wall


def latency_row(daemon: Daemon, paths: list[Path], kind: str) -> list[str]:
    busy, runs = KINDS[kind]
    took = statistics.median(show(daemon, paths, kind) for _ in range(runs))
    assert daemon.status()["last_refresh"]["refresh"] == kind
    floor = BEFORE_FRAMES + WIRE + busy + AFTER_REFRESH
    times = [f"{floor * 1000:.0f} ms", f"{took * 1000:.1f} ms", f"{took / floor:.3f}×"]
    return [f"command to glass, {kind}", *times, "1.03×"]


def longest_status(daemon: Daemon, paths: list[Path]) -> float:
    """Each on a new connection, from the start of a refresh until its frames must be out."""
    paths.reverse()
    wait_for(lambda: bool(daemon.status()["power"] == "asleep"), "deep sleep")
    waits = []
    with daemon.connect() as connection:
        connection.send({"cmd": "show", "image": encode_file(paths[0]), "refresh": "partial"})
        wait_for(lambda: bool(daemon.status()["power"] != "asleep"), "the refresh")
        end = time.perf_counter() + BEFORE_FRAMES + WIRE
        while (start := time.perf_counter()) < end:
            daemon.status()
            waits.append(time.perf_counter() - start)
            time.sleep(0.005)
        assert connection.receive()["ok"]
    return max(waits)


def encode_file(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode()


def main() -> None:
    settings = {"sim.speed": 1, "sim.png": None}
    with tempfile.TemporaryDirectory() as name, Daemon("epd7in5_V2", settings) as daemon:
        paths = [Path(name, f"{step}.png") for step in range(2)]
        for step, path in enumerate(paths):
            art(*SIZE, step=step).save(path)
        show(daemon, paths, "full")
        rows = [latency_row(daemon, paths, kind) for kind in KINDS]
        wait = statistics.median(longest_status(daemon, paths) for _ in range(STATUS_RUNS))
        times = [f"{WIRE * 1000:.0f} ms", f"{wait * 1000:.1f} ms", f"{wait / WIRE:.3f}×"]
        rows.append(["the longest `status`, against the wire time", *times, "0.1×"])
        assert daemon.status()["sim"]["breaches"] == 0
    measure.print_table("epd7in5_V2 (medians)", ["", "against", "epaperd", "ratio", "goal"], rows)


if __name__ == "__main__":
    main()
