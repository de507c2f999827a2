"""epctl doctor with --config. Its checks of the service are tried by tests/system/vm."""

import json
import struct

import pytest
from support.daemon import BW, BWR, run, wait_for
from support.standin import StandIn, makers_wiring

REAL = {"bus.backend": "spidev"}


@pytest.fixture
def doctor(tmp_path):
    """doctor(settings, *flags) runs it on a config with those keys."""

    def examine(settings, *flags, env=None):
        keys = {"panel.model": BW, "bus.backend": "sim", "socket.path": tmp_path / "s", **settings}
        path = tmp_path / "epaperd.conf"
        path.write_text("".join(f"{key} = {value}\n" for key, value in keys.items()))
        return run("epctl", "doctor", "--config", path, *flags, env=env)

    return examine


def findings(done, verdict):
    report = json.loads(done.stdout)
    assert report["ok"] == (done.returncode == 0)
    found = {f["topic"]: f["message"] for f in report["findings"] if f["verdict"] == verdict}
    found.pop("confinement", None)  # it depends on the kernel; see test_confinement.py
    return found


def test_works_with_no_daemon_and_ends_with_the_wiring(doctor):
    done = doctor({"bus.board": "inky-phat", "bus.spi": "/dev/spidev0.1", "bus.dc": "GPIO5"})
    assert done.returncode == 0 and "none is running" in done.stdout
    assert [" ".join(line.split()) for line in done.stdout.splitlines()[-8:]] == [
        "VCC 3.3 V pin 17",
        "GND ground pin 20",
        "DIN GPIO10 (MOSI) pin 19",
        "CLK GPIO11 (SCLK) pin 23",
        "CS GPIO7 (CE) pin 26",
        "DC GPIO5 pin 29",
        "RST GPIO27 pin 13",
        "BUSY GPIO17 pin 11",
    ]


def test_gives_no_header_pins_on_another_host(doctor):
    wiring = json.loads(doctor({"bus.gpiochip": "sun8i", "bus.wires": 3}, "--json").stdout)[
        "wiring"
    ]
    assert {"wire": "RST", "line": "line 17 of sun8i", "header_pin": None} in wiring
    assert not any(wire["header_pin"] for wire in wiring)


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"panel.rotat": 90}, 'conf:4: "rotat" is not a key of [panel]; did you mean "rotate"?'),
        ({"panel.model": "waveshare-1in54-v22"}, "did you mean"),
        ({"bus.speed": "90MHz"}, "bus.speed: 90 MHz is above"),
    ],
)
def test_finds_a_bad_config_and_goes_on(doctor, settings, message):
    done = doctor(settings, "--json")
    assert message in findings(done, "problem")["config"]
    assert "fonts" in findings(done, "ok")


def test_warns_of_a_missing_sensor(doctor, tmp_path):
    done = doctor({"temperature.file": "gone"}, "--json")
    assert f"{tmp_path}/gone does not exist" in findings(done, "warning")["config"]


def test_finds_missing_fonts_and_icons(doctor, tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    done = doctor({}, "--json", env={"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")})
    assert "apt install fonts-dejavu-core" in findings(done, "problem")["fonts"]
    done = doctor({}, "--json", env={"EPAPERD_ICON_DIR": str(tmp_path)})
    assert "apt install python-qtawesome-common" in findings(done, "warning")["fonts"]


def test_compares_a_running_daemon_with_the_config(doctor, daemon):
    done = doctor({"socket.path": daemon.socket}, "--json")
    assert str(daemon.socket) in findings(done, "ok")["daemon"] and not findings(done, "warning")
    done = doctor({"panel.model": BWR}, "--json", "-s", daemon.socket)
    assert f"it drives a simulated {BW}" in findings(done, "warning")["daemon"]


def test_wrong_usage():
    assert run("epctl", "doctor", "--probe-everything").returncode == 2
    assert run("epctl", "doctor", "now").returncode == 2


def test_a_simulated_refresh_proves_no_wire(doctor, daemon):
    daemon.ok("refresh")
    done = doctor(REAL, "--json", "-s", daemon.socket, "--no-probe")
    assert "simulates its panel" in findings(done, "skipped")["panel"]


@pytest.mark.parametrize("wires", [4, 3])
def test_a_sound_panel_is_probed_and_left_asleep(doctor, wires):
    with StandIn(machine="pi5", wires=wires, speed=10) as board:
        done = doctor({**REAL, "bus.wires": wires}, "--json", env=board.env)
        report = board.report()
    assert {"spi", "gpio", "panel"} <= findings(done, "ok").keys()
    assert "gpiochip15 (pinctrl-rp1)" in findings(done, "ok")["gpio"]
    assert report["asleep"] and report["breaches"] == 0 and report["full"] == 0


@pytest.mark.parametrize(
    "spoil, topic, message",
    [
        (lambda board: board.remove("spidev0.0"), "spi", "do_spi 0"),
        (lambda board: board.deny("spidev0.0"), "spi", "no permission"),
        (lambda board: board.deny("gpiochip0"), "gpio", "no permission"),
        (lambda board: board.hold(25, "lg"), "gpio", "bus.dc: line 25 of gpiochip0"),
        (lambda board: board.hold(24, "lg"), "gpio", 'held by "lg"'),
        (lambda board: board.set_faults(busy_stuck=True), "panel", "BUSY is stuck"),
        (lambda board: board.set_faults(unplugged=True), "panel", "BUSY is silent"),
    ],
)
def test_finds_each_fault_of_the_hardware(doctor, spoil, topic, message):
    with StandIn() as board:
        spoil(board)
        problems = findings(doctor(REAL, "--json", env=board.env), "problem")
    assert list(problems) == [topic] and message in problems[topic]


