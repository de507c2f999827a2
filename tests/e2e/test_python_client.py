"""The epaperd package, and its install."""

import contextlib
import datetime
import decimal
import re
import shutil
import sys

import numpy as np
import pytest
from support.daemon import SOURCE
from support.epctl import Recorder, environment, shell
from support.pictures import art, encode, png_bytes, same
from support.scripts import PACKAGE

import epaperd


def test_each_form_of_picture(daemon, tmp_path):
    client = epaperd.Client(daemon.socket)
    art(200, 200, step=3).save(tmp_path / "a.png")
    forms = [art(200, 200), art(200, 200, step=1).convert("CMYK"), png_bytes(art(200, 200, step=2))]
    for step, form in enumerate([*forms, tmp_path / "a.png"]):
        assert client.show(form)["state"] == "shown"
        assert same(client.snapshot(), art(200, 200, step=step))
    assert same(client.preview(image=art(200, 200), rotate=180), art(200, 200).rotate(180))


def test_content_and_commands(daemon):
    client = epaperd.Client(daemon.socket)
    card = {"title": "T", "rows": [{"label": "A", "value": 1, "alert": True}]}
    drawing = [["rectangle", 5, 5, 50, 50], ["fill"]]
    for call, content in [
        (lambda: client.text("é", invert=True), {"text": "é", "invert": True}),
        (lambda: client.card({"!A": 1}, title="T"), {"card": card}),
        (lambda: client.qr("x"), {"qr": "x"}),
        (lambda: client.draw(drawing), {"draw": drawing}),
    ]:
        assert call()["state"] == "shown"
        assert same(daemon.glass(), daemon.preview(**content))
    client.draw([{"op": "image", "image": {"fd": True}}], image=art(200, 200))
    assert same(daemon.glass(), art(200, 200))

    daemon.restart()
    events = client.watch()
    client.temperature(12.5)
    assert next(event for event in events if event["event"] == "temperature")["celsius"] == 12.5
    events.close()
    assert client.refresh()["refresh"] == "full"
    assert client.clear()["ok"] and client.sleep()["ok"] and client.store()["ok"]
    assert client.status()["stored"]


def test_screens_take_data_as_programs_hold_it(daemon):
    client = epaperd.Client(daemon.socket)
    rows = ({"Day": datetime.date(2025, 1, n), "Price": decimal.Decimal(n), "X": 0} for n in (1, 2))
    plain = [{"Day": "2025-01-01", "Price": 1}, {"Day": "2025-01-02", "Price": 2}]
    for call, content in [
        (lambda: client.markdown("# A", footer="b"), {"markdown": "# A", "footer": "b"}),
        (lambda: client.table(rows, columns=["Day", "Price"]), {"table": plain}),
        (
            lambda: client.chart(np.array([1, np.nan, 3]), type="bars", title="T"),
            {"chart": {"values": [1, None, 3], "type": "bars"}, "title": "T"},
        ),
        (
            lambda: client.layout({"row": [{"image": art(50, 50)}, {"chart": range(3)}]}),
            {"layout": {"row": [{"image": encode(art(50, 50))}, {"chart": [0, 1, 2]}]}},
        ),
    ]:
        assert call()["warnings"] == []
        assert same(daemon.glass(), daemon.preview(**content))


def test_pages(daemon):
    client = epaperd.Client(daemon.socket)
    for step, name in enumerate("ab"):
        client.show(art(200, 200, step=step), page=name)
    client.page("b")
    assert same(daemon.glass(), art(200, 200, step=1))
    client.page()
    assert same(daemon.glass(), art(200, 200))


def test_errors(daemon):
    client = epaperd.Client(daemon.socket)
    with pytest.raises(epaperd.Error, match="did you mean") as caught:
        client.text("a", dither="atkinsen")
    assert caught.value.code == "bad_request"
    with pytest.raises(epaperd.Error, match="32") as caught:
        client.text("a" * (40 << 20))
    assert caught.value.code == "too_large"
    daemon.stop()
    with pytest.raises(epaperd.NoDaemon, match="no daemon at"):
        client.status()


@pytest.mark.parametrize("reply, message", [(None, "no reply"), (b"", "closed"), (b"x\n", "not")])
def test_no_proper_reply(reply, message):
    with contextlib.closing(Recorder()) as recorder:
        recorder.reply = reply
        with pytest.raises(epaperd.NoDaemon, match=message):
            epaperd.Client(recorder.socket, timeout=0.05 if reply is None else 120).status()


def test_it_installs_offline(daemon, tmp_path):
    env = environment(daemon.socket)
    if shell([sys.executable, "-c", "import setuptools, wheel, pip"], env, tmp_path).returncode:
        pytest.skip("pip, setuptools or wheel is not installed")
    shutil.copytree(PACKAGE, tmp_path / "source")
    shell("chmod -R u+w source", env, tmp_path)
    words = "install -q --no-index --no-deps --no-build-isolation --no-compile -t site ./source"
    done = shell([sys.executable, "-m", "pip", *words.split()], env, tmp_path)
    assert done.returncode == 0, done.stderr

    def files(root):
        found = [*root.rglob("*.py"), *root.rglob("py.typed")]
        return {str(path.relative_to(root)) for path in found}

    listed = re.findall(r"clients/python/(\S+/\S+)", (PACKAGE / "local.mk").read_text())
    assert files(PACKAGE) == set(listed)
    assert files(tmp_path / "site") == files(PACKAGE) - {"inky/__init__.py"}
    version = re.search(r"AC_INIT.*\[([\d.]+)\]", (SOURCE / "configure.ac").read_text())[1]
    assert (tmp_path / f"site/epaperd-{version}.dist-info").is_dir()
    script = "from waveshare_epd import epd1in54_V2 as m; print(m.EPD().init(0), m.__file__)"
    done = shell([sys.executable, "-c", script], env, tmp_path / "site")
    assert done.stdout.startswith(f"0 {tmp_path}/site/")


def test_the_documented_script_runs(daemon, tmp_path):
    script = re.search(r"```python\n(.*?)```", (SOURCE / "docs/migrating.md").read_text(), re.S)[1]
    art(300, 200).save(tmp_path / "photo.png")
    env = environment(daemon.socket, PYTHONPATH=str(PACKAGE))
    done = shell([sys.executable, "-c", script], env, tmp_path)
    assert done.stdout == daemon.status()["last_refresh"]["reason"] + "\n", done.stderr
