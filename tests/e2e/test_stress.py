"""Seeded careless clients, beside reloads, killed workers and a stop at any moment. The order of
events differs from run to run, so only what must hold in every order is asserted.

$STRESS_SEEDS and $STRESS_ROUNDS make it longer."""

import contextlib
import json
import os
import random
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image
from support.daemon import BW, wait_for
from support.mischief import settle
from support.pictures import encode, same
from support.standin import StandIn

SEEDS = range(int(os.environ.get("STRESS_SEEDS", 2)))
ROUNDS = int(os.environ.get("STRESS_ROUNDS", 12))
CLIENTS = 6


def bar(length):
    picture = Image.new("L", (200, 10), 255)
    picture.paste(0, (0, 0, length, 10))
    return encode(picture)


BARS = [bar(length) for length in range(4)]


def some_requests(dice, number):
    """Each client has a layer that only it changes, and one that all fight over."""
    own = {"layer": f"own{number}", "region": [0, 10 * number, 200, 10]}
    common = {"layer": "common", "region": [0, 100, 200, 10]}
    wait = {"wait": dice.choice([True, False, "auto"])}
    image = {"image": dice.choice(BARS)}
    post = [{**own, **image, **wait}, {"cmd": "snapshot", "format": "rows"}]
    return dice.choice(
        [
            post,
            post,
            [{**common, **image, **wait, "ttl": dice.choice([0, 0.001, 0.03])}],
            [{**common, **image, **wait, "stale_after": 0.02, "urgent": True}],
            [{"cmd": "clear", "layer": "common", **wait}],
            [{"cmd": dice.choice(["refresh", "sleep", "status", "watch"]), **wait}],
            [{"cmd": "preview", **image}],
            [{"cmd": "temperature", "celsius": 21}],
            [{"image": "AAAA"}],
            [{"cmd": "nonsense"}],
        ]
    )


def next_reply(client):
    while "event" in (line := client.receive()):
        pass
    return line


def check_replies(client, requests):
    promised = None
    for request in requests:
        reply = next_reply(client)
        assert reply["id"] == request["id"]
        if "rows" in reply and promised:
            row = reply["rows"][promised["region"][1]]
            assert row.count("#") == BARS.index(promised["image"])
        promised = request if reply.get("state") in ("shown", "unchanged") else None
        if reply.get("state") == "queued" and request["wait"] is True:
            assert "stopping" in reply["reason"]


def misbehave(daemon, seed, number, rounds=ROUNDS):
    dice = random.Random(seed * CLIENTS + number)
    for _ in range(rounds):
        manner = dice.choice(["stays", "stays", "half-closes", "vanishes"])
        # The jobs of a client that has gone may come later than those of its next connection.
        owner = number + 11 if manner == "vanishes" else number
        requests = [r for _ in range(dice.randint(1, 5)) for r in some_requests(dice, owner)]
        requests = [{**request, "id": i} for i, request in enumerate(requests)]
        text = "".join(map(json.dumps, requests)).encode()
        with daemon.connect() as client:
            client.send(text[: dice.randint(1, len(text))] if manner == "vanishes" else text)
            if manner == "half-closes":
                client.socket.shutdown(socket.SHUT_WR)
            if manner != "vanishes":
                check_replies(client, requests)
        if dice.random() < 0.2:
            os.kill(daemon.pid, signal.SIGHUP)
        elif dice.random() < 0.2 and (worker := daemon.worker_pid()):
            with contextlib.suppress(ProcessLookupError):
                os.kill(worker, signal.SIGKILL)


def descriptors(daemon):
    return len(os.listdir(f"/proc/{daemon.pid}/fd"))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_request_gets_one_true_reply_and_nothing_leaks(start, seed):
    limits = {"policy.partial_interval": "30ms", "policy.partial_burst": 2} if seed % 2 else {}
    daemon = start(settings={"sim.speed": 50, "render.idle": "50ms", **limits})
    daemon.ok("clear")
    settle(daemon)
    before = descriptors(daemon)
    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(lambda number: misbehave(daemon, seed, number), range(CLIENTS)))
    wait_for(lambda: descriptors(daemon) <= before and not daemon.worker_pid(), "all to be freed")
    daemon.ok("clear", layer="common", wait=True)
    assert settle(daemon)["sim"]["breaches"] == 0
    assert same(daemon.glass(), daemon.snapshot())


@pytest.mark.parametrize("seed", SEEDS)
def test_faults_and_a_stop_at_any_moment_leave_the_panel_asleep(seed):
    dice = random.Random(seed)
    settings = {"policy.on_stop": "clear" if seed % 2 else "keep", "policy.sleep_after": "1h"}

    def until_stopped(number):
        with contextlib.suppress(EOFError, ConnectionError, FileNotFoundError, ProcessLookupError):
            misbehave(daemon, seed, number, rounds=10**6)

    with StandIn(BW, speed=50) as machine, machine.daemon(settings) as daemon:
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = pool.map(until_stopped, range(CLIENTS))
            try:
                machine.set_faults(spi_error=True)
                wait_for(lambda: daemon.request("refresh").get("error"), "the fault")
                machine.set_faults()
                wait_for(lambda: not daemon.status()["fault"])
                for _ in range(dice.randint(1, 4)):
                    daemon.ok("refresh")
            finally:
                os.kill(daemon.pid, signal.SIGTERM)
            list(clients)
        assert daemon.stop() == 0
        report = machine.report()
        assert report["asleep"] and not report["high_voltage"]
