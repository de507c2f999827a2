"""What epctl makes of its command line, and of each kind of reply, against a recorder."""

import contextlib
import grp
import json
import os
import shutil
import socket
import subprocess
import uuid

import pytest
from support.daemon import BUILD, run
from support.epctl import Recorder, environment, on_terminal, shell

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]


@pytest.fixture
def recorder():
    with contextlib.closing(Recorder()) as made:
        yield made


@pytest.mark.parametrize(
    "words, members",
    [
        ("text a b --invert", {"text": "a b", "invert": "true"}),
        ("--z -3 text --rotate=-90 -5°C", {"text": "-5°C", "z": "-3", "rotate": "-90"}),
        ("text --mono -- --urgent -x", {"text": "--urgent -x", "mono": "true"}),
        ("text a - b -----", {"text": "a - b -----"}),
        ("text a --full --partial", {"text": "a", "refresh": "partial"}),
        ("qr a --no-red --no-wait", {"qr": "a", "red": "false", "wait": "false"}),
        ("qr a --wait=auto --urgent=no", {"qr": "a", "wait": "auto", "urgent": "no"}),
        ("test-pattern --stale-after 5m", {"test_pattern": True, "stale_after": "5m"}),
        ("clear --layer bell", {"cmd": "clear", "layer": "bell"}),
        ("temperature -7.5°C", {"cmd": "temperature", "celsius": "-7.5"}),
        ("temperature 21,5", {"cmd": "temperature", "celsius": "21.5"}),
        ("text a --fast --greys", {"text": "a", "refresh": "fast", "greys": "true"}),
        ("text --markdown *a* --title T", {"markdown": "*a*", "title": "T"}),
        ("qr a --page p --region 50%,0,50%,9", {"qr": "a", "page": "p", "region": "50%,0,50%,9"}),
        ("page next --urgent", {"cmd": "page", "page": "next", "urgent": "true"}),
        ("clear --page p", {"cmd": "clear", "page": "p"}),
        ("store", {"cmd": "store"}),
    ],
)
def test_words_become_a_request(recorder, words, members):
    assert recorder.sent(*words.split()) == {"cmd": "show", **members}


@pytest.mark.parametrize(
    "words, message",
    [
        (["shwo", "a"], 'did you mean "show"?'),
        (["preview", "a"], "--preview OUT.png"),
        (["text", "a", "--colour", "red"], "did you mean --color?"),
        (["text", "a", "--stale", "5m"], "did you mean --stale-after?"),
        (["text", "a", "-partial"], "did you mean --partial?"),
        (["text", "-x"], "put -- before it"),
        (["show", "a", "--fit", "covr"], '--fit: "covr" is not one of its values; did you mean'),
        (["text", "a", "--rotate", "45"], "use 0, 90, 180 or 270"),
        (["text", "a", "--region", "1,2,3"], "four numbers"),
        (["text", "a", "--ttl"], "--ttl needs a value"),
        (["card", "--title", "--footer", "x"], "--title needs a value"),
        (["text", "a", "--no-red=yes"], "takes no value"),
        (["status", "--fit", "cover"], "--fit does not apply to status"),
        (["clear", "--layer", ""], "empty"),
        (["clear", "bell"], "--layer NAME"),
        (["-p", "", "clear"], "empty"),
        (["show"], "epctl show FILE|-"),
        (["qr", "two", "words"], "quote"),
        (["text", "a", "--format", "rows"], "--preview"),
        (["temperature", "warm"], "warm"),
        (["temperature", ""], "one reading"),
        (["card"], "Label=Value"),
        (["card", "Temp=21", "°C"], '"°C" is not Label=Value'),
        (["card", ":bar", "A=1"], "goes after"),
        (["card", "A=1", ":icno=x"], 'did you mean "icon"?'),
        (["card", ""], "empty"),
        (["page", ""], "empty"),
        (["clear", "--page", ""], "empty"),
        (["temperature", "70°F"], "not a number"),
        (["text", "a", "--title", "x" * 300], "--title: longer"),
        (["table", "-", "--type", "bars"], "--type does not apply to table"),
        ([], "Usage:"),
    ],
)
def test_usage_errors_send_nothing(recorder, words, message):
    done = recorder.epctl(*words)
    assert (done.returncode, done.stdout, recorder.requests) == (2, "", [])
    assert message in done.stderr


