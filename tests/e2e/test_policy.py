"""The refresh policy, through the daemon. tests/unit/test_policy*.c has the rules one by one."""

import os
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image, ImageOps
from support.daemon import BW, BWR, wait_for
from support.mischief import BentDaemon, Watcher, refreshes, settle
from support.pictures import WHITE, art, encode, same
from support.standin import StandIn

DAY = 86400
ONE_FULL = {"policy.full_interval": "1h", "policy.full_burst": 1}


def small(step):
    return art(200, 200, step=step)


def large(step):
    """Each differs from the one before in nearly every pixel."""
    return ImageOps.invert(small(step)) if step % 2 else small(step)


def outcome(reply):
    return reply["state"], reply["refresh"]


def blank(picture):
    return same(picture, Image.new("RGB", picture.size, WHITE))


def test_the_first_start_waits_for_a_job_and_shows_even_a_white_one(start):
    daemon = start(settings={"policy.refresh_every": "10ms"})
    time.sleep(0.1)
    assert refreshes(daemon) == 0 and daemon.status()["next_refresh_in"] is None
    assert outcome(daemon.ok("clear")) == ("shown", "full")


def test_an_unchanged_picture_does_not_wake_the_panel(start, tmp_path):
    trace = tmp_path / "trace"
    daemon = start(settings={"sim.trace": trace})
    daemon.show(small(0))
    settle(daemon)
    traffic = trace.read_bytes()
    for options in {}, {"refresh": "full"}, {"urgent": True}:
        assert outcome(daemon.show(small(0), **options)) == ("unchanged", "none")
    assert traffic and trace.read_bytes() == traffic
    assert daemon.status()["counters"]["skipped"] == 3
    assert outcome(daemon.ok("refresh")) == ("shown", "full")


def test_the_kind_of_refresh_comes_with_its_reason(start):
    daemon = start(settings={"policy.max_partials": 3, "policy.ghost_limit": 2})
    steps = [
        (small(0), "full", "first"),
        (small(1), "partial", "small"),
        (small(0), "partial", "small"),
        (small(1), "full", "ghost_limit"),
        (large(1), "full", "large"),
    ]
    for picture, kind, word in steps:
        reply = daemon.show(picture)
        assert reply["refresh"] == kind and word in reply["reason"], reply
        assert daemon.status()["last_refresh"]["reason"] == reply["reason"]
    dot = Image.new("RGB", (9, 9), WHITE)
    dots = [daemon.show(dot, layer=str(i), region=[20 * i, 90, 9, 9]) for i in range(4)]
    assert [reply["refresh"] for reply in dots] == ["partial"] * 3 + ["full"]


def test_a_red_panel_overrules_a_wish_for_partial(start):
    daemon = start(BWR)
    daemon.show(small(0))
    assert daemon.show(small(1), refresh="partial")["refresh"] == "full"


def test_a_held_job_is_answered_at_once_and_dropped_if_undone(start):
    daemon = start(settings=ONE_FULL)
    daemon.show(large(0))
    reply = daemon.show(large(1))
    assert outcome(reply) == ("queued", "full") and 3400 < reply["eta"] <= 3600
    assert daemon.status()["pending"]["job"] == reply["job"]
    assert daemon.show(large(0))["state"] == "unchanged"
    assert daemon.status()["pending"] is None
    assert outcome(daemon.show(small(2))) == ("shown", "partial")


def test_the_newest_of_the_waiting_jobs_wins(start):
    daemon = start(settings=ONE_FULL)
    daemon.show(large(0))
    with Watcher(daemon) as watcher, daemon.connect() as waiting:
        waiting.send({"cmd": "show", "image": encode(large(1)), "wait": True})
        watcher.until("queued")
        assert daemon.show(large(3), urgent=True)["state"] == "shown"
        assert waiting.receive()["state"] == "superseded"
    assert same(daemon.glass(), large(3))


def test_the_last_of_a_flood_reaches_the_glass_by_itself(start):
    limits = {"policy.partial_interval": "300ms", "policy.partial_burst": 2}
    daemon = start(settings={**limits, "policy.ghost_limit": 0})
    begun = time.monotonic()
    for step in range(25):
        daemon.show(small(step), wait=False)
    counters = settle(daemon)["counters"]
    assert same(daemon.glass(), small(24))
    assert counters["partial"] <= 2 + (time.monotonic() - begun) / 0.3
    assert counters["full"] + counters["partial"] + counters["superseded"] == 25


def test_urgent_jobs_have_a_small_budget(start):
    daemon = start(settings=ONE_FULL)
    replies = [daemon.show(large(step), urgent=True) for step in range(7)]
    assert [reply["state"] for reply in replies] == ["shown"] * 6 + ["queued"]
    assert "urgent" in replies[-1]["reason"] and replies[-1]["eta"] <= 900


