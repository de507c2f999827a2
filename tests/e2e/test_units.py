"""The daemon's units, as systemd judges them. tests/system/vm runs them."""

import re
import shutil
import subprocess

import pytest
from support.daemon import BUILD

pytestmark = pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")


@pytest.fixture
def analyze(tmp_path):
    for unit in (BUILD / "systemd").glob("epaperd*.s[eo]*"):
        text = re.sub(r"=\S*/epaperd --", f"={BUILD}/epaperd --", unit.read_text())
        (tmp_path / unit.name.replace("@", "@door")).write_text(text)
    return lambda *words: subprocess.run(
        ["systemd-analyze", *words], cwd=tmp_path, capture_output=True, text=True
    )


@pytest.mark.parametrize("name", ["epaperd", "epaperd@door"])
def test_verify_is_clean(analyze, name):
    done = analyze("verify", "--man=no", f"./{name}.service", f"./{name}.socket")
    assert done.returncode == 0 and "epaperd" not in done.stdout + done.stderr, done.stderr


@pytest.mark.parametrize("name", ["epaperd", "epaperd@door"])
def test_exposure_is_at_most_1_5(analyze, name):
    done = analyze("security", "--offline=true", f"./{name}.service")
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", done.stdout)[1]) <= 1.5
