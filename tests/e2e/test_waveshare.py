"""Scripts in the manner of Waveshare's demos, through waveshare_epd to the simulated glass."""

import importlib
import signal
import subprocess
import sys
import types

import numpy as np
import pytest
from PIL import Image
from support.daemon import BW, BWR, PATIENCE, wait_for
from support.epctl import environment, shell
from support.pictures import BLACK, WHITE, art, same
from support.scripts import PACKAGE, art_in

import epaperd
from waveshare_epd._glass import glass

# module: (the arguments of init, the partial form of display)
USAGE = {
    "epd1in54": (["lut_full_update"], None),
    "epd1in54_V2": ([0], "displayPart"),
    "epd1in54b_V2": ([], None),
    "epd2in13": (["lut_full_update"], None),
    "epd2in13_V2": (["FULL_UPDATE"], "displayPartial"),
    "epd2in13_V3": ([], "displayPartial"),
    "epd2in13_V4": ([], "displayPartial"),
    "epd2in13b_V4": ([], None),
    "epd2in66b": ([], None),
    "epd2in7_V2": ([], None),
    "epd2in9_V2": ([], "display_Partial"),
    "epd2in9b_V4": ([], None),
    "epd4in2_V2": ([], "display_Partial"),
}


def new_epd(name):
    return importlib.import_module(f"waveshare_epd.{name}").EPD()


@pytest.fixture
def attach(start, monkeypatch):
    """attach(module, panel, settings) gives a daemon and an EPD, as a new script would have."""

    def make(name, panel=None, settings=None):
        daemon = start(panel or name, settings)
        monkeypatch.setenv("EPAPERD_SOCKET", str(daemon.socket))
        monkeypatch.setenv("EPAPERD_CLEAR_DELAY", "1000")
        return daemon, new_epd(name)

    yield make
    glass.cancel()
    glass.__init__()


def refreshes(daemon):
    counters = daemon.status()["counters"]
    return counters["full"] + counters["partial"]


def is_white(picture):
    return set(picture.getdata()) == {WHITE}


def planes(picture):
    """Black and red, as scripts draw them: each black on white."""
    pixels = np.array(picture)
    red = pixels[..., 0] > pixels[..., 1]
    return Image.fromarray(pixels[..., 0]), Image.fromarray(~red)


@pytest.mark.parametrize("name", USAGE)
def test_a_demo_on_each_panel(attach, name):
    daemon, epd = attach(name)
    arguments, partial = USAGE[name]
    has_red = "b" in name
    assert epd.init(*(getattr(epd, str(argument), argument) for argument in arguments)) == 0

    def display(picture):
        epd.Clear()
        epd.display(*map(epd.getbuffer, planes(picture)[: 1 + has_red]))

    portrait = art(epd.width, epd.height, has_red)
    display(portrait)
    assert same(daemon.glass(), portrait) and refreshes(daemon) == 1
    if partial:
        getattr(epd, partial)(epd.getbuffer(art(epd.width, epd.height, step=1)))
        assert same(daemon.glass(), art(epd.width, epd.height, step=1))
        assert daemon.status()["last_refresh"]["refresh"] == "partial"
    if epd.width != epd.height:
        landscape = art(epd.height, epd.width, has_red)
        display(landscape)
        turn = -90 if name == "epd2in13_V2" else 90
        assert same(daemon.glass(), landscape.rotate(turn, expand=True))
    epd.Clear()
    epd.sleep()
    status = daemon.status()
    assert is_white(daemon.glass()) and status["last_refresh"]["refresh"] == "full"
    epd.Clear()
    epd.sleep()
    assert daemon.status()["last_refresh"]["job"] == status["last_refresh"]["job"]
    assert status["sim"]["breaches"] == 0


@pytest.mark.parametrize("name", USAGE)
def test_buffers_are_the_bytes_of_the_vendor_trace(shared, name):
    trace = (shared / f"traces/{name}.trace").read_text().splitlines()
    sent = b"".join(bytes.fromhex(line[7:]) for line in trace if line.startswith("cmd 24 "))
    picture = Image.open(shared / f"traces/{name}.png").convert("RGB")
    if name == "epd2in13_V2":  # The vendor's driver puts a portrait image one column off.
        shifted = Image.new("RGB", picture.size, WHITE)
        shifted.paste(picture, (-1, 0))
        rows = np.unpackbits(np.frombuffer(sent[:4000], np.uint8)).reshape(250, 128)
        rows[:, 122:] = 1
        picture, sent = shifted, np.packbits(rows).tobytes()
    assert bytes(new_epd(name).getbuffer(planes(picture)[0])) in sent