def test_an_empty_operand_blanks_the_layer(recorder):
    assert recorder.sent("text", "") == {"cmd": "show", "text": ""}


CARD_WORDS = ["Temp = -2 °C", ":icon=thermometer", ":sparkline=1, 2.5,,null,-3", ":min=-5"]
CARD_WORDS += ["!Door=a=b :bar", ":bar", "=7", ":label=!x=y", ":alert=no", ":bar=40", ":icon="]
CARD_ROWS = [
    {
        "label": "Temp",
        "value": "-2 °C",
        "icon": "thermometer",
        "sparkline": "1, 2.5,,null,-3",
        "min": "-5",
    },
    {"label": "Door", "value": "a=b :bar", "alert": True, "bar": True},
    {"label": "!x=y", "value": "7", "alert": False, "bar": "40"},
]


def test_card_words(recorder):
    card = recorder.sent("card", "--title", "T", *CARD_WORDS, "--icon", "home")["card"]
    assert card == {"title": "T", "icon": "home", "rows": CARD_ROWS}
    rows = recorder.sent("card", "Buy milk", "!Call plumber", ":icon=phone")["card"]["rows"]
    assert rows == [
        {"label": "Buy milk"},
        {"label": "Call plumber", "alert": True, "icon": "phone"},
    ]


ROWS = [{"a": 1, "b": "x"}]


@pytest.mark.parametrize(
    "words, text, members",
    [
        ("draw -", "- [arc, 1, 2.5]\n- [fill]", {"draw": [["arc", 1, 2.5], ["fill"]]}),
        ("drawcustom -", "- type: text\n  y: 1", {"drawcustom": [{"type": "text", "y": 1}]}),
        ("layout -", "row:\n- text: on", {"layout": {"row": [{"text": "on"}]}}),
        ("layout -", "layout: {text: a}\nz: 2", {"layout": {"text": "a"}, "z": 2}),
        ("card -", "title: T\nrows: {A: 21.0}", {"card": {"title": "T", "rows": {"A": "21.0"}}}),
        ("card - --title T", '{"a": 1}', {"card": {"title": "T", "a": 1}}),
        ("card -", "To do: milk=1", {"card": {"rows": [{"label": "To do: milk", "value": "1"}]}}),
        ("raw -", "# a\ncmd: show\ntext: a", {"text": "a"}),
        ("table -", "a;b\n1;x\n", {"table": "a;b\n1;x\n"}),
        ("table -", "Sales:\na,b\n1,x", {"table": "Sales:\na,b\n1,x"}),
        ("table -", '{"a": 1}\n{"a": 2}', {"table": '{"a": 1}\n{"a": 2}'}),
        ("table -", "- a: 1\n  b: x", {"table": ROWS}),
        ("table - --columns b", json.dumps(ROWS), {"table": {"rows": ROWS, "columns": "b"}}),
        ("table - --no-header", "rows: [[1]]", {"table": {"rows": [[1]], "header": "false"}}),
        ("chart - --type bars", "4 7", {"chart": {"values": "4 7", "type": "bars"}}),
        ("chart - --threshold 25", "4", {"chart": {"values": "4", "above": "25"}}),
        ("chart - --min 0", "chart: [4]\nz: 1", {"chart": {"values": [4], "min": "0"}, "z": 1}),
    ],
)
def test_what_a_file_becomes(recorder, words, text, members):
    assert recorder.sent(*words.split(), stdin=text.encode()) == {"cmd": "show", **members}


def test_text_shows_a_files_name_with_a_hint(recorder, tmp_path):
    (tmp_path / "todo.md").write_text("secret")
    done = recorder.epctl("text", tmp_path / "todo.md")
    assert "epctl text - < FILE" in done.stderr
    assert recorder.requests[0]["text"] == str(tmp_path / "todo.md")


