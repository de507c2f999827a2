"""The cookbook's dashboard against a headless Chromium screenshot, and how screens' costs grow."""

from __future__ import annotations

import json
import os
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from support.cookbook import CENTS, LARGE, recipes
from support.daemon import Daemon
from support.measure import COLD, cold_cost, job_cost, job_peak_bytes, median, print_table

RUNS = 7
BROWSER_RUNS = 3

# As much as the dashboard, in plain HTML: no script, web font or picture to load.
DAYS = "".join(f"<td><b>{day}</b><h1>☁</h1>12°/4°" for day in "Fri Sat Sun Mon Tue".split())
BARS = "".join(
    f"<rect x={19 * i} y={100 - 2 * abs(c)} width=15 height={2 * abs(c)} />"
    for i, c in enumerate(CENTS)
)
PAGE = f"""<meta charset=utf-8><style>body {{font: 20px "DejaVu Sans"; display: flex; gap: 20px}}
h3 {{border-bottom: 2px solid; margin: 4px 0}} h1 {{margin: 0}} table {{width: 100%}}</style>
<div><h3>Thursday 24 December</h3><table><td><h1>☀ 9°</h1><td>Wind 14 km/h<br>Rain 20%<br>Sunset
</table><table>{DAYS}</table><h3>Power</h3><svg width=460 height=120>{BARS}</svg></div>
<div><h3>Today</h3>09:00 Stand-up<br>10:30 Dentist<br>18:30 Pick up kids<h3>Departures</h3>
<table><tr><td>M41<td>Hauptbahnhof<td>3<tr><td>171<td>Airport<td>7<tr><td>U8<td>Wittenau<td>12</table>
<h3>To do</h3>☑ Buy milk<br>☐ Call the plumber<br>☐ Book flights</div>"""


def session_bytes(session: int) -> int:
    """What the processes of a session hold now, with each shared page counted once."""
    total = 0
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if os.getsid(int(folder.name)) == session:
                total += int((folder / "smaps_rollup").read_text().split("Pss:")[1].split()[0])
        except (OSError, IndexError):
            continue
    return total * 1024


def screenshot(browser: str, folder: Path) -> tuple[float, int]:
    """Its CPU time and the peak of its memory. A process that it does not wait for is missed."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --no-first-run"
    words = [
        browser,
        *flags.split(),
        "--window-size=800,480",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]
    words += [f"--user-data-dir={folder}/profile", f"--screenshot={folder}/shot.png"]
    words += [(folder / "page.html").as_uri()]
    peak = 0
    quiet = subprocess.DEVNULL
    with subprocess.Popen(words, stdout=quiet, stderr=quiet, start_new_session=True) as process:
        while process.poll() is None:
            peak = max(peak, session_bytes(process.pid))
            time.sleep(0.05)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    with Image.open(folder / "shot.png") as shot:
        assert shot.width == 800
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, peak


def dashboard(daemon: Daemon, run: int) -> list[object]:
    """Each run differs, so that each ends in a refresh."""
    layout = recipes()["dashboard"].split("\n", 1)[1].removesuffix("END\n")
    (daemon.dir / "dashboard.yaml").write_text(layout.replace("text: 9°", f"text: {run}°"))
    return ["layout", daemon.dir / "dashboard.yaml"]


def compare_with_chromium() -> None:
    with Daemon(LARGE[0], COLD) as cold, Daemon(LARGE[0]) as warm:
        memory = job_peak_bytes(warm, *dashboard(warm, -1))
        costs = {
            "cold": median(cold_cost(cold, *dashboard(cold, run)) for run in range(RUNS)).cpu,
            "warm": median(job_cost(warm, *dashboard(warm, run)) for run in range(RUNS)).cpu,
        }
    browser = shutil.which("chromium")
    assert browser, "this benchmark needs chromium"
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "page.html").write_text(PAGE)
        shots = [screenshot(browser, Path(name)) for _ in range(BROWSER_RUNS + 1)][1:]
    its_cpu, its_memory = (sorted(figures)[BROWSER_RUNS // 2] for figures in zip(*shots))

    table = [["Chromium", f"{its_cpu * 1e3:.0f}", "1", f"{its_memory / 1e6:.0f}", "1"]]
    for state, cpu in costs.items():
        table.append([f"epaperd, worker {state}", f"{cpu * 1e3:.1f}", f"{cpu / its_cpu:.3f}"])
        table[-1] += [f"{memory / 1e6:.0f}", f"{memory / its_memory:.2f}"]
    print_table(
        "A dashboard of 800×480: CPU time and peak memory of all processes",
        ["", "ms", "ratio (goal 0.05)", "MB", "ratio (goal 0.2)"],
        table,
    )


def csv(count: int) -> str:
    return "name,place,level\n" + "".join(f"Sensor {i},Hall,{i * 37 % 101}\n" for i in range(count))


def to_do(count: int) -> str:
    return json.dumps({"markdown": "".join(f"- [ ] Thing **{i}** to do\n" for i in range(count))})


def grid(count: int) -> str:
    cells = [{"text": f"{i}°"} for i in range(count)]
    return json.dumps({"column": [{"row": cells[i : i + 10]} for i in range(0, count, 10)]})


def show_growth() -> None:
    screens: list[tuple[str, str, Callable[[int], str], int]] = [
        ("table, rows", "table", csv, 3),
        ("table, rows", "table", csv, 5000),
        ("chart, rows", "chart", csv, 5000),
        ("Markdown, items", "layout", to_do, 5),
        ("Markdown, items", "layout", to_do, 500),
        ("layout, nodes", "layout", grid, 20),
    ]
    table = []
    with Daemon(LARGE[0]) as daemon:
        file = daemon.dir / "content"
        job_cost(daemon, "text", "warm")
        for name, command, make, count in screens:
            costs = []
            for size in (count, 10 * count):
                file.write_text(make(size))
                costs.append(median(job_cost(daemon, command, file) for _ in range(3)).cpu)
            times = [f"{cpu * 1e3:.0f}" for cpu in costs]
            table.append([name, count, *times, f"{costs[1] / costs[0]:.1f}"])
    print_table(
        "Screens of 800×480 at ten times the size: CPU time, median of 3",
        ["", "count", "ms", "ms at ten times", "growth"],
        table,
    )


if __name__ == "__main__":
    compare_with_chromium()
    show_growth()
