"""The daemon as a process: flags, its socket, signals, and what it tells systemd."""

import fcntl
import os
import resource
import signal
import socket
import stat
import subprocess

import pytest
from support.daemon import BUILD, BW, BWR, PANELS, PATIENCE, Daemon, run, wait_for
from support.mischief import settle
from support.pictures import WHITE, art, encode, same
from support.standin import StandIn

ART = art(200, 200)
SIM = ("-c", "/dev/null", "--panel", BW, "--backend", "sim")


def test_version_help_and_panels():
    assert run("epaperd", "--version").stdout.startswith("epaperd ")
    assert "--state-dir" in run("epaperd", "--help").stdout
    listed = run("epaperd", "--list-panels").stdout
    assert all(model in listed for model in PANELS)


@pytest.mark.parametrize(
    "args, status, words",
    [
        (["--panle", "x"], 2, "did you mean --panel"),
        (["--socket"], 2, "needs a value"),
        (["photo.png"], 2, "epctl"),
        (["-c", "/no/such.conf"], 78, "/no/such.conf"),
        ([*SIM, "--panel", "waveshare-1in45-v2"], 78, BW),
        ([*SIM, "-o", "panel.rotat=90"], 78, "rotate"),
        ([*SIM, "-o", "bus.speed=90000000"], 78, "bus.speed"),
        ([*SIM, "-o", "socket.group=no-such-group"], 78, "groupadd"),
    ],
)
def test_a_wrong_start_says_what_to_do(args, status, words):
    done = run("epaperd", "--check-config", *args)
    assert done.returncode == status and words in done.stderr


def test_flags_override_the_file(tmp_path):
    config = tmp_path / "epaperd.conf"
    config.write_text(f"[panel]\nmodel = {BWR}\nrotate = 90\n[bus]\nbackend = sim\n")
    done = run("epaperd", "--panel", BW, "-c", config, "--check-config", "-v")
    assert done.returncode == 0 and f"model = {BW}" in done.stdout and "rotate = 90" in done.stdout


def test_spidev_never_falls_back_to_the_simulator(tmp_path):
    places = ("--socket", tmp_path / "s", "--state-dir", tmp_path)
    done = run("epaperd", *SIM, *places, "--backend", "spidev", "-o", f"bus.spi={tmp_path}/spi")
    assert done.returncode == 1 and f"{tmp_path}/spi" in done.stderr
    assert not (tmp_path / "s").exists()


def test_the_first_start_leaves_the_glass_alone(daemon):
    status = wait_for(lambda: (s := daemon.status())["power"] == "asleep" and s)
    assert status["counters"]["full"] == 0 and status["next_refresh_in"] is None


def test_a_live_socket_is_kept_and_a_stale_one_replaced(daemon, tmp_path):
    done = run("epaperd", *SIM, "--socket", daemon.socket, "--state-dir", tmp_path)
    assert done.returncode == 1 and "already listening" in done.stderr
    assert daemon.status()["ok"]
    daemon.stop(signal.SIGKILL)
    assert daemon.socket.exists()
    assert daemon.start().status()["ok"]
    assert daemon.stop() == 0 and not daemon.socket.exists()


def test_a_file_in_the_sockets_place_is_not_lost(tmp_path):
    (tmp_path / "notes").write_text("mine")
    done = run("epaperd", *SIM, "--socket", tmp_path / "notes", "--state-dir", tmp_path)
    assert done.returncode == 1 and "not a socket" in done.stderr
    assert (tmp_path / "notes").read_text() == "mine"


def test_the_socket_has_its_mode(start):
    assert stat.S_IMODE(start().socket.stat().st_mode) == 0o660
    assert stat.S_IMODE(start(settings={"socket.mode": "0600"}).socket.stat().st_mode) == 0o600


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_lets_the_refresh_end_and_the_panel_sleep(start, tmp_path, number):
    trace = tmp_path / "trace"
    daemon = start(BWR, {"sim.speed": 4, "sim.trace": trace, "policy.sleep_after": "1h"})
    later = art(200, 200, step=5)
    with daemon.connect() as running, daemon.connect() as pending:
        running.send({"image": encode(ART)})
        wait_for(lambda: daemon.status()["refreshing"])
        pending.send({"image": encode(later), "wait": True})
        wait_for(lambda: daemon.status()["pending"])
        os.kill(daemon.pid, number)
        assert pending.receive()["state"] == "queued"
        assert daemon.request("clear")["error"]["code"] == "busy"
        assert daemon.stop(number) == 0
        assert running.receive()["state"] == "shown"
    commands = [line for line in trace.read_text().splitlines() if line.startswith("cmd")]
    assert commands[-1].startswith("cmd 10") and same(daemon.glass(), ART)
    daemon.settings["sim.speed"] = 0
    daemon.start()
    wait_for(lambda: same(daemon.glass(), later), "the job that was kept")


def test_on_stop_clear_leaves_it_white_until_the_next_start(start):
    daemon = start(settings={"policy.on_stop": "clear"})
    daemon.show(ART)
    assert daemon.stop() == 0
    assert daemon.glass().getcolors() == [(200 * 200, WHITE)]
    daemon.start()
    wait_for(lambda: same(daemon.glass(), ART))