def test_icons_are_searched_with_no_daemon(recorder):
    assert "battery-low" in recorder.epctl("icons", "LOW", "battery").stdout.split()
    assert "weather-partly-cloudy" in recorder.epctl("icons", "partlycloudy").stdout.split()
    assert "weather-night" in recorder.epctl("icons", "clear-night").stdout.split()
    done = recorder.epctl("icons", "termometer")
    assert done.returncode == 1 and '"mdi:thermometer"' in done.stderr and not recorder.requests


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_files_in_any_encoding(recorder, tmp_path, encoding):
    def sent(verb, text, *flags):
        data = text.replace("\n", "\r\n").encode(encoding)
        (tmp_path / "file").write_bytes(data)
        piped = recorder.sent(verb, "-", *flags, stdin=data)
        assert verb == "text" or recorder.sent(verb, tmp_path / "file", *flags) == piped
        return piped

    def pretty(value):
        return json.dumps(value, indent=1, ensure_ascii=False) + "\n"

    drawing = [["show_text", "21 °C"]]
    assert sent("text", "21 °C\n\n€5\n")["text"] == "21 °C\n\n€5"
    assert sent("draw", pretty(drawing))["draw"] == drawing
    assert sent("drawcustom", pretty({"payload": ["é"]}))["drawcustom"] == {"payload": ["é"]}
    assert sent("card", "\n".join(CARD_WORDS) + "\n\n")["card"] == {"rows": CARD_ROWS}
    assert sent("card", pretty(CARD_ROWS))["card"] == {"rows": CARD_ROWS}
    card = {"title": "old", "footer": "é", "rows": CARD_ROWS}
    assert sent("card", pretty(card), "--title", "new")["card"] == {**card, "title": "new"}
    assert sent("raw", '{"text":"é"}') == {"text": "é"}


def test_arguments_in_latin_1(recorder):
    degrees = os.fsdecode(b"5\xb0C")
    assert recorder.sent("text", degrees)["text"] == "5°C"
    assert recorder.sent("card", f"T={degrees}")["card"]["rows"][0]["value"] == "5°C"


def test_a_file_may_be_a_whole_request(recorder):
    whole = {"cmd": "show", "draw": [["paint"]], "layer": "file", "z": 3}
    request = recorder.sent("draw", "-", "--layer", "flag", stdin=json.dumps(whole).encode())
    assert request == {**whole, "layer": "flag"}
    done = recorder.epctl("draw", "-", stdin=json.dumps({**whole, "cmd": "preview"}).encode())
    assert (done.returncode, len(recorder.requests)) == (1, 1)


def test_pictures_travel_as_descriptors(recorder, tmp_path):
    path, data = tmp_path / "picture", os.urandom(200_000)
    path.write_bytes(data)
    assert recorder.sent("show", path) == {"cmd": "show", "image": {"fd": True}}
    recorder.sent("show", "-", stdin=data)
    recorder.sent("draw", "-", "--image", path, stdin=b"[]")
    with open(path, "rb", buffering=0) as file:
        file.seek(10)
        subprocess.run(["epctl", "show", "-"], stdin=file, env=environment(recorder.socket))
    memfd = "/memfd:picture (deleted)"
    assert recorder.files == [
        (str(path), data),
        (memfd, data),
        (str(path), data),
        (memfd, data[10:]),
    ]


