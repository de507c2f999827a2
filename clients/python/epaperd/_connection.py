"""Finding the daemon, and one connection to it."""

from __future__ import annotations

import grp
import json
import os
import socket
from collections.abc import Generator, Mapping
from typing import Any

Reply = dict[str, Any]


class Error(OSError):
    """A refusal. `code` is the protocol's, such as "bad_request", "denied" or "panel_fault"."""

    def __init__(self, message: str, code: str = "internal") -> None:
        super().__init__(message)
        self.code = code


class NoDaemon(Error):
    """Nothing listens on the socket, or the daemon went or fell silent."""

    def __init__(self, message: str, code: str = "no_daemon") -> None:
        super().__init__(message, code)


def places(path: str | None, instance: str | None) -> list[str]:
    """The sockets to try, in epctl's order."""
    path = path or (None if instance else os.environ.get("EPAPERD_SOCKET"))
    if path:
        return [path]
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    folders = [runtime]
    if not runtime.startswith("/"):
        folders = [os.path.expanduser("~/.cache"), f"/run/user/{os.geteuid()}"]
    return [f"{folder}/epaperd/{instance or 'epaperd'}.sock" for folder in [*folders, "/run"]]


def denial(path: str) -> Error:
    try:
        status = os.stat(path)
        group = grp.getgrgid(status.st_gid).gr_name if status.st_gid else None
    except (OSError, KeyError):
        group = None
    fix = (
        f'only the group "{group}" may use the panel; '
        f'run "sudo usermod -aG {group} $USER" and log in again'
        if group
        else "set socket.group and socket.mode in the daemon's config"
    )
    return Error(f"permission denied for {path}: {fix}", "denied")


def connect(paths: list[str]) -> socket.socket:
    failure: OSError | None = None
    for path in paths:
        attempt = socket.socket(socket.AF_UNIX)
        try:
            attempt.connect(path)
            return attempt
        except OSError as error:
            attempt.close()
            failure = error
    if isinstance(failure, PermissionError):
        raise denial(paths[-1])
    raise NoDaemon(
        f"no daemon at {' or '.join(paths)}; start epaperd, set $EPAPERD_SOCKET, "
        'or run "epctl doctor"'
    ) from failure


def exchange(
    paths: list[str], request: Mapping[str, object], fd: int | None, timeout: float | None
) -> Generator[Reply, None, None]:
    """Sends a request, and yields its reply and each line after it."""
    data = json.dumps(request, allow_nan=False).encode() + b"\n"
    with connect(paths) as connection, connection.makefile("rb") as lines:
        connection.settimeout(timeout)
        try:
            try:
                sent = 0 if fd is None else socket.send_fds(connection, [data[:1]], [fd])
                connection.sendall(data[sent:], socket.MSG_NOSIGNAL)
            except ConnectionError:
                pass  # The daemon may have refused it early; that reply is still to be read.
            for line in lines:
                if line.endswith(b"\n"):
                    yield json.loads(line)
        except socket.timeout:
            raise NoDaemon(f"no reply from the daemon in {timeout:g} s") from None
        except ConnectionError:
            pass
        except ValueError:
            raise NoDaemon("what answers on the socket is not epaperd") from None
    raise NoDaemon('the daemon closed the connection; if it was not stopped, run "epctl doctor"')


def checked(reply: Reply) -> Reply:
    if not reply.get("ok"):
        details = reply.get("error", {})
        raise Error(details.get("message", "refused"), details.get("code", "internal"))
    return reply
