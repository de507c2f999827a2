"""Each profile in each of its waveforms, through the real spidev and libgpiod code. The pictures
are those of its vendor's trace where ../shared has one, and else noise in all of its inks."""

import numpy
import pytest
from PIL import Image, ImageColor

from support.daemon import SHARED, SOURCE
from support.pictures import same
from support.standin import StandIn, makers_wiring

MODELS = sorted(path.stem for path in (SOURCE / "conf/panels").glob("*.conf"))
WISHES = {
    "full": {"refresh": "full"},
    "fast": {"refresh": "fast"},
    "grey": {"greys": True},
    "partial": {"refresh": "partial"},
}


def noise(panel, inks, seed):
    """In blocks of 3 x 2, which fit no byte and no row of any RAM."""
    size = panel["width"], panel["height"]
    blocks = numpy.random.default_rng(seed).integers(
        len(inks), size=(size[1] // 2 + 1, size[0] // 3 + 1), dtype="uint8"
    )
    picture = Image.fromarray(blocks.repeat(2, 0).repeat(3, 1)[: size[1], : size[0]])
    picture.putpalette([level for ink in inks for level in ImageColor.getrgb(ink["pure"])])
    return picture


def traced(panel, ending):
    names = [panel["model"], *panel["aliases"]]
    for path in (path for name in names for path in SHARED.glob(f"traces/*/{name}{ending}.png")):
        with Image.open(path) as picture:
            return picture.copy()
    return None


def steps(panel):
    """The waveforms to ask for, each with its picture."""
    inks, plain = panel["palette"][: len(panel["colors"])], panel["palette"][:2]
    first = traced(panel, "") or noise(panel, inks, 0)
    yield "full", first
    if "partial" in panel["waveforms"]:
        # Colour glass has partial refreshes only while it shows no colour.
        if inks != plain:
            yield "full", noise(panel, plain, 1)
        for step in 1, 2:
            picture = traced(panel, f".partial{step}") if inks == plain else None
            yield "partial", picture or noise(panel, plain, 1 + step)
    if "grey" in panel["waveforms"]:
        yield "grey", traced(panel, ".grey") or noise(panel, panel["palette"], 4)
    if "fast" in panel["waveforms"]:
        yield "full", noise(panel, inks, 5)
        yield "fast", first


@pytest.mark.parametrize("model", MODELS)
def test_it_shows_each_waveforms_picture_exactly_and_ends_asleep(model):
    with StandIn(model, **makers_wiring(model)) as board, board.daemon() as daemon:
        panel = daemon.status()["panel"]
        shown = set()
        for waveform, picture in steps(panel):
            before = board.report()
            reply = daemon.show(picture, wait=True, **WISHES[waveform])
            report = board.report()
            assert report["breaches"] == 0, report["last_breach"]
            assert reply["waveform"] == waveform, reply
            assert same(board.glass(), picture), waveform
            assert report["partial"] - before["partial"] == (waveform == "partial")
            assert not report["high_voltage"]
            shown.add(waveform)
        assert shown == set(panel["waveforms"])
        daemon.ok("sleep")
        report = board.report()
        assert report["power"] == "deep sleep" and not report["high_voltage"]
        assert report["breaches"] == 0, report["last_breach"]
