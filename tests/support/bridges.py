"""Starts the bridges and a Mosquitto broker, all on loopback, and talks to them."""

from __future__ import annotations

import http.client
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from support.daemon import BUILD, PATIENCE, Daemon, Json, wait_for

MOSQUITTO, NGINX, ALERTMANAGER, APPRISE = (
    shutil.which(name, path=os.environ.get("PATH", "") + ":/usr/sbin")
    for name in ["mosquitto", "nginx", "prometheus-alertmanager", "apprise"]
)

Self = TypeVar("Self", bound="Program")


class Program:
    """A process with a folder and a log of its own. It must exit cleanly at the end."""

    def __init__(self) -> None:
        self.dir = Path(tempfile.mkdtemp(prefix="epb"))
        self.env: dict[str, str] = {}
        self.process: subprocess.Popen[bytes] | None = None
        self.log_start = 0

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            status = self.stop() if self.process else 0
            self.log_start = 0
            log = self.log()
            assert status == 0 and "Sanitizer" not in log and "runtime error" not in log, log
        finally:
            if self.process:
                self.process.kill()
            shutil.rmtree(self.dir, ignore_errors=True)

    def spawn(self, *words: object) -> None:
        with open(self.dir / "log", "ab") as log:
            self.log_start = log.tell()
            self.process = subprocess.Popen(
                [str(word) for word in words], env={**os.environ, **self.env}, stderr=log
            )

    def stop(self, signal_number: int = signal.SIGTERM) -> int:
        assert self.process
        self.process.send_signal(signal_number)
        status = self.process.wait(PATIENCE)
        self.process = None
        return status

    def log(self) -> str:
        """Since the last start."""
        path = self.dir / "log"
        return path.read_bytes()[self.log_start :].decode(errors="replace") if path.exists() else ""

    def wait_log(self, pattern: str) -> re.Match[str]:
        def found() -> re.Match[str] | None:
            ended = not self.process or self.process.poll() is not None
            match = re.search(pattern, self.log())
            assert match or not ended, self.log()
            return match

        return wait_for(found, f"{pattern!r} in the log")


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self) -> Json:
        reply: Json = json.loads(self.body)
        return reply


class Http(Program):
    def __init__(self, daemon: Daemon, *flags: object, token: str | None = None) -> None:
        super().__init__()
        self.daemon = daemon
        self.flags = list(flags)
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.port = 0
        if token:
            (self.dir / "token").write_text(token + "\n")
            self.flags += ["--token-file", self.dir / "token"]

    def start(self) -> Http:
        words = ["--config", "/dev/null", "--socket", self.daemon.socket, *self.flags]
        self.spawn(BUILD / "epaper-http", "--listen", f"127.0.0.1:{self.port}", *words)
        self.port = int(self.wait_log(r"listening on http://127.0.0.1:(\d+)/")[1])
        self.wait_log("connected to epaperd|waiting for epaperd")
        return self

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def request(
        self, method: str, path: str, body: Any = None, headers: Mapping[str, str] | None = None
    ) -> Response:
        connection = self.connect()
        try:
            connection.request(method, path, body, {**self.headers, **(headers or {})})
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path: str, headers: Mapping[str, str] | None = None) -> Response:
        return self.request("GET", path, None, headers)

    def post(
        self, path: str, body: object = b"", headers: Mapping[str, str] | None = None
    ) -> Response:
        """Labels every body a form, as curl does."""
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.request("POST", path, as_bytes(body), {**form, **(headers or {})})


def as_bytes(body: object) -> bytes:
    if isinstance(body, bytes):
        return body
    return (body if isinstance(body, str) else json.dumps(body)).encode()


class Server(Program):
    """Another project's server. Its port stays bound throughout, so that no other test can take it
    before it starts or while it restarts."""

    def __init__(self) -> None:
        super().__init__()
        self.reservation = socket.socket()
        self.reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.reservation.bind(("127.0.0.1", 0))
        self.port: int = self.reservation.getsockname()[1]

    def __exit__(self, *_: object) -> None:
        self.reservation.close()
        super().__exit__()

    def wait_listening(self) -> None:
        def accepts() -> bool:
            assert self.process and self.process.poll() is None, self.log()
            with socket.socket() as client:
                return client.connect_ex(("127.0.0.1", self.port)) == 0

        wait_for(accepts, "the server's port")


class Broker(Server):
    """Keeps its retained messages over a restart. `lines` go into its config, after the
    listener."""

    def __init__(self, lines: Sequence[str] = ("allow_anonymous true",)) -> None:
        super().__init__()
        self.lines = list(lines)

    def start(self) -> Broker:
        lines = ["persistence true", f"persistence_location {self.dir}/", "set_tcp_nodelay true"]
        lines += ["user root"] if os.geteuid() == 0 else []
        lines += [f"listener {self.port} 127.0.0.1", *self.lines]
        (self.dir / "conf").write_text("\n".join(lines) + "\n")
        self.spawn(MOSQUITTO, "-c", self.dir / "conf")
        self.wait_log("mosquitto version .* running")
        return self


class Mqtt(Program):
    def __init__(self, daemon: Daemon, broker: Broker, name: str, *flags: object) -> None:
        super().__init__()
        self.daemon = daemon
        self.name = name
        self.flags: list[object] = ["--config", "/dev/null", "--socket", daemon.socket]
        self.flags += ["--host", "127.0.0.1", "--port", broker.port, "--name", name]
        self.flags += ["--state-dir", self.dir / "state", *flags]

    def start(self) -> Mqtt:
        self.spawn(BUILD / "epaper-mqtt", *self.flags)
        return self


class Listener:
    """An MQTT client that keeps all it hears. It does not reconnect: make another."""

    def __init__(
        self,
        broker: Broker,
        topics: Sequence[str] = ("#",),
        setup: Callable[[Any], object] | None = None,
    ) -> None:
        import paho.mqtt.client

        self.messages: list[tuple[str, bytes]] = []
        self.taken: dict[str, int] = {}
        subscribed: list[bool] = []
        self.client = paho.mqtt.client.Client()
        self.client.reconnect_delay_set(3600, 3600)
        self.client.on_connect = lambda client, *_: client.subscribe([(t, 1) for t in topics])
        self.client.on_subscribe = lambda *_: subscribed.append(True)
        self.client.on_message = lambda _c, _u, m: self.messages.append((m.topic, m.payload))
        if setup:
            setup(self.client)
        self.client.connect("127.0.0.1", broker.port)
        connection = self.client.socket()
        assert isinstance(connection, socket.socket)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.loop_start()
        wait_for(lambda: subscribed, "the subscription")

    def __enter__(self) -> Listener:
        return self

    def __exit__(self, *_: object) -> None:
        self.client.disconnect()
        self.client.loop_stop()

    def publish(self, topic: str, body: object, retain: bool = False) -> None:
        self.client.publish(topic, as_bytes(body), 1, retain).wait_for_publish(PATIENCE)

    def all(self, topic: str) -> list[bytes]:
        return [payload for name, payload in list(self.messages) if name == topic]

    def next(self, topic: str) -> bytes:
        """The first message on the topic that has not been taken yet."""
        index = self.taken.get(topic, 0)
        self.taken[topic] = index + 1
        return wait_for(lambda: self.all(topic)[index:], f"a message on {topic}")[0]

    def until(self, topic: str, payload: bytes) -> None:
        while self.next(topic) != payload:
            pass
