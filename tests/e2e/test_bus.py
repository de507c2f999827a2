"""The spidev back end and the real libgpiod, on a stand-in for the kernel."""

import contextlib
import errno
import os
import re
import shutil
import signal
import subprocess

import pytest

from support.daemon import BW, BWR, PANELS, PATIENCE, run, wait_for
from support.pictures import art, encode, same
from support.standin import StandIn

# At this speed a whole plane is one piece.
FAST_BUS = {"bus.speed": 20_000_000}


@pytest.fixture
def build():
    """build(...) gives a StandIn, whose panel must see no breach."""
    boards = []
    with contextlib.ExitStack() as stack:

        def make(*args, **keywords):
            boards.append(stack.enter_context(StandIn(*args, **keywords)))
            return boards[-1]

        yield make
    for board in boards:
        assert board.final_report["last_breach"] == ""


def picture_for(board, step=0):
    return art(*PANELS[board.panel], step)


def check_picture_arrives(board, settings=None):
    with board.daemon(settings) as daemon:
        assert daemon.show(picture_for(board))["simulated"] is False
        assert same(board.glass(), picture_for(board))
    report = board.report()
    assert report["asleep"] and not report["high_voltage"]
    assert report["open_files"] == 0
    return report


def refusal(board, settings=None):
    """What a daemon says that cannot start."""
    daemon = board.daemon(settings)
    try:
        done = subprocess.run(
            daemon.command(),
            env={**os.environ, **daemon.env},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
    finally:
        daemon.close()
    assert done.returncode > 0
    assert "Sanitizer" not in done.stderr
    return done.stderr


def open_bus(board, *settings):
    return run(
        "open-bus", f"panel.model={board.panel}", "bus.backend=spidev", *settings, env=board.env
    )


def wait_asleep(daemon):
    wait_for(lambda: daemon.status()["power"] == "asleep", "deep sleep")


@pytest.mark.parametrize("wires", [4, 3])
@pytest.mark.parametrize("panel", PANELS)
def test_picture_arrives_exact_and_panel_ends_asleep(build, panel, wires):
    check_picture_arrives(build(panel, wires=wires), {"bus.wires": wires})


def test_three_wires_hold_dc_low_unless_the_pin_has_another_use(build):
    board = build(wires=3)
    with board.daemon({"bus.wires": 3}):
        assert board.report()["held"]["epaperd-dc"] == 25
    board.hold(25, "lg")
    check_picture_arrives(board, {"bus.wires": 3})


@pytest.mark.parametrize("panel", [BW, "waveshare-2in13-v1"])
def test_fifty_small_changes_leave_the_glass_exact(build, panel):
    board = build(panel)
    with board.daemon() as daemon:
        for step in range(51):
            daemon.show(picture_for(board, step))
            assert same(board.glass(), picture_for(board, step)), step
            if panel == BW:
                wait_for(lambda: board.report()["power"] == "deep sleep")
            if step == 0:
                open_files = board.report()["open_files"]
        report = board.report()
    assert report["partial"] > 25 and report["full"] + report["partial"] == 51
    assert report["open_files"] == open_files


def test_busy_edges_wake_the_daemon(build):
    """Here BUSY falls with no call from the daemon, which would otherwise wait for its timeout."""
    board = build(speed=20)
    with board.daemon() as daemon:
        for step in range(2):
            daemon.show(picture_for(board, step))
            assert not board.report()["refreshing"]
        assert daemon.status()["counters"]["faults"] == 0
    assert same(board.glass(), picture_for(board, 1))


@pytest.mark.parametrize("wires", [4, 3])
@pytest.mark.parametrize("bufsiz, largest", [(128, 128), (1000, 896), (4096, 4096)])
def test_transfers_are_cut_to_bufsiz(build, bufsiz, largest, wires):
    settings = {"bus.wires": wires, **FAST_BUS}
    report = check_picture_arrives(build(bufsiz=bufsiz, wires=wires), settings)
    assert largest - 1 <= report["largest_message"] <= largest


def test_a_large_bufsiz_takes_a_plane_at_once(build):
    assert check_picture_arrives(build(bufsiz=65536), FAST_BUS)["largest_message"] == 5000


def test_bufsiz_that_cannot_be_read_is_the_kernels_default(build):
    board = build()
    board.write("/sys/module/spidev/parameters/bufsiz", "")
    assert check_picture_arrives(board, FAST_BUS)["largest_message"] == 4096


def test_another_programs_spi_mode_is_replaced_and_put_back(build):
    assert check_picture_arrives(build(spi_mode=3))["spi_mode"] == 3


@pytest.mark.parametrize("machine", ["zero", "pi4", "pi5"])
def test_auto_finds_the_headers_chip(build, machine):
    check_picture_arrives(build(machine=machine))


@pytest.mark.parametrize("chip", ["pinctrl-rp1", "gpiochip15", "15", "/dev/gpiochip4"])
def test_ways_to_name_the_chip(build, chip):
    check_picture_arrives(build(machine="pi5"), {"bus.gpiochip": chip})


def test_pins_by_offset_name_and_chip_on_another_board(build):
    pins = {"reset": 9, "dc": ("gpiochip0", 3), "busy": ("gpiochip0", 10), "power": 60}
    settings = {
        "bus.gpiochip": "300b000.pinctrl",
        "bus.reset": "9",
        "bus.dc": "PL3",
        "bus.busy": "7022000.pinctrl:10",
        "bus.power": "gpiochip1:60",
    }
    check_picture_arrives(build(machine="other", pins=pins), settings)


def test_names_alone_need_no_chip(build):
    board = build(machine="other", pins={"power": None})
    names = {"bus.reset": "PC17", "bus.dc": "PC25", "bus.busy": "PC24", "bus.power": "none"}
    check_picture_arrives(board, names)


@pytest.mark.parametrize("machine, wires", [("zero", 4), ("zero", 3), ("pi5", 4)])
def test_chip_select_on_a_gpio_line(build, machine, wires):
    board = build(machine=machine, wires=wires, pins={"cs": 22})
    assert check_picture_arrives(board, {"bus.cs": 22, "bus.wires": wires})["spi_mode"] == 0


@pytest.mark.parametrize("kernel_selects", [True, False])
def test_an_inky_is_selected_whether_or_not_the_kernel_holds_gpio_8(build, kernel_selects):
    pins = {"reset": 27, "dc": 22, "busy": 17, "power": None, "cs": None if kernel_selects else 8}
    board = build(pins=pins, kernel_selects=kernel_selects)
    check_picture_arrives(board, {"bus.board": "inky-phat"})


def test_two_chip_selects_that_the_kernel_holds_name_the_overlay(build):
    assert "dtoverlay=spi0-0cs" in refusal(build("epd10in85"))


def test_inverted_busy(build):
    settings = {"bus.busy_level": "low", "bus.busy_bias": "pull-up"}
    check_picture_arrives(build(busy_inverted=True), settings)


@pytest.mark.parametrize("cs", [None, 22])
def test_readback_is_half_duplex_and_slow_enough(build, cs):
    board = build(pins={"cs": cs})
    board.set_faults(celsius=31.5)
    settings = {"bus.readback": "yes", "bus.speed": 10_000_000, "bus.cs": cs}
    with board.daemon(settings) as daemon:
        daemon.show(picture_for(board))
        assert daemon.status()["temperature"] == 31.5
    assert same(board.glass(), picture_for(board))
    assert board.report()["spi_mode"] == 0


@pytest.mark.parametrize("power", [18, None])
def test_opening_leaves_a_panel_off(build, power):
    board = build(pins={"power": power})
    assert open_bus(board, f"bus.power={power or 'none'}").returncode == 0
    assert board.report()["power"] == ("off" if power else "reset")
    assert board.report()["messages"] == 0


def test_opening_does_not_wake_a_sleeping_panel(build):
    board = build()
    before = check_picture_arrives(board)
    assert before["power"] == "deep sleep"
    assert open_bus(board).returncode == 0
    assert board.report() == before


@pytest.mark.parametrize("power", [18, None])
def test_opening_rests_a_panel_that_was_left_awake(build, power):
    board = build(pins={"power": power})
    with board.daemon({"policy.sleep_after": "1h", "bus.power": power or "none"}) as daemon:
        daemon.show(picture_for(board))
        daemon.stop(signal.SIGKILL)
    assert board.report()["power"] == "awake"
    assert open_bus(board, f"bus.power={power or 'none'}").returncode == 0
    assert board.report()["power"] == ("off" if power else "reset")
    assert same(board.glass(), picture_for(board))


def test_opening_does_not_cut_a_refresh_short(build):
    board = build(BWR, speed=0.1)
    with board.daemon() as daemon:
        daemon.show(picture_for(board), wait=False)
        wait_for(lambda: board.report()["refreshing"], "the refresh")
        daemon.stop(signal.SIGKILL)
    assert open_bus(board).returncode == 0
    assert board.report()["refreshing"]


def test_lines_that_float_when_released(build):
    board = build(lines_float=True)
    for step in range(2):
        with board.daemon() as daemon:
            daemon.show(picture_for(board, step))
        assert board.report()["power"] == "off"
        assert same(board.glass(), picture_for(board, step))


def test_errors_tell_the_daemon_whether_to_wait(build):
    board = build()
    for device in ("spidev0.0", "gpiochip0"):
        board.deny(device)
        assert open_bus(board).returncode == errno.EACCES
        board.remove(device)
        assert open_bus(board).returncode == errno.ENOENT
        board.restore(device)
    assert open_bus(board, "bus.reset=54").returncode == errno.EINVAL
    board.hold(17, "lg")
    assert open_bus(board).returncode == errno.EBUSY
    board.hold(17, None)
    assert open_bus(board).returncode == 0


@pytest.mark.parametrize(
    "bias, words", [("pull-down", "BUSY (never|did not)"), ("pull-up", "BUSY is still high")]
)
def test_bias_decides_what_an_unplugged_panel_looks_like(build, bias, words):
    board = build()
    with board.daemon({"bus.busy_bias": bias}) as daemon:
        wait_asleep(daemon)
        board.set_faults(unplugged=True)
        error = daemon.request("show", image=encode(picture_for(board, 1)), wait=True)["error"]
        assert error["code"] == "panel_fault" and re.search(words, error["message"])
        daemon.stop(signal.SIGKILL)


def test_spi_error_is_a_fault_that_passes():
    with StandIn() as board, board.daemon() as daemon:
        board.set_faults(spi_error=True)
        error = daemon.request("show", image=encode(picture_for(board, 1)), wait=True)["error"]
        assert error["code"] == "panel_fault"
        assert "SPI transfer failed: Input/output error" in error["message"]
        board.set_faults()
        daemon.show(picture_for(board), wait=True, urgent=True)
        assert same(board.glass(), picture_for(board))


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"bus.spi": "/dev/spidev1.0"}, ["/dev/spidev1.0 does not exist", "dtparam=spi=on"]),
        ({"bus.spi": "/dev/null"}, ["bus.spi: /dev/null is not an SPI device"]),
        ({"bus.gpiochip": "/dev/null"}, ["bus.gpiochip: /dev/null is not a GPIO chip"]),
        ({"bus.gpiochip": "7"}, ["bus.gpiochip: /dev/gpiochip7 does not exist"]),
        ({"bus.gpiochip": "rp2"}, ['label "rp2"', "pinctrl-rp1 (gpiochip15)"]),
        ({"bus.reset": "54"}, ["bus.reset", "has 54 lines"]),
        ({"bus.dc": "GPIO99"}, ['bus.dc: no GPIO line is called "GPIO99"']),
        ({"bus.dc": "GPIO17"}, ["bus.reset and bus.dc are both line 17"]),
        ({"bus.cs": "8"}, ['held by "spi0 CS0"', "bus.cs = none"]),
        ({"bus.readback": "yes"}, ["Raspberry Pi 5", "bus.readback = no"]),
    ],
)
def test_wrong_settings_say_what_to_do(build, settings, words):
    board = build(machine="pi5")
    said = refusal(board, settings)
    assert [word for word in words if word not in said] == [], said
    assert board.report()["power"] == "off"


