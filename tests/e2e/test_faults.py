"""Faults injected below the real spidev and libgpiod code."""

import contextlib
import re

import pytest

from support.daemon import BW, BWR, wait_for
from support.panels import PROFILES
from support.pictures import art, encode, same
from support.standin import StandIn

IL3895 = "waveshare-2in13-v1"
MIDAS = "midas-1in54-bwr"
READBACK = {"bus.readback": "yes"}


@pytest.fixture
def wired(tmp_path):
    """wired(model, settings) gives a running daemon and its stand-in. The panel's times are cut
    short, since the real bus waits in real time."""
    with contextlib.ExitStack() as stack:

        def wire(model, settings=None, time="200ms", timeout="1s", **wiring):
            text = re.sub(r"^time = .*", f"time = {time}", PROFILES[model].text, flags=re.M)
            text = re.sub(r"^timeout = .*", f"timeout = {timeout}", text, flags=re.M)
            (tmp_path / f"{model}.conf").write_text(text)
            board = stack.enter_context(StandIn(str(tmp_path / f"{model}.conf"), **wiring))
            return stack.enter_context(board.daemon(settings)), board

        yield wire


def assert_fault(reply, cause):
    assert not reply["ok"], reply
    assert reply["error"]["code"] == "panel_fault"
    assert cause in reply["error"]["message"]


def assert_recovers(daemon, board, picture):
    board.set_faults()
    wait_for(lambda: daemon.status()["fault"] is None, "recovery")
    assert same(board.glass(), picture) and same(daemon.snapshot(), picture)
    assert daemon.status()["last_refresh"]["refresh"] == "full"
    daemon.ok("sleep")
    assert board.report()["power"] == "deep sleep"


@pytest.mark.parametrize(
    "model, settings, fault, cause",
    [
        (BW, {}, "busy_stuck", "BUSY is still high"),
        (BW, {}, "unplugged", "BUSY never rose"),
        (BW, {}, "spi_error", "SPI"),
        (MIDAS, {}, "unplugged", "BUSY never rose"),
        (IL3895, {}, "busy_stuck", "BUSY is high"),
        (IL3895, {}, "unplugged", "BUSY never rose"),
        (BWR, READBACK, "unplugged", "BUSY never rose"),
        (BWR, READBACK, "low_voltage", "supply voltage"),
        (MIDAS, READBACK, "hv_not_ready", "high voltage"),
        (IL3895, READBACK, "broken_panel", "glass is broken"),
    ],
)
def test_a_fault_is_named_and_the_picture_appears_afterwards(wired, model, settings, fault, cause):
    daemon, board = wired(model, settings)
    before, wanted = (art(*PROFILES[model].size, step) for step in range(2))
    daemon.show(before)
    if PROFILES[model].partial_after_reset:
        daemon.ok("sleep")

    board.set_faults(**{fault: True})
    assert_fault(daemon.request("show", image=encode(wanted), wait=True), cause)
    status = daemon.status()
    assert status["fault"] and status["counters"]["faults"] >= 1
    assert status["counters"]["full"] + status["counters"]["partial"] == 1
    assert same(board.glass(), before) and same(daemon.snapshot(), before)
    assert_recovers(daemon, board, wanted)


def test_a_refresh_that_never_ends_is_cut_off(wired):
    daemon, board = wired(BWR, time="1s", timeout="2s", speed=0.001)
    assert_fault(daemon.request("show", image=encode(art(200, 200)), wait=True), "too cold")
    assert daemon.status()["last_refresh"] is None
    assert daemon.stop() == 0
    assert not board.report()["high_voltage"]


def test_an_inverted_busy_line_points_to_its_setting(wired):
    daemon, _ = wired(BW, busy_inverted=True)
    assert_fault(daemon.request("show", image=encode(art(200, 200))), "bus.busy_level")


def test_a_loose_busy_wire_does_not_cut_the_refresh_short(wired):
    daemon, board = wired(BWR, time="2s", timeout="9s", speed=1, pins={"busy": 5})
    assert_fault(daemon.request("show", image=encode(art(200, 200))), "BUSY never rose")
    assert daemon.stop() == 0
    assert same(board.glass(), art(200, 200))
    assert board.report()["breaches"] == 0, board.report()["last_breach"]


def test_stopping_in_a_fault_leaves_the_high_voltage_off(wired):
    daemon, board = wired(BW, READBACK)
    board.set_faults(low_voltage=True)
    assert_fault(daemon.request("refresh"), "supply voltage")
    assert daemon.stop() == 0
    report = board.report()
    assert report["asleep"] and not report["high_voltage"] and report["breaches"] == 0


def test_a_short_refresh_is_shown_with_a_warning(wired):
    daemon, board = wired(BWR, time="30s", timeout="90s", speed=1)
    board.set_faults(short_refresh=True)
    reply = daemon.show(art(200, 200))
    assert reply["state"] == "shown"
    assert any("the refresh was short" in warning for warning in reply["warnings"])


@pytest.mark.parametrize("model", [BW, BWR, "waveshare-2in13-v3", "waveshare-4in2-v2"])
def test_readback_reports_the_panel(wired, model):
    daemon, board = wired(model, READBACK)
    board.set_faults(celsius=17, user_id=list(range(10)))
    for step in range(2):
        daemon.show(art(*PROFILES[model].size, step))
        assert same(board.glass(), art(*PROFILES[model].size, step))
    status = daemon.status()
    assert (status["temperature"], status["temperature_source"]) == (17, "panel")
    assert (status["panel"]["chip_id"], status["panel"]["user_id"]) == (1, "00010203040506070809")
    assert board.report()["breaches"] == 0


def test_a_panel_that_reads_too_cold_is_spared(wired):
    daemon, board = wired(BWR, READBACK)
    board.set_faults(celsius=-10.5)
    daemon.show(art(200, 200), wait=False)
    wait_for(lambda: daemon.status()["temperature"] == -10.5, "the reading")
    wait_for(lambda: daemon.status()["power"] == "asleep", "deep sleep")
    assert daemon.status()["pending"] and board.report()["full"] == 0


@pytest.mark.parametrize("blocked", ["reads_low", "reads_high"])
def test_blocked_reads_do_not_stop_the_picture(wired, blocked):
    daemon, board = wired(BW, READBACK)
    board.set_faults(**{blocked: True})
    for step in range(2):
        reply = daemon.show(art(200, 200, step=step), wait=True)
        assert any("bus.readback = no" in warning for warning in reply["warnings"])
        assert same(board.glass(), art(200, 200, step=step))
    assert board.report()["breaches"] == 0