def test_quiet_hours_follow_the_wall_clock():
    with BentDaemon(settings={"policy.quiet_hours": "22:00-07:00"}) as daemon:
        midnight = DAY - time.time() % DAY
        daemon.set_clock(midnight - DAY / 2)
        daemon.show(large(0))
        daemon.set_clock(midnight)
        assert outcome(daemon.show(small(2))) == ("shown", "partial")
        assert outcome(daemon.show(large(1), urgent=True)) == ("shown", "full")
        reply = daemon.show(large(2))
        assert reply["state"] == "queued" and "07:00" in reply["reason"]
        assert reply["eta"] == pytest.approx(7 * 3600, abs=300)
        daemon.set_clock(midnight + 7 * 3600 + 5)
        settle(daemon)
        assert same(daemon.glass(), large(2))


def test_a_clock_jump_brings_no_tokens_and_moves_no_deadline():
    with BentDaemon(settings=ONE_FULL) as daemon:
        daemon.show(large(0))
        daemon.show(large(1), ttl="2h")
        for offset in 3 * DAY, -3600, -900 * DAY, 400 * DAY:
            daemon.set_clock(offset)
            if offset < 0:
                daemon.restart()
            status = daemon.status()
            assert status["wear"]["refreshes"] == 1
            assert 3000 < status["next_refresh_in"] <= 3600
            assert 6600 < status["layers"][0]["expires_in"] <= 7200


def test_a_standing_picture_is_refreshed_and_a_pause_brings_no_burst(start):
    daemon = start(settings={"policy.refresh_every": "200ms"})
    daemon.show(small(0))
    with Watcher(daemon) as watcher:
        os.kill(daemon.pid, signal.SIGSTOP)
        time.sleep(1)
        os.kill(daemon.pid, signal.SIGCONT)
        events = [watcher.until("refreshing") for _ in range(4)]
    assert all("anti-ghosting" in event["reason"] for event in events)
    assert events[-1]["time"] - events[0]["time"] > 0.3
    assert same(daemon.glass(), small(0))


def test_a_panel_that_waits_awake_has_no_high_voltage_and_then_sleeps(start):
    daemon = start("waveshare-2in13-v1")
    daemon.show(art(122, 250))
    assert daemon.show(art(122, 250, step=1))["refresh"] == "partial"
    status = daemon.status()
    assert status["power"] == "awake" and not status["sim"]["high_voltage"]
    daemon.ok("sleep")
    assert daemon.status()["sim"]["asleep"]
    assert "deep sleep" in daemon.show(art(122, 250, step=2))["reason"]

    hasty = start(settings={"policy.sleep_after": "100ms"})
    hasty.show(small(0))
    assert settle(hasty)["sim"]["asleep"]


def test_store_leaves_the_panel_white_and_at_rest_until_the_next_job(start):
    daemon = start(settings=ONE_FULL)
    daemon.show(small(0))
    assert daemon.epctl("store").returncode == 0
    daemon.restart()
    status = settle(daemon)
    assert blank(daemon.snapshot()) and status["stored"] and status["layers"] == []
    assert status["next_refresh_in"] is None and status["counters"]["full"] == 2
    daemon.show(small(1))
    status = daemon.status()
    assert not status["stored"] and status["next_refresh_in"] > 0


def test_on_stop_clear_whitens_the_glass_and_the_picture_comes_back(start):
    daemon = start(settings={"policy.on_stop": "clear"})
    daemon.show(small(0))
    assert daemon.stop() == 0
    assert blank(daemon.glass())
    daemon.start()
    wait_for(lambda: same(daemon.snapshot(), small(0)))


def test_a_restart_loop_with_on_stop_clear_is_bounded(start):
    daemon = start(BWR, {**ONE_FULL, "policy.on_stop": "clear"})
    daemon.show(small(0))
    for _ in range(10):
        daemon.show(small(1), urgent=True)
        daemon.restart()
    assert refreshes(daemon) == 1 + 5


def test_the_temperature_command_holds_and_releases(daemon):
    daemon.show(small(0))
    daemon.ok("temperature", celsius=-5)
    reply = daemon.show(small(1), urgent=True)
    assert reply["state"] == "queued" and "-5.0 °C" in reply["reason"] and reply["eta"] > 0
    assert daemon.status()["temperature"] == -5
    daemon.ok("temperature", celsius=4)
    assert "too cold" in settle(daemon)["last_refresh"]["reason"]
    assert same(daemon.glass(), small(1))


def test_out_of_range_may_only_warn(start):
    settings = {"temperature.source": "fixed", "temperature.value": 60}
    reply = start(settings={**settings, "policy.out_of_range": "warn"}).show(small(0))
    assert reply["state"] == "shown" and "60.0 °C" in reply["warnings"][0]


