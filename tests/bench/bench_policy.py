"""Refreshes and charge a day, with the default policy and for a script that drives the panel."""

from __future__ import annotations

import json

from support.daemon import BW, BWR, SOURCE, run
from support.measure import print_table

DAY = 86400
SCRIPTS = {"clock": ("clock, each minute", 60), "sensor": ("sensor, each second", 1)}


def rows(model: str, script: str) -> list[list[object]]:
    title, period = SCRIPTS[script]
    done = run("tests/bench/policy-days", SOURCE / "conf/panels" / f"{model}.conf", script)
    assert done.returncode == 0, done.stderr
    day = json.loads(done.stdout)

    # The script does a full refresh for each post, as fast as the panel lets it, and is given the
    # benefit of deep sleep between them.
    plain = DAY / max(period, day["full_s"])
    asleep = DAY - plain * day["full_s"]
    plain_mas = plain * day["full_mas"] + asleep * day["sleep_ua"] / 1000

    def row(who: str, full: float, partial: float, charge_mas: float) -> list[object]:
        years = day["rated"] / (full + partial) / 365.25
        figures = f"{full:.0f}", f"{partial:.0f}", f"{charge_mas / 3600:.2f}", f"{years:.2f}"
        return [model, title, who, *figures]

    return [
        row("epaperd", day["full"], day["partial"], day["charge_mas"]),
        row("a refresh for each post", plain, 0, plain_mas),
    ]


def main() -> None:
    models = BW, "waveshare-2in13-v1", BWR
    print_table(
        "A day of posts (simulated time, charge from the profiles' figures)",
        ["panel", "posts", "driven by", "full", "partial", "mAh", "years to the rated count"],
        [row for model in models for script in SCRIPTS for row in rows(model, script)],
    )


if __name__ == "__main__":
    main()
