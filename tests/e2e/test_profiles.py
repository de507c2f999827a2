"""Profiles as users meet them: names, their own files, and the documentation."""

import itertools
import random
import re

import pytest
from PIL import Image

from support import wires
from support.daemon import BW, BWR, PANELS, SOURCE, run
from support.panels import FOLDER, PROFILES, listed
from support.pictures import BLACK, RED, WHITE, art, same
from tools import make_panel_docs

# As the release that first read this format shipped them.
FORMAT_1 = SOURCE / "tests/support/format-1"


def check(panel, *settings, env=None, verbose=False):
    flags = [word for setting in settings for word in ("-o", setting)]
    flags += ["-c", "/dev/null", "--backend", "sim", "--check-config", *["-v"] * verbose]
    return run("epaperd", "--panel", panel, *flags, env=env)


def save(folder, text, name="mine.conf"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return folder / name


def test_the_five_datasheet_panels_keep_their_names_and_sizes():
    assert {model: PROFILES[model].size for model in PANELS} == PANELS


def test_the_list_names_every_profile_and_what_vouches_for_it():
    installed = (SOURCE / "conf" / "local.mk").read_text()
    assert set(listed()) == {path.stem for path in FOLDER.glob("*.conf")}
    for model, panel in listed().items():
        assert f"conf/panels/{model}.conf" in installed
        assert ("datasheet" in panel.checked_against) == (model in PANELS)
        assert re.search("datasheet|trace|GxEPD2", panel.checked_against)
    assert listed()["epd7in5b_V2"].inks == "black/white/red"
    assert listed()["epd7in5_V2"].waveforms == ("full", "fast", "grey", "partial")


def test_the_tables_in_the_docs_are_up_to_date():
    for path, text in make_panel_docs.pages().items():
        assert path.read_text() == text, "run tests/tools/make_panel_docs.py"


def test_the_man_page_has_every_key_and_controller():
    source = (SOURCE / "src" / "config" / "profile_keys.c").read_text()
    manual = (SOURCE / "man" / "epaperd-panel.5").read_text()
    keys = re.findall(r'KEY\("(\w+)\.(\w+)"', source)
    keys += [("fast", key) for key in re.findall(r'KEY\(section "\.(\w+)"', source)]
    keys += [("sleep", key) for key in ("cmd", "frame", "old_frame", "wait", "delay", "chip")]
    assert len(keys) > 60
    for section, key in keys:
        parts = [part for part in manual.split("\n.SS ") if f"[{section}]" in part.split("\n")[0]]
        assert re.search(rf"^\.TP\n\.BR? .*\b{key}\b", "".join(parts), re.M), f"{section}.{key}"
    assert all(panel.controller in manual for panel in listed().values())


EXAMPLES = [
    *re.findall(r"```ini\n(.*?)```", (SOURCE / "docs/adding-a-panel.md").read_text(), re.S),
    *re.findall(r"\.EX\n(.*?)\.EE", (SOURCE / "man/epaperd-panel.5").read_text(), re.S),
]


@pytest.mark.parametrize("text", EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_documented_example_drives_a_panel(start, tmp_path, text):
    daemon = start(str(save(tmp_path, text)))
    panel = daemon.status()["panel"]
    for step, kind in enumerate(["full", "partial" if panel["partial"] else "full"]):
        picture = art(panel["width"], panel["height"], "red" in panel["inks"], step)
        assert daemon.show(picture)["refresh"] == kind
        assert same(daemon.glass(), picture)
    assert daemon.status()["sim"]["breaches"] == 0
    assert panel["model"] == "mine"


MADE_UP = """
[panel]
format = 2
controller = Spectra6
width = {width}
height = {height}
[inks]
red = #902010
yellow = #d0c020
blue = #1040a0
{sixth}
[full]
time = 10s
cmd = 61 {width:04x} {height:04x}
cmd = 04
wait = ready
frame = 10 black=0000 white=0001 yellow=0010 red=0011 blue=0101 {name}=0110
cmd = 12 00
wait = ready
"""


@pytest.mark.parametrize(
    "size, sixth, colour",
    [
        ((800, 480), "green = #306040", (0, 255, 0)),
        ((2048, 16), "teal = #2a7f7f 008080 t", (0, 128, 128)),
    ],
)
def test_a_made_up_panel_of_six_inks_gets_its_frame(start, tmp_path, size, sixth, colour):
    codes = {BLACK: 0, WHITE: 1, (255, 255, 0): 2, RED: 3, (0, 0, 255): 5, colour: 6}
    pixels = random.Random(1).choices(list(codes), k=size[0] * size[1])
    picture = Image.frombytes("RGB", size, bytes(itertools.chain(*pixels)))
    text = MADE_UP.format(width=size[0], height=size[1], sixth=sixth, name=sixth.split()[0])
    daemon = start(str(save(tmp_path, text)), {"sim.trace": tmp_path / "trace"})
    assert daemon.show(picture)["state"] == "shown"
    assert daemon.stop() == 0
    (frame,) = re.findall(r"^cmd 10 (.*)", (tmp_path / "trace").read_text(), re.M)
    assert frame == "".join(str(codes[pixel]) for pixel in pixels)


@pytest.mark.parametrize("path", sorted(FORMAT_1.glob("*.conf")), ids=lambda path: path.stem)
def test_a_profile_of_format_1_sends_what_todays_does(path):
    profile = PROFILES[path.stem]
    tasks = ["full", *["partial"] * profile.partial, "sleep"]
    pictures = [art(*profile.size, step) for step in range(2)]
    old, new = (wires.drive(model, tasks, pictures) for model in (str(path), path.stem))
    assert "format = 1" in path.read_text()
    assert [e for e in old if e.kind != "delay"] == [e for e in new if e.kind != "delay"]


def test_a_users_profile_builds_on_the_installed_one_of_its_name(tmp_path):
    folder, env = tmp_path / "epaperd" / "panels", {"XDG_CONFIG_HOME": str(tmp_path)}
    save(folder, "[panel]\nformat = 2\nbase = epd4in2\nheight = 200\n", "epd4in2.conf")
    save(folder, "[panel]\nformat = 2\nbase = epd2in13_V4\nwidth = 120\n")
    save(folder, "[panel]\nformat = 2\nbase = hen\n", "egg.conf")
    save(folder, "[panel]\nformat = 2\nbase = egg\n", "hen.conf")
    save(folder, "[panel]\nformat = 2\nbase = epd7in5V2\n", "slip.conf")

    done = run("epaperd", "--list-panels", env=env)
    assert re.findall(r"^(?:epd4in2|mine) .* (\d+x\d+) ", done.stdout, re.M) == [
        "400x200",
        "120x250",
    ]
    assert "is there a circle" in done.stderr
    assert re.search('slip.conf:3: panel.base: .* did you mean "epd7in5_V2"', done.stderr)


@pytest.mark.parametrize(
    "panel, settings, expected",
    [
        (BW, [], "board = waveshare-hat, busy_level = high, busy_bias = pull-down"),
        (BW, ["bus.busy_level=low"], "busy_level = low, busy_bias = pull-down"),
        ("epd7in5_V2", [], "busy_level = low, busy_bias = pull-up"),
        ("epd7in5_V2", ["bus.busy_level=high"], "busy_level = high, busy_bias = pull-down"),
        ("inky_e673", ["bus.busy=17"], "board = inky, reset = 27, power = none"),
        ("inky_e673", ["bus.board=seengreat"], "reset = 17"),
        ("inky_el133uf1", [], "cs = 26, cs2 = 16"),
    ],
)
def test_the_profile_gives_the_defaults_of_the_bus(panel, settings, expected):
    lines = check(panel, *settings, verbose=True).stdout.splitlines()
    assert [line for line in expected.split(", ") if line not in lines] == []


@pytest.mark.parametrize("name", ["epd2in13_V4", "EPD2IN13-v4", "Waveshare_2in13_V4"])
def test_names_are_found_as_people_type_them(name):
    assert "waveshare-2in13-v4" in check(name).stdout


@pytest.mark.parametrize(
    "name, hint",
    [
        ("wavshare-1in54-v2", 'did you mean "waveshare-1in54-v2"'),
        ("epd2in13V4", 'did you mean "epd2in13_V4"'),
        ("inky-impression", "--list-panels"),
        ("./absent.conf", "absent.conf"),
    ],
)
def test_an_unknown_panel_gets_a_hint(name, hint):
    done = check(name)
    assert done.returncode != 0 and hint in done.stderr


def test_the_users_folder_comes_first_and_a_broken_file_hides_nothing(tmp_path):
    folder, env = tmp_path / "epaperd" / "panels", {"XDG_CONFIG_HOME": str(tmp_path)}
    save(folder, PROFILES[BW].text.replace("width = 200", "width = 160"), f"{BW}.conf")
    save(folder, PROFILES[BWR].text)
    save(folder, "[panel]\nformat = 1\nwidht = 3\n", "broken.conf")

    done = run("epaperd", "--list-panels", env=env)
    assert re.findall(rf"^{BW} .* (\d+x\d+) ", done.stdout, re.M) == ["160x200"]
    assert "broken.conf:3" in done.stderr and "waveshare-4in2-v2" in done.stdout
    assert "OK, mine" in check("mine", env=env).stdout
    assert "OK, mine" in check(PROFILES[BWR].alias, env=env).stdout


def test_a_profile_that_programs_the_otp_never_reaches_a_panel(tmp_path):
    profile = save(tmp_path, PROFILES[BW].text + "cmd = 39 03\n")
    flags = ["--socket", tmp_path / "sock", "--state-dir", tmp_path, "-c", "/dev/null"]
    flags += ["--backend", "sim", "-o", f"sim.trace={tmp_path}/trace"]
    done = run("epaperd", "--panel", profile, *flags)
    assert done.returncode != 0 and "OTP" in done.stderr
    assert not (tmp_path / "trace").exists()


@pytest.mark.parametrize(
    "panel, setting",
    [
        (BW, "panel.border=red"),
        (BW, "panel.x_offset=1"),
        (BW, "bus.speed=21000000"),
        ("waveshare-2in13-v1", "bus.speed=5000000"),
        ("dee-152152a", "bus.readback=yes"),
        ("midas-1in54-bwr", "temperature.source=panel"),
        ("epd7in5_V2", "panel.vcom=-1.5"),
        ("epd7in5_V2", "panel.x_offset=1"),
        ("epd7in5_V2", "panel.border=black"),
        ("epd7in5_V2", "bus.readback=yes"),
        ("epd13in3E", "bus.cs2=none"),
    ],
)
def test_a_setting_beyond_the_panel_is_refused(panel, setting):
    done = check(panel, setting)
    assert done.returncode != 0
    assert setting.split("=")[0] in done.stderr and panel in done.stderr


@pytest.mark.parametrize("key", ["flip_x", "flip_y", "invert_black", "invert_red"])
def test_other_wirings_of_the_glass_need_no_code(start, tmp_path, key):
    planes = []
    for answer in "no", "yes":
        profile = save(tmp_path, f"{PROFILES[BWR].text}[glass]\n{key} = {answer}\n")
        daemon = start(str(profile), {"sim.trace": tmp_path / answer})
        daemon.show(art(200, 200, True))
        assert same(daemon.glass(), art(200, 200, True))
        assert daemon.stop() == 0
        planes.append(re.findall(r"^cmd 2[46] .*", (tmp_path / answer).read_text(), re.M))
    assert planes[0] != planes[1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_profile_saved_on_windows_sends_the_same_bytes(start, tmp_path, encoding):
    text = PROFILES["waveshare-2in13-v2"].text.replace("2.13 inch", "2.13 inch für 20 °C")
    traces = []
    for data in text.encode(), text.replace("\n", " \r\n").encode(encoding):
        (tmp_path / "mine.conf").write_bytes(data)
        trace = tmp_path / f"trace{len(traces)}"
        daemon = start(str(tmp_path / "mine.conf"), {"sim.trace": trace})
        daemon.show(art(122, 250))
        assert "für 20 °C" in daemon.status()["panel"]["title"]
        assert daemon.stop() == 0
        traces.append(re.findall(r"^cmd .*", trace.read_text(), re.M))
    assert traces[0] == traces[1] != []
