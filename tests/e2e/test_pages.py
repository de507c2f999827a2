"""Pages that take turns, and regions in per cent."""

import signal

import pytest
from PIL import Image
from support.daemon import BWR
from support.mischief import Watcher, refreshes
from support.pictures import BLACK, art, encode, same

PAGES = {name: art(200, 200, step=step) for step, name in enumerate(["weather", "bus", "Müll"])}


def post_pages(daemon):
    return [daemon.show(picture, page=name) for name, picture in PAGES.items()]


def pages(daemon):
    return daemon.status()["pages"]


def test_a_page_waits_for_its_turn_and_a_layer_with_none_is_on_all(daemon):
    assert pages(daemon) is None
    first, second, _ = post_pages(daemon)
    assert (first["state"], second["state"]) == ("shown", "unchanged")
    assert 'page "bus"' in second["reason"] and second["warnings"] == []
    daemon.show(Image.new("RGB", (9, 9), BLACK), layer="dot", region=[100, 9, 9, 9])
    status = pages(daemon)
    assert (status["names"], status["every"]) == (list(PAGES), 600)
    assert 500 < status["next_in"] <= 600

    for asked, name in ("next", "bus"), ("weather", "weather"), ("Müll", "Müll"), ("", "weather"):
        assert daemon.ok("page", **({"page": asked} if asked else {}))["state"] == "shown"
        expected = PAGES[name].copy()
        expected.paste(BLACK, (100, 9, 109, 18))
        assert same(daemon.glass(), expected) and pages(daemon)["current"] == name
    assert same(daemon.preview(image=encode(PAGES["bus"]), page="bus", z=1), PAGES["bus"])


def test_pages_turn_by_themselves_in_order(start):
    daemon = start(settings={"pages.every": "200ms"})
    post_pages(daemon)
    with Watcher(daemon) as watcher:
        watcher.until("page", page="weather")
        events = [watcher.until("page") for _ in range(3)]
    assert [event["page"] for event in events] == ["bus", "Müll", "weather"]
    assert events[2]["time"] - events[0]["time"] > 0.3


def test_a_held_turn_skips_no_page_and_an_urgent_post_brings_its_own(start):
    limits = {"policy.full_interval": "1h", "policy.full_burst": 1, "pages.every": "1ms"}
    daemon = start(BWR, limits)
    post_pages(daemon)
    status = daemon.status()
    assert (status["pages"]["current"], status["pages"]["next_in"]) == ("bus", None)
    assert "rate limit" in status["pending"]["reason"] and refreshes(daemon) == 1
    assert daemon.show(PAGES["Müll"], page="Müll", urgent=True)["state"] == "shown"
    assert same(daemon.glass(), PAGES["Müll"])


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_pages_and_their_turn_outlive_a_restart(daemon, how):
    post_pages(daemon)
    daemon.ok("page", page="bus")
    before = pages(daemon)
    daemon.stop(how)
    after = pages(daemon.start())
    assert 0 < after.pop("next_in") < before.pop("next_in") and after == before
    assert refreshes(daemon) == 2
    daemon.ok("clear", page="bus")
    assert same(daemon.glass(), PAGES["Müll"]) and pages(daemon)["names"] == ["weather", "Müll"]


def test_a_wrong_page_is_refused_with_the_right_ones(daemon):
    assert "no pages" in daemon.request("page")["error"]["message"]
    post_pages(daemon)
    error = daemon.request("page", page="wether")["error"]
    assert error["code"] == "bad_request" and "weather, bus or Müll" in error["message"]
    assert 'no page "x"' in daemon.ok("clear", page="x")["warnings"][0]
    assert "another name" in daemon.request("show", text="x", page="next")["error"]["message"]
    assert len(daemon.status()["layers"]) == 3


def test_regions_in_per_cent_meet_without_a_gap(start):
    daemon = start("waveshare-2in13-v1")
    for name, region in enumerate(["0,0,33.3%,100%", ["33.3%", 0, "66.7%", "50 %"]]):
        daemon.ok("show", draw=[["paint"]], layer=str(name), region=region)
    regions = [layer["region"] for layer in daemon.status()["layers"]]
    assert regions == [[0, 0, 41, 250], [41, 0, 81, 125]]
    for region, word in ("60%,0,50%,10", "beyond"), ("0,0,101%,1", "100%"), ("0,0,0%,1", "above 0"):
        assert word in daemon.request("show", text="x", region=region)["error"]["message"]
