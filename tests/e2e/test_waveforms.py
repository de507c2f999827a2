"""Fast and grey refreshes and many inks, as clients see them. test_policy.c has the rules."""

import signal

from PIL import Image
from support.daemon import BW, wait_for
from support.mischief import Watcher
from support.pictures import art, decode, encode, same

ALL_FOUR = "waveshare-4in2-v2"
GREYS = [(0, 0, 0), (0x55, 0x55, 0x55), (0xAA, 0xAA, 0xAA), (255, 255, 255)]
SIX = [(255, 255, 255), (0, 0, 0), (255, 0, 0), (255, 255, 0), (0, 0, 255), (0, 255, 0)]


def stripes(size, colors):
    picture = Image.new("RGB", size)
    for i, color in enumerate(colors):
        picture.paste(color, (size[0] * i // len(colors), 0, *size))
    return picture


def kinds(record):
    return record["refresh"], record["waveform"]


def test_the_waveform_is_named_in_the_reply_the_events_and_the_status(start):
    daemon = start(ALL_FOUR)
    assert daemon.status()["panel"]["waveforms"] == ["full", "fast", "grey", "partial"]
    steps = [
        (art(400, 300), {}, ("full", "full")),
        (art(400, 300, step=1), {"refresh": "fast"}, ("full", "fast")),
        (art(400, 300, step=2), {}, ("partial", "partial")),
        (stripes((400, 300), GREYS), {"greys": True}, ("full", "grey")),
        (art(400, 300), {}, ("full", "full")),
    ]
    with Watcher(daemon) as watcher:
        for picture, options, expected in steps:
            reply = daemon.show(picture, **options)
            events = watcher.until("refreshing"), watcher.until("shown")
            assert {*map(kinds, (reply, *events, daemon.status()["last_refresh"]))} == {expected}
            assert same(daemon.glass(), picture) and reply["warnings"] == []
    assert kinds(daemon.show(art(400, 300), refresh="fast")) == ("none", "none")


def test_the_policy_may_take_the_fast_one_and_counts_it_across_a_restart(start):
    daemon = start(ALL_FOUR, {"policy.fast": "yes", "policy.max_fast": 2})
    seen = []
    for step in range(5):
        seen.append(daemon.show(Image.new("1", (400, 300), step % 2))["waveform"])
        if step == 1:
            daemon.stop(signal.SIGKILL)
            daemon.start()
    assert seen == ["full", "fast", "fast", "full", "fast"]


def test_greys_are_dots_where_they_cannot_be_had(start):
    cold, plain = start(ALL_FOUR), start(BW)
    cold.show(stripes((400, 300), GREYS), greys=True)
    cold.ok("temperature", celsius=4)
    assert "greys that were posted" in cold.status()["warnings"][0]
    for daemon, word in (cold, "too cold"), (plain, "no grey waveform"):
        reply = daemon.show(stripes(daemon.snapshot().size, GREYS), greys=True, refresh="fast")
        assert reply["waveform"] == "full" and word in reply["warnings"][0]
        assert len(daemon.glass().getcolors()) == 2


def test_the_stale_mark_can_be_read_on_yellow_and_on_large_glass(start):
    for model, ink, text, height in ("epd4in2c", SIX[3], SIX[1], 11), (
        "epd7in3e",
        SIX[2],
        SIX[0],
        22,
    ):
        daemon = start(model)
        daemon.ok("show", text="", region=[0, 0, 240, 90], stale_after="1ms")
        wait_for(lambda: len(daemon.snapshot().getcolors()) > 1, "the mark")
        badge = daemon.snapshot().crop((170, 90 - height, 240, 90))
        assert {color for _, color in badge.getcolors()} == {ink, text}


def test_six_inks_go_through_the_scene_the_state_and_the_snapshot(start):
    daemon = start("epd7in3e", {"panel.rotate": 90})
    picture = stripes((480, 800), SIX)
    daemon.show(picture)
    daemon.stop(signal.SIGKILL)
    assert same(daemon.start().snapshot(), picture)
    assert daemon.ok("snapshot", format="rows")["rows"][0][::80] == ".#rybg"
    assert daemon.show(picture)["state"] == "unchanged"

    # Blue has the index 4, which differs from white's in no low bit.
    dot = {
        "image": encode(Image.new("RGB", (2, 2), SIX[4])),
        "layer": "dot",
        "region": "0,0,2,2",
    }
    picture.paste(SIX[4], (0, 0, 2, 2))
    assert same(decode(daemon.ok("preview", **dot)["png"]), picture)
    assert daemon.ok("show", **dot)["changed_pixels"] == 4
    assert same(daemon.glass(), picture.transpose(Image.Transpose.ROTATE_270))
