"""epctl doctor with --config. Its checks of the service are tried by tests/system/vm."""

import json

import pytest
from support.daemon import BW, BWR, run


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
    return {f["topic"]: f["message"] for f in report["findings"] if f["verdict"] == verdict}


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
    assert not any(wire["header_pin"] or wire["wire"] == "DC" for wire in wiring)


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
