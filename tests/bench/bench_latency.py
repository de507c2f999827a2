"""From starting `epctl show` on a sleeping panel to its exit after the refresh, against the floor.

The floor is what no driver can beat: the BUSY time, two planes at 4 MHz, and 22 ms of reset. The
simulator runs in real time, and takes as long over each byte as the bus would. The profile is that
of waveshare-1in54-v2, with its refresh times set to 2 s and 0.3 s."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from support import measure, samples
from support.daemon import BW, SOURCE, Daemon, wait_for

BUS_HZ = 4_000_000
RESET = 0.022
PLANES = 2 * 200 * 200 / BUS_HZ
# refresh: BUSY time, goal, runs
KINDS = {"full": (2.0, 1.01, 5), "partial": (0.3, 1.03, 9)}


def write_profile(folder: Path) -> Path:
    (source,) = (SOURCE / "conf/panels").glob(BW + ".*")
    text = source.read_text()
    for kind, (busy, _, _) in KINDS.items():
        text, count = re.subn(rf"(\[{kind}\][^[]*?^time = )\S+", rf"\g<1>{busy}s", text, flags=re.M)
        assert count == 1
    (folder / source.name).write_text(text)
    return folder / source.name


def rows(folder: Path, cold: bool) -> Iterator[list[object]]:
    paths = [folder / "0.png", folder / "1.png"]
    for minute, path in enumerate(paths):
        samples.mixed(f"Garden 14:0{minute}").save(path)
    settings: dict[str, object] = {"sim.speed": 1, "sim.png": None, "bus.speed": BUS_HZ}
    settings.update(measure.COLD if cold else {})

    with Daemon(str(write_profile(folder)), settings) as daemon:
        measure.command_cost(measure.epctl_command(daemon, "show", paths[0]))
        for kind, (busy, goal, runs) in KINDS.items():
            costs = []
            for _ in range(runs):
                paths.reverse()
                wait_for(lambda: bool(daemon.status()["power"] == "asleep"), "deep sleep")
                wait_for(lambda: (daemon.worker_pid() is None) == cold, "the worker")
                command = measure.epctl_command(daemon, "show", f"--{kind}", "--wait", paths[0])
                costs.append(measure.command_cost(command))
                assert daemon.status()["last_refresh"]["refresh"] == kind
            floor, took = busy + PLANES + RESET, measure.median(costs).wall
            times = [f"{floor * 1000:.0f} ms", f"{took * 1000:.1f} ms", f"{took / floor:.3f}×"]
            yield [kind, "cold" if cold else "warm", *times, "" if cold else f"{goal}×"]
        assert daemon.status()["sim"]["breaches"] == 0


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        measure.print_table(
            "From epctl's start to the end of the refresh (medians)",
            ["refresh", "worker", "floor", "epaperd", "ratio", "goal"],
            [row for cold in (False, True) for row in rows(Path(name), cold)],
        )


if __name__ == "__main__":
    main()
