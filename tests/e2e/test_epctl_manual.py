"""epctl(1), --help and the completion of each shell agree with the program."""

import json
import re
import select
import shutil
import subprocess

import pytest
from support.daemon import BUILD, SOURCE, Daemon, run, wait_for
from support.epctl import Terminal, environment, shell
from support.pictures import art

ROFF = (SOURCE / "man/epctl.1").read_text()
MANUAL = ROFF.replace("\\-", "-").replace("\\e", "\\").replace("\\(aq", "'")
COMPLETION = SOURCE / "clients/epctl/completion"


def offers(*words):
    return [line.split("\t")[0] for line in run("epctl", "--complete", *words).stdout.splitlines()]


def entries():
    """The words that head the manual's paragraphs."""
    heads = " ".join(re.findall(r"^\.TP\n(.*)", MANUAL, re.M))
    return set(re.findall(r"[-:a-z]+", re.sub(r"\\f.", " ", heads)))


def all_flags():
    return {flag for verb in offers("") for flag in offers(verb, "--")}


def test_the_manual_has_every_command_flag_and_part():
    parts = [part.rstrip("=") for part in offers("card", "A=1", ":")]
    words = {*offers(""), *all_flags(), *parts}
    assert {"test-pattern", "--stale-after", "--dry-run", ":sparkline"} <= words
    assert words - entries() == set()
    assert {word for word in entries() if word.startswith("--")} - words == set()


def test_every_option_of_the_protocol_is_a_flag():
    options = re.findall(r'\{"(\w+)", OPTION_', (SOURCE / "src/protocol/options.c").read_text())
    assert len(options) > 20
    flags = {flag.removeprefix("--").removeprefix("no-").replace("-", "_") for flag in all_flags()}
    assert set(options) - flags == set()


def help_examples(*verb):
    done = run("epctl", "help", *verb)
    assert max(map(len, done.stdout.splitlines())) < 80, verb
    examples = done.stdout.partition("Examples:\n")[2].partition("\n\n")[0].splitlines()
    assert examples, verb
    return examples


def test_the_examples_run(daemon, tmp_path):
    art(300, 200).save(tmp_path / "photo.png")
    for name, value in {
        "drawing": [["rectangle", 1, 2, 30, 40], ["fill"]],
        "card": {"title": "Hall", "rows": [{"label": "Temp", "value": 19}]},
        "layout": [{"type": "circle", "x": 50, "y": 50, "radius": 20}],
    }.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(value))
    (tmp_path / "departures.csv").write_text("Line,To,min\nU8,Wittenau,3\n")
    (tmp_path / "prices.csv").write_text("hour,price\n00:00,0.21\n01:00,0.38\n")
    (tmp_path / "dashboard.yaml").write_text("column:\n  - text: Hello\n")
    examples = re.findall(r"^\.EX\n(.*?)^\.EE", MANUAL, re.M | re.S)
    assert len(examples) >= 4
    examples += help_examples() + [line for verb in offers("") for line in help_examples(verb)]

    env = environment(daemon.socket)
    for example in examples:
        if example.endswith(" watch"):
            with Terminal(example.split(), env) as terminal:
                out = terminal.fd
                wait_for(lambda: daemon.ok("refresh") and select.select([out], [], [], 0)[0])
                daemon.ok("refresh")
                terminal.read("shown")
            continue
        done = shell(example, env, tmp_path)
        assert done.returncode == 0, f"{example}\n{done.stderr}"


def test_epctl_links_little():
    dynamic = subprocess.check_output(["readelf", "-d", BUILD / "epctl"], text=True)
    needed = set(re.findall(r"NEEDED.*\[lib([a-z]+)", dynamic))
    assert needed - {"asan", "ubsan"} == {"c", "cjson", "yaml"}


SHELLS = {
    "bash": ("bash --norc --noprofile -i", f"source {COMPLETION}/epctl"),
    "zsh": ("zsh -f -i", f"fpath=({COMPLETION} $fpath); autoload compinit; compinit -u -D"),
    "fish": ("fish --no-config -i", f"source {COMPLETION}/epctl.fish"),
}
# What is typed before Tab, and the words that the line then has.
TYPED = {
    "epctl sna": "snapshot",
    "epctl --json --fit cover te -- x; epctl --z -3 qr --sta": "--z -3 qr --stale-after",
    "epctl show --dither atk": "show --dither atkinson",
    "epctl show --fit=cov": "show --fit=cover",
    "epctl show my": "show my photo.png",
    "epctl qr --preview=oth": "qr --preview=other.png",
    "epctl text --mon": "text --mono",
    "epctl status --mon": "status --mon",
    "epctl card A=1 :spa": "card A=1 :sparkline=",
    "epctl clear --layer do": "clear --layer door $(bell)",
    "epctl chart - --type ba": "chart - --type bars",
    "epctl page wea": "page weather",
    "epctl -p hal": "-p hallway",
    "epctl setup --dry": "setup --dry-run",
}


@pytest.fixture(scope="module")
def layered():
    with Daemon() as daemon:
        daemon.show(art(200, 200), layer="door $(bell)", page="weather")
        (daemon.dir / "epaperd").mkdir()
        (daemon.dir / "epaperd/hallway.sock").touch()
        yield daemon


@pytest.mark.parametrize("name", SHELLS)
def test_completion_in_the_shell(layered, tmp_path, name):
    """A stand-in for epctl completes as the real one does, and otherwise logs its arguments."""
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    for file in ("my photo.png", "other.png"):
        (tmp_path / file).touch()
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/epctl").write_text(
        f'#!/bin/sh\n[ "$1" = --complete ] && exec {BUILD}/epctl "$@"\necho "$*" >{tmp_path}/log\n'
    )
    (tmp_path / "bin/epctl").chmod(0o755)
    env = environment(layered.socket, HOME=str(tmp_path), XDG_RUNTIME_DIR=str(layered.dir))
    env = {key: value for key, value in env.items() if not key.endswith("_HOME")}
    env["PATH"] = f"{tmp_path}/bin:{env['PATH']}"

    command, setup = SHELLS[name]
    with Terminal(command.split(), env, 200, tmp_path) as terminal:
        for number, (keys, words) in enumerate([(setup, None), *TYPED.items()]):
            terminal.type(f"{keys}{chr(9) if words else ''}; printf 'done%s\\n' {number}\n")
            terminal.read(f"done{number}\r")
            assert not words or (tmp_path / "log").read_text() == words + "\n"
