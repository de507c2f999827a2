"""For the tests of epctl: a stand-in that records requests, a terminal, and a shell."""

from __future__ import annotations

import contextlib
import fcntl
import json
import os
import select
import shutil
import socket
import struct
import subprocess
import tempfile
import termios
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

from support.daemon import BUILD, PATIENCE, Json, run


class Recorder:
    """Listens as the daemon does, and answers each connection's first line with `reply`. With a
    reply of None it stays silent."""

    def __init__(self, path: Path | None = None) -> None:
        self.dir = Path(tempfile.mkdtemp(prefix="epd"))
        self.socket = path or self.dir / "sock"
        self.reply: Json | bytes | None = {"ok": True, "state": "shown"}
        self.requests: list[Json] = []
        self.files: list[tuple[str, bytes]] = []  # each descriptor's name and content
        self.socket.parent.mkdir(parents=True, exist_ok=True)
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(self.socket))
        self.listener.listen()
        self.thread = threading.Thread(target=self.serve)
        self.thread.start()

    def serve(self) -> None:
        while True:
            try:
                connection, _ = self.listener.accept()
            except OSError:
                return
            with connection, contextlib.suppress(ConnectionError):
                self.answer(connection)

    def answer(self, connection: socket.socket) -> None:
        data = b""
        while not data.endswith(b"\n"):
            chunk, fds, _, _ = socket.recv_fds(connection, 65536, 1)
            if not chunk:
                return
            data += chunk
            for fd in fds:
                with open(fd, "rb") as file:
                    self.files.append((os.readlink(f"/proc/self/fd/{fd}"), file.read()))
        self.requests.append(json.loads(data))
        if self.reply is None:
            connection.recv(1)
        elif isinstance(self.reply, bytes):
            connection.sendall(self.reply)
        else:
            connection.sendall(json.dumps(self.reply).encode() + b"\n")

    def epctl(self, *args: object, stdin: bytes = b"") -> subprocess.CompletedProcess[str]:
        return run("epctl", *args, stdin=stdin, env={"EPAPERD_SOCKET": str(self.socket)})

    def sent(self, *args: object, stdin: bytes = b"") -> Json:
        """The request that epctl makes of these words, without the sender's name."""
        done = self.epctl(*args, stdin=stdin)
        assert (done.returncode, done.stderr) == (0, "")
        return {key: value for key, value in self.requests[-1].items() if key != "client"}

    def close(self) -> None:
        self.listener.shutdown(socket.SHUT_RDWR)
        self.thread.join()
        self.listener.close()
        shutil.rmtree(self.dir)


def environment(socket_path: Path, **more: str) -> dict[str, str]:
    """With the built epctl first on PATH, talking to that socket."""
    kept = {key: value for key, value in os.environ.items() if key not in ("NO_COLOR", "COLORTERM")}
    path = f"{BUILD}:{os.environ['PATH']}"
    return {**kept, "PATH": path, "EPAPERD_SOCKET": str(socket_path), "TERM": "xterm", **more}


def shell(
    command: str | Sequence[object], env: Mapping[str, str], cwd: Path, stdin: str = ""
) -> subprocess.CompletedProcess[str]:
    words = ["bash", "-eo", "pipefail", "-c", command] if isinstance(command, str) else command
    return subprocess.run(
        [str(word) for word in words],
        env=env,
        cwd=cwd,
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE,
    )


class Terminal:
    """A program on a pseudo-terminal."""

    def __init__(
        self,
        words: Sequence[object],
        env: Mapping[str, str],
        columns: int = 80,
        cwd: Path | None = None,
    ) -> None:
        self.fd, other = os.openpty()
        fcntl.ioctl(other, termios.TIOCSWINSZ, struct.pack("4H", 50, columns, 0, 0))
        command = ["setsid", "--wait", "--ctty", *map(str, words)]
        self.process = subprocess.Popen(
            command, env=env, cwd=cwd, stdin=other, stdout=other, stderr=other
        )
        os.close(other)
        self.seen = b""

    def __enter__(self) -> Terminal:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.fd)

    def type(self, keys: str) -> None:
        os.write(self.fd, keys.encode())

    def read(self, until: str | None = None) -> str:
        """What is printed up to and with `until`, or up to the program's end."""
        while until is None or until.encode() not in self.seen:
            assert select.select([self.fd], [], [], PATIENCE)[0], f"silence after {self.seen!r}"
            try:
                self.seen += os.read(self.fd, 65536)
            except OSError:
                assert until is None, f"{until!r} never came: {self.seen!r}"
                break
        end = self.seen.index(until.encode()) + len(until.encode()) if until else len(self.seen)
        text, self.seen = self.seen[:end], self.seen[end:]
        return text.decode(errors="replace").replace("\r\n", "\n")


def on_terminal(socket_path: Path, *args: object, columns: int = 80, **env: str) -> str:
    """All that a successful epctl prints on a terminal."""
    with Terminal(["epctl", *args], environment(socket_path, **env), columns) as terminal:
        text = terminal.read()
        assert terminal.process.wait() == 0, text
    return text