def test_auto_never_guesses_on_an_unknown_board(build):
    said = refusal(build(machine="other"))
    assert "set bus.gpiochip" in said and "300b000.pinctrl (gpiochip1)" in said


def test_no_gpio_at_all(build):
    board = build()
    board.remove("gpiochip0")
    assert "there is no /dev/gpiochip*" in refusal(board)


@pytest.mark.parametrize("device", ["spidev0.0", "gpiochip0"])
def test_denied_device(build, device):
    board = build(machine="pi4")
    board.deny(device)
    if os.geteuid() == 0:
        assert "udev" in refusal(board)
        shutil.chown(board.dir / "dev" / device, group="dialout")
    said = refusal(board)
    assert f"no permission to open /dev/{device}" in said and "usermod -aG" in said


@pytest.mark.parametrize(
    "consumer, words",
    [("lg", 'held by "lg"'), ("sysfs", "/sys/class/gpio/unexport"), ("", "held by the kernel")],
)
def test_held_line_names_its_holder(build, consumer, words):
    board = build()
    board.hold(25, consumer)
    said = refusal(board)
    assert "bus.dc: line 25 of gpiochip0" in said and words in said


def test_second_daemon_is_refused_and_disturbs_nothing(build):
    board = build()
    with board.daemon({"bus.readback": "yes"}) as daemon:
        wait_asleep(daemon)
        before = board.report()
        assert 'held by "epaperd-busy"' in refusal(board)
        assert board.report() == before
        daemon.show(picture_for(board))


def test_wrong_wiring_shows():
    """The stand-in is no rubber stamp: three wires into a panel strapped for four."""
    with StandIn() as board, board.daemon({"bus.wires": 3}) as daemon:
        wait_for(lambda: board.report()["breaches"], "a breach")
        daemon.stop(signal.SIGKILL)
