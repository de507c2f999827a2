"""A card against a Pillow script that draws the same one, and how drawing costs grow."""

from __future__ import annotations

import json
import random
import sys
from collections.abc import Callable
from functools import partial

from support.daemon import BW, Daemon
from support.measure import COLD, cold_cost, command_cost, job_cost, median, print_table

RUNS = 11
FONTS = "/usr/share/fonts/truetype/dejavu"

# It is spared the layout, and stops at the bytes for the panel: it sends nothing.
PILLOW = f"""
import sys
from PIL import Image, ImageDraw, ImageFont
title, value = (ImageFont.truetype("{FONTS}/DejaVuSans-Bold.ttf", size) for size in (20, 26))
label = ImageFont.truetype("{FONTS}/DejaVuSans.ttf", 17)
picture = Image.new("1", (200, 200), 1)
draw = ImageDraw.Draw(picture)
draw.text((6, 4), "Kitchen", font=title)
draw.rectangle((2, 30, 197, 31), fill=0)
for i, row in enumerate(sys.argv[1:]):
    alert, y = row.startswith("!"), 32 + 55 * i
    name, reading = row.lstrip("!").split("=")
    if alert:
        draw.rounded_rectangle((2, y + 1, 197, y + 54), 5, fill=0)
    draw.text((6, y + 37), name, font=label, anchor="ls", fill=int(alert))
    draw.text((194, y + 37), reading, font=value, anchor="rs", fill=int(alert))
sys.stdout.buffer.write(picture.tobytes())
"""


def rows(run: int) -> list[str]:
    """Each run differs, so that each ends in a refresh."""
    return [f"Temp={18 + run * 0.7:.1f}°C", f"Humidity={40 + run}%", "!Door=open"]


def card(run: int) -> list[str]:
    return ["card", "--title", "Kitchen", *rows(run)]


def compare_with_pillow() -> None:
    scripts, colds, warms = [], [], []
    with Daemon(BW, COLD) as cold, Daemon(BW) as warm:
        job_cost(warm, *card(-1))
        for run in range(RUNS):
            scripts.append(command_cost([sys.executable, "-c", PILLOW, *rows(run)]))
            colds.append(cold_cost(cold, *card(run)))
            warms.append(job_cost(warm, *card(run)))

    script = median(scripts).cpu
    table = [["Pillow script", f"{script * 1e3:.1f}", "1", ""]]
    for name, costs, goal in (("cold", colds, 0.5), ("warm", warms, 0.1)):
        cpu = median(costs).cpu
        table.append(
            [f"epaperd, worker {name}", f"{cpu * 1e3:.1f}", f"{cpu / script:.3f}", f"{goal}"]
        )
    print_table(
        f"A card of three rows: CPU time of epctl, daemon and worker, median of {RUNS}",
        ["", "ms", "ratio", "goal"],
        table,
    )


def dots(count: int) -> list[object]:
    """An ink and a tone by turns, which is the worst case for the marking of pixels."""
    return [
        command
        for i in range(count // 3)
        for command in (
            ["set_source", "gray" if i % 2 else "black"],
            ["arc", i * 7 % 200, i * 13 % 199, 3, 0, 6.3],
            ["fill"],
        )
    ]


def tangle(operations: list[str], count: int) -> list[object]:
    """From place to place at random, which is the worst case for cairo."""
    place = random.Random(0).uniform
    points = [["line_to", place(0, 200), place(0, 200)] for _ in range(count - len(operations))]
    return [*points, *([operation] for operation in operations)]


def labels(count: int) -> list[object]:
    return [["text", i, i * 7 % 150, i * 13 % 180] for i in range(count)]


def chart(count: int) -> list[object]:
    return [["chart", [i * 7919 % 101 for i in range(count)]]]


def show_growth() -> None:
    drawings: list[tuple[str, Callable[[int], list[object]], int]] = [
        ("filled circles, commands", dots, 10_000),
        ("one tangled path, stroked, points", partial(tangle, ["stroke"]), 10_000),
        ("one tangled path, filled, points", partial(tangle, ["fill"]), 10_000),
        ("one tangled path, as a clip, points", partial(tangle, ["clip", "paint"]), 10_000),
        ("text widgets", labels, 1_000),
        ("one chart, values", chart, 50_000),
    ]
    table = []
    with Daemon(BW) as daemon:
        file = daemon.dir / "drawing.json"
        job_cost(daemon, "text", "warm")
        for name, make, count in drawings:
            costs = []
            for size in (count, 10 * count):
                file.write_text(json.dumps(make(size)))
                costs.append(median(job_cost(daemon, "draw", file) for _ in range(3)).cpu)
            times = [f"{cpu * 1e3:.0f}" for cpu in costs]
            table.append([name, count, *times, f"{costs[1] / costs[0]:.1f}"])
    print_table(
        "Drawings at ten times the size: CPU time, median of 3",
        ["", "count", "ms", "ms at ten times", "growth"],
        table,
    )


if __name__ == "__main__":
    compare_with_pillow()
    show_growth()
