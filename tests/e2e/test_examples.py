"""Each file of clients/examples, run as its user would run it."""

import configparser
import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from PIL import ImageChops
from support.daemon import BW, BWR, PANELS, SOURCE, wait_for
from support.epctl import environment, shell
from support.pictures import RED, art, same

EXAMPLES = SOURCE / "clients/examples"
HOSTILE = 'it\'s "$(x)" <b>\\;,: --full'


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def run_example(daemon, name, *args, stdin="", **env):
    """It must succeed, with no warning."""
    words = [sys.executable] * name.startswith("python") + [EXAMPLES / name, *args]
    env = environment(daemon.socket, RUNTIME_DIRECTORY=str(daemon.dir), **env)
    done = shell(words, env, daemon.dir, stdin)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def fake(folder, name, body):
    """Puts a program before all others on the PATH that it returns."""
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)
    return f"{folder}:{environment(folder)['PATH']}"


def exec_start(unit, instance=""):
    """The unit's command, as a name in clients/examples and its arguments."""
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(EXAMPLES / unit)
    program, *args = parser["Service"]["ExecStart"].replace("%i", instance).split()
    return [os.path.basename(program), *args]


def scan(daemon):
    daemon.snapshot().save(daemon.dir / "code.png")
    words = ["zbarimg", "-q", "--raw", "--nodbus", daemon.dir / "code.png"]
    return subprocess.run(words, capture_output=True, text=True).stdout.removesuffix("\n")


@pytest.mark.parametrize("panel", PANELS)
def test_each_fits_the_panel(start, tmp_path, panel):
    need("jq", "socat", "zbarimg")
    daemon = start(panel)
    run_example(daemon, "wifi-qr", "Guest house", stdin="sesame-2024\n")
    assert scan(daemon) == "WIFI:S:Guest house;T:WPA;P:sesame-2024;;"

    fake(tmp_path, "uname", "echo raspberrypi")
    path = fake(tmp_path, "hostname", "echo 192.168.100.100 fe80::1")
    (tmp_path / "temp").write_text("48312\n")
    seen = {daemon.glass().tobytes()}
    for words in [
        exec_start("epaper-system-status.service"),
        ["clock", "--once"],
        ["socat-client", "Hello"],
        ["python-client"],
        exec_start("epaper-unit-failed@.service", "nightly-backup.service"),
    ]:
        out = run_example(daemon, *words, PATH=path, CPU_SENSOR=str(tmp_path / "temp"))
        assert out in ("", "shown\n") or json.loads(out)["warnings"] == []
        seen.add(daemon.glass().tobytes())
    assert len(seen) == 6


@pytest.mark.parametrize("panel", ["epd2in13_V4", "epd4in2_V2"])
def test_the_dashboard_has_two_pages(start, panel):
    daemon = start(panel, {"panel.rotate": 90 * (panel == "epd2in13_V4")})
    assert run_example(daemon, "python-dashboard", PYTHONPATH=str(SOURCE / "clients/python")) == ""
    assert daemon.status()["pages"]["names"] == ["home", "prices"]


def test_system_status_raises_an_alert_and_bounds_its_history(start, tmp_path):
    daemon = start(BWR)
    (daemon.dir / "epaper-load").write_text("0.5\n" * 100)
    path = fake(tmp_path, "df", "echo heading; echo /dev/root 100 97 3 97% /")
    run_example(daemon, "system-status", PATH=path)
    assert RED in set(daemon.glass().getdata())
    assert len((daemon.dir / "epaper-load").read_text().split()) == 24
    assert daemon.status()["layers"][0]["owner"]["client"] == "system-status"