def test_buffers_made_by_hand(attach):
    daemon, epd = attach("epd1in54_V2")
    epd.display([~value for value in epd.getbuffer(art(200, 200))])
    assert same(daemon.glass(), Image.eval(art(200, 200), lambda value: 255 - value))
    epd.Clear(0x7F)
    epd.sleep()
    assert [daemon.glass().getpixel((x, 9)) for x in (0, 1, 7, 8)] == [BLACK, WHITE, WHITE, BLACK]
    with pytest.raises(ValueError, match="takes 5000"):
        epd.display([0] * 4000)
    with pytest.raises(TypeError, match="getbuffer"):
        epd.display(art(200, 200))
    with pytest.raises(NotImplementedError, match="profile"):
        epd.send_command(0x12)


def test_an_image_of_the_wrong_size_is_reported(caplog):
    assert set(new_epd("epd2in13").getbuffer(art(100, 100))) == {0xFF}
    assert "100×100" in caplog.text and "250×122" in caplog.text


def test_init_chooses_partial_refreshes(attach):
    daemon, epd = attach("epd2in13")
    epd.display(epd.getbuffer(art(122, 250)))
    epd.init(epd.lut_partial_update)
    epd.display([0] * 4000)
    assert daemon.status()["last_refresh"]["refresh"] == "partial"


def test_a_window_keeps_the_rest_of_the_glass(attach):
    daemon, epd = attach("epd2in7_V2", settings={"panel.rotate": 90, "panel.mirror": "yes"})
    daemon.show(art(264, 176))
    expected = daemon.glass()
    epd.display_Partial([0] * 5808, 11, 100, 42, 120)
    expected.paste(BLACK, (8, 100, 48, 120))
    assert same(daemon.glass(), expected)


def test_none_keeps_an_ink(attach):
    daemon, epd = attach("epd1in54b_V2")
    black, red = map(epd.getbuffer, planes(art(200, 200, red=True)))
    epd.display(black, None)
    epd.display(None, red)
    assert same(daemon.glass(), art(200, 200, red=True))


@pytest.mark.parametrize("panel, tones", [("epd2in9_V2", 4), ("epd2in9", 2)])
def test_four_greys_are_dots_where_the_panel_has_none(attach, panel, tones):
    daemon, epd = attach("epd2in9_V2", panel)
    picture = Image.new("L", (296, 128))
    for band, grey in enumerate([epd.GRAY1, epd.GRAY2, epd.GRAY3, epd.GRAY4]):
        picture.paste(grey, (band * 74, 0, 296, 128))
    buffer = epd.getbuffer_4Gray(picture)
    assert buffer[:: 74 * 32] == [0x00, 0x55, 0xAA, 0xFF]
    epd.Init_4Gray()
    epd.display_4Gray(buffer)
    means = np.array(daemon.glass())[..., 0].reshape(4, -1).mean(axis=1)
    assert means[0] == 0 and means[3] == 255 and all(np.diff(means) > 15)
    assert len(daemon.glass().getcolors()) == tones


def test_six_inks_reach_the_glass(attach):
    daemon, epd = attach("epd4in0e")
    picture = art_in(600, 400, ["red", "yellow", "blue", "green"])
    epd.display(epd.getbuffer(picture))
    assert same(daemon.glass(), picture.rotate(90, expand=True))


def test_a_fast_refresh_that_would_wait_gives_way_to_a_partial_one(attach):
    limits = {"policy.full_interval": "1h", "policy.full_burst": 2}
    daemon, epd = attach("epd2in13_V4", settings=limits)
    daemon.show(art(122, 250))
    for step, waveform in enumerate(["fast", "partial"], 1):
        epd.display_fast(epd.getbuffer(art(122, 250, step=step)))
        assert daemon.status()["last_refresh"]["waveform"] == waveform


