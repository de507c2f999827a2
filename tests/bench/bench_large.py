"""Memory on large panels, and that the daemon rests there as on small ones."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

from bench_idle import wake_ups
from PIL import Image
from support.daemon import Daemon, wait_for
from support.measure import memory_bytes, print_table, service_pids

# The model, and the goal in MB.
PANELS = [("epd7in5_V2", 32), ("epd7in3e", 32), ("epd13in3E", 80)]
QUIET_SECONDS = 5


def make_photo(path: Path) -> None:
    """Twelve megapixels of smooth colour with grain."""
    size = 4000, 3000
    ramp = Image.linear_gradient("L")
    planes = ramp, Image.radial_gradient("L"), ramp.rotate(90)
    smooth = Image.merge("RGB", [plane.resize(size) for plane in planes])
    Image.blend(smooth, Image.effect_noise(size, 40).convert("RGB"), 0.3).save(path)


def peaks(model: str, *jobs: list[object]) -> list[int]:
    """Of the daemon, which holds the simulator, and of the worker."""
    with Daemon(model, {"sim.png": None, "render.idle": "1h"}) as daemon:
        for words in jobs:
            done = daemon.epctl(*words)
            assert done.returncode == 0, done.stderr
        return [memory_bytes(pid) for pid in service_pids(daemon)]


def idle_wake_ups(model: str) -> int:
    with Daemon(model, {"sim.png": None, "render.idle": "100ms"}) as daemon:
        daemon.ok("show", text="Hello", stale_after="1h", page="a")
        daemon.ok("show", text="there", page="b")
        wait_for(lambda: daemon.worker_pid() is None, "the worker to leave")
        time.sleep(0.5)
        before = wake_ups(daemon.pid)
        time.sleep(QUIET_SECONDS)
        return int(wake_ups(daemon.pid) - before)


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        photo, out = Path(folder, "photo.jpg"), Path(folder, "out.png")
        make_photo(photo)
        card: list[object] = ["card", "--title", "Kitchen", "Temp=21.5°C", "!Door=open"]
        clock: list[object] = ["text", "--layer", "clock", "--region", "70%,0,30%,15%"]
        jobs: dict[str, list[list[object]]] = {
            "a card": [card],
            "a 12-megapixel JPEG": [["show", photo]],
            "both, a clock over them, a snapshot": [
                ["show", photo],
                card,
                ["show", photo],
                [*clock, "12:00"],
                [*clock, "12:01"],
                ["snapshot", "-o", out],
            ],
        }
        for model, goal in PANELS:
            wakes = idle_wake_ups(model)
            for title, words in jobs.items():
                daemon, worker = (size / 1e6 for size in peaks(model, *words))
                figures = f"{daemon:.1f}", f"{worker:.1f}", f"{daemon + worker:.1f}"
                rows.append([model, title, *figures, goal, wakes])
    print_table(
        "Peak resident memory in MB; shared pages count twice",
        [
            "panel",
            "jobs",
            "daemon",
            "worker",
            "both",
            "goal",
            f"wake-ups in {QUIET_SECONDS} s idle",
        ],
        rows,
    )


if __name__ == "__main__":
    main()
