"""Independent scripts on one panel."""

import os
import signal

import pytest
from PIL import Image, ImageChops
from support.daemon import BWR, wait_for
from support.mischief import Watcher, settle
from support.pictures import BLACK, RED, WHITE, art, same

BASE = art(200, 200)


def patch(daemon, color, region, **options):
    return daemon.show(Image.new("RGB", tuple(region[2:]), color), region=region, **options)


def painted(*patches):
    picture = BASE.copy()
    for color, (x, y, width, height) in patches:
        picture.paste(color, (x, y, x + width, y + height))
    return picture


def layers(daemon):
    return {layer["name"]: layer for layer in daemon.status()["layers"]}


def test_layers_stack_and_leave_each_other_alone(start):
    daemon = start(BWR)
    upper, lower = [50, 50, 41, 33], [70, 60, 60, 60]
    patch(daemon, RED, upper, layer="upper", z=2)
    patch(daemon, BLACK, lower, layer="lower", z=1)
    daemon.show(BASE)
    assert same(daemon.glass(), painted((BLACK, lower), (RED, upper)))
    patch(daemon, WHITE, lower, layer="lower", z=1)
    assert same(daemon.glass(), painted((WHITE, lower), (RED, upper)))
    daemon.ok("clear", layer="upper")
    assert same(daemon.glass(), painted((WHITE, lower)))
    daemon.ok("clear")
    assert layers(daemon) == {} and daemon.glass().getcolors() == [(200 * 200, WHITE)]


def test_a_hidden_post_costs_no_refresh_and_outlives_a_crash(daemon):
    daemon.show(art(200, 200, step=9))
    patch(daemon, BLACK, [0, 0, 200, 200], layer="cover")
    assert daemon.show(BASE)["state"] == "unchanged"
    daemon.stop(signal.SIGKILL)
    daemon.start().ok("clear", layer="cover")
    assert same(daemon.glass(), BASE)


def test_regions_are_in_the_users_orientation(start):
    daemon = start("waveshare-2in13-v1", {"panel.rotate": 90})
    patch(daemon, BLACK, [200, 3, 50, 10], layer="corner")
    assert ImageChops.invert(daemon.snapshot()).getbbox() == (200, 3, 250, 13)
    assert same(daemon.glass(), daemon.snapshot().transpose(Image.Transpose.ROTATE_270))


def test_ttl_restores_what_lay_below(daemon):
    daemon.show(BASE)
    with Watcher(daemon) as watcher:
        patch(daemon, BLACK, [10, 10, 80, 40], layer="doorbell", ttl="300ms")
        watcher.until("expired", layer="doorbell")
    settle(daemon)
    assert same(daemon.glass(), BASE) and list(layers(daemon)) == ["main"]


def test_a_stale_layer_is_marked_until_the_same_picture_comes_again(daemon):
    region = [20, 100, 150, 50]
    daemon.show(BASE)
    with Watcher(daemon) as watcher:
        patch(daemon, WHITE, region, layer="meter", stale_after="200ms")
        watcher.until("stale", layer="meter")
    settle(daemon)
    daemon.restart()
    left, top, right, bottom = ImageChops.difference(
        daemon.snapshot(), painted((WHITE, region))
    ).getbbox()
    assert 20 <= left and 100 <= top and (right, bottom) == (170, 150)
    assert layers(daemon)["meter"]["stale"]

    assert patch(daemon, WHITE, region, layer="meter", stale_after="1h")["state"] == "shown"
    assert same(daemon.glass(), painted((WHITE, region)))


def test_an_unchanged_post_renews_the_deadlines_and_a_clean_stop_saves_that(daemon):
    daemon.show(BASE, ttl="2h", stale_after="1h")
    wait_for(lambda: layers(daemon)["main"]["age"] > 0.5)
    clock = os.times().elapsed
    assert daemon.show(BASE, ttl="2h", stale_after="1h")["state"] == "unchanged"
    daemon.restart()
    new = layers(daemon)["main"]
    since = os.times().elapsed - clock + 0.1
    assert new["age"] <= since
    assert new["stale_in"] >= 3600 - since and new["expires_in"] >= 7200 - since


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_deadlines_run_on_through_a_restart(daemon, how):
    daemon.show(BASE, ttl="1h")
    patch(daemon, BLACK, [10, 10, 80, 40], layer="doorbell", ttl="500ms")
    before = layers(daemon)["main"]["expires_in"]
    daemon.stop(how)
    daemon.start()
    wait_for(lambda: same(daemon.snapshot(), BASE))
    assert 3000 < layers(daemon)["main"]["expires_in"] < before


def test_status_lists_the_owners(daemon):
    patch(daemon, BLACK, [1, 2, 3, 4], layer="Küche", z=-5, client="oven.sh")
    daemon.restart()
    layer = layers(daemon)["Küche"]
    assert layer["owner"] == {"client": "oven.sh", "uid": os.getuid(), "pid": os.getpid()}
    assert (layer["region"], layer["z"], layer["expires_in"]) == ([1, 2, 3, 4], -5, None)


def test_the_33rd_layer_is_refused_and_the_32_are_kept(daemon):
    for number in range(32):
        patch(daemon, BLACK, [number * 6, 0, 5, 5], layer=str(number))
    daemon.restart()
    error = daemon.request("show", draw=[["paint"]])["error"]
    assert error["code"] == "too_large" and "32" in error["message"]
    assert patch(daemon, WHITE, [0, 0, 5, 5], layer="0")["state"] == "shown"