@pytest.mark.parametrize("death", ["removed", "old", "reset", "fifo"])
def test_a_dead_sensor_does_not_freeze_the_panel(start, tmp_path, death):
    sensor = tmp_path / "sensor"
    sensor.write_text("-7500\n")
    daemon = start(settings={"temperature.file": sensor})
    assert daemon.show(small(0))["state"] == "queued"
    assert daemon.status()["temperature"] == -7.5

    if death == "old":
        os.utime(sensor, (0, time.time() - 7200))
    elif death == "reset":
        sensor.write_text("50 05 4b 46 7f ff 0c 10 1c : crc=1c YES\n50 05 4b 46 t=85000\n")
    else:
        sensor.unlink()
    if death == "fifo":
        os.mkfifo(sensor)
    reply = daemon.show(small(1), wait=True)
    assert reply["state"] == "shown" and "temperature.file" in reply["warnings"][0]
    assert daemon.status()["temperature"] is None


@pytest.mark.parametrize("fault", ["spi_error", "unplugged", "busy_stuck"])
def test_the_newest_picture_appears_by_itself_once_a_fault_is_over(fault):
    limits = {"policy.full_interval": "1h", "policy.full_burst": 2}
    with StandIn() as board, board.daemon(limits) as daemon, Watcher(daemon) as watcher:
        daemon.show(small(0))
        settle(daemon)
        board.set_faults(**{fault: True})
        assert daemon.request("show", image=encode(small(1)))["error"]["code"] == "panel_fault"
        assert watcher.until("fault")["retry_in"] == 1
        assert daemon.show(small(2), wait=False)["state"] == "queued"
        status = daemon.status()
        assert status["power"] == "fault" and same(daemon.snapshot(), small(0))

        board.set_faults()
        watcher.until("recovered")
        status = settle(daemon)
        assert same(board.glass(), small(2)) and status["last_refresh"]["refresh"] == "full"
        assert status["fault"] is None and status["counters"]["partial"] == 0


def test_the_panels_own_sensor_holds_a_job_without_driving_the_glass():
    with StandIn() as board, board.daemon({"bus.readback": "yes"}) as daemon:
        board.set_faults(celsius=-12)
        reply = daemon.show(small(0))
        assert reply["state"] == "queued" and "-12.0 °C" in reply["reason"]
        wait_for(lambda: daemon.status()["power"] == "asleep")
        assert refreshes(daemon) == 0 and daemon.status()["temperature_source"] == "panel"


def test_status_counts_wear_and_charge_and_names_the_busiest_client(daemon):
    daemon.show(small(0), client="calm")
    assert daemon.status()["warnings"] == []
    for step in range(1, 70):
        daemon.show(small(step), client="eager")
    status = daemon.status()
    wear, counters = status["wear"], status["counters"]
    assert wear["refreshes"] == 70 and wear["rated"] == 1000000
    assert wear["years_left"] < 2 and wear["busiest_client"] == "eager"
    assert '"eager"' in status["warnings"][0]
    assert daemon.show(small(0))["warnings"] == []
    charge = counters["full"] * 8 + counters["partial"] * 1.5
    assert status["energy"]["charge_mas"] == pytest.approx(charge)


def test_a_hundred_clients_are_each_answered_once(start):
    daemon = start(BW, {"sim.speed": 50})

    def client(number):
        with daemon.connect() as connection:
            for turn in range(3):
                slot = number % 20
                request = {"cmd": "show", "id": [number, turn], "layer": f"slot {slot}"}
                request["image"] = encode(art(40, 40, step=number + turn))
                request["region"] = [slot % 5 * 40, slot // 5 * 40, 40, 40]
                connection.send({**request, "wait": [True, False, "auto"][(number + turn) % 3]})
            connection.socket.shutdown(1)
            replies = [connection.receive() for _ in range(3)]
            assert connection.lines.read() == b""
        assert [reply["id"] for reply in replies] == [[number, turn] for turn in range(3)]
        return [reply["job"] for reply in replies]

    with Watcher(daemon) as watcher, ThreadPoolExecutor(101) as pool:
        watching = pool.submit(watcher.until, "temperature")
        jobs = [job for three in pool.map(client, range(100)) for job in three]
        status = settle(daemon)
        daemon.ok("temperature", celsius=20)
        watching.result()
    assert sorted(jobs) == list(range(1, 301))
    ends = Counter(e["job"] for e in watcher.seen if e["event"] in ("superseded", "unchanged"))
    assert max(ends.values(), default=1) == 1
    assert same(daemon.glass(), daemon.snapshot()) and status["sim"]["breaches"] == 0
    assert daemon.ok("clear", layer="none")["state"] == "unchanged"
