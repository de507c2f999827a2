"""The protection of the glass, for one panel of each kind, below the real spidev and libgpiod code.
test_faults.py has the SSD16xx panels of one chip."""

import contextlib
import re
import signal

import pytest

from support.daemon import BW, SOURCE, wait_for
from support.pictures import art, encode, same
from support.standin import StandIn, makers_wiring

KINDS = {
    "UC81xx": "epd7in5_V2",
    "UC81xx with LUTs": "epd2in13d",
    "UC81xx with red": "epd2in9b_V3",
    "UC81xx in one command": "epd3in52",
    "IL0371": "epd7in5",
    "four colours": "epd2in13g",
    "ACeP": "epd4in01f",
    "Spectra 6": "epd3in6e",
    "SSD1677": "epd4in26",
    "cascade": "epd5in79",
    "two selects": "epd10in85",
    "two chips on one select": "epd5in79g",
}
each_kind = pytest.mark.parametrize("model", KINDS.values(), ids=KINDS)
OTP, HIGH_VOLTAGE = 1 << 5, 1 << 7  # of enum breach


@pytest.fixture
def wired(tmp_path):
    """wired(model) gives a daemon, its stand-in, and a source of pictures. The panel's times are
    cut short, since the real bus waits in real time."""
    with contextlib.ExitStack() as stack:

        def wire(model, settings=None, timeout="1s", speed=0, **wiring):
            text = (SOURCE / f"conf/panels/{model}.conf").read_text()
            assert "\nbase =" not in text
            times = {"time": "500ms", "timeout": timeout, "delay|power_wait|reset_wait": "20ms"}
            for keys, value in times.items():
                text = re.sub(rf"^({keys}) = .*", rf"\1 = {value}", text, flags=re.M)
            path = tmp_path / f"{model}.conf"
            path.write_text(text)
            wiring = {**makers_wiring(model), **wiring}
            board = stack.enter_context(StandIn(str(path), speed=speed, **wiring))
            daemon = stack.enter_context(board.daemon(settings))
            size = board.glass().size
            return daemon, board, lambda step: art(*size, step=step)

        yield wire


def assert_safe(board):
    report = board.report()
    assert report["asleep"] and not report["high_voltage"]
    assert not report["breach_kinds"] & (OTP | HIGH_VOLTAGE), report["last_breach"]


def assert_heals(daemon, board, picture):
    def is_at_rest():
        status = daemon.status()
        return (
            (status["fault"], status["pending"], status["power"]) == (None, None, "asleep")
            and board.report()["power"] == "deep sleep"
            and same(daemon.snapshot(), picture)
        )

    board.set_faults()
    wait_for(is_at_rest, "recovery")
    assert same(board.glass(), picture)
    assert_safe(board)


def start_refresh(daemon, board, picture):
    """Returns with the high voltage on, and the refresh held there."""
    board.hold_refresh(True)
    daemon.show(picture, refresh="full", wait=False)
    wait_for(lambda: board.report()["refreshing"], "the refresh")
    assert board.report()["high_voltage"]


@each_kind
def test_each_fault_is_named_leaves_the_glass_safe_and_heals(wired, model):
    daemon, board, picture = wired(model)
    causes = {"busy_stuck": "BUSY is still", "unplugged": "BUSY never", "spi_error": "SPI"}
    for step, (fault, cause) in enumerate(causes.items()):
        board.set_faults(**{fault: True})
        reply = daemon.request("show", image=encode(picture(step)), wait=True)
        assert not reply["ok"] and reply["error"]["code"] == "panel_fault", reply
        assert cause in reply["error"]["message"]
        assert not board.report()["high_voltage"]
        assert_heals(daemon, board, picture(step))


@each_kind
def test_a_refresh_that_never_ends_loses_its_high_voltage(wired, model):
    daemon, board, picture = wired(model)
    board.hold_refresh(True)
    reply = daemon.request("show", image=encode(picture(0)), wait=True)
    assert "after the start of a refresh" in reply["error"]["message"]
    assert daemon.stop() == 0
    assert_safe(board)


@each_kind
def test_each_way_out_of_a_refresh_ends_safe(wired, model):
    daemon, board, picture = wired(model, timeout="100s")

    start_refresh(daemon, board, picture(0))
    daemon.process.send_signal(signal.SIGTERM)
    board.hold_refresh(False)
    assert daemon.stop(signal.SIGCONT) == 0
    assert same(board.glass(), picture(0)) and board.report()["power"] == "deep sleep"
    assert_safe(board)

    start_refresh(daemon.start(), board, picture(1))
    daemon.stop(signal.SIGKILL)
    daemon.start()
    board.hold_refresh(False)
    wait_for(lambda: daemon.status()["counters"]["full"] >= 2, "a refresh of the new run")
    assert_heals(daemon, board, picture(1))
    assert board.report()["breaches"] == 0, board.report()["last_breach"]

    # The command that turns the power off cannot be sent.
    start_refresh(daemon, board, picture(2))
    board.set_faults(spi_error=True)
    board.hold_refresh(False)
    wait_for(lambda: daemon.status()["fault"], "the fault")
    wait_for(lambda: not board.report()["high_voltage"], "the high voltage to go")
    assert_heals(daemon, board, picture(2))


@pytest.mark.parametrize("model", ["epd2in13d", "epd2in13g"])
def test_a_loose_busy_wire_does_not_leave_the_high_voltage_on(wired, model):
    """Unlike an SSD16xx, these keep it on when their refresh has ended unseen."""
    daemon, board, picture = wired(model, speed=1, pins={"busy": 5})
    reply = daemon.request("show", image=encode(picture(0)), wait=True)
    assert "BUSY never fell" in reply["error"]["message"]
    wait_for(lambda: not board.report()["high_voltage"], "the high voltage to go")
    assert same(board.glass(), picture(0))
    assert daemon.stop() == 0
    assert_safe(board)


@pytest.mark.parametrize("model", ["epd7in5_V2", "epd10in85"])
def test_a_stop_with_half_a_frame_on_the_wire_ends_safe(wired, model):
    daemon, board, picture = wired(model, {"bus.speed": "1MHz"}, timeout="100s", speed=1)
    daemon.show(picture(0), wait=False)
    wait_for(lambda: board.report()["high_voltage"] or board.report()["full"], "the power")
    assert daemon.stop() == 0
    assert_safe(board)
    assert board.report()["breaches"] == 0, board.report()["last_breach"]


@pytest.mark.parametrize("model", ["epd7in5_V2", "epd2in13d", "epd4in26", "epd5in79", "epd10in85"])
def test_a_partial_refresh_trusts_no_memory_across_sleep(wired, model):
    daemon, board, picture = wired(model)
    daemon.show(picture(0))
    for step in 1, 2:
        daemon.ok("sleep")
        assert board.report()["power"] == "deep sleep"
        assert daemon.show(picture(step), refresh="partial")["refresh"] == "partial"
        assert same(board.glass(), picture(step))
    assert board.report()["partial"] == 2 and board.report()["breaches"] == 0


@pytest.mark.parametrize("real, believed", [(BW, "epd2in13d"), ("epd4in2", "epd4in2_V2")])
def test_a_panel_of_the_other_family_gets_no_command(real, believed):
    """The frame rate of the one programs the OTP of the other."""
    with StandIn(real) as board:
        daemon = board.daemon()
        daemon.panel = believed
        with daemon:
            reply = daemon.request("show", text="x", wait=True)
            assert "panel.model" in reply["error"]["message"]
        assert "cmd" not in board.trace.read_text()
        assert_safe(board)
