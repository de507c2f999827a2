"""Pictures from the socket to the glass, on the simulator and through spidev and libgpiod."""

import contextlib
import os
import re
from pathlib import Path

import pytest
from PIL import ImageOps

from support.daemon import BW, BWR, PANELS, wait_for
from support.panels import PROFILES
from support.pictures import art, same
from support.standin import StandIn

IL3895 = "waveshare-2in13-v1"
MIDAS = "midas-1in54-bwr"
DEE = "dee-152152a"
PARTIAL = [model for model, profile in PROFILES.items() if profile.partial]


@pytest.fixture
def wired():
    """wired(panel, settings, wiring) gives a running daemon on a stand-in, and that stand-in."""
    with contextlib.ExitStack() as stack:

        def wire(panel, settings=None, **wiring):
            board = stack.enter_context(StandIn(panel, **wiring))
            return stack.enter_context(board.daemon(settings)), board

        yield wire


@pytest.fixture(params=["sim", "spidev"])
def either(request, start, wired):
    """either(panel, settings) gives a running daemon, and a function for the panel's own report."""

    def on_sim(panel, settings=None, **_):
        daemon = start(panel, settings)
        return daemon, lambda: daemon.status()["sim"]

    def on_spidev(panel, settings=None, **wiring):
        daemon, board = wired(panel, settings, **wiring)
        return daemon, board.report

    return on_sim if request.param == "sim" else on_spidev


def assert_at_rest(daemon, report):
    wait_for(lambda: daemon.status()["power"] == "asleep", "deep sleep")
    state = report()
    assert state["breaches"] == 0, state["last_breach"]
    assert state["asleep"] and not state["high_voltage"]


def shows_exactly(daemon, picture, **options):
    reply = daemon.show(picture, **options)
    assert reply["state"] == "shown"
    # The stand-in's panel is instant, and the real bus cannot know that.
    assert all("was short" in text and not reply["simulated"] for text in reply["warnings"])
    assert same(daemon.glass(), picture)
    return reply


@pytest.mark.parametrize("model", PROFILES)
def test_a_picture_arrives_upright_and_exact(either, model):
    profile = PROFILES[model]
    daemon, report = either(model)
    assert shows_exactly(daemon, art(*profile.size))["refresh"] == "full"
    if not profile.partial_after_reset:
        assert daemon.status()["power"] == "awake" and not report()["high_voltage"]
        daemon.ok("sleep")
    assert_at_rest(daemon, report)


@pytest.mark.parametrize("model", PARTIAL)
def test_small_changes_leave_the_glass_exact_after_each(either, model):
    profile = PROFILES[model]
    daemon, report = either(model)
    changes = 50 if model in PANELS else 4
    kinds = []
    for step in range(1 + changes):
        kinds.append(shows_exactly(daemon, art(*profile.size, step))["refresh"])
        assert not report()["high_voltage"]
        if profile.partial_after_reset:
            assert_at_rest(daemon, report)
    assert kinds.count("partial") >= 0.9 * changes
    assert report()["breaches"] == 0


def test_a_panel_that_forgets_in_its_sleep_wakes_with_a_full_refresh(either):
    daemon, report = either(IL3895)
    kinds = []
    for step in range(4):
        kinds.append(shows_exactly(daemon, art(122, 250, step=step), refresh="partial")["refresh"])
        if step % 2:
            daemon.ok("sleep")
            assert_at_rest(daemon, report)
    assert kinds == ["full", "partial", "full", "partial"]


def test_a_partial_refresh_survives_a_restart(wired):
    daemon, board = wired(BW)
    shows_exactly(daemon, art(200, 200))
    daemon.restart()
    assert shows_exactly(daemon, art(200, 200, step=1))["refresh"] == "partial"
    assert_at_rest(daemon, board.report)


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_mounting(either, rotate, mirror):
    daemon, report = either(IL3895, {"panel.rotate": rotate, "panel.mirror": mirror})
    for step in range(2):
        picture = art(*((250, 122) if rotate % 180 else (122, 250)), step=step)
        daemon.show(picture)
        flipped = ImageOps.mirror(picture) if mirror else picture
        assert same(daemon.glass(), flipped.rotate(-rotate, expand=True))
        assert same(daemon.snapshot(), picture)
    assert report()["breaches"] == 0


