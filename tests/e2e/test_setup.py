"""epctl setup with --config. Its work on the service is checked by tests/system/vm."""

import os
import pty
import subprocess

import pytest
from support.daemon import BUILD, BW, PANELS, PATIENCE, SOURCE, run


@pytest.fixture
def path(tmp_path):
    return tmp_path / "etc" / "epaperd.conf"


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
    status, shown = at_terminal(path, f"nonsense\n{BW}\n4\n45\n270\n")
    assert status == 0, shown
    assert '"nonsense" is not' in shown and "45 is not 0, 90" in shown
    assert {"board = inky-phat", "rotate = 270", "backend = spidev"} <= set(effective(path))

    before = path.read_text()
    assert at_terminal(path, "\n\n\n")[0] == 0 and path.read_text() == before


def test_asks_for_the_pins_of_a_custom_board(path):
    assert at_terminal(path, "1\ncustom\n5\n6\nGPIO13\nnone\n\n")[0] == 0
    assert {"reset = 5", "dc = 6", "busy = GPIO13", "power = none"} <= set(effective(path))


def test_giving_up_writes_nothing(path):
    status, shown = at_terminal(path, "1\n\x04")
    assert status == 1 and "nothing was changed" in shown and not path.exists()
