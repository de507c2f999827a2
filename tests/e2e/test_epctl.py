"""epctl with the real daemon, in pipes and on a terminal."""

import io
import json
import re
import subprocess

import numpy as np
import pytest
from PIL import Image
from support.daemon import BW, BWR, PANELS, wait_for
from support.epctl import Terminal, environment, on_terminal, shell
from support.pictures import BLACK, RED, WHITE, art, png_bytes, same
from support.standin import StandIn


@pytest.mark.parametrize("panel", PANELS)
def test_a_picture_goes_there_and_back(start, tmp_path, panel):
    daemon, first, second = start(panel), art(*PANELS[panel]), art(*PANELS[panel], step=1)
    first.save(tmp_path / "in.png")
    done = daemon.epctl("show", tmp_path / "in.png")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert same(daemon.glass(), first)
    assert daemon.epctl("show", "-", stdin=png_bytes(second)).returncode == 0
    assert daemon.epctl("snapshot", "-o", tmp_path / "out.png").returncode == 0
    assert same(Image.open(tmp_path / "out.png"), second)


def test_preview_leaves_the_panel_alone(daemon, tmp_path):
    picture = art(200, 200)
    out = tmp_path / "out.png"
    daemon.epctl("show", "-", "--rotate", 90, "--preview", out, stdin=png_bytes(picture))
    assert same(Image.open(out), picture.rotate(-90))
    piped = subprocess.check_output(
        ["epctl", "show", out, "--preview", "-"], env=environment(daemon.socket)
    )
    assert same(Image.open(io.BytesIO(piped)), picture.rotate(-90))
    assert "▀" in on_terminal(daemon.socket, "show", out, "--preview", "-")
    assert daemon.status()["layers"] == []


def test_a_refusal_keeps_the_output_file_and_names_the_input(daemon, tmp_path):
    for name in ("in.png", "out.png"):
        (tmp_path / name).write_text("precious")
    done = daemon.epctl("show", tmp_path / "in.png", "--preview", tmp_path / "out.png")
    assert done.returncode == 1 and "in.png: " in done.stderr
    assert (tmp_path / "out.png").read_text() == "precious"


@pytest.mark.parametrize("command", ["snapshot -o /dev/full", "status >/dev/full"])
def test_a_full_disk_is_an_error(daemon, tmp_path, command):
    done = shell(f"epctl {command}", environment(daemon.socket), tmp_path)
    assert done.returncode == 1 and "cannot write" in done.stderr


def colours_on_screen(text):
    """Plays the escape sequences, and gives the palette index of each half cell."""
    rows = []
    for line in text.splitlines():
        if not line.endswith("\x1b[0m"):
            continue
        pen, top, bottom = {}, [], []
        for ground, index, cell in re.findall(r"\x1b\[([34])8;5;(\d+)m|([▀ ])", line):
            if cell:
                top.append(pen["3" if cell == "▀" else "4"])
                bottom.append(pen.get("4"))
            else:
                pen[ground] = int(index)
        rows += [top] if bottom[0] is None else [top, bottom]
    return np.array(rows)


def test_snapshot_on_a_terminal(start):
    daemon, picture = start(BWR), art(200, 200, red=True)
    daemon.show(picture)
    palette = {WHITE: 231, BLACK: 16, RED: 124}
    wide = colours_on_screen(on_terminal(daemon.socket, "snapshot", columns=200))
    assert wide.flatten().tolist() == [palette[pixel] for pixel in picture.getdata()]

    text = on_terminal(daemon.socket, "snapshot", columns=79)
    narrow = colours_on_screen(text)
    assert narrow.shape == (79, 79) and "200 columns" in text
    assert (narrow[2, 2], narrow[40, 10], narrow[75, 73]) == (16, 231, 124)

    plain = on_terminal(daemon.socket, "snapshot", columns=79, NO_COLOR="1")
    assert "\x1b" not in plain and "▒" in plain
    assert max(map(len, plain.splitlines())) == 79


def test_snapshot_of_a_large_colour_panel(start):
    daemon = start("epd7in3e")
    names = ["white", "black", "red", "yellow", "blue", "green"]
    stripes = [
        [["set_source", "#0f0" if name == "green" else name], ["rectangle", 0, 80 * i, 800, 80]]
        for i, name in enumerate(names)
    ]
    daemon.ok("show", draw=[command for stripe in stripes for command in [*stripe, ["fill"]]])

    text = on_terminal(daemon.socket, "snapshot", columns=100, COLORTERM="truecolor")
    grounds = re.findall(r"\x1b\[48;2;(\d+);(\d+);(\d+)m", text)
    seen = list(dict.fromkeys(tuple(map(int, ground)) for ground in grounds))
    assert seen[:2] == [(255, 255, 255), (0, 0, 0)] and len(seen) == 6
    assert [np.argmax(seen[i]) for i in (2, 4, 5)] == [0, 2, 1] and np.argmin(seen[3]) == 2

    # The terminal has 50 lines, and all of the picture stays in sight.
    assert 40 < len(on_terminal(daemon.socket, "snapshot", columns=400).splitlines()) < 50
    assert (
        "Inks          white, black, red, yellow, blue and green" in daemon.epctl("status").stdout
    )