@pytest.mark.parametrize(
    "pins, verdict, message",
    [
        ({"dc": 5}, "warning", "check the DC wire"),
        ({"busy": 5}, "problem", "BUSY is silent"),
        ({"power": 5}, "problem", "BUSY is silent"),
    ],
)
def test_a_wire_on_the_wrong_pin_starts_no_refresh(doctor, pins, verdict, message):
    with StandIn(pins=pins) as board:
        assert message in findings(doctor(REAL, "--json", env=board.env), verdict)["panel"]
        report = board.report()
    assert report["asleep"] and report["full"] == 0 and not report["high_voltage"]


def test_commands_that_do_not_arrive(doctor):
    with StandIn(wires=3) as board:
        assert doctor({**REAL, "bus.wires": 3}, env=board.env).returncode == 0
        assert "bus.wires" in findings(doctor(REAL, "--json", env=board.env), "problem")["panel"]


def test_finds_the_wrong_chip(doctor):
    with StandIn(machine="pi5") as board:
        done = doctor({**REAL, "bus.gpiochip": "gpiochip0"}, "--json", "--no-probe", env=board.env)
        assert "the 40-pin header is gpiochip15" in findings(done, "warning")["gpio"]
        assert board.report()["resets"] == 0


def test_leaves_the_wires_to_a_running_daemon(doctor):
    with StandIn() as board, board.daemon() as daemon:
        daemon.ok("refresh", wait=True)
        wait_for(lambda: board.report()["asleep"], "deep sleep")
        resets = board.report()["resets"]
        done = doctor({**REAL, "socket.path": daemon.socket}, "--json", env=board.env)
        assert done.returncode == 0 and "last refresh" in findings(done, "ok")["panel"]

        other = doctor(REAL, "--json", env=board.env)
        assert "give each panel pins of its own" in findings(other, "problem")["gpio"]
        assert board.report()["resets"] == resets

        board.set_faults(unplugged=True)
        assert not daemon.request("refresh", wait=True)["ok"]
        done = doctor({**REAL, "socket.path": daemon.socket}, "--json", env=board.env)
        assert "BUSY never rose" in findings(done, "problem")["panel"]
        board.set_faults()


@pytest.mark.parametrize("model", ["epd7in5_V2", "epd5in79", "epd13in3E", "inky_el133uf1"])
def test_the_probe_suits_other_families_and_boards(doctor, model):
    with StandIn(model, **makers_wiring(model)) as board:
        done = doctor({**REAL, "panel.model": model}, "--json", env=board.env)
        report = board.report()
    assert "answers on BUSY" in findings(done, "ok")["panel"]
    assert report["asleep"] and report["breaches"] == 0 and report["full"] == 0
    wires = [wire["wire"] for wire in json.loads(done.stdout)["wiring"]]
    assert ("CS2" in wires) == ("13" in model)


@pytest.mark.parametrize(
    "real, settings, advice",
    [
        ("epd4in2", {"panel.model": "epd4in2_V2"}, "not waveshare-4in2-v2 but epd4in2;"),
        ("epd2in7_V2", {"panel.model": "epd2in7"}, "not epd2in7 but waveshare-2in7-v2;"),
        ("epd7in5b_HD", {"panel.model": "epd7in5b_V2"}, "but epd7in5b_HD;"),
        ("epd7in5_V2", {"panel.model": "epd7in5_V2", "bus.busy_level": "high"}, "take that key"),
    ],
)
def test_busy_of_the_other_polarity_names_the_likely_model(doctor, real, settings, advice):
    with StandIn(real) as board:
        problem = findings(doctor({**REAL, **settings}, "--json", env=board.env), "problem")[
            "panel"
        ]
        assert "other polarity" in problem and advice in problem
        assert "cmd" not in board.trace.read_text() and board.report()["asleep"]


def test_a_daemons_fault_gets_the_likely_model_too(doctor):
    with StandIn("epd4in2") as board:
        daemon = board.daemon()
        daemon.panel = "epd4in2_V2"
        with daemon:
            assert not daemon.request("refresh", wait=True)["ok"]
            keys = {**REAL, "panel.model": daemon.panel, "socket.path": daemon.socket}
            done = doctor(keys, "--json", env=board.env)
    assert "but epd4in2;" in findings(done, "warning")["model"]


def test_compares_an_inkys_eeprom_with_the_model(doctor):
    with StandIn("inky_e673", **makers_wiring("inky_e673")) as board:
        board.add_i2c(struct.pack("<HHBBB", 800, 480, 6, 12, 22))
        done = doctor({**REAL, "panel.model": "inky_e673"}, "--json", env=board.env)
        assert "agrees" in findings(done, "ok")["model"]
        done = doctor({**REAL, "panel.model": "inky_ac073tc1a"}, "--json", env=board.env)
        assert "setup --model inky_e673" in findings(done, "warning")["model"]
