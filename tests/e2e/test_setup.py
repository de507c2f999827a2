"""epctl setup with --config. Its work on the service is checked by tests/system/vm."""

import os
import pty
import struct
import subprocess

import pytest
from support.daemon import BUILD, BW, PANELS, PATIENCE, SOURCE, run
from support.standin import StandIn


@pytest.fixture
def path(tmp_path):
    return tmp_path / "etc" / "epaperd.conf"


@pytest.fixture(autouse=True)
def pi(monkeypatch):
    """A Raspberry Pi with I2C off, so that a real Inky on this machine stays out of it."""
    with StandIn() as board:
        for name, value in board.env.items():
            monkeypatch.setenv(name, value)
        yield board


def inky(variant, width=800, height=480, colour=6):
    return struct.pack("<HHBBB22p", width, height, colour, 12, variant, b"2024-11-05 10:00:00.0")


def setup(path, *flags):
    return run("epctl", "setup", "--config", path, *flags)


def effective(path):
    done = run("epaperd", "--config", path, "--check-config", "-v")
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def at_terminal(path, typed):
    """Returns the exit status and all that was shown."""
    ours, theirs = pty.openpty()
    command = [BUILD / "epctl", "setup", "--config", path]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        os.write(ours, typed.encode())
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:
            pass  # the terminal has hung up
        os.close(ours)
        return process.wait(PATIENCE), shown.decode()


def test_lists_panels_and_boards():
    listed = run("epctl", "setup", "--list").stdout
    assert all(name in listed for name in [*PANELS, "waveshare-hat", "inky-phat"])


def test_flags_make_a_config_for_a_real_panel(path):
    done = setup(path, "--model", BW, "--board", "inky-phat", "--rotate", "90", "-o", "bus.dc=5")
    assert done.returncode == 0, done.stderr
    assert {"backend = spidev", "rotate = 90", "reset = 27", "dc = 5"} <= set(effective(path))
    assert path.stat().st_mode & 0o777 == 0o644
    assert list(path.parent.iterdir()) == [path]


def test_changes_only_its_keys_in_the_sample(path):
    sample = (SOURCE / "conf/epaperd.conf").read_text()
    path.parent.mkdir()
    path.write_bytes(sample.replace("\n", "\r\n").encode("utf-16"))
    path.chmod(0o640)
    assert setup(path, "--panel", BW, "--backend", "sim").returncode == 0
    expected = sample.replace(";model", "model").replace(";backend = spidev", "backend = sim")
    assert path.read_text() == expected
    assert path.stat().st_mode & 0o777 == 0o640


def test_the_simulator_stays_until_a_board_is_named(path):
    setup(path, "--model", BW, "--backend", "sim")
    setup(path, "--rotate", "180")
    assert {"backend = sim", "rotate = 180"} <= set(effective(path))
    setup(path, "--board", "seengreat")
    assert "backend = spidev" in effective(path)


def test_mends_the_bad_key_that_it_is_given(path):
    path.parent.mkdir()
    path.write_text(f"[panel]\nrotate = 45\nmodel = {BW}\n")
    assert f"{path}:2: panel.rotate" in setup(path).stderr
    assert setup(path, "--rotate", "90").returncode == 0


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--model", "waveshare-1in54-v22"], f'did you mean "{BW}"'),
        (["--board", "inky-hat"], 'did you mean "inky-phat"'),
        (["-o", "bus.speed=90MHz"], "setup: bus.speed: 90 MHz is above"),
        (["-o", "bus.speed"], "SECTION.KEY=VALUE"),
        (["-o", "sim.png=/a\n[bus]"], "one line"),
        (["--board", "custom"], "bus.reset has no pin"),
        (["--user", "no-such-user"], "there is no user"),
        (["-p", "../x"], "cannot name a panel"),
        ([BW], "use --model"),
    ],
)
def test_a_mistake_leaves_the_file_alone(path, flags, message):
    setup(path, "--model", BW)
    before = path.read_text()
    done = setup(path, *flags)
    assert done.returncode == 2 and message in done.stderr
    assert path.read_text() == before and list(path.parent.iterdir()) == [path]


def test_with_no_terminal_it_needs_a_model(path):
    done = setup(path)
    assert done.returncode == 2 and "--model" in done.stderr and not path.exists()


def test_a_dry_run_only_prints(path):
    done = setup(path, "--model", BW, "--dry-run")
    assert f"\nmodel = {BW}\n" in done.stdout and not path.parent.exists()


def test_asks_again_after_a_wrong_answer(path):
    status, shown = at_terminal(path, f"nonsense\n{BW}\n5\n45\n270\n")
    assert status == 0, shown
    assert '"nonsense" is not' in shown and "45 is not 0, 90" in shown
    assert {"board = inky-phat", "rotate = 270", "backend = spidev"} <= set(effective(path))

    before = path.read_text()
    assert at_terminal(path, "\n\n\n")[0] == 0 and path.read_text() == before