@pytest.mark.parametrize("model", PANELS)
def test_three_wires(either, model):
    settings = {"bus.wires": 3, "policy.sleep_after": 0}
    daemon, report = either(model, settings, wires=3, pins={"dc": None})
    shows_exactly(daemon, art(*PANELS[model]))
    assert_at_rest(daemon, report)


@pytest.mark.parametrize(
    "model, border",
    [(model, border) for model in [*PANELS, "waveshare-2in13-v2"] for border in ("white", "black")]
    + [(BWR, "red"), (MIDAS, "red")],
)
def test_border(wired, model, border):
    daemon, board = wired(model, {"panel.border": border})
    shows_exactly(daemon, art(*PROFILES[model].size))
    assert board.report()["border"] == border


@pytest.mark.parametrize(
    "model, register", [(BW, 0x4C), (BWR, 0x4C), (MIDAS, 0x4B), (DEE, 0x4B), (IL3895, 0x64)]
)
def test_vcom_is_in_force_at_the_refresh(wired, model, register):
    daemon, board = wired(model, {"panel.vcom": -1.9})
    for step in range(2):
        shows_exactly(daemon, art(*PANELS[model], step))
        assert board.report()["vcom_register"] == register
    assert board.report()["breaches"] == 0


@pytest.mark.parametrize("model", [MIDAS, DEE])
def test_x_offset_suits_glass_that_starts_at_the_second_byte(wired, model):
    picture = art(*PANELS[model])
    daemon, _ = wired(model, x_offset=1)
    daemon.show(picture)
    assert same(daemon.glass().crop((0, 0, 144, 152)), picture.crop((8, 0, 152, 152)))

    daemon, board = wired(model, {"panel.x_offset": 1}, x_offset=1)
    shows_exactly(daemon, picture)
    assert_at_rest(daemon, board.report)


@pytest.mark.parametrize(
    "model, source, celsius",
    [(MIDAS, "auto", 7.5), (DEE, "fixed", 7.5), (BW, "auto", 31), (BWR, "fixed", 7.5)],
)
def test_the_right_temperature_picks_the_waveform(wired, model, source, celsius):
    daemon, board = wired(model, {"temperature.source": source, "temperature.value": 7.5})
    board.set_faults(celsius=31)
    shows_exactly(daemon, art(*PANELS[model]))
    assert board.report()["waveform_celsius"] == celsius


QUICK_RESET = "[bus]\npower_wait = 1ms\nreset_pulse = 1ms\nreset_wait = 1ms\n"


def usage(pid):
    """Open descriptors, and the size of the data segment in KiB."""
    status = Path(f"/proc/{pid}/status").read_text()
    return len(os.listdir(f"/proc/{pid}/fd")), int(re.search(r"VmData:\s*(\d+)", status)[1])


def test_thousands_of_sleeps_and_wakes_leak_nothing(wired, tmp_path):
    (tmp_path / "tiny.conf").write_text(PROFILES[BW].text.replace("= 200", "= 16") + QUICK_RESET)
    daemon, board = wired(str(tmp_path / "tiny.conf"))

    def cycle(times):
        for _ in range(times):
            for cmd in "refresh", "sleep":
                connection.send({"cmd": cmd})
                assert connection.receive()["ok"]
        return usage(daemon.pid)

    with daemon.connect() as connection:
        descriptors, memory = cycle(50)
        resets = board.report()["resets"]
        descriptors_after, memory_after = cycle(2000)
    assert board.report()["resets"] - resets >= 2000  # a pulse that overran is repeated
    assert descriptors_after == descriptors
    if "libasan" not in Path(f"/proc/{daemon.pid}/maps").read_text():  # which keeps freed memory
        assert memory_after - memory < 256
    assert_at_rest(daemon, board.report)
