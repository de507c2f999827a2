"""Posts that wait for the render worker. A frozen worker stands for a slow picture."""

import contextlib
import os
import signal

import pytest
from support.daemon import wait_for
from support.pictures import art, encode, same

PICTURES = [art(200, 200, step=step) for step in range(3, 9)]


def post(number, **options):
    return {"image": encode(PICTURES[number]), **options}


class Crowd:
    """Clients with one request each, which reach the daemon in the order of their adding."""

    def __init__(self, daemon, stack):
        self.daemon, self.stack, self.clients = daemon, stack, []
        self.worker = daemon.freeze_worker()

    def add(self, request):
        client = self.stack.enter_context(self.daemon.connect())
        client.send(request)
        self.daemon.status()
        self.clients.append(client)
        return client

    def thaw(self):
        with contextlib.suppress(ProcessLookupError):
            os.kill(self.worker, signal.SIGCONT)

    def outcomes(self):
        self.thaw()
        self.replies = [client.receive() for client in self.clients]
        return [reply.get("state") or reply["error"]["code"] for reply in self.replies]


@pytest.fixture
def crowd(start):
    with contextlib.ExitStack() as stack:
        yield Crowd(start(settings={"render.timeout": "2m"}), stack)


def test_of_the_posts_to_a_layer_only_the_newest_is_drawn(crowd):
    crowd.add({"cmd": "preview", "text": "slow"})
    for request in [{"image": "would be refused if it were drawn"}, post(1), post(2)]:
        crowd.add(request)
    crowd.clients.pop(0)
    assert crowd.outcomes() == ["superseded", "superseded", "shown"]
    assert [reply["job"] for reply in crowd.replies] == [1, 2, 3]
    assert same(crowd.daemon.glass(), PICTURES[2])
    assert crowd.daemon.status()["counters"]["superseded"] == 2


def test_a_bad_post_costs_no_older_one(crowd):
    for request in [post(0, layer="other", z=-1), post(1), post(2), {"image": "bad"}]:
        crowd.add(request)
    assert crowd.outcomes()[1:] == ["superseded", "shown", "bad_image"]
    assert same(crowd.daemon.glass(), PICTURES[2])


def test_an_urgent_post_passes_a_slow_one_and_stays_on_top(crowd):
    slow = crowd.add(post(0, layer="photo"))
    assert crowd.add(post(1, layer="bell", urgent=True)).receive()["state"] == "shown"
    assert same(crowd.daemon.glass(), PICTURES[1])
    crowd.thaw()
    assert slow.receive()["ok"]
    assert same(crowd.daemon.glass(), PICTURES[1])


def test_an_urgent_post_ends_the_drawing_of_what_it_replaces(crowd):
    crowd.add(post(0))
    crowd.add(post(1, urgent=True))
    assert [client.receive()["state"] for client in crowd.clients] == ["superseded", "shown"]
    assert same(crowd.daemon.glass(), PICTURES[1])


@pytest.mark.parametrize("which", [{}, {"layer": "a"}])
def test_a_clear_takes_a_post_that_is_being_drawn(crowd, which):
    crowd.add(post(0, layer="a"))
    crowd.add({"cmd": "clear", **which})
    assert crowd.outcomes() == ["superseded", "shown"]
    assert [reply["job"] for reply in crowd.replies] == [1, 2]
    assert crowd.replies[1]["warnings"] == [] and crowd.daemon.status()["layers"] == []


def test_a_clear_of_another_layer_leaves_it(crowd):
    crowd.add(post(0, layer="a"))
    crowd.add({"cmd": "clear", "layer": "b"})
    assert crowd.outcomes()[0] == "shown" and same(crowd.daemon.glass(), PICTURES[0])


def test_three_hundred_posts_leave_room_for_others(crowd):
    for number in range(300):
        crowd.add({"text": str(number)})
        if number > 33:
            with crowd.clients.pop(2) as client:
                assert client.receive()["state"] == "superseded"
    crowd.add(post(3))
    assert crowd.outcomes()[-1] == "shown"
    assert same(crowd.daemon.glass(), PICTURES[3])


def test_a_flood_on_one_connection_merges_too(crowd):
    client = crowd.add(post(0, layer="slow", z=-1))
    for request in [{"image": "never drawn"}, post(1, urgent=True)]:
        client.send(request)
    wait_for(lambda: same(crowd.daemon.snapshot(), PICTURES[1]))
    crowd.thaw()
    assert [client.receive()["state"] for _ in range(3)][1:] == ["superseded", "shown"]
