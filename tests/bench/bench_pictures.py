"""What a picture costs from `epctl show` to the simulated glass, beside a Pillow script.

Each figure is a median. The jobs alternate with the script's runs, and between two pictures, so
that each of them refreshes the panel. The simulator's own work counts against epaperd."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from support import measure, samples
from support.daemon import BWR, Daemon
from support.measure import Cost
from support.pictures import art
from support.png_file import interlaced
from support.render_tool import saved

PILLOW = [sys.executable, Path(__file__).with_name("pillow_script.py")]
QUIET: dict[str, object] = {"sim.png": None}
Row = list[object]


def camera_photo(width: int, height: int) -> Image.Image:
    """With as much grain as makes a phone's file size: 3 to 4 MB of JPEG at 12 megapixels."""
    pixels = np.asarray(samples.photo((800, 600)).resize((width, height), Image.Resampling.BICUBIC))
    grain = np.random.default_rng(0).integers(-7, 8, (height, width, 1), np.int16)
    return Image.fromarray((pixels + grain).clip(0, 255).astype(np.uint8))


def write(folder: Path, name: str, data: bytes) -> Path:
    (folder / name).write_bytes(data)
    return folder / name


def ms(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms"


def mb(size: int) -> str:
    return f"{size / 1e6:.1f} MB"


def compare(
    daemon: Daemon, paths: list[Path], job: Callable[..., Cost], runs: int
) -> tuple[Cost, Cost]:
    """The costs of epaperd and of the script. With one path, the panel is cleared in between."""
    ours, theirs = [], []
    for run in range(runs + 1):
        path = paths[run % len(paths)]
        theirs.append(measure.command_cost([*PILLOW, path]))
        if len(paths) == 1:
            daemon.ok("clear")
        ours.append(job(daemon, "show", path))
    return measure.median(ours[1:]), measure.median(theirs[1:])


def panel_sized(folder: Path) -> Iterator[Row]:
    pictures = {
        "art in the inks": art(200, 200, red=True),
        "chart": samples.chart(),
        "photo": samples.photo((200, 200)),
    }
    for name, picture in pictures.items():
        paths = [
            write(folder, f"{i}.png", saved(p))
            for i, p in enumerate([picture, ImageOps.mirror(picture)])
        ]
        for worker, settings, job, runs, goal in (
            ("cold", {**QUIET, **measure.COLD}, measure.cold_cost, 9, "1/5"),
            ("warm", QUIET, measure.job_cost, 21, ""),
        ):
            with Daemon(BWR, settings) as daemon:
                ours, script = compare(daemon, paths, job, runs)
            ratio = f"1/{script.cpu / ours.cpu:.1f}"
            yield [name, worker, ms(ours.cpu), ms(script.cpu), ratio, goal]


def large_files(folder: Path, photo: Image.Image) -> dict[str, Path]:
    files = {
        "JPEG": saved(photo, "JPEG", quality=92),
        "progressive JPEG": saved(photo, "JPEG", quality=92, progressive=True),
        "PNG": saved(photo, compress_level=1),
        "interlaced PNG": interlaced(photo),
    }
    return {name: write(folder, f"{name} {photo.width}", data) for name, data in files.items()}


def large(files: dict[str, Path]) -> Iterator[Row]:
    for name, path in files.items():
        with Daemon(BWR, {**QUIET, **measure.COLD}) as daemon:
            peak = measure.job_peak_bytes(daemon, "show", path)
            ours, theirs = compare(daemon, [path], measure.cold_cost, 7 if "JPEG" in name else 3)
        their_peak = measure.command_peak_bytes([*PILLOW, path])
        times = [ms(ours.wall), ms(theirs.wall), f"{ours.wall / theirs.wall:.2f}"]
        yield [name, mb(path.stat().st_size), *times, mb(peak), mb(their_peak)]


def growth(small: dict[str, Path], files: dict[str, Path]) -> Iterator[Row]:
    with Daemon(BWR, QUIET) as daemon:
        for name in files:
            few, many = (
                measure.median(measure.job_cost(daemon, "show", path) for _ in range(3)).cpu
                for path in (small[name], files[name])
            )
            yield [name, ms(few), ms(many), f"{many / few:.1f}×"]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure.print_table(
            "A 200×200 PNG: CPU time of epctl, daemon and worker",
            ["picture", "worker", "epaperd", "Pillow script", "ratio", "goal"],
            list(panel_sized(folder)),
        )
        files = large_files(folder, camera_photo(4000, 3000))
        measure.print_table(
            "12 megapixels, cold: time until shown, and peak memory of all processes",
            ["format", "file", "epaperd", "Pillow script", "ratio", "memory", "Pillow's memory"],
            list(large(files)),
        )
        measure.print_table(
            "Ten times the pixels: CPU time, warm",
            ["format", "1.2 megapixels", "12 megapixels", "growth"],
            list(growth(large_files(folder, camera_photo(1265, 949)), files)),
        )


if __name__ == "__main__":
    main()
