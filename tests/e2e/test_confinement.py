"""That the real worker is confined, and doctor's word on it. test_worker.c tries the limits."""

import json
import subprocess
from pathlib import Path

import pytest
from support.daemon import BUILD, BW

NO_LANDLOCK = ["landlock_create_ruleset"]
NO_SECCOMP = ["seccomp", "prctl"]


def test_the_worker_has_a_filter_of_its_own(daemon):
    daemon.preview(text="Ag")
    if not daemon.worker_is_capped():
        pytest.skip("a sanitizer or an emulator allows no filter")

    def filters(pid):
        return int(Path(f"/proc/{pid}/status").read_text().split("Seccomp_filters:")[1].split()[0])

    assert filters(daemon.worker_pid()) == filters(daemon.pid) + 1


@pytest.mark.parametrize(
    "missing, verdict, words",
    [
        (NO_LANDLOCK, "ok", "no Landlock"),
        (NO_LANDLOCK + NO_SECCOMP, "warning", "neither seccomp nor Landlock"),
    ],
)
def test_on_a_kernel_with_less_it_draws_and_doctor_says_so(daemon, missing, verdict, words):
    daemon.preview(text="Ag")
    if not daemon.worker_is_capped():
        pytest.skip("a sanitizer or an emulator cannot be traced")
    config = daemon.dir / "doctor.conf"
    config.write_text(f"panel.model = {BW}\nbus.backend = sim\nsocket.path = {daemon.dir}/none\n")
    calls = ",".join(missing)
    done = subprocess.run(
        ["strace", "-f", "-o", "/dev/null", f"--trace={calls}", f"--inject={calls}:error=ENOSYS"]
        + [BUILD / "epctl", "doctor", "--json", "--config", config],
        capture_output=True,
    )
    findings = {finding["topic"]: finding for finding in json.loads(done.stdout)["findings"]}
    assert findings["fonts"]["verdict"] == "ok"
    assert findings["confinement"]["verdict"] == verdict
    assert words in findings["confinement"]["message"]
