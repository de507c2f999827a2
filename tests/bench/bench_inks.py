"""What the warm worker spends on a PNG for a large panel of six inks, beside a Pillow script.

Each figure is a median of CPU times. The jobs alternate with the script's runs."""

from __future__ import annotations

import statistics
import sys
import tempfile
from pathlib import Path

from PIL import Image

from support import measure, samples
from support.daemon import Daemon

PILLOW = [sys.executable, Path(__file__).with_name("pillow_six_inks.py")]
SIZE = (800, 480)
RUNS = 7


def pictures(size: tuple[int, int]) -> dict[str, Image.Image]:
    screen = Image.new("RGB", size)
    tiles = [samples.screenshot(), samples.chart(), samples.screenshot(dark=True)]
    for y in range(0, size[1], 200):
        for x in range(0, size[0], 200):
            screen.paste(tiles[(x + y) // 200 % 3], (x, y))
    return {"photo": samples.photo(size), "screenshot": screen}


def worker_cpu(daemon: Daemon, path: Path) -> float:
    pid = daemon.worker_pid()
    before = measure.cpu_seconds(pid) if pid else 0
    measure.command_cost(
        measure.epctl_command(daemon, "show", path, "--preview", path.with_name("out.png"))
    )
    return measure.cpu_seconds(measure.service_pids(daemon)[1]) - before


def compare(model: str, path: Path) -> tuple[float, float]:
    with Daemon(model, {"sim.png": None, "panel.rotate": 0}) as daemon:
        runs = [
            (worker_cpu(daemon, path), measure.command_cost([*PILLOW, path]).cpu)
            for _ in range(RUNS + 1)
        ]
    ours, theirs = zip(*runs[1:])
    return float(statistics.median(ours)), float(statistics.median(theirs))


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "picture.png"
        for model, size in (("epd7in3e", SIZE), ("epd13in3E", (1200, 1600))):
            for name, picture in pictures(size).items():
                picture.save(path)
                ours, theirs = compare(model, path)
                times = [f"{seconds * 1000:.1f} ms" for seconds in (ours, theirs)]
                each = f"{ours * 1e9 / (size[0] * size[1]):.0f} ns"
                goal = "0.25" if size == SIZE else ""
                rows.append([name, "%d×%d" % size, *times, f"{ours / theirs:.2f}", goal, each])
    measure.print_table(
        "A PNG to six inks: CPU time of the warm worker",
        ["picture", "panel", "epaperd", "Pillow script", "ratio", "goal", "for each pixel"],
        rows,
    )


if __name__ == "__main__":
    main()
