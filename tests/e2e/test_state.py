"""What outlives a restart, a crash and a bad disk."""

import errno
import random
import signal
import subprocess

import pytest
from PIL import Image, ImageOps
from support.daemon import BW, BWR, PATIENCE, Daemon, wait_for
from support.mischief import BentDaemon, refreshes, settle
from support.pictures import BLACK, RED, art, encode, same

ONE_FULL = {"policy.full_interval": "1h", "policy.full_burst": 1}


def picture(step=0):
    return art(200, 200, step=step)


def files(daemon):
    stats = {path.name: path.stat() for path in daemon.state_dir.iterdir()}
    return {name: (stat.st_ino, stat.st_mtime_ns) for name, stat in stats.items()}


def warnings(daemon):
    return "\n".join(daemon.status()["warnings"])


def test_a_clean_restart_flashes_nothing_and_keeps_the_counts(start):
    daemon = start(settings={"policy.max_partials": 2})
    daemon.show(picture(0))
    daemon.show(picture(1))
    job = daemon.show(picture(1))["job"]
    before = settle(daemon)
    daemon.restart()
    after = settle(daemon)
    assert (after["counters"], after["energy"]) == (before["counters"], before["energy"])
    assert 86000 < after["next_refresh_in"] <= before["next_refresh_in"]
    assert same(daemon.snapshot(), picture(1))
    replies = [daemon.show(picture(step)) for step in (1, 2, 3)]
    assert [reply["refresh"] for reply in replies] == ["none", "partial", "full"]
    assert replies[0]["job"] == job + 1


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_held_job_and_its_hold_outlive_the_process(start, how):
    daemon = start(settings=ONE_FULL)
    daemon.show(picture(0))
    assert daemon.show(picture(1), refresh="full")["state"] == "queued"
    daemon.stop(how)
    assert daemon.start().status()["pending"]["eta"] > 3000
    daemon.stop(how)
    daemon.settings["policy.full_interval"] = 0
    assert settle(daemon.start())["last_refresh"]["refresh"] == "full"
    assert same(daemon.glass(), picture(1))


def test_nothing_is_written_for_unchanged_pictures_or_when_idle(daemon):
    daemon.show(picture(), stale_after="1h")
    settle(daemon)
    before = files(daemon)
    for _ in range(5):
        assert daemon.show(picture(), stale_after="1h", refresh="full")["state"] == "unchanged"
        daemon.ok("temperature", celsius=21)
        daemon.ok("sleep")
        daemon.snapshot()
    assert files(daemon) == before

    daemon.restart()
    saved = files(daemon)["state"]
    daemon.restart()
    assert files(daemon)["state"] == saved


@pytest.mark.parametrize("wait, measured", [(True, False), (False, False), (True, True)])
def test_fsync_comes_after_the_bytes_and_before_the_reply(tmp_path, wait, measured):
    trace, sensor = tmp_path / "trace", tmp_path / "sensor"
    sensor.write_text("21")
    settings = {
        "sim.trace": trace,
        "sim.speed": 5,
        "temperature.file": sensor if measured else None,
    }
    with BentDaemon(settings=settings) as daemon:
        settle(daemon)
        before = trace.stat().st_size
        daemon.bend("stall", 1)
        with daemon.connect() as client:
            client.send({"cmd": "show", "image": encode(picture()), "wait": wait})
            try:
                wait_for((daemon.dir / "stalled").exists, "an fsync")
                assert trace.stat().st_size > before + 5000
                client.socket.setblocking(False)
                with pytest.raises(BlockingIOError):
                    client.socket.recv(1)
            finally:
                daemon.bend("stall", 0)
            client.socket.settimeout(PATIENCE)
            assert client.receive()["ok"]


def post_until_killed(daemon, dice, first_step):
    """Returns the last step that was acknowledged, if any, and the last that was sent."""
    acknowledged = None
    for step in range(first_step, first_step + 100):
        try:
            daemon.show(picture(step), wait=dice.choice([True, False]))
        except (OSError, EOFError):
            assert daemon.stop(signal.SIGKILL) == -signal.SIGKILL
            return acknowledged, step
        acknowledged = step
    pytest.fail("the daemon was not killed")


