"""100 simulated panels, each with its daemon and epaper-mqtt, on one Mosquitto. One publish must
reach them all, before and after a restart of the broker."""

from __future__ import annotations

import contextlib
import importlib.util
import json
import re
import sys
import time
from pathlib import Path

from support.bridges import MOSQUITTO, Broker, Listener, Mqtt
from support.daemon import BUILD, BW, Daemon, wait_for
from support.pictures import art, png_bytes, same

PANELS = 100
TOPICS = ["epaperd/+/availability", "epaperd/+/result"]


def memory_kib(pids: list[int], field: str) -> float:
    """The mean over the processes."""
    texts = [Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in pids]
    return sum(int(re.findall(rf"^{field}: +(\d+)", t, re.M)[0]) for t in texts) / len(pids)


def results(listener: Listener) -> list[bytes]:
    return [payload for topic, payload in list(listener.messages) if topic.endswith("/result")]


def wait_online(listener: Listener) -> None:
    def online() -> set[str]:
        return {topic for topic, payload in list(listener.messages) if payload == b"online"}

    wait_for(lambda: len(online()) == PANELS, "every panel to be online")


def publish_to_all(listener: Listener, daemons: list[Daemon], step: int) -> float:
    """Seconds from a retained publish to the last panel's "shown"."""
    picture = art(200, 200, step=step)
    before = len(results(listener))
    started = time.monotonic()
    listener.publish("epaperd/all/show", png_bytes(picture), retain=True)
    wait_for(lambda: len(results(listener)) >= before + PANELS, "every panel's result")
    seconds = time.monotonic() - started

    assert [json.loads(r)["state"] for r in results(listener)[before:]] == ["shown"] * PANELS
    for daemon in daemons:
        counters = daemon.status()["counters"]
        assert same(daemon.glass(), picture)
        assert (counters["full"] + counters["partial"], counters["skipped"]) == (step, 0)
    return seconds


def main() -> None:
    if not (MOSQUITTO and (BUILD / "epaper-mqtt").exists() and importlib.util.find_spec("paho")):
        print("fleet: skipped; it needs epaper-mqtt, mosquitto and python3-paho-mqtt")
        sys.exit(0)

    rows = []
    with contextlib.ExitStack() as stack:
        keep = stack.enter_context
        broker = keep(Broker()).start()
        daemons = [keep(Daemon(BW)) for _ in range(PANELS)]
        with Listener(broker, TOPICS) as listener:
            bridges = [keep(Mqtt(d, broker, f"p{i}")).start() for i, d in enumerate(daemons)]
            wait_online(listener)
            for step, workers in [(1, "cold"), (2, "warm")]:
                seconds = publish_to_all(listener, daemons, step)
                rows.append(
                    (f"one publish to the last `shown`, workers {workers}", f"{seconds:.2f} s")
                )
            # The broker keeps the picture, to send it again, but must forget who was online.
            for bridge in bridges:
                listener.publish(f"epaperd/{bridge.name}/availability", "", retain=True)

        assert broker.stop() == 0
        broker.start()
        started = time.monotonic()
        with Listener(broker, TOPICS) as listener:
            wait_online(listener)
            rows.append(("broker restart to all online", f"{time.monotonic() - started:.2f} s"))
            seconds = publish_to_all(listener, daemons, 3)
            rows.append(("one publish after the restart", f"{seconds:.2f} s"))

        for name, pids in [
            ("epaper-mqtt", [bridge.process.pid for bridge in bridges if bridge.process]),
            ("epaperd", [daemon.pid for daemon in daemons]),
        ]:
            private, share = memory_kib(pids, "Private_Dirty"), memory_kib(pids, "Pss")
            rows.append((f"each {name}: private dirty, PSS", f"{private:.0f} KiB, {share:.0f} KiB"))

    print(f"| {PANELS} instant simulated panels on one broker, all on this machine | |")
    print("|---|---:|")
    for what, figure in rows:
        print(f"| {what} | {figure} |")


if __name__ == "__main__":
    main()