def reload(daemon, text, awaited):
    daemon.config.write_text(text)
    os.kill(daemon.pid, signal.SIGHUP)
    wait_for(lambda: awaited in daemon.log())


def test_reload_takes_a_good_config_and_keeps_out_a_bad_one(daemon):
    daemon.show(ART)
    reload(daemon, "[panel]\nrotate = 180\n", "reloaded")
    wait_for(lambda: same(daemon.glass(), ART.rotate(180)))

    reload(daemon, "[panel]\nrotate = 0\nmiror = yes\n", "the old config stays")
    status = daemon.status()
    assert status["panel"]["rotate"] == 180 and "mirror" in status["warnings"][0]

    reload(daemon, "[panel]\nrotate = 180\nborder = black\n", "takes a restart")
    assert "panel.border" in daemon.status()["warnings"][0]


def test_socket_activation_readiness_and_the_watchdog():
    daemon = Daemon()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        with socket.socket(socket.AF_UNIX) as listener:
            manager.bind(str(daemon.dir / "notify"))
            manager.settimeout(PATIENCE)
            listener.bind(str(daemon.socket))
            listener.listen()
            early = daemon.connect()
            early.send({"image": encode(ART)})
            env = {"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "400000"}
            script = 'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&0 </dev/null'
            daemon.process = subprocess.Popen(
                ["sh", "-c", script, "sh", *daemon.command()],
                stdin=listener,
                env={**os.environ, **env},
            )

        def hear(word):
            while word not in manager.recv(4096).decode():
                pass

        with daemon, early:
            hear("READY=1")
            hear(f"STATUS={BW} (simulated): refreshing")
            hear("WATCHDOG=1")
            assert early.receive()["state"] == "shown"
            os.kill(daemon.pid, signal.SIGHUP)
            hear("RELOADING=1")
            hear("READY=1")
            os.kill(daemon.pid, signal.SIGTERM)
            hear("STOPPING=1")
            manager.close()
            assert daemon.stop() == 0 and daemon.socket.exists()


def test_without_root_both_programs_meet_in_the_xdg_directories(tmp_path_factory):
    home = tmp_path_factory.mktemp("h")
    (home / ".config/epaperd").mkdir(parents=True)
    (home / ".config/epaperd/epaperd.conf").write_text(f"[panel]\nmodel={BW}\n[bus]\nbackend=sim\n")
    env = {"HOME": str(home), "XDG_RUNTIME_DIR": str(home), "PATH": os.environ["PATH"]}
    as_user = ["unshare", "--map-user=1000", "--map-group=1000"] if os.getuid() == 0 else []
    if subprocess.run([*as_user, BUILD / "epaperd", "--version"], capture_output=True).returncode:
        pytest.skip("root cannot pose as a user here")
    with subprocess.Popen([*as_user, BUILD / "epaperd"], env=env) as process:
        try:
            wait_for((home / "epaperd/epaperd.sock").exists)
            wait_for(lambda: not subprocess.run([BUILD / "epctl", "clear"], env=env).returncode)
        finally:
            process.terminate()
    assert process.returncode == 0 and (home / ".local/state/epaperd/state").exists()


@pytest.mark.parametrize("number", [signal.SIGABRT, signal.SIGXCPU])
@pytest.mark.parametrize("wait", [True, False], ids=["idle", "refreshing"])
def test_a_fatal_signal_leaves_the_panel_asleep(number, wait):
    with StandIn(BW, speed=4) as machine, machine.daemon({"policy.sleep_after": "1h"}) as daemon:
        resource.prlimit(daemon.pid, resource.RLIMIT_CORE, (0, 0))
        daemon.show(ART, wait=wait)
        daemon.status()  # the stand-in's calls, unlike a kernel's, cannot be interrupted
        assert daemon.stop(number) == -number
        report = machine.report()
        assert report["power"] == "deep sleep" and report["breaches"] == 0
        assert same(machine.glass(), ART)


def test_a_start_after_a_kill_lets_the_running_refresh_end():
    with StandIn(BWR, speed=4) as machine, machine.daemon() as daemon:
        daemon.show(ART, wait=False)
        wait_for(lambda: machine.report()["refreshing"])
        daemon.stop(signal.SIGKILL)
        daemon.start()
        settle(daemon)
        report = machine.report()
        assert (report["full"], report["breaches"]) == (2, 0), report["last_breach"]


def started_by_hand(redirection="", **keywords):
    daemon = Daemon()
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *daemon.command()]
    daemon.process = subprocess.Popen(command, **keywords)
    wait_for(lambda: daemon.epctl("status").returncode == 0)
    return daemon


def test_a_log_that_nobody_reads_holds_nothing_up():
    reader, writer = os.pipe2(os.O_CLOEXEC)
    fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    with open(reader, "rb", 0) as log, started_by_hand(stderr=writer) as daemon:
        os.close(writer)
        for _ in range(1000):
            daemon.ok("clear")
        log.read(1 << 20)
        daemon.ok("clear")
        assert b"lines were lost" in log.read(1 << 20)


def test_the_log_goes_into_no_other_file_when_standard_error_is_closed():
    with started_by_hand("<&- >&- 2>&-") as daemon:
        assert os.readlink(f"/proc/{daemon.pid}/fd/2") == "/dev/null"
