"""The socket: framing, order, commands, and clients that misbehave."""

import json
import os
import socket
import subprocess

import pytest
from support.daemon import BWR, wait_for
from support.pictures import WHITE, art, encode, png_bytes, same

ART = art(200, 200)


def test_a_picture_is_shown_and_the_reply_is_whole(daemon):
    reply = daemon.show(ART, id="a")
    assert reply.pop("reason")
    assert reply == {
        "ok": True,
        "id": "a",
        "job": 1,
        "state": "shown",
        "refresh": "full",
        "waveform": "full",
        "changed_pixels": sum(pixel != WHITE for pixel in ART.getdata()),
        "simulated": True,
        "warnings": [],
    }
    assert same(daemon.glass(), ART) and same(daemon.snapshot(), ART)


def test_status_has_the_promised_keys(start):
    status = start(BWR).status()
    assert status["protocol"] == 1 and status["version"]
    assert status["panel"]["colors"] == ["black", "white", "red"]
    assert status["panel"].keys() >= {"model", "width", "height", "partial", "simulated"}
    assert status["counters"] == dict.fromkeys("full partial skipped superseded faults".split(), 0)
    assert status.keys() >= {"power", "temperature", "layers", "next_refresh_in", "wear", "energy"}


def test_socat_gets_its_reply_after_closing_its_side(daemon):
    request = json.dumps({"cmd": "show", "image": encode(ART)}, indent=2)
    command = ["socat", "-t", "100", "-", f"UNIX-CONNECT:{daemon.socket}"]
    done = subprocess.run(command, input=request, text=True, capture_output=True, check=True)
    assert json.loads(done.stdout)["state"] == "shown"


def test_replies_come_in_order_and_see_the_jobs_before_them(start):
    daemon = start(settings={"sim.speed": 20})
    show = {"cmd": "show", "image": encode(ART)}
    requests = [show, {"cmd": "nope"}, {"cmd": "status"}, {"cmd": "snapshot", "format": "rows"}]
    with daemon.connect() as client:
        client.send("".join(json.dumps({**r, "id": i}) for i, r in enumerate(requests)).encode())
        replies = [client.receive() for _ in requests]
    assert [reply["id"] for reply in replies] == [0, 1, 2, 3]
    assert replies[1]["error"]["code"] == "bad_request"
    assert replies[2]["counters"]["full"] == 1
    assert replies[3]["rows"][0] == "#" * 200


def test_a_flood_on_one_connection_ends_with_its_last_picture(start):
    daemon = start(settings={"sim.speed": 4})
    pictures = [art(200, 200, step=step) for step in range(100)]
    with daemon.connect() as client:
        for picture in pictures:
            client.send({"image": encode(picture)})
        states = [client.receive()["state"] for _ in pictures]
    assert set(states) == {"shown", "superseded"} and states[-1] == "shown"
    assert same(daemon.glass(), pictures[-1])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_a_request_may_be_saved_in_any_encoding(daemon, encoding):
    with daemon.connect() as client:
        client.send('{\r\n "CMD": "Preview ", "text": "21 °C", "id": "é"\r\n}\r\n'.encode(encoding))
        reply = client.receive()
    assert reply["id"] == "é"
    assert reply["png"] == daemon.ok("preview", text="21 °C")["png"]


@pytest.mark.parametrize(
    "text, encoding, warned",
    [("Кухня", "cp1251", True), ("厨房温度", "gbk", True), ("Größe, pää", "latin-1", False)],
)
def test_a_code_page_that_is_misread_gets_a_warning(daemon, text, encoding, warned):
    with daemon.connect() as client:
        client.send(f'{{"text":"{text}"}}'.encode(encoding))
        assert ("save it as UTF-8" in str(client.receive()["warnings"])) == warned
    assert (
        "save it as UTF-8" in daemon.epctl("text", "-", stdin=text.encode(encoding)).stderr
    ) == warned
    assert "UTF-8" not in daemon.epctl("text", "-", stdin=text.encode()).stderr


def test_a_mistake_leaves_the_connection_usable(daemon):
    with daemon.connect() as client:
        client.send(b'hello\n{"draw":[1 2]}\n{"cmd":"status"}\n')
        assert "not a request" in client.receive()["error"]["message"]
        assert "draw: not valid JSON" in client.receive()["error"]["message"]
        assert client.receive()["ok"]


def test_a_file_that_is_no_json_gets_a_few_errors_and_the_end(daemon):
    with daemon.connect() as client:
        client.send(b"line\n" * 1000)
        assert len(client.lines.readlines()) == 8


def test_preview_touches_nothing(daemon):
    assert same(daemon.preview(image=encode(ART)), ART)
    status = daemon.status()
    assert status["layers"] == [] and status["counters"]["full"] == 0


def test_preview_shows_the_other_layers_too(daemon):
    daemon.show(ART)
    request = {"image": encode(art(50, 40)), "layer": "badge", "region": [100, 90, 50, 40]}
    preview = daemon.preview(**request)
    daemon.ok("show", **request)
    assert same(preview, daemon.glass()) and not same(preview, ART)


