"""The limits of the socket and the worker. After each, the daemon serves on."""

import contextlib
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image
from support.daemon import wait_for
from support.mischief import settle
from support.pictures import art, encode, same

MIB = 1 << 20
ART = art(200, 200)


def send_regardless(daemon, chunks):
    with daemon.connect() as client:
        with contextlib.suppress(BrokenPipeError, ConnectionResetError):
            for chunk in chunks:
                client.send(chunk)
        return client.receive()


@pytest.mark.parametrize(
    "chunks, limit",
    [
        ([b'{"draw":' + b"[" * 100_000], "64"),
        ([b'{"draw":[' + b"0," * 1_000_001 + b"0]}"], "1000000"),
        ([b'{"image":"'] + [b"A" * MIB] * 33, "32 MiB"),
        ([b"{"] + [b" " * MIB] * 33, "32 MiB"),
        ([b'{"cmd":"status","id":"' + b"x" * 5000 + b'"}'], "4096"),
    ],
    ids=["nesting", "values", "endless string", "endless blanks", "id"],
)
def test_an_outsize_request_is_refused_with_the_limit(daemon, chunks, limit):
    error = send_regardless(daemon, chunks)["error"]
    assert error["code"] == "too_large" and limit in error["message"]
    assert daemon.show(ART)["state"] == "shown"


def test_a_request_just_under_the_limit_is_served(start):
    daemon = start(settings={"render.timeout": "2m"})  # for sanitizers on a loaded machine
    picture = b'{"image":"' + encode(ART).encode()
    assert send_regardless(daemon, [picture] + [b" " * MIB] * 31 + [b'"}'])["state"] == "shown"


def test_large_requests_are_bounded_together_while_small_ones_pass(start):
    daemon = start(settings={"render.timeout": "2m"})  # likewise, and for emulators
    with daemon.connect() as first, daemon.connect() as second:
        first.send(b'{"image":"' + b" " * (30 * MIB))
        with contextlib.suppress(BrokenPipeError):
            second.send(b'{"image":"' + b" " * (30 * MIB))
        error = second.receive()["error"]
        assert error["code"] == "busy" and "48 MiB" in error["message"]
        assert daemon.show(ART)["state"] == "shown"
        first.send(encode(ART).encode() + b'"}')
        assert first.receive()["state"] == "unchanged"


def test_of_a_crowd_of_uploads_the_four_that_are_furthest_go_on(start):
    daemon = start(settings={"render.timeout": "2m"})
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(9)]
        for client, size in zip(clients, [2, 9, 3, 8, 1, 7, 4, 10, 5]):
            client.send(b'{"image":"' + b" " * (size * MIB))
        for client in clients[::2]:
            assert client.receive()["error"]["code"] == "busy"
        for client in clients[1::2]:
            client.send(encode(ART).encode() + b'"}')
            assert client.receive()["ok"]


def test_many_large_requests_each_get_a_reply(daemon):
    chunks = [b'{"image":"'] + [b"A" * MIB] * 33
    with ThreadPoolExecutor(32) as pool:
        replies = list(pool.map(lambda _: send_regardless(daemon, chunks), range(32)))
    assert {reply["error"]["code"] for reply in replies} <= {"busy", "too_large"}
    assert daemon.show(ART)["state"] == "shown"


def test_the_connection_after_the_last_is_told_why(daemon):
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(256)]
        for client in clients:
            client.send({"cmd": "sleep"})
            assert client.receive()["ok"]
        error = daemon.request("show", text="ordinary")["error"]
        assert error["code"] == "busy" and "256" in error["message"]
        assert daemon.status()["ok"]
        assert daemon.show(ART, urgent=True)["state"] == "shown"
        with daemon.connect() as silent:
            assert silent.receive()["error"]["code"] == "busy"
        clients[0].close()
        wait_for(lambda: daemon.request("sleep")["ok"])


def test_a_rendering_that_takes_too_long_is_ended(start):
    daemon = start(settings={"render.timeout": "3s"})
    daemon.freeze_worker()
    error = daemon.request("show", image=encode(ART))["error"]
    assert error["code"] == "too_large" and "render.timeout" in error["message"]
    assert daemon.status()["layers"] == []
    assert daemon.show(ART)["state"] == "shown"


def test_a_job_outlives_a_killed_worker(daemon):
    worker = daemon.freeze_worker()
    with daemon.connect() as client:
        client.send({"image": encode(ART)})
        assert daemon.status()["layers"] == []
        os.kill(worker, signal.SIGKILL)
        assert client.receive()["state"] == "shown"
    assert same(daemon.glass(), ART)


def test_the_worker_is_capped_in_memory(start):
    daemon = start(settings={"render.memory": 32})
    daemon.preview(image=encode(ART))
    if not daemon.worker_is_capped():
        pytest.skip("a sanitizer or an emulator leaves no room for a cap")
    huge = encode(Image.new("1", (6000, 6000)))
    error = daemon.request("show", draw=[["set_source_surface", huge, 0, 0]])["error"]
    assert error["code"] == "too_large"
    assert daemon.show(ART)["state"] == "shown"


def test_the_worker_stays_warm_and_then_leaves(start):
    warm = start()
    warm.preview(image=encode(ART))
    first = warm.worker_pid()
    warm.preview(image=encode(ART))
    assert first and warm.worker_pid() == first

    brief = start(settings={"render.idle": "100ms"})
    brief.preview(image=encode(ART))
    wait_for(lambda: brief.worker_pid() is None, "the worker to leave")
    assert brief.show(ART)["state"] == "shown"


def test_a_reload_changes_the_cap_of_a_warm_worker(daemon):
    daemon.preview(image=encode(ART))
    daemon.config.write_text("[render]\nmemory = 77\n")
    os.kill(daemon.pid, signal.SIGHUP)
    wait_for(lambda: "reloaded" in daemon.log())
    daemon.preview(image=encode(ART))
    assert subprocess.run(["pgrep", "-P", str(daemon.pid), "-f", " 77$"]).returncode == 0


def test_a_stop_answers_the_requests_that_have_arrived(daemon):
    daemon.freeze_worker()
    settle(daemon)
    with daemon.connect() as client:
        client.send(b'{"text":"a"}{"text":"b"}{"cmd":"status"}{"cmd":"sleep"}')
        daemon.status()
        assert daemon.stop() == 0
        replies = [client.receive() for _ in range(4)]
    assert [r["ok"] or r["error"]["code"] for r in replies] == ["busy", "busy", True, True]


def test_a_flood_of_jobs_does_not_supersede_that_of_another_layer(start):
    daemon = start(settings={"policy.full_interval": "1h", "policy.full_burst": 1})
    daemon.show(ART)
    daemon.ok("show", text="x", layer="dot", region=[90, 90, 20, 20], invert=True)
    with daemon.connect() as patient, daemon.connect() as flood:
        patient.send({"image": encode(art(200, 200, step=1)), "refresh": "full", "wait": True})
        wait_for(lambda: daemon.status()["pending"])
        for _ in range(1100):
            flood.send({"cmd": "clear", "layer": "dot", "refresh": "full"})
            assert flood.receive()["state"] == "queued"
        daemon.ok("refresh", urgent=True)
        assert patient.receive()["state"] == "shown"


def test_an_outsize_request_has_its_id_repeated(daemon):
    assert send_regardless(daemon, [b'{"id":7,"draw":' + b"[" * 100])["id"] == 7