@pytest.mark.parametrize(
    "words, stdin, message",
    [
        ("show /nonexistent.png", b"", "/nonexistent.png: No such file"),
        ("show /", b"", "Is a directory"),
        ("show -", b"", "standard input: empty"),
        ("show https://example.org/a.png", b"", "curl"),
        ("draw -", b'[\n["fill"],\n]', "line 3"),
        ("draw /dev/zero", b"", "32 MiB"),
        ("drawcustom -", b"- type: text\n value: a\n", "not valid YAML at line 2"),
        ("layout -", b"command not found\n", "plain text"),
        ("table -", b"rows:\n  - a: b: c\n", "not valid YAML at line 2"),
        ("card -", b"A=1\n:b\n", "line 2"),
        ("card missing.json", b"", "missing.json: No such file"),
        ("card -", b"\n", "empty"),
        pytest.param("card -", b"A=1\n" * 300_000, "1 MiB", id="a flood of rows"),
        ("raw -", b" \n", "empty"),
        ("text -", b"", 'to blank the layer, use: epctl text ""'),
        ("text --mono -", b"\xef\xbb\xbf \r\n\r\n", "empty"),
        ("qr -", b"\n", "empty"),
        ("draw -", b"", "empty"),
        ("text --markdown -", b"", "empty"),
        ("table -", b"\n", "empty"),
        ("chart -", b"", "empty"),
        ("layout -", b"# nothing", "empty"),
    ],
)
def test_bad_files_send_nothing(recorder, words, stdin, message):
    done = recorder.epctl(*words.split(), stdin=stdin)
    assert (done.returncode, recorder.requests) == (1, [])
    assert message in done.stderr


def test_a_preview_never_overwrites_its_picture(recorder, tmp_path):
    (tmp_path / "a.png").write_bytes(b"precious")
    done = recorder.epctl("show", tmp_path / "a.png", "--preview", f"{tmp_path}/./a.png")
    assert done.returncode == 1 and "overwrite" in done.stderr
    assert (tmp_path / "a.png").read_bytes() == b"precious"


def refusal(code):
    return {"ok": False, "error": {"code": code, "message": "because"}}


@pytest.mark.parametrize(
    "reply, status, message",
    [
        ({"ok": True, "state": "queued", "eta": 9}, 0, ""),
        ({"ok": True, "warnings": ["cut\x1b[2J"]}, 0, "epctl: warning: cut [2J\n"),
        (refusal("busy"), 1, "epctl: because\n"),
        (refusal("from_the_future"), 1, "epctl: because\n"),
        (refusal("panel_fault"), 4, "epctl: because\n"),
    ],
)
def test_replies_in_a_pipe(recorder, reply, status, message):
    recorder.reply = reply
    done = recorder.epctl("text", "a")
    assert (done.returncode, done.stdout, done.stderr) == (status, "", message)
    done = recorder.epctl("text", "a", "--json")
    assert (done.returncode, json.loads(done.stdout)) == (status, reply)


@pytest.mark.parametrize(
    "reply, message",
    [(b"", "closed the connection"), (b"SSH-2.0\n", "not epaperd"), (None, "no reply")],
)
def test_no_proper_reply(recorder, reply, message):
    recorder.reply = reply
    done = recorder.epctl("text", "a", "--timeout", "50ms" if reply is None else "2m")
    assert done.returncode == 3 and message in done.stderr


def test_a_terminal_is_told_the_result(recorder):
    recorder.reply = {"ok": True, "state": "queued", "eta": 150, "reason": "quiet\x1b hours"}
    assert "Queued: due in 2 min; quiet  hours\n" in on_terminal(recorder.socket, "text", "a")
    assert on_terminal(recorder.socket, "text", "a", "-q") == ""


@pytest.mark.parametrize(
    "command, name",
    [
        ("./weather.sh", "weather.sh"),
        ("bash -o pipefail weather.sh", "weather.sh"),
        ("sh wrapped.sh", "wrapped.sh"),
        ("epctl text a --client mine", "mine"),
    ],
)
def test_the_sender_is_the_calling_script(recorder, tmp_path, command, name):
    (tmp_path / "weather.sh").write_text("#!/bin/sh\nepctl text a\ntrue\n")
    (tmp_path / "weather.sh").chmod(0o755)
    (tmp_path / "wrapped.sh").write_text("timeout 100 sh -c 'epctl text secret; true'\ntrue\n")
    assert shell(command, environment(recorder.socket), tmp_path).returncode == 0
    assert recorder.requests[0]["client"] == name