@pytest.mark.parametrize("rotate", [90, 180, 270])
@pytest.mark.parametrize("mirror", ["no", "yes"])
def test_mounting_does_not_change_what_a_script_shows(attach, rotate, mirror):
    daemon, epd = attach("epd2in13", settings={"panel.rotate": rotate, "panel.mirror": mirror})
    epd.display(epd.getbuffer(art(122, 250)))
    assert same(daemon.glass(), art(122, 250))


def test_another_model_of_the_same_size_works(attach):
    daemon, epd = attach("epd2in13_V2", "epd2in13_V4")
    epd.display(epd.getbuffer(art(122, 250)))
    assert same(daemon.glass(), art(122, 250))


def test_the_wrong_panel_is_a_clear_error(attach, caplog):
    daemon, epd = attach("epd2in13_V4", BW)
    for call in (epd.init, epd.Clear, lambda: epd.display([0] * 4000)):
        with pytest.raises(IOError, match="panel.model = epd2in13_V4 .* or import epd1in54_V2"):
            call()
    assert "122×250" in caplog.text and refreshes(daemon) == 0
    daemon.stop()
    with pytest.raises(epaperd.NoDaemon):
        epd.init()
    with pytest.raises(ImportError, match="no driver for epd9in7"):
        from waveshare_epd import epd9in7  # noqa: F401


def test_clear_before_display_never_blanks_a_held_panel(attach):
    daemon, _ = attach("epd1in54b_V2", BWR, {"policy.full_interval": "1h", "policy.full_burst": 2})
    for step in range(4):
        new_epd("epd1in54b_V2").Clear()
        epd = new_epd("epd1in54b_V2")
        epd.init()
        epd.display(epd.getbuffer(art(200, 200, step=step)), None)
        epd.sleep()
        assert same(daemon.glass(), art(200, 200, step=min(step, 1)))
    assert refreshes(daemon) == 2 and daemon.status()["pending"]


def test_a_display_after_a_clear_that_was_shown_passes_the_hold(attach):
    daemon, epd = attach(
        "epd1in54b_V2", BWR, {"policy.full_interval": "1h", "policy.full_burst": 1}
    )
    for step in range(2):
        epd.Clear()
        epd.sleep()
        assert is_white(daemon.glass()) == (step == 0)
        epd.display(epd.getbuffer(art(200, 200, step=step)), None)
        assert same(daemon.glass(), art(200, 200))
    assert refreshes(daemon) == 2


def test_a_clear_that_was_held_makes_nothing_urgent(attach):
    limits = {"policy.full_interval": "1h", "policy.full_burst": 1}
    daemon, epd = attach("epd1in54b_V2", BWR, limits)
    daemon.show(art(200, 200))
    epd.Clear()
    epd.sleep()
    epd.display(epd.getbuffer(art(200, 200, step=1)), None)
    assert same(daemon.glass(), art(200, 200)) and daemon.status()["pending"]


def test_a_held_script_is_told_once(attach, caplog):
    daemon, epd = attach(
        "epd1in54_V2", settings={"policy.partial_interval": "1h", "policy.partial_burst": 1}
    )
    for step in range(4):
        epd.displayPart(epd.getbuffer(art(200, 200, step=step)))
        assert len(caplog.records) == (step >= 2)
    assert "policy.partial_interval" in caplog.text and "policy.interactive = yes" in caplog.text


def test_an_interactive_script_is_not_held(attach, caplog):
    defaults = {"policy.full_interval": None, "policy.partial_interval": None}
    settings = {**defaults, "policy.partial_burst": 1, "policy.max_partials": 2}
    daemon, epd = attach("epd1in54_V2", settings={**settings, "policy.interactive": "yes"})
    for step in range(5):
        epd.displayPart(epd.getbuffer(art(200, 200, step=step)))
        assert same(daemon.glass(), art(200, 200, step=step))
    assert daemon.status()["counters"]["full"] == 2 and not caplog.records
    wait_for(lambda: daemon.status()["sim"]["asleep"])


def test_a_loop_with_no_pause_is_paced(attach, monkeypatch):
    daemon, epd = attach("epd1in54_V2")
    pauses = []
    clock = types.SimpleNamespace(monotonic=lambda: 100.0, sleep=pauses.append)
    monkeypatch.setattr("epaperd._screen.time", clock)
    for _ in range(3):
        epd.displayPart([0] * 5000)
    assert pauses == pytest.approx([0, 0, 0.3]) and refreshes(daemon) == 1


