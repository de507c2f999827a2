"""Starts the built daemon and talks to it, for the end-to-end tests and the benchmarks."""

from __future__ import annotations

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from PIL import Image

from support.pictures import decode, encode, load

SOURCE = Path(os.environ.get("EPAPERD_SOURCE", Path(__file__).parents[2])).resolve()
BUILD = Path(os.environ.get("EPAPERD_BUILD", SOURCE / "build")).resolve()
SHARED = SOURCE.parent / "shared"

# Only a guard against hanging: no test depends on how long something takes.
PATIENCE = 120.0

# model: (width, height, has red)
PANELS = {
    "seengreat-1in54-bwr": (200, 200, True),
    "midas-1in54-bwr": (152, 152, True),
    "dee-152152a": (152, 152, False),
    "waveshare-2in13-v1": (122, 250, False),
    "waveshare-1in54-v2": (200, 200, False),
}
BW = "waveshare-1in54-v2"
BWR = "seengreat-1in54-bwr"

DEFAULTS = {
    "bus.backend": "sim",
    "sim.speed": "0",
    "policy.full_interval": "0",
    "policy.partial_interval": "0",
}

Json = dict[str, Any]
T = TypeVar("T")


def wait_for(condition: Callable[[], T | None], what: str = "the condition") -> T:
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return result


def run(
    program: str, *args: object, stdin: bytes = b"", env: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    """Runs a built program to its end."""
    done = subprocess.run(
        [str(BUILD / program), *map(str, args)],
        input=stdin,
        env={**os.environ, **(env or {})},
        capture_output=True,
        timeout=PATIENCE,
    )
    out, err = (data.decode(errors="replace") for data in (done.stdout, done.stderr))
    return subprocess.CompletedProcess(done.args, done.returncode, out, err)


class Connection:
    def __init__(self, path: Path) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            self.socket.connect(str(path))
        except OSError:
            self.socket.close()
            raise
        self.socket.settimeout(PATIENCE)
        self.lines = self.socket.makefile("rb")

    def __enter__(self) -> Connection:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def send(self, request: Json | bytes, fds: Sequence[int] = ()) -> None:
        data = request if isinstance(request, bytes) else json.dumps(request).encode() + b"\n"
        sent = socket.send_fds(self.socket, [data], fds) if fds else 0
        if sent < len(data):
            self.socket.sendall(data[sent:])

    def receive(self) -> Json:
        line = self.lines.readline()
        if not line:
            raise EOFError("the daemon closed the connection")
        reply: Json = json.loads(line)
        return reply

    def close(self) -> None:
        self.lines.close()
        self.socket.close()


class Daemon:
    """One daemon in a folder of its own: on the instant simulator with no rate limits, unless
    `settings` says otherwise. A setting of None drops one of those defaults."""

    def __init__(
        self,
        panel: str = BW,
        settings: Mapping[str, object] | None = None,
        env: Mapping[str, str] | None = None,
    ) -> None:
        self.dir = Path(tempfile.mkdtemp(prefix="epd"))  # short: a socket path has 107 bytes
        self.socket = self.dir / "sock"
        self.state_dir = self.dir / "state"
        self.config = self.dir / "epaperd.conf"
        self.config.touch()
        self.panel = panel
        self.settings: dict[str, object] = {
            **DEFAULTS,
            "sim.png": self.dir / "glass.png",
            **(settings or {}),
        }
        self.env = dict(env or {})
        self.process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Daemon:
        return self if self.process else self.start()

    def __exit__(self, *_: object) -> None:
        self.close()

    def command(self) -> list[str]:
        words = [BUILD / "epaperd", "-v", "-c", self.config, "--panel", self.panel]
        words += ["--socket", self.socket, "--state-dir", self.state_dir]
        for key, value in self.settings.items():
            if value is not None:
                words += ["-o", f"{key}={value}"]
        return [str(word) for word in words]

    def start(self) -> Daemon:
        with open(self.dir / "log", "ab") as log:
            process = subprocess.Popen(self.command(), env={**os.environ, **self.env}, stderr=log)
        self.process = process

        def answers() -> bool:
            assert process.poll() is None, f"epaperd did not start:\n{self.log()}"
            try:
                return bool(self.status()["ok"])
            except (OSError, EOFError):
                return False

        wait_for(answers, "the daemon's socket")
        return self

    def stop(self, signal_number: int = signal.SIGTERM) -> int:
        """Returns the exit status."""
        assert self.process
        self.process.send_signal(signal_number)
        status = self.process.wait(PATIENCE)
        self.process = None
        return status

    def restart(self) -> None:
        assert self.stop() == 0, self.log()
        self.start()

    def close(self) -> None:
        """Stops it if it runs, checks that all went well, and removes the folder."""
        try:
            status = self.stop() if self.process else 0
            log = self.log()
            assert status == 0, log
            assert "Sanitizer" not in log and "runtime error" not in log, log
        finally:
            if self.process:
                self.process.kill()
            shutil.rmtree(self.dir, ignore_errors=True)

    @property
    def pid(self) -> int:
        assert self.process
        return self.process.pid

    def worker_pid(self) -> int | None:
        # By name, for the leak checker of a sanitized daemon is a child too.
        words = ["pgrep", "-P", str(self.pid), "-x", "epaperd-render"]
        found = subprocess.run(words, capture_output=True).stdout.split()
        return int(found[0]) if found else None

    def freeze_worker(self) -> int:
        """Stops a warm worker, so that the next task stays with it until it gets SIGCONT."""
        self.ok("preview", text="")
        worker = self.worker_pid()
        assert worker
        os.kill(worker, signal.SIGSTOP)
        return worker

    def worker_is_capped(self) -> bool:
        """False only under a sanitizer or qemu-user, which leave no room for a cap on memory."""
        worker = Path(f"/proc/{self.worker_pid()}")
        limits = (worker / "limits").read_text().splitlines()
        if "unlimited" not in next(line for line in limits if "data size" in line):
            return True
        maps = (worker / "maps").read_text()
        assert "asan" in maps or "qemu" in maps
        return False

    def log(self) -> str:
        path = self.dir / "log"
        return path.read_text(errors="replace") if path.exists() else ""

    def connect(self) -> Connection:
        return Connection(self.socket)

    def request(self, cmd: str, **members: object) -> Json:
        with self.connect() as connection:
            connection.send({"cmd": cmd, **members})
            return connection.receive()

    def ok(self, cmd: str, **members: object) -> Json:
        reply = self.request(cmd, **members)
        assert reply["ok"], reply
        return reply

    def show(self, picture: Image.Image, **options: object) -> Json:
        return self.ok("show", image=encode(picture), **options)

    def preview(self, **members: object) -> Image.Image:
        return decode(self.ok("preview", **members)["png"])

    def status(self) -> Json:
        return self.request("status")

    def snapshot(self) -> Image.Image:
        """What the daemon believes is on the glass, as the user sees it."""
        return decode(self.ok("snapshot")["png"])

    def glass(self) -> Image.Image:
        """What the simulated controller made of the wire traffic, in the panel's orientation."""
        return load(self.dir / "glass.png")

    def epctl(self, *args: object, stdin: bytes = b"") -> subprocess.CompletedProcess[str]:
        return run("epctl", *args, stdin=stdin, env={"EPAPERD_SOCKET": str(self.socket)})
