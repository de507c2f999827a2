"""What the daemon costs while nothing happens, with its default settings, after some real work."""

from __future__ import annotations

import os
import time
from pathlib import Path

from support.daemon import BUILD, BW, Daemon, wait_for
from support.measure import cpu_seconds, print_table
from support.pictures import art

QUIET_SECONDS = 60


def figure(path: Path, name: str) -> int:
    lines = path.read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name + ":"))


def wake_ups(pid: int) -> int:
    kinds = "voluntary_ctxt_switches", "nonvoluntary_ctxt_switches"
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return sum(figure(task / "status", kind) for task in tasks for kind in kinds)


def main() -> None:
    # The pages of a program that was just built count as dirty until they are on the disk.
    with open(BUILD / "epaperd", "rb") as program:
        os.fsync(program.fileno())
    defaults = {"policy.full_interval": None, "policy.partial_interval": None, "sim.png": None}
    with Daemon(BW, defaults) as daemon:
        proc = Path(f"/proc/{daemon.pid}")
        daemon.show(art(3000, 3000))
        for step in range(10):
            daemon.ok("show", text=f"{step} °C", layer="temperature", region=[0, 0, 100, 40])
        last_job = time.monotonic()
        wait_for(lambda: daemon.worker_pid() is None, "the worker to leave")
        worker_seconds = time.monotonic() - last_job
        time.sleep(1)

        before = wake_ups(daemon.pid), cpu_seconds(daemon.pid), figure(proc / "io", "syscw")
        time.sleep(QUIET_SECONDS)
        after = wake_ups(daemon.pid), cpu_seconds(daemon.pid), figure(proc / "io", "syscw")
        wakes, cpu, writes = (late - early for early, late in zip(before, after))
        dirty = figure(proc / "smaps_rollup", "Private_Dirty")
        anonymous = figure(proc / "smaps_rollup", "Anonymous")

    print_table(
        "Idle, on the simulator, after a large picture and ten texts",
        ["what", "measured", "goal"],
        [
            ["the worker leaves after", f"{worker_seconds:.0f} s", "30 s"],
            [f"wake-ups in {QUIET_SECONDS} s", wakes, 0],
            ["CPU time in them", f"{cpu * 1000:.1f} ms", ""],
            ["writes in them", writes, 0],
            ["private dirty memory", f"{dirty} kB (anonymous: {anonymous} kB)", "1000 kB"],
        ],
    )


if __name__ == "__main__":
    main()