def test_the_waveform_and_the_pages_are_told(start):
    daemon = start("epd7in5_V2")
    daemon.ok("show", text="a", page="home")
    with Terminal(["epctl", "watch"], environment(daemon.socket)) as watch:
        watch.read("Watching")
        assert "fast refresh" in on_terminal(daemon.socket, "text", "b", "--fast", "--z", 1)
        watch.read("fast refresh")
    status = daemon.epctl("status").stdout
    assert re.search(r"Waveforms +full, .*fast", status) and "ago: fast refresh" in status
    assert re.search(r"Pages +home\n +on home", status)


def test_snapshot_in_a_pipe(daemon):
    picture = art(200, 200)
    daemon.show(picture)
    black = np.array(picture.convert("L")) == 0
    lines = [line[1:-1] for line in daemon.epctl("snapshot").stdout.splitlines()[1:-1]]
    halves = [[cell in inked for cell in line] for line in lines for inked in ("▀█", "▄█")]
    assert halves == black.tolist()
    rows = daemon.epctl("snapshot", "--format", "rows").stdout.split()
    assert [[cell == "#" for cell in row] for row in rows] == black.tolist()


def test_progress_while_a_job_is_held(start, tmp_path):
    daemon = start(BWR, {"policy.full_interval": "1h", "policy.full_burst": 1})
    daemon.show(art(200, 200))
    with Terminal(["epctl", "text", "a", "--wait"], environment(daemon.socket)) as terminal:
        terminal.read("\rWaiting ")
        daemon.show(art(200, 200, step=1), urgent=True)
        assert re.search(r"\r +\rSuperseded: .*\n$", terminal.read())
    assert on_terminal(daemon.socket, "text", "b").count("Queued: due in ") == 1


def test_progress_during_a_refresh(start):
    daemon = start(BWR, {"sim.speed": 1})
    with Terminal(["epctl", "refresh"], environment(daemon.socket)) as terminal:
        assert re.search(r"Refreshing \(full\) \[[# ]{20}\] \d+ s", terminal.read(" of about "))
    daemon.stop(9)


def test_status_for_people(start):
    daemon = start(BW, {"panel.rotate": 90})
    daemon.show(art(200, 200), client="weather")
    daemon.show(art(60, 40), layer="Küche", region=[1, 2, 60, 40], z=5, ttl="9h", client="bell")
    text = daemon.epctl("status").stdout
    for pattern in [
        rf"Panel +{BW} \(simulated\)",
        "200×200, turned 90°\nInks +white and black",
        r"Last refresh .* ago: partial refresh, \d+ pixels; \w+",
        "1 full, 1 partial",
        r"\nmain   0,0,200,200  0  weather \(uid \d+\) ",
        r"\nKüche  1,2,60,40    5  bell .* ends in 9 h\n",
    ]:
        assert re.search(pattern, text), text


def test_watch(daemon):
    with Terminal(["epctl", "watch"], environment(daemon.socket), 200) as terminal:
        terminal.read("Watching")
        daemon.show(art(200, 200), client="me")
        terminal.read("  accepted    job 1, layer main, from me\r\n")
        terminal.read("  shown       job 1: full refresh, ")
        daemon.stop()
        assert "closed the connection" in terminal.read()
        assert terminal.process.wait() == 3


def test_watch_does_not_buffer_in_a_pipe(daemon, tmp_path):
    with open(tmp_path / "out", "w") as out:
        watch = subprocess.Popen(
            ["epctl", "watch", "--json"], env=environment(daemon.socket), stdout=out
        )
    try:
        text = wait_for(lambda: daemon.ok("refresh") and (tmp_path / "out").read_text())
    finally:
        watch.kill()
        watch.wait()
    assert "event" in json.loads(text.splitlines()[0])


def test_raw_prints_every_reply(daemon):
    requests = b'{"cmd":"status","id":1}\n{\n"cmd":"nope","id":2\n}{"cmd":"sleep","id":3}'
    done = daemon.epctl("raw", "-", stdin=requests)
    replies = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(reply["id"], reply["ok"]) for reply in replies] == [(1, True), (2, False), (3, True)]
    assert done.returncode == 1
    assert daemon.epctl("raw", "-", stdin=b'{"cmd":"sta').returncode == 1


def test_a_refusal_that_comes_before_the_request_ends(daemon):
    done = daemon.epctl("raw", "-", stdin=b'{"draw":' + b"[" * 8_000_000)
    assert done.returncode == 1 and json.loads(done.stdout)["error"]["code"] == "too_large"


def test_status_wraps_and_shows_warnings(daemon):
    daemon.ok("temperature", celsius=-30)
    daemon.show(art(200, 200))
    text = on_terminal(daemon.socket, "status", columns=50, NO_COLOR="1").partition("\n\n")[0]
    assert max(map(len, text.splitlines())) <= 50
    assert re.search(r"\nWARNING {7}\w.*\n {14}\w", text) and "for job 1" in text


def test_a_loose_cable_is_status_4():
    with StandIn(BW) as board, board.daemon() as daemon:
        board.set_faults(unplugged=True)
        done = daemon.epctl("text", "a")
        assert done.returncode == 4 and "BUSY" in done.stderr
        status = daemon.epctl("status")
        assert status.returncode == 0
        assert re.search(r"\nFAULT +.*BUSY.*\n +next try in ", status.stdout), status.stdout
