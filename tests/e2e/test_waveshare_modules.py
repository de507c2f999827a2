"""Each row of waveshare_epd's table, with no daemon."""

import csv
import gzip
import importlib
import inspect
import pkgutil

import numpy as np
import pytest
from PIL import Image, ImageOps
from support.pictures import BLACK, RED, art, same
from support.scripts import PaperClient, art_in

import waveshare_epd
from waveshare_epd._glass import glass
from waveshare_epd._models import MODELS


def colours_of(model):
    inks = model.buffers.inks if model.buffers.has_colour else [model.accent]
    return [ink for ink in inks if ink not in ("", "black", "white")]


@pytest.fixture
def paper(monkeypatch):
    def make(name, colours=None):
        glass.write(None)
        model = MODELS[name]
        client = PaperClient(name, model.layout.size, colours or colours_of(model))
        monkeypatch.setattr("epaperd._screen.Client", client)
        return client, importlib.import_module(f"waveshare_epd.{name}").EPD()

    yield make
    glass.cancel()
    glass.__init__()


def buffers(epd, picture):
    if len(inspect.getfullargspec(epd.display).args) == 2:  # as InkyPi tells them apart
        return [epd.getbuffer(picture)]
    red, _, blue = picture.split()
    return [epd.getbuffer(red), epd.getbuffer(Image.fromarray(np.array(red) == np.array(blue)))]


@pytest.mark.parametrize("name", waveshare_epd.MODULES)
def test_a_picture_comes_through(paper, name):
    client, epd = paper(name)
    picture = art_in(*client.picture.size, colours_of(MODELS[name]))
    assert getattr(epd, "Init", getattr(epd, "init", None))() == 0
    epd.Clear()
    epd.display(*buffers(epd, picture))
    getattr(epd, "refresh", lambda: None)()
    assert same(client.picture, picture)
    epd.Clear()
    epd.sleep()
    assert client.picture.getextrema() == ((255, 255),) * 3


def test_the_table_against_the_vendors_traces(shared, paper):
    with open(shared / "traces/PANELS.tsv") as file:
        rows = {row["module"]: row for row in csv.DictReader(file, delimiter="\t")}
    wanted = {name.partition("-")[0] for name in rows if name[:3] == "epd" and "12in48" not in name}
    assert wanted == set(MODELS)
    # These drivers do not send their buffer as it is, and epd2in13_V2's is one column off.
    recoded = (
        "1in54b 2in13_V2 2in13g 5in79 5in79b 5in79g 5in83 5in83bc 7in5bc 10in85 10in85g 13in3E"
    )
    for name, model in MODELS.items():
        row = rows[name]
        assert model.layout.size == (int(row["width"]), int(row["height"])), name
        assert {"black", "white", *colours_of(model)} == set(row["inks"].split()), name
        if name[3:] not in recoded.split():
            with gzip.open(shared / f"traces/waveshare/{name}.trace.gz", "rt") as trace:
                writes = [line for line in trace if line[:6] in ("cmd 10", "cmd 13", "cmd 24")]
            sent = b"".join(bytes.fromhex(line[7:]) for line in writes)
            picture = Image.open(shared / f"traces/waveshare/{name}.png").convert("RGB")
            ours = bytes(buffers(paper(name)[1], picture)[0])
            assert ours in sent or ours.translate(bytes(range(255, -1, -1))) in sent, name


def test_the_modules_can_be_listed():
    listed = {module.name for module in pkgutil.iter_modules(waveshare_epd.__path__)}
    assert listed >= {*waveshare_epd.MODULES, "epdconfig", "epd7in5b", "epd2in13c"}


@pytest.mark.parametrize(
    "name, init, display, options",
    [
        ("epd7in5_V2", "init", "display", {"refresh": "auto"}),
        ("epd7in5_V2", "init_fast", "display", {"refresh": "fast"}),
        ("epd7in5_V2", "init_part", "display", {"refresh": "partial"}),
        ("epd2in13_V4", "init_fast", "display", {"refresh": "auto"}),
        ("epd2in13_V4", "init_fast", "display_fast", {"refresh": "fast"}),
        ("epd1in54g", "init_Fast", "display", {"refresh": "fast"}),
        ("epd3in7", "init", "display_1Gray", {"refresh": "partial"}),
        ("epd3in97", "init_4GRAY", "display_4GRAY", {"refresh": "auto", "greys": True}),
    ],
)
def test_calls_choose_waveforms(paper, name, init, display, options):
    client, epd = paper(name)
    getattr(epd, init)()
    getattr(epd, display)([0] * 96000)
    assert client.options == {"layer": None, "dither": "none", **options}


@pytest.mark.parametrize(
    "name, call",
    [
        ("epd13in3k", lambda epd, whole, _: epd.display_Partial(whole, 11, 20, 42, 50)),
        ("epd4in2", lambda epd, whole, _: epd.EPD_4IN2_PartialDisplay(11, 20, 42, 50, whole)),
        ("epd10in85", lambda epd, _, part: epd.display_Partial(part, 11, 20, 42, 50)),
        ("epd7in5b_V2", lambda epd, _, part: epd.display_Partial(part, 11, 20, 42, 50)),
        (
            "epd7in5_V2",
            lambda epd, _, part: epd.display_Partial(
                Image=[~byte for byte in part], Xstart=11, Ystart=20, Xend=42, Yend=50
            ),
        ),
    ],
)
def test_each_form_of_window(paper, name, call):
    client, epd = paper(name)
    client.picture = art(*client.picture.size)
    expected, new = client.picture.copy(), ImageOps.invert(client.picture)
    box = (8, 20, 48, 50)
    call(epd, epd.getbuffer(new), new.crop(box).convert("1").tobytes())
    expected.paste(new.crop(box), box)
    assert same(client.picture, expected) and client.options["refresh"] == "partial"


def test_the_second_ink_is_the_glasss(paper):
    client, epd = paper("epd2in9bc", ["yellow"])
    epd.display(blackimage=[0xFF] * 4736, ryimage=[0] * 4736)
    assert client.picture.getcolors() == [(128 * 296, (255, 255, 0))]


def test_clear_takes_a_colour_code(paper):
    client, epd = paper("epd7in3e")
    epd.Clear(0x33)
    epd.sleep()
    assert client.picture.getcolors() == [(800 * 480, RED)] and epd.BLUE == 0xFF0000


def test_a_module_that_refreshes_apart(paper):
    client, epd = paper("epd3in52")
    epd.display_NUM(epd.Frame)
    epd.send_command(0x50)
    epd.send_data(0x17)
    assert not client.options
    epd.lut_DU()
    epd.refresh()
    assert dict(map(reversed, client.picture.getcolors()))[BLACK] == 2 * (240 + 358)
    assert client.options["refresh"] == "partial"


def test_the_interface_before_2019(paper):
    client, epd = paper("epd2in13")
    epd.init(epd.lut_partial_update)
    epd.clear_frame_memory(0xFF)
    epd.set_frame_memory(Image.new("1", (35, 32), 0), 9, 8)
    assert not client.options
    epd.display_frame()
    assert ImageOps.invert(client.picture).getbbox() == (8, 8, 40, 40)
    assert client.options["refresh"] == "partial"

    client, epd = paper("epd2in7b")
    epd.display_frame([0] * 5808, [0x80] + [0] * 5807)
    assert client.picture.getpixel((0, 0)) == RED and client.picture.getpixel((1, 0)) != BLACK

    client, epd = paper("epd7in5bc")
    picture = art(640, 384, red=True)
    epd.display_frame(epd.get_frame_buffer(picture))
    assert same(client.picture, picture)
