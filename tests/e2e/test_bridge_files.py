"""The bridges' man pages, sample configs and units agree with the programs."""

import re

import pytest

from support.daemon import BUILD, SOURCE, run


@pytest.fixture(params=["http", "mqtt"])
def bridge(request):
    program = f"epaper-{request.param}"
    if not (BUILD / program).exists():
        pytest.skip(f"{program} is not built")
    return program, f"clients/{request.param}/{program}"


def test_every_flag_is_documented(bridge):
    program, stem = bridge
    flags = set(re.findall(r"^  --(?:\[no-\])?([\w-]+)", run(program, "--help").stdout, re.M))
    manual = (SOURCE / f"{stem}.8").read_text().replace("\\-", "-")
    assert set(re.findall(r"^\.TP\n\.B\w? --([\w-]+)", manual, re.M)) == flags | {"help"}
    keys = re.findall(r"^#([\w-]+) =", (SOURCE / f"{stem}.conf").read_text(), re.M)
    assert set(keys) == flags - {"panel", "config", "version"}


def test_the_sample_config_is_valid_with_every_key_on(bridge, tmp_path):
    program, stem = bridge
    text = re.sub(r"^#(?=\w)", "", (SOURCE / f"{stem}.conf").read_text(), flags=re.M)
    (tmp_path / "conf").write_text(text + "the end\n")
    error = run(program, "--config", tmp_path / "conf").stderr
    assert f"conf:{len(text.splitlines()) + 1}: expected KEY = VALUE" in error


def test_the_units_are_filled_in(bridge):
    program, stem = bridge
    for suffix, flags in [("", ""), ("@", " --panel %i")]:
        unit = (BUILD / f"{stem}{suffix}.service").read_text()
        assert re.search(f"^ExecStart=/.*/{program}{flags}$", unit, re.M)
        assert "\nDynamicUser=yes\n" in unit and not re.search(r"@\w+@", unit)
