"""How fast, and in how much memory, each limit is refused; and that cost below them is linear."""

from __future__ import annotations

import base64
import contextlib
import io
import json
import os
import select
import struct
import time
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from PIL import Image
from support.daemon import Daemon, Json, wait_for
from support.measure import cpu_seconds, memory_bytes, print_table, service_pids

MIB = 1 << 20
ENDLESS = [b'{"image":"'] + [b"A" * 65536] * 528


def request(**members: object) -> list[bytes]:
    return [json.dumps({"cmd": "preview", **members}).encode()]


def claims_60000() -> str:
    out = io.BytesIO()
    Image.new("L", (8, 8)).save(out, "PNG")
    png = bytearray(out.getvalue())
    png[16:24] = struct.pack(">II", 60000, 60000)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    return base64.b64encode(png).decode()


def line(length: float, *before: object) -> list[bytes]:
    return request(draw=[*before, ["move_to", 0, 0], ["line_to", length, length], ["stroke"]])


CASES = {
    "a PNG that claims 60000x60000": request(image=claims_60000()),
    "endless nesting": [b'{"draw":' + b"[" * MIB],
    "a request with no end": ENDLESS,
    "1,000,001 values": [b'{"draw":[' + b"0," * 1_000_000 + b"0]}"],
    "100,001 commands": request(draw=[["new_path"]] * 100_001),
    "dashes of 1e-6 pixels": line(200, ["set_dash", [1e-6], 0]),
    "two million dashes": line(7e5, ["set_dash", [0.25], 0]),
    "a coordinate of 1e9": line(1e9),
    "an arc of 1e11 radians": request(draw=[["arc", 9, 9, 9, 0, 1e11], ["stroke"]]),
    "NaN": request(draw=[["arc", 9, 9, 9, 0, "NaN"]]),
}


def exchange(daemon: Daemon, chunks: Iterable[bytes]) -> Json:
    """Stops sending once it is refused."""
    with daemon.connect() as client:
        replies = select.poll()
        replies.register(client.socket, select.POLLIN)
        with contextlib.suppress(BrokenPipeError, ConnectionResetError):
            for chunk in chunks:
                if replies.poll(0):
                    break
                client.send(chunk)
        return client.receive()


def refusal(name: str, provoke: Callable[[Daemon], list[Json]]) -> list[str]:
    with Daemon() as daemon:
        start = time.perf_counter()
        codes = {"(drawn)" if r["ok"] else r["error"]["code"] for r in provoke(daemon)}
        took = time.perf_counter() - start
        peak = sum(map(memory_bytes, service_pids(daemon)))
        daemon.ok("refresh")
    return [name, ", ".join(sorted(codes)), f"{took * 1000:.0f} ms", f"{peak / 1e6:.0f} MB"]


def alone(chunks: list[bytes], daemon: Daemon) -> list[Json]:
    return [exchange(daemon, chunks)]


def crowd(daemon: Daemon) -> list[Json]:
    with ThreadPoolExecutor(256) as pool:
        return list(pool.map(exchange, [daemon] * 256, [ENDLESS] * 256))


def one_too_many_layers(daemon: Daemon) -> list[Json]:
    replies = [daemon.request("show", draw=[], layer=n, region=[n, 0, 1, 1]) for n in range(33)]
    return replies[32:]


def one_too_many_connections(daemon: Daemon) -> list[Json]:
    with contextlib.ExitStack() as stack:
        for _ in range(256):
            stack.enter_context(daemon.connect())
        reply = daemon.request("sleep")
    wait_for(lambda: bool(daemon.request("sleep")["ok"]))
    return [reply]


def squares(count: int) -> list[bytes]:
    return request(
        draw=[
            c for n in range(count // 2) for c in (["rectangle", n % 190, n % 97, 9, 9], ["fill"])
        ]
    )


def noise(kilobytes: int) -> list[bytes]:
    side = int((kilobytes * 1000) ** 0.5)
    out = io.BytesIO()
    Image.effect_noise((side, side), 90).save(out, "PNG", compress_level=0)
    return request(image=base64.b64encode(out.getvalue()).decode())


def growth(name: str, make: Callable[[int], list[bytes]], size: int) -> list[str]:
    costs = []
    with Daemon() as daemon:
        for chunks in (make(size), make(10 * size)):
            assert exchange(daemon, chunks)["ok"]
            pids = service_pids(daemon)
            before = sum(map(cpu_seconds, pids))
            for _ in range(5):
                exchange(daemon, chunks)
            costs.append((sum(map(cpu_seconds, pids)) - before) / 5)
    return [
        f"{size:,} {name}",
        *(f"{cost * 1000:.1f} ms" for cost in costs),
        f"{costs[1] / costs[0]:.1f}",
    ]


def flood(count: int, photo: bytes) -> list[str]:
    """Photos for one layer, each from a client of its own, and then an urgent text."""
    with Daemon() as daemon, contextlib.ExitStack() as stack:
        fd = os.memfd_create("photo")
        stack.callback(os.close, fd)
        os.write(fd, photo)
        clients = [stack.enter_context(daemon.connect()) for _ in range(count)]
        start = time.perf_counter()
        for client in clients:
            client.send({"image": {"fd": True}}, [fd])
        sent = time.perf_counter()
        urgent = daemon.request("show", text="Doorbell", layer="bell", urgent=True)
        urgent_took = time.perf_counter() - sent
        refused = sum(not client.receive()["ok"] for client in clients)
        took = time.perf_counter() - start
    outcome = f"{urgent_took * 1000:.0f} ms" if urgent["ok"] else urgent["error"]["code"]
    return [str(count), outcome, f"{took:.2f} s", str(refused)]


def main() -> None:
    rows = [refusal(name, partial(alone, chunks)) for name, chunks in CASES.items()]
    rows.append(refusal("256 clients of 32 MiB each, all answered", crowd))
    rows.append(refusal("33 layers", one_too_many_layers))
    rows.append(refusal("257 connections", one_too_many_connections))
    print_table("Limits", ["input", "refused as", "within", "peak memory"], rows)
    photo = io.BytesIO()
    Image.effect_noise((4000, 3000), 20).convert("RGB").save(photo, "PNG", compress_level=1)
    print_table(
        "A flood of 12-megapixel PNGs",
        ["posts", "an urgent text is shown after", "all are answered after", "refused"],
        [flood(count, photo.getvalue()) for count in (20, 250)],
    )
    print_table(
        "Cost at ten times the size",
        ["request", "CPU", "ten times as much", "ratio"],
        [
            growth("drawing commands", squares, 1_000),
            growth("drawing commands", squares, 10_000),
            growth("kB of PNG as base64", noise, 2_000),
        ],
    )


if __name__ == "__main__":
    main()