def test_other_layers_outlive_a_script(attach, monkeypatch):
    daemon, epd = attach("epd1in54_V2")
    monkeypatch.setenv("EPAPERD_LAYER", "old-script")
    daemon.show(art(60, 40), layer="bell", region=[0, 0, 60, 40], z=1)
    epd.Clear()
    epd.sleep()
    assert same(daemon.glass().crop((0, 0, 60, 40)), art(60, 40))
    assert {layer["name"] for layer in daemon.status()["layers"]} == {"bell", "old-script"}


PREAMBLE = """
import atexit, multiprocessing, os, signal, sys, time
from waveshare_epd import epd1in54_V2
epd = epd1in54_V2.EPD()
epd.init(0)
"""


def script_environment(daemon, delay="1000"):
    return environment(daemon.socket, PYTHONPATH=str(PACKAGE), EPAPERD_CLEAR_DELAY=delay)


@pytest.mark.parametrize(
    "body, status",
    [
        ("epd.Clear()", 0),
        ("epd.Clear(); raise KeyError", 1),
        ("epd.Clear(); epd.sleep(); os._exit(0)", 0),
        ("epd.Clear(); epd1in54_V2.epdconfig.module_exit(cleanup=True); os._exit(0)", 0),
        ("epd.Clear(); signal.raise_signal(signal.SIGTERM); time.sleep(500)", -signal.SIGTERM),
        ("atexit.register(epd.Clear)", 0),
    ],
)
def test_a_lone_clear_is_shown_when_the_script_ends(daemon, body, status):
    daemon.show(art(200, 200))
    done = shell([sys.executable, "-c", PREAMBLE + body], script_environment(daemon), daemon.dir)
    assert done.returncode == status and is_white(daemon.glass()), done.stderr


@pytest.mark.parametrize(
    "body",
    [
        "epd.Clear(); time.sleep(500)",
        "while True: epd.Clear(); time.sleep(0.02)",
        "multiprocessing.get_context('fork').Process(target=epd.Clear).start(); time.sleep(500)",
    ],
)
def test_a_lone_clear_is_shown_while_the_script_idles(daemon, body):
    daemon.show(art(200, 200))
    env = script_environment(daemon, "0.2")
    with subprocess.Popen([sys.executable, "-c", PREAMBLE + body], env=env) as script:
        try:
            wait_for(lambda: is_white(daemon.snapshot()))
        finally:
            script.kill()


def test_by_default_a_clear_outwaits_a_pause(daemon):
    body = "epd.Clear(); time.sleep(2); epd.init(0); epd.display([0] * 5000)"
    env = script_environment(daemon, "")
    subprocess.run([sys.executable, "-c", PREAMBLE + body], env=env, timeout=PATIENCE, check=True)
    assert refreshes(daemon) == 1 and set(daemon.glass().getdata()) == {BLACK}


@pytest.mark.parametrize(
    "runner, lines",
    [
        ([], "sys.path.append('lib')\nfrom waveshare_epd import epd1in54_V2"),
        (["-m", "epaperd"], "sys.path.insert(0, 'lib')\nfrom waveshare_epd import epd1in54_V2"),
        (["-m", "epaperd"], "from lib.waveshare_epd import epd1in54_V2"),
        (["-m", "epaperd"], "import lib.waveshare_epd.epd1in54_V2 as epd1in54_V2"),
        (["-m", "epaperd"], "import epd1in54_V2"),
    ],
)
def test_ours_wins_over_the_copy_that_a_script_brings(daemon, tmp_path, runner, lines):
    (tmp_path / "lib/waveshare_epd").mkdir(parents=True)
    for name in ("lib/waveshare_epd/__init__", "lib/waveshare_epd/epd1in54_V2", "epd1in54_V2"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the copy was loaded')")
    last = "epd1in54_V2.EPD().Clear(int(sys.argv[1]))"
    (tmp_path / "main.py").write_text(f"import sys\n{lines}\nif __name__ == '__main__': {last}")
    done = shell([sys.executable, *runner, "main.py", 0], script_environment(daemon), tmp_path)
    assert done.returncode == 0, done.stderr
    assert set(daemon.glass().getdata()) == {BLACK}