@pytest.mark.parametrize("seed", range(4))
def test_kill_9_at_fifty_seeded_points(seed):
    dice = random.Random(seed)
    with BentDaemon(settings={"sim.speed": 500, "sim.png": None}) as daemon:
        step = 0
        daemon.show(picture(step))
        for point in range(50):
            settle(daemon)
            counted = daemon.status()["counters"]
            daemon.bend("kill", dice.randrange(1, 120))
            acknowledged, sent = post_until_killed(daemon, dice, step + 1)
            daemon.bend("kill", 0)

            status = settle(daemon.start())
            where = f"seed {seed}, point {point}"
            kept = [picture(s) for s in (acknowledged or step, sent)]
            assert any(same(daemon.snapshot(), candidate) for candidate in kept), where
            assert "damaged" not in daemon.log() and status["sim"]["breaches"] == 0, where
            assert all(status["counters"][key] >= counted[key] for key in ("full", "partial"))

            step = sent + 1
            daemon.show(picture(step))
            assert daemon.status()["recent"][-1]["refresh"] == "full", where


def test_a_crash_loop_is_no_refresh_loop(start):
    settings = {"policy.full_interval": "1h", "policy.full_burst": 3, "sim.speed": 0.01}
    daemon = start(settings=settings)
    daemon.show(picture(), wait=False)
    for _ in range(12):
        wait_for(lambda: (status := daemon.status())["refreshing"] or status["pending"])
        daemon.stop(signal.SIGKILL)
        daemon.start()
    status = daemon.status()
    assert status["wear"]["refreshes"] == 3 and "rate limit" in status["pending"]["reason"]


def test_a_crash_before_the_first_save_still_spends_the_token():
    with BentDaemon(settings={**ONE_FULL, "sim.speed": 1}) as daemon:
        settle(daemon)
        daemon.bend("stall", 1)
        with daemon.connect() as client:
            client.send({"cmd": "show", "image": encode(picture())})
            wait_for((daemon.dir / "stalled").exists, "an fsync")
            daemon.stop(signal.SIGKILL)
        daemon.bend("stall", 0)
        assert daemon.start().show(picture())["state"] == "queued"


@pytest.mark.parametrize("damage", ["empty", "zeros", "cut", "bit", "directory"])
def test_a_damaged_state_is_set_aside_with_a_warning(daemon, damage):
    daemon.show(picture())
    daemon.stop()
    state = daemon.state_dir / "state"
    good = state.read_bytes()
    flipped = good[:99] + bytes([good[99] ^ 4]) + good[100:]
    state.unlink()
    if damage == "directory":
        state.mkdir()
    else:
        bad = {"empty": b"", "zeros": bytes(len(good)), "cut": good[:-9], "bit": flipped}
        state.write_bytes(bad[damage])
    daemon.start()
    assert "state.damaged" in warnings(daemon) and refreshes(daemon) == 0
    assert daemon.show(picture())["refresh"] == "full"
    daemon.restart()
    assert warnings(daemon) == "" and (daemon.state_dir / "state.damaged").exists()


@pytest.mark.parametrize("number, word", [(errno.ENOSPC, "space"), (errno.EROFS, "writable")])
def test_the_service_goes_on_with_a_bad_disk_and_saves_when_it_can(number, word):
    with BentDaemon() as daemon:
        daemon.show(picture(0))
        daemon.bend("errno", number)
        reply = daemon.show(picture(1))
        assert reply["state"] == "shown" and word in reply["warnings"][0]
        daemon.restart()
        assert word in warnings(daemon)
        assert daemon.show(picture(0))["refresh"] == "full"
        daemon.show(picture(2))

        daemon.bend("errno", 0)
        assert daemon.show(picture(3))["warnings"] == []
        daemon.restart()
        assert same(daemon.snapshot(), picture(3))


def test_a_state_directory_that_cannot_be_made_gives_a_warning():
    daemon = Daemon()
    daemon.state_dir.touch()
    with daemon:
        assert "--state-dir" in warnings(daemon)
        assert daemon.show(picture())["state"] == "shown"


def test_two_daemons_cannot_share_a_state_directory(daemon):
    command = [word + "2" if word == str(daemon.socket) else word for word in daemon.command()]
    second = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert second.returncode != 0 and "another epaperd" in second.stderr


def test_another_model_gets_the_layers_in_its_own_inks(start):
    daemon = start(BWR)
    daemon.show(Image.new("RGB", (200, 200), RED))
    daemon.stop()
    daemon.panel = "dee-152152a"
    assert settle(daemon.start())["counters"]["full"] == 1
    assert BWR in warnings(daemon)
    assert same(daemon.glass(), Image.new("RGB", (152, 152), BLACK))


def test_a_new_mounting_turns_the_stored_picture(start):
    daemon = start(BW)
    daemon.show(picture())
    daemon.stop()
    daemon.settings["panel.mirror"] = "yes"
    settle(daemon.start())
    assert same(daemon.glass(), ImageOps.mirror(picture()))