def test_a_hidden_layer_and_a_region_off_the_panel_are_explained(daemon):
    daemon.show(ART, layer="cover", z=1)
    assert "hidden under" in daemon.show(art(200, 200, step=3))["warnings"][0]
    reply = daemon.request("show", image=encode(ART), region=[150, 0, 100, 10])
    assert "200x200" in reply["error"]["message"]


def test_clear_refresh_and_sleep(start):
    daemon = start(settings={"policy.sleep_after": "1h"})
    daemon.show(ART)
    reply = daemon.ok("refresh")
    assert (reply["state"], reply["refresh"], reply["changed_pixels"]) == ("shown", "full", 0)
    assert daemon.ok("clear")["state"] == "shown"
    assert daemon.glass().getcolors() == [(200 * 200, WHITE)]
    assert daemon.status()["power"] == "awake"
    daemon.ok("sleep")
    status = daemon.status()
    assert status["power"] == "asleep" and status["sim"]["asleep"]


def memfd(data):
    fd = os.memfd_create("picture")
    os.write(fd, data)
    return fd


def test_each_passed_file_goes_with_its_own_request(daemon):
    pictures = [art(200, 200, step=step) for step in range(5)]
    with daemon.connect() as client:
        for picture in pictures:
            fd = memfd(png_bytes(picture))
            client.send({"cmd": "status"})
            client.send({"cmd": "preview", "image": {"fd": True}}, [fd])
            os.close(fd)
        replies = [client.receive() for _ in range(10)][1::2]
    assert [r["png"] for r in replies] == [
        daemon.ok("preview", image=encode(picture))["png"] for picture in pictures
    ]


def test_a_pipe_or_no_descriptor_is_refused_and_none_leaks(daemon):
    assert daemon.request("show", image={"fd": True})["error"]["code"] == "bad_request"
    descriptors = f"/proc/{daemon.pid}/fd"
    reader, writer = os.pipe()
    with daemon.connect() as client:
        client.send({"cmd": "status"}, [reader, writer, reader])
        assert client.receive()["ok"]
        client.send({"image": {"fd": True}}, [reader])
        assert "regular file" in client.receive()["error"]["message"]
        pipe = os.readlink(f"/proc/self/fd/{reader}")
        held = subprocess.run(["ls", "-l", descriptors], text=True, capture_output=True).stdout
        assert "socket:" in held and pipe not in held
    os.close(reader)
    os.close(writer)


def test_it_answers_during_a_refresh(start):
    daemon = start(BWR, {"sim.speed": 4})
    assert daemon.show(ART, wait=False)["state"] == "queued"
    status = daemon.status()
    assert status["power"] == "refreshing" and status["refreshing"]["job"] == 1
    assert not same(daemon.snapshot(), ART)


def test_the_jobs_of_a_vanished_client_are_carried_out(daemon):
    last = art(200, 200, step=9)
    with daemon.connect() as client:
        client.send({"image": encode(ART), "wait": True})
        client.send({"cmd": "status"})
        client.send({"image": encode(last)})
    wait_for(lambda: same(daemon.snapshot(), last))


def test_silent_slow_and_deaf_clients_hold_nobody_up(daemon):
    with daemon.connect(), daemon.connect() as slow, daemon.connect() as deaf:
        slow.send(b'{"cmd":"sta')
        deaf.socket.setblocking(False)
        with pytest.raises(BlockingIOError):
            for _ in range(100_000):
                deaf.socket.send(b'{"cmd":"status"}' * 64)
        assert daemon.show(ART)["state"] == "shown"
        slow.send(b'tus"}')
        assert slow.receive()["counters"]["full"] == 1


def test_a_request_that_is_cut_off_is_told_so(daemon):
    with daemon.connect() as client:
        client.send(b'{"id":"x","text":"abc')
        client.socket.shutdown(socket.SHUT_WR)
        reply = client.receive()
    assert "closing quote" in reply["error"]["message"] and reply["id"] == "x"


def test_a_job_is_logged_with_its_sender_and_text_stays_one_line(daemon):
    daemon.show(ART, client="evil\nepaperd: error: forged")
    line = next(line for line in daemon.log().splitlines() if "job 1:" in line)
    assert f"forged (uid {os.getuid()}, pid {os.getpid()})" in line


def test_a_descriptor_waits_for_its_own_request(daemon):
    fd = memfd(png_bytes(ART))
    with daemon.connect() as client:
        client.send(b'{"cmd":"preview","qr":"fd"}\n{', [fd])
        os.close(fd)
        client.receive()
        client.send(b'"image":{"Fd" : true}}')
        assert client.receive().get("state") == "shown"


def test_a_standing_warning_is_logged_once(daemon):
    for _ in range(150):
        daemon.ok("refresh")
    assert "rated life" in daemon.status()["warnings"][0]
    assert daemon.log().count("rated life") == 1