def test_the_order_of_places(recorder):
    name = uuid.uuid4().hex[:8]
    env = {"XDG_RUNTIME_DIR": str(recorder.dir), "EPAPERD_SOCKET": str(recorder.socket)}
    with contextlib.ExitStack() as stack:
        main, named, flagged = (
            stack.enter_context(contextlib.closing(Recorder(recorder.dir / f"epaperd/{stem}.sock")))
            for stem in ("epaperd", name, "flagged")
        )
        run("epctl", "text", "flag", "-p", name, "-s", flagged.socket, env=env)
        run("epctl", "text", "instance", f"-p{name}", env=env)
        run("epctl", "text", "variable", env=env)
        run("epctl", "text", "default", env={**env, "EPAPERD_SOCKET": ""})
    got = [[r["text"] for r in each.requests] for each in (flagged, named, recorder, main)]
    assert got == [["flag"], ["instance"], ["variable"], ["default"]]


def leave_dead_socket(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    with socket.socket(socket.AF_UNIX) as dead:
        dead.bind(str(path))


def test_a_dead_socket_is_passed_over(recorder):
    """The recorder's folder stands for /run, in a mount namespace."""
    if subprocess.run(["unshare", "-rm", "mount", "--bind", recorder.dir, "/run"]).returncode:
        pytest.skip("no mount namespaces here")
    leave_dead_socket(recorder.dir / "user/epaperd/epaperd.sock")
    env = environment(recorder.socket, EPAPERD_SOCKET="", XDG_RUNTIME_DIR=f"{recorder.dir}/user")
    script = "mount --bind . /run && epctl sleep"
    with contextlib.closing(Recorder(recorder.dir / "epaperd/epaperd.sock")) as system:
        done = shell(["unshare", "-rm", "sh", "-c", script], env, recorder.dir)
    assert (done.returncode, len(system.requests)) == (0, 1), done.stderr


def test_no_daemon(recorder):
    name = uuid.uuid4().hex[:8]
    leave_dead_socket(recorder.dir / "dead")
    leave_dead_socket(recorder.dir / f"epaperd/{name}.sock")
    for flag, value, message in [
        ("-s", recorder.dir / "none", "no such socket"),
        ("-s", recorder.dir / "dead", "has gone"),
        ("-s", recorder.dir, "not a socket"),
        ("-p", name, f"sudo epctl -p {name} setup"),
    ]:
        done = run("epctl", flag, value, "status", env={"XDG_RUNTIME_DIR": str(recorder.dir)})
        assert done.returncode == 3 and message in done.stderr


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root, to run epctl as another user")
def test_denial_names_the_group(recorder):
    program = shutil.copy(BUILD / "epctl", recorder.dir)
    recorder.dir.chmod(0o755)
    os.chown(recorder.socket, 0, grp.getgrnam("daemon").gr_gid)
    for mode, message in [(0o660, "sudo usermod -aG daemon nobody"), (0o600, "socket.mode")]:
        recorder.socket.chmod(mode)
        done = subprocess.run(
            [program, "-s", recorder.socket, "status"],
            user="nobody",
            group=65534,
            extra_groups=[],
            capture_output=True,
            text=True,
        )
        assert done.returncode == 1 and message in done.stderr


def test_helpers_get_the_rest_of_the_line(tmp_path):
    program = shutil.copy(BUILD / "epctl", tmp_path)
    for name in ("doctor", "setup"):
        (tmp_path / f"epaperd-{name}").write_text(f'#!/bin/sh\necho {name} "$@"\nexit 7\n')
        (tmp_path / f"epaperd-{name}").chmod(0o755)
    for words, passed in [
        ("-p hall --json doctor -s x -- y", "doctor --instance hall --json --socket x -- y"),
        ("setup --panel m --rotate 90 --help", "setup --panel m --rotate 90 --help"),
    ]:
        done = run(program, *words.split())
        assert (done.returncode, done.stdout) == (7, passed + "\n")
