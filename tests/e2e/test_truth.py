"""The glass never misleads, and each reply is true. tests/unit/test_agenda.c has more cases."""

import signal
import time

import pytest
from PIL import Image, ImageChops, ImageOps
from support.daemon import BW, BWR, SOURCE, wait_for
from support.mischief import BentDaemon, Watcher, refreshes, settle
from support.pictures import BLACK, WHITE, art, encode, same

DAY = 86400
ONE_FULL = {"policy.full_interval": "1h", "policy.full_burst": 1}
CLOCK = [0, 160, 200, 40]
BASE = art(200, 200)


@pytest.fixture
def at_night():
    """at_night(panel, settings) shows BASE by day, and then it is quiet hours."""
    daemons = []

    def start(panel=BW, settings=None):
        daemon = BentDaemon(panel, {"policy.quiet_hours": "22:00-07:00", **(settings or {})})
        daemons.append(daemon.start())
        midnight = DAY - time.time() % DAY
        daemon.set_clock(midnight - DAY / 2)
        daemon.show(BASE)
        daemon.ok("show", text="start", layer="clock", region=CLOCK)
        daemon.set_clock(midnight)
        return daemon

    yield start
    for daemon in daemons:
        daemon.close()


def tick(daemon, minute, **options):
    return daemon.ok("show", text=f"00:{minute:02}", layer="clock", region=CLOCK, **options)


def send_waiting(daemon, client, request):
    with Watcher(daemon) as watcher:
        client.send({**request, "wait": True})
        watcher.until("queued")


@pytest.mark.parametrize("panel, waveform", [(BW, "partial"), (BWR, "full")])
def test_a_clock_that_is_held_gets_its_mark_while_it_goes_on_posting(at_night, panel, waveform):
    daemon = at_night(panel, {"policy.max_partials": 4})
    minutes = iter(range(10**6))
    with Watcher(daemon) as watcher:
        tick(daemon, next(minutes), stale_after="2s", urgent=True)
        wait_for(lambda: tick(daemon, next(minutes), stale_after="2s")["state"] == "queued")
        stopped, before = daemon.glass(), refreshes(daemon)

        def marked():
            tick(daemon, next(minutes), stale_after="2s")
            time.sleep(0.1)
            return daemon.status()["layers"][1]["stale"]

        wait_for(marked)
        watcher.until("stale", layer="clock")
        event = watcher.until("shown", reason="marking a layer that is overdue on the glass")
    assert event["waveform"] == waveform and refreshes(daemon) == before + 1
    _, top, right, bottom = ImageChops.difference(daemon.glass(), stopped).getbbox()
    assert top >= CLOCK[1] and (right, bottom) == (200, 200)
    assert tick(daemon, 0, stale_after="2s")["state"] == "queued"


@pytest.mark.parametrize("end", ["ttl", "clear"])
def test_a_doorbell_goes_as_urgently_as_it_came(at_night, end):
    daemon = at_night(BWR)
    before = daemon.glass()
    with Watcher(daemon) as watcher:
        ttl = "300ms" if end == "ttl" else "1h"
        daemon.ok("show", text="Doorbell", layer="bell", z=10, ttl=ttl, urgent=True)
        if end == "ttl":
            watcher.until("expired")
        else:
            daemon.restart()
            assert daemon.ok("clear", layer="bell")["state"] == "shown"
    settle(daemon)
    assert same(daemon.glass(), before)


def test_one_layers_wish_and_hold_are_not_anothers(at_night):
    daemon = at_night()
    assert daemon.show(ImageOps.invert(BASE))["state"] == "queued"
    notice = daemon.ok("show", text="Bins", layer="notice", z=5, refresh="full", ttl="1s")
    assert notice["state"] == "queued"
    for minute in range(2):
        reply = tick(daemon, minute, refresh="partial")
        assert (reply["state"], reply["waveform"]) == ("shown", "partial")
        assert same(daemon.glass().crop((0, 0, 200, 160)), BASE.crop((0, 0, 200, 160)))
        wait_for(lambda: len(daemon.status()["layers"]) == 2, "the notice to expire")
    daemon.restart()
    assert "quiet hours" in daemon.status()["pending"]["reason"]
    assert daemon.show(BASE)["state"] == "unchanged" and daemon.status()["pending"] is None