def test_asks_for_the_pins_of_a_custom_board(path):
    assert at_terminal(path, f"{BW}\ncustom\n5\n6\nGPIO13\nnone\n\n")[0] == 0
    assert {"reset = 5", "dc = 6", "busy = GPIO13", "power = none"} <= set(effective(path))


def test_giving_up_writes_nothing(path):
    status, shown = at_terminal(path, "1\n\x04")
    assert status == 1 and "nothing was changed" in shown and not path.exists()


@pytest.mark.parametrize(
    "typed, model, board",
    [
        ("waveshare\n7.5\nRed\n2\n", "epd7in5b_V2", "waveshare-hat"),
        ('Waveshare\n9"\n7,3"\n2\n\n', "epd7in3e", "waveshare-hat"),
        ("waveshare\n4.2\nback\npimoroni\n1600x1200\n\n", "inky_el133uf1", "inky-13in3"),
    ],
)
def test_narrows_the_panels_down(path, typed, model, board):
    status, shown = at_terminal(path, typed + "\n\n")
    assert status == 0, shown
    assert {f"model = {model}", f"board = {board}"} <= set(effective(path))
    assert "epd2in9" not in shown


def test_look_alikes_say_how_to_tell_them_apart(path):
    listed = {}
    for line in run("epctl", "setup", "--list").stdout.split("\n\n")[0].splitlines()[1:]:
        listed[line.split()[0]] = line
    assert len(listed) == len(list((SOURCE / "conf/panels").glob("*.conf")))

    shown = at_terminal(path, "waveshare\n7.5\n1\n\x04")[1].split("Panels:")[1].splitlines()[1:]
    models = [line.split()[1] for line in shown if line[:3].strip().isdigit()]
    assert models == ["epd7in5", "epd7in5_HD", "epd7in5_V2", "epd7in5_V2_old"]
    assert all(
        shown[i + 1].startswith(" " * 7)
        for i, line in enumerate(shown)
        if line[:3].strip().isdigit()
    )


def test_the_list_takes_words():
    def models(*words):
        lines = run("epctl", "setup", "--list", *words).stdout.splitlines()[1:]
        return [line.split()[0] for line in lines if line[2] != " "]

    assert models("4.26") == ["epd4in26"] and "epd4in26" not in models("4.2")
    assert models("PIMORONI", "480x800", "orange") == ["inky_ac073tc1a"]
    assert models("epd1in54_V2")[0] == BW
    assert "Checked against a wire trace" in run("epctl", "setup", "--list", "4.26").stdout
    assert "no panel matches" in run("epctl", "setup", "--list", "4.26", "green").stderr


def test_an_inky_names_itself(path, pi):
    assert "do_i2c 0" in at_terminal(path, "pimoroni\n\x04")[1]
    pi.add_i2c(inky(26))
    done = setup(path, "--yes")
    assert done.returncode == 0 and "EEPROM" in done.stderr
    assert {"model = inky_e673", "board = inky", "busy_level = low"} <= set(effective(path))

    pi.add_i2c(inky(11, 250, 122, colour=2))
    setup(path, "--rotate", "180")
    assert "model = inky_e673" in effective(path)
    assert at_terminal(path, "\n\n\n")[0] == 0
    assert {"model = inky_ssd1608-red", "board = inky-phat"} <= set(effective(path))
    assert at_terminal(path, f"no\n{BW}\n\n\n")[0] == 0
    assert {f"model = {BW}", "board = waveshare-hat"} <= set(effective(path))
    assert pi.report()["eeprom_writes"] == 0 and pi.report()["open_files"] == 0


@pytest.mark.parametrize(
    "eeprom, message",
    [(None, ""), (b"", ""), (bytes(29), ""), (b"R-Pi\1\0\x16", ""), (inky(99), "variant 99")],
    ids=["none", "blank", "zeros", "another's", "newer"],
)
def test_an_eeprom_that_names_no_panel(path, pi, eeprom, message):
    pi.add_i2c(eeprom)
    done = setup(path, "--yes")
    assert done.returncode == 2 and "--model" in done.stderr and message in done.stderr
    assert ("EEPROM" in done.stderr) == bool(message)


def test_only_a_raspberry_pis_bus_is_read(path):
    with StandIn(machine="other") as board:
        board.add_i2c(inky(22))
        assert run("epctl", "setup", "--config", path, "--yes", env=board.env).returncode == 2


def test_a_board_of_the_users_own_choice_outlives_the_panel(path):
    setup(path, "--model", BW, "--board", "adafruit-bonnet")
    setup(path, "--model", "inky_e673")
    assert "board = adafruit-bonnet" in effective(path)
