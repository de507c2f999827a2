"""What users stored with the first release opens whole.

Each folder of format-1/ has a config and the state directory that the daemon of commit 0c2b731
wrote with it, and that daemon's last status and snapshot. They are a promise: never make them anew.
"""

import json
import shutil
import signal
from pathlib import Path

import pytest
from PIL import Image
from support.daemon import BUILD, Daemon
from support.mischief import settle
from support.pictures import RED, art, same

RELEASED = Path(__file__).parent / "format-1"


class Upgraded(Daemon):
    def __init__(self, name):
        super().__init__()
        shutil.copytree(
            RELEASED / name, self.dir, dirs_exist_ok=True, copy_function=shutil.copyfile
        )
        for folder in self.dir, self.state_dir:
            folder.chmod(0o700)

    def command(self):
        words = [BUILD / "epaperd", "-c", self.config, "-o", f"sim.png={self.dir}/new.png"]
        return [*map(str, words), "--socket", str(self.socket), "--state-dir", str(self.state_dir)]


def check_as_it_was(daemon, name):
    old, new = json.loads((RELEASED / name / "status.json").read_text()), daemon.status()
    assert new["warnings"] == []
    assert (new["counters"], new["energy"]) == (old["counters"], old["energy"])
    assert new["wear"]["refreshes"] == old["refreshes"] and new["last_refresh"] is None
    for was, now in zip(old["layers"], new["layers"], strict=True):
        for key in "name", "region", "z", "owner", "stale", "stale_in":
            assert now[key] == was[key]
        assert now["expires_in"] == pytest.approx(was["expires_in"], rel=0.5)
    assert same(daemon.snapshot(), Image.open(RELEASED / name / "glass.png").convert("RGB"))


@pytest.mark.parametrize("name", ["stopped", "killed"])
def test_it_opens_whole_and_stays_so_in_the_new_format(name):
    with Upgraded(name) as daemon:
        check_as_it_was(daemon, name)
        daemon.stop(signal.SIGKILL)
        assert sorted(path.name for path in daemon.state_dir.iterdir()) == ["journal", "state"]
        check_as_it_was(daemon.start(), name)


def test_each_layer_has_its_own_pixels():
    with Upgraded("stopped") as daemon:
        for layer in "Uhr", "Küche":
            assert daemon.ok("clear", layer=layer)["state"] == "shown"
        assert same(daemon.snapshot(), art(250, 122))
        assert daemon.status()["panel"]["border"] == "black"


def test_a_held_job_is_still_owed():
    expected = art(152, 152, red=True)
    expected.paste(RED, (60, 60, 100, 80))
    with Upgraded("killed") as daemon:
        assert "rate limit" in daemon.status()["pending"]["reason"]
        daemon.stop()
        daemon.config.write_text(daemon.config.read_text().replace("36500d", "0"))
        settle(daemon.start())
        assert same(daemon.snapshot(), expected)
