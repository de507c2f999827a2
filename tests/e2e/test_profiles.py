"""Profiles as users meet them: names, their own files, and the documentation."""

import re

import pytest

from support.daemon import BW, BWR, PANELS, SOURCE, run
from support.panels import PROFILES
from support.pictures import art, same


def check(panel, *settings, env=None):
    flags = [word for setting in settings for word in ("-o", setting)]
    flags += ["-c", "/dev/null", "--backend", "sim", "--check-config"]
    return run("epaperd", "--panel", panel, *flags, env=env)


def save(folder, text, name="mine.conf"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return folder / name


def test_the_five_datasheet_panels_keep_their_names_and_sizes():
    assert {model: PROFILES[model].size for model in PANELS} == PANELS


def test_the_list_names_every_profile_and_what_vouches_for_it():
    done = run("epaperd", "--list-panels")
    rows = {line.split()[0]: line for line in done.stdout.splitlines()}
    assert (done.returncode, done.stderr) == (0, "")
    for profile in PROFILES.values():
        row = rows[profile.model]
        assert f" {profile.width}x{profile.height} " in row
        assert ("datasheet" in row) == (profile.model in PANELS)
        assert ("trace" in row) == bool(profile.alias)


def test_every_profile_is_installed_and_documented():
    installed = (SOURCE / "conf" / "local.mk").read_text()
    table = (SOURCE / "docs" / "panels.md").read_text()
    for profile in PROFILES.values():
        alias = f"`{profile.alias}` " if profile.alias else ""
        assert f"conf/panels/{profile.model}.conf" in installed
        assert f"| `{profile.model}` | {alias}| {profile.width}×{profile.height} |" in table


def test_the_man_page_has_every_key():
    source = (SOURCE / "src" / "config" / "profile.c").read_text()
    sections = (SOURCE / "man" / "epaperd-panel.5").read_text().split("\n.SS ")
    keys = re.findall(r'(?:KEY|NEED)\("(\w+)\.(\w+)"', source)
    assert len(keys) > 40
    for section, key in keys:
        text = next(text for text in sections if f"[{section}]" in text.splitlines()[0])
        assert re.search(rf"^\.TP\n\.BR? .*\b{key}\b", text, re.M), f"{section}.{key}"


@pytest.mark.parametrize(
    "page, pattern",
    [
        ("docs/adding-a-panel.md", r"```ini\n(.*?)```"),
        ("man/epaperd-panel.5", r"\.EX\n(.*?)\.EE"),
    ],
)
def test_the_documented_example_drives_a_panel(start, tmp_path, page, pattern):
    text = re.search(pattern, (SOURCE / page).read_text(), re.S)[1]
    daemon = start(str(save(tmp_path, text)))
    for step, kind in enumerate(["full", "partial"]):
        assert daemon.show(art(152, 296, step=step))["refresh"] == kind
        assert same(daemon.glass(), art(152, 296, step=step))
    assert daemon.status()["sim"]["breaches"] == 0
    assert daemon.status()["panel"]["model"] == "mine"


@pytest.mark.parametrize("name", ["epd2in13_V4", "EPD2IN13-v4", "Waveshare_2in13_V4"])
def test_names_are_found_as_people_type_them(name):
    assert "waveshare-2in13-v4" in check(name).stdout


@pytest.mark.parametrize(
    "name, hint",
    [
        ("wavshare-1in54-v2", 'did you mean "waveshare-1in54-v2"'),
        ("epd2in66", 'did you mean "epd2in66b"'),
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