@pytest.mark.parametrize("change", ["panel.x_offset", "panel.border", "bus.speed", "profile"])
def test_a_new_setup_gets_a_full_refresh_of_the_same_picture(start, tmp_path, change):
    profile = tmp_path / "mine.conf"
    profile.write_text((SOURCE / "conf/panels/midas-1in54-bwr.conf").read_text())
    daemon = start(profile)
    daemon.show(art(152, 152))
    if change == "profile":
        with profile.open("a") as file:
            file.write("\n[glass]\nflip_x = yes\n")
        daemon.process.send_signal(signal.SIGHUP)
        (warning,) = wait_for(lambda: daemon.status()["warnings"])
        assert "mine.conf has changed" in warning and "restart" in warning
    else:
        daemon.settings[change] = {"panel.x_offset": 1, "panel.border": "black"}.get(change, "1MHz")
    daemon.restart()
    daemon.show(art(152, 152))
    assert "have changed" in daemon.status()["last_refresh"]["reason"]
    daemon.restart()
    assert daemon.show(art(152, 152))["state"] == "unchanged"


def test_a_layer_outside_a_turned_panel_is_named(start):
    daemon = start("waveshare-2in13-v1")
    daemon.ok("show", text="low", layer="footer", region=[0, 200, 122, 50])
    daemon.config.write_text("[panel]\nrotate = 90\n")
    daemon.process.send_signal(signal.SIGHUP)
    (warning,) = wait_for(lambda: daemon.status()["warnings"])
    assert '"footer" lies outside the panel, which is now 250x122' in warning
    assert warning in daemon.log()
    daemon.ok("show", text="low", layer="footer", region=["0", "80%", "100%", "20%"])
    assert daemon.status()["warnings"] == []


def test_unclean_stops_do_not_keep_a_dead_script_alive(daemon):
    for step in range(2):
        daemon.show(art(200, 200, step=step), stale_after="1h", ttl="2h")
    for _ in range(2):
        wait_for(lambda: daemon.status()["layers"][0]["age"] > 0.5)
        before = daemon.status()["layers"][0]
        daemon.stop(signal.SIGKILL)
        after = daemon.start().status()["layers"][0]
        assert after["stale_in"] < before["stale_in"] and after["expires_in"] < before["expires_in"]


def test_a_held_job_that_is_covered_is_not_told_that_it_was_shown(start):
    daemon = start(BWR, ONE_FULL)
    daemon.show(BASE)
    with daemon.connect() as client:
        send_waiting(daemon, client, {"text": "low", "layer": "low", "region": CLOCK})
        daemon.show(Image.new("RGB", (200, 200), BLACK), layer="cover", z=9, urgent=True)
        reply = client.receive()
    assert reply["state"] == "unchanged" and 'under layer "cover"' in reply["warnings"][0]


def test_a_clear_that_is_carried_out_is_told_so(start):
    daemon = start(BWR, ONE_FULL)
    daemon.show(BASE)
    with daemon.connect() as client:
        send_waiting(daemon, client, {"cmd": "clear"})
        daemon.show(
            Image.new("RGB", (9, 9), BLACK),
            layer="dot",
            region=[0, 0, 9, 9],
            urgent=True,
        )
        assert client.receive()["state"] == "shown"
    assert sorted(daemon.glass().getcolors()) == [(81, BLACK), (200 * 200 - 81, WHITE)]


def test_a_flood_of_held_posts_is_seldom_synced_and_outlives_a_kill():
    with BentDaemon(BWR, ONE_FULL) as daemon:
        daemon.show(BASE)
        daemon.bend("count", 1)
        for step in range(1, 61):
            assert daemon.ok("show", image=encode(art(200, 200, step=step)))["state"] == "queued"
        assert 1 <= daemon.syncs() <= 8
        daemon.stop(signal.SIGKILL)
        daemon.settings["policy.full_interval"] = 0
        settle(daemon.start())
        assert same(daemon.glass(), art(200, 200, step=60))
