"""The sample config, epaperd.conf(5) and docs/wiring.md against the daemon's own tables."""

import re

import pytest
from support.daemon import BW, SOURCE, run

MANUAL = (SOURCE / "man/epaperd.conf.5").read_text().replace("\\-", "-")
WIRING = (SOURCE / "docs/wiring.md").read_text()


@pytest.fixture
def defaults():
    rows = [line.split("\t") for line in run("epaperd", "--list-keys").stdout.splitlines()]
    assert len(rows) > 40
    return {key: default for key, default, _ in rows}


def keys_of(text):
    keys, section = {}, ""
    for header, key, value in re.findall(r"^(?:\[(\w+)\]|(\w+) = ?(.*))$", text, re.M):
        section = header or section
        if key:
            keys[f"{section}.{key}"] = value
    return keys


def check(tmp_path, text, *flags):
    (tmp_path / "c.conf").write_text(text)
    done = run("epaperd", "-c", tmp_path / "c.conf", "--check-config", "-v", *flags)
    assert done.returncode == 0, done.stderr
    return keys_of(done.stdout)


def test_the_sample_shows_every_key_with_its_default(tmp_path, defaults):
    text = re.sub("^;", "", (SOURCE / "conf/epaperd.conf").read_text(), flags=re.M)
    shown = keys_of(text)
    assert shown.keys() == defaults.keys()
    differing = {key for key, default in defaults.items() if default and shown[key] != default}
    assert differing == {"policy.quiet_hours"}
    check(tmp_path, text, "-o", "socket.group=")


def test_the_manual_gives_every_default(defaults):
    stated = dict(re.findall(r'([a-z]+\.[a-z0-9_]+) " = ([^",]+)', MANUAL))
    assert stated == {key: default for key, default in defaults.items() if default}


def test_the_examples_are_good_configs(tmp_path):
    examples = re.findall(r"^\.EX\n(.*?)^\.EE", MANUAL, re.M | re.S)
    fragments = re.findall(r"^```ini\n(.*?)^```", WIRING, re.M | re.S)
    assert examples and fragments
    for example in examples:
        check(tmp_path, example)
    for fragment in fragments:
        check(tmp_path, fragment, "--panel", BW, "--backend", "spidev")


def test_the_tables_of_boards_are_true(tmp_path):
    listed = run("epctl", "setup", "--list").stdout.split("Boards:\n")[1]
    boards = {line.split()[0] for line in listed.splitlines()} - {"custom"}
    assert len(boards) >= 5
    for board in boards:
        keys = check(tmp_path, f"bus.board = {board}", "--panel", BW, "--backend", "sim")
        pins = [keys[f"bus.{name}"] for name in ("reset", "dc", "busy", "power", "cs", "cs2")]
        assert re.search(rf"^{board} +(.*)", MANUAL, re.M)[1].split() == pins
        row = re.search(rf"^\| `{board}`.*", WIRING, re.M)[0]
        assert re.findall(r"(\d+) \(\d+\)", row) == [pin for pin in pins if pin != "none"]
