"""What a job costs, for the benchmarks: client, daemon and worker together."""

from __future__ import annotations

import os
import statistics
import subprocess
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from support.daemon import BUILD, Daemon, wait_for

# For a daemon whose worker should be gone between two jobs; see cold_cost().
COLD = {"render.idle": "300ms"}


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float  # seconds, user and system


def median(costs: Iterable[Cost]) -> Cost:
    walls, cpus = zip(*((cost.wall, cost.cpu) for cost in costs))
    return Cost(statistics.median(walls), statistics.median(cpus))


def cpu_seconds(pid: int) -> float:
    """All that a live process has used, to the nanosecond. /proc has only ticks of 10 ms."""
    return time.clock_gettime(~pid << 3 | 2)  # the number that clock_getcpuclockid(3) gives


def memory_bytes(pid: int, field: str = "VmHWM") -> int:
    """A size from /proc/PID/status: by default the most that was ever resident."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field + ":"))


def command_cost(command: Sequence[object], env: Mapping[str, str] | None = None) -> Cost:
    """Runs a program, which must succeed. Its children count too."""
    words = [str(word) for word in command]
    environment = {**os.environ, **(env or {})}
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    pid = os.posix_spawnp(words[0], words, environment, file_actions=quiet)
    _, status, usage = os.wait4(pid, 0)
    wall = time.perf_counter() - start
    assert status == 0, f"{words} failed"
    return Cost(wall, usage.ru_utime + usage.ru_stime)


def command_peak_bytes(command: Sequence[object]) -> int:
    """The most that a program had resident. GNU time starts it, since a child of this interpreter
    would inherit the interpreter's figure."""
    words = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    done = subprocess.run(words, capture_output=True, check=True)
    return int(done.stderr.split()[-1]) * 1024


def epctl_command(daemon: Daemon, *args: object) -> list[object]:
    return [BUILD / "epctl", "--socket", daemon.socket, *args]


def service_pids(daemon: Daemon) -> list[int]:
    worker = daemon.worker_pid()
    return [daemon.pid, worker] if worker else [daemon.pid]


def job_cost(daemon: Daemon, *args: object) -> Cost:
    """One run of epctl with these arguments, with the CPU time of all three processes until the
    panel is idle again. The worker is warm if a job came shortly before."""
    before = {pid: cpu_seconds(pid) for pid in service_pids(daemon)}
    client = command_cost(epctl_command(daemon, *args))
    time.sleep(0.02)  # what follows the reply, such as deep sleep and saving the state
    pids = service_pids(daemon)
    assert len(pids) == 2, "the worker left before it could be measured"
    service = sum(cpu_seconds(pid) - before.get(pid, 0.0) for pid in pids)
    return Cost(client.wall, client.cpu + service)


def cold_cost(daemon: Daemon, *args: object) -> Cost:
    """As job_cost(), once the worker has left. Start the daemon with the COLD settings."""
    wait_for(lambda: daemon.worker_pid() is None, "the idle worker to leave")
    return job_cost(daemon, *args)


def job_peak_bytes(daemon: Daemon, *args: object) -> int:
    """The peaks of the three processes, added up: shared pages count three times. Use a fresh
    daemon, for a peak is never forgotten."""
    client = command_peak_bytes(epctl_command(daemon, *args))
    return client + sum(memory_bytes(pid) for pid in service_pids(daemon))


def print_table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"### {title}\n")
    for row in (heads, ["---"] * len(heads), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
