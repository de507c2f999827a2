"""The stream of events."""

import time

from support.daemon import BW
from support.mischief import Watcher, settle
from support.pictures import art


def test_a_job_is_told_from_acceptance_to_sleep(daemon):
    settle(daemon)
    with Watcher(daemon) as first, Watcher(daemon) as second:
        reply = daemon.show(art(200, 200), layer="hall", client="me")
        first.until("power", power="asleep")
        second.until("power", power="asleep")
    assert first.seen == second.seen
    accepted, refreshing, shown = (e for e in first.seen if e["event"] != "power")
    assert (accepted["event"], accepted["layer"], accepted["client"]) == ("accepted", "hall", "me")
    assert (refreshing["event"], shown["event"]) == ("refreshing", "shown")
    assert all(shown[key] == reply[key] for key in ("job", "refresh", "reason", "changed_pixels"))
    assert abs(shown["time"] - time.time()) < 600


def test_jobs_that_get_no_refresh_are_told_too(start):
    daemon = start(BW, {"policy.full_interval": "1h", "policy.full_burst": 1})
    daemon.show(art(200, 200))
    with Watcher(daemon) as watcher:
        held = daemon.show(art(200, 200, step=1), refresh="full")["job"]
        undone = daemon.show(art(200, 200))["job"]
        assert watcher.until("queued", job=held)["eta"] > 3000
        watcher.until("superseded", job=held)
        watcher.until("unchanged", job=undone)


def test_a_watcher_that_stops_reading_is_dropped_and_delays_nobody(daemon):
    readings = 10000
    with Watcher(daemon) as deaf, Watcher(daemon) as keen, daemon.connect() as sensor:
        for _ in range(readings // 100):
            sensor.send(b'{"cmd":"temperature","celsius":21}' * 100)
            for _ in range(100):
                assert sensor.receive()["ok"]
                keen.until("temperature")
        assert 0 < len(deaf.lines.readlines()) < readings


def test_watchers_are_let_go_at_exit(daemon):
    with Watcher(daemon) as watcher:
        assert daemon.stop() == 0
        assert all(line.endswith(b"}\n") for line in watcher.lines.readlines())