def test_the_clock_ticks_with_partial_refreshes(start, tmp_path):
    daemon = start(BW)
    fake(tmp_path, "date", f'exec {shutil.which("date")} -ud "@$(cat {tmp_path}/now)" "$@"')
    (tmp_path / "now").write_text("1790000008")
    # Time passes only in sleep, and the third sleep ends the loop.
    path = fake(
        tmp_path,
        "sleep",
        f'cd {tmp_path}; echo "$1" >>slept; now=$(($(cat now) + $1)); echo $now >now\n'
        '[ "$(wc -l <slept)" -lt 3 ]',
    )
    shell([EXAMPLES / "clock"], environment(daemon.socket, PATH=path), tmp_path)
    assert (tmp_path / "slept").read_text().split() == ["32", "60", "60"]
    counters = daemon.status()["counters"]
    assert (counters["full"], counters["partial"]) == (1, 2)
    assert shell([EXAMPLES / "clock", "--oops"], environment(daemon.socket), tmp_path).returncode


def test_wifi_qr_quotes_what_it_is_given(daemon):
    need("jq", "zbarimg")
    run_example(daemon, "wifi-qr", "a;b", stdin='\ufeff p\\:,"$ \r\n')
    assert scan(daemon) == 'WIFI:S:a\\;b;T:WPA;P: p\\\\\\:\\,\\"$ ;;'
    run_example(daemon, "wifi-qr", "Open")
    assert scan(daemon) == "WIFI:S:Open;T:nopass;;"


def test_the_failure_notice_lies_on_top(daemon):
    daemon.show(art(200, 200))
    run_example(daemon, "unit-failed", "a.service")
    vague = daemon.glass()
    run_example(daemon, "unit-failed", "a", MONITOR_EXIT_CODE="exited", MONITOR_EXIT_STATUS="2")
    assert ImageChops.difference(vague, daemon.glass()).crop((0, 0, 200, 170)).getbbox()
    daemon.ok("clear", layer="failed")
    assert same(daemon.glass(), art(200, 200))


def test_socat_client_sends_text_as_it_is(daemon):
    need("jq", "socat")
    run_example(daemon, "socat-client", HOSTILE)
    assert same(daemon.glass(), daemon.preview(text=HOSTILE))


def test_the_units_verify(tmp_path):
    need("systemd-analyze")
    units = [path for path in EXAMPLES.iterdir() if path.suffix in (".service", ".timer")]
    for unit in units:
        text = unit.read_text().replace("/usr/local/bin", str(EXAMPLES))
        (tmp_path / unit.name).write_text(text)
    done = shell(["systemd-analyze", "verify", *tmp_path.iterdir()], os.environ, tmp_path)
    assert len(units) == 3 and (done.returncode, done.stderr) == (0, "")


def test_home_assistant(start):
    """Renders and splits each command as Home Assistant's shell_command does."""
    jinja2, yaml = pytest.importorskip("jinja2"), pytest.importorskip("yaml")
    daemon = start(BWR)
    config = yaml.safe_load((EXAMPLES / "home-assistant.yaml").read_text())

    def call(action, states, **data):
        program, template = config["shell_command"][action.partition(".")[2]].split(" ", 1)
        line = jinja2.Template(template).render(
            states=lambda entity: states.get(entity, "unavailable"),
            is_state=lambda entity, state: states.get(entity) == state,
            **data,
        )
        done = shell([program, *shlex.split(line)], environment(daemon.socket), daemon.dir)
        assert (done.returncode, done.stderr) == (0, "")
        wait_for(lambda: (s := daemon.status())["power"] == "asleep" and not s["pending"])
        return daemon.glass()

    automation = config["automation"][0]
    entities, action = automation["triggers"][0]["entity_id"], automation["actions"][0]["action"]
    for values, alert in [(["21.5", "48", "on"], True), (["-3", "48", "off"], False), ([], False)]:
        assert (RED in set(call(action, dict(zip(entities, values))).getdata())) == alert
    notice = call("shell_command.epaper_notice", {}, message=HOSTILE)
    assert same(notice, daemon.preview(text=HOSTILE, invert=True))
