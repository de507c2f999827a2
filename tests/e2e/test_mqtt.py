"""epaper-mqtt between the real daemon and a real Mosquitto."""

import contextlib
import datetime
import io
import json
import re
import shutil
import signal
import socket
import subprocess
import types

import pytest
from PIL import Image

from support.bridges import MOSQUITTO, Broker, Listener, Mqtt
from support.daemon import BUILD, BWR, PATIENCE, run, wait_for
from support.pictures import art, decode, png_bytes, same

pytest.importorskip("paho.mqtt.client")
pytestmark = pytest.mark.skipif(
    not (BUILD / "epaper-mqtt").exists() or not MOSQUITTO, reason="needs epaper-mqtt and mosquitto"
)

SHOW, RESULT, STATUS = (f"epaperd/hall/{leaf}" for leaf in ["show", "result", "status"])
AVAILABILITY = "epaperd/hall/availability"
ELEMENTS = [{"type": "circle", "x": 60, "y": 40, "radius": 30, "fill": "black"}]


@pytest.fixture
def keep():
    with contextlib.ExitStack() as stack:
        yield stack.enter_context


class Home:
    """A broker, a listener on it, and the bridge of a panel called "hall"."""

    def __init__(self, keep, daemon, *flags, broker_lines=()):
        self.keep = keep
        self.daemon = daemon
        self.broker = keep(Broker(["allow_anonymous true", *broker_lines])).start()
        self.listener = keep(Listener(self.broker))
        self.bridge = keep(Mqtt(daemon, self.broker, "hall", *flags))
        self.start_bridge()

    def start_bridge(self):
        self.bridge.start()
        self.listener.until(AVAILABILITY, b"online")

    def stop_bridge(self, signal_number=signal.SIGTERM):
        assert self.bridge.stop(signal_number) in (0, -signal.SIGKILL)
        self.listener.until(AVAILABILITY, b"offline")

    def restart_broker(self):
        connections = self.bridge.log().count("connected to the broker")
        self.listener.__exit__()
        assert self.broker.stop() == 0
        self.bridge.process.send_signal(signal.SIGSTOP)  # until the listener is there to hear it
        self.listener = self.keep(Listener(self.broker.start(), ["epaperd/#"]))
        self.listener.publish(AVAILABILITY, "unknown", retain=True)
        self.listener.until(AVAILABILITY, b"unknown")
        self.bridge.process.send_signal(signal.SIGCONT)
        self.listener.until(AVAILABILITY, b"online")
        assert self.bridge.log().count("connected to the broker") > connections

    def result(self):
        return json.loads(self.listener.next(RESULT))

    def send(self, body, topic=SHOW, retain=False):
        self.listener.publish(topic, body, retain)
        return self.result()

    def assert_nothing_happened(self):
        """Messages are handled in order, so any that was acted on is answered before this one."""
        assert self.send({"text": "x", "id": "last"}, "epaperd/hall/preview").get("id") == "last"

    def shows(self, **request):
        return same(self.daemon.snapshot(), self.daemon.preview(**request))

    def layers(self):
        return [layer["name"] for layer in self.daemon.status()["layers"]]


@pytest.fixture
def home(daemon, keep):
    return Home(keep, daemon)


def test_a_picture_arrives_and_is_reported(start, keep):
    home = Home(keep, start(BWR))
    picture = art(200, 200, red=True)
    home.listener.next("epaperd/hall/snapshot")
    result = home.send(png_bytes(picture))
    assert (result["state"], result["topic"]) == ("shown", SHOW)
    assert same(home.daemon.glass(), picture)
    assert same(Image.open(io.BytesIO(home.listener.next("epaperd/hall/snapshot"))), picture)

    late = keep(Listener(home.broker))
    assert late.next(AVAILABILITY) == b"online"
    assert json.loads(late.next(STATUS))["counters"]["full"] == 1
    assert same(Image.open(io.BytesIO(late.next("epaperd/hall/snapshot"))), picture)
    assert not late.all(RESULT)


def test_each_kind_of_message(home):
    commands = [["rectangle", 5, 9, 70, 30], ["fill"]]
    cases = [(text, {"text": text}) for text in ["21.5", "[ALERT] door", "{name} is home", "null"]]
    cases += [
        ({"qr": "abc", "invert": "true"}, {"qr": "abc", "invert": True}),
        (ELEMENTS, {"drawcustom": ELEMENTS}),
        (commands, {"draw": commands}),
        ("table: |\n  a,b\n  1,2\nfooter: F", {"table": "a,b\n1,2", "footer": "F"}),
        (
            "row:\n- markdown: '# A'\n- chart: [1, 2]",
            {"layout": {"row": [{"markdown": "# A"}, {"chart": [1, 2]}]}},
        ),
        ("- type: circle\n  x: 60\n  y: 40\n  radius: 30\n  fill: black", {"drawcustom": ELEMENTS}),
        ("qr: def\ninvert: yes", {"qr": "def", "invert": True}),
        ({"title": "Backup", "message": "Done"}, {"title": "Backup", "text": "Done"}),
        ({"payload": ELEMENTS, "rotate": 90}, {"drawcustom": {"payload": ELEMENTS, "rotate": 90}}),
    ]
    for body, request in cases:
        assert home.send(body)["state"] == "shown" and home.shows(**request), body
    preview = home.send("Only a look", "epaperd/hall/preview")
    assert same(decode(preview["png"]), home.daemon.preview(text="Only a look"))
    assert home.shows(**cases[-1][1])


def test_refusals(home):
    for body, topic, code, words in [
        ('{"text": "a",}', SHOW, "bad_request", "not valid JSON"),
        ({"cmd": "store", "id": 7}, SHOW, "bad_request", 'only "show"'),
        ("doorbell", "epaperd/hall/clear", "bad_request", '{"layer"'),
        (png_bytes(art(200, 200))[:200], SHOW, "bad_image", ""),
        (bytes((32 << 20) + 1), SHOW, "too_large", "32 MiB"),
    ]:
        result = home.send(body, topic)
        assert result["error"]["code"] == code and words in result["error"]["message"]
        assert result.get("id") == (7 if isinstance(body, dict) else None)
    assert "epaperd/hall/show: not valid JSON" in home.bridge.log()
    assert home.daemon.status()["counters"]["full"] == 0


def test_the_last_of_a_burst_stays(home):
    slow = Image.effect_noise((1500, 1500), 90)
    home.listener.publish(SHOW, png_bytes(slow))
    for step in range(40):
        home.listener.publish(SHOW, png_bytes(art(200, 200, step=step)))
    assert all(home.result()["ok"] for _ in range(41))
    assert same(home.daemon.glass(), art(200, 200, step=39))


def test_a_refresh_holds_nothing_up(start, keep):
    home = Home(keep, start(BWR, {"sim.speed": 0.2}))
    home.listener.publish(SHOW, {"text": "slow", "id": "slow"})
    assert home.send({"text": "b", "layer": "b", "wait": False, "id": "b"})["id"] == "b"
    home.assert_nothing_happened()
    while json.loads(home.listener.next(STATUS))["power"] != "refreshing":
        pass
    home.daemon.stop(signal.SIGKILL)
    result = home.result()
    assert (result["id"], result["error"]["code"]) == ("slow", "unavailable")


def test_groups(home, start, keep):
    other = start()
    keep(Mqtt(other, home.broker, "attic", "--group", "all, upstairs")).start()
    home.listener.until("epaperd/attic/availability", b"online")
    assert home.send("Everyone", "epaperd/all/show")["topic"] == "epaperd/all/show"
    assert json.loads(home.listener.next("epaperd/attic/result"))["state"] == "shown"
    home.listener.publish("epaperd/upstairs/show", "Some")
    home.listener.next("epaperd/attic/result")
    home.assert_nothing_happened()
    assert home.shows(text="Everyone") and same(other.snapshot(), other.preview(text="Some"))


def restart_bridge(home):
    home.stop_bridge()
    home.start_bridge()


def kill_bridge(home):
    home.stop_bridge(signal.SIGKILL)
    home.start_bridge()


@pytest.mark.parametrize("interruption", [Home.restart_broker, restart_bridge, kill_bridge])
def test_retained_messages_act_once(home, interruption):
    home.send("Old news", retain=True)
    home.send("{}", "epaperd/hall/refresh", retain=True)
    home.send({"text": "Ding", "layer": "bell", "ttl": 0.5}, "epaperd/all/show", retain=True)
    home.send("Newer, and not retained")
    wait_for(lambda: home.layers() == ["main"] and home.shows(text="Newer, and not retained"))
    counters = home.daemon.status()["counters"]

    for _ in range(2):
        interruption(home)
        home.assert_nothing_happened()
    assert home.layers() == ["main"] and home.daemon.status()["counters"] == counters


def test_a_retained_message_published_meanwhile_is_shown(home):
    home.send("Open", retain=True)
    home.send("Shut", retain=True)
    home.stop_bridge()
    home.listener.publish(SHOW, "Open", retain=True)
    home.start_bridge()
    assert home.result()["state"] == "shown" and home.shows(text="Open")
    restart_bridge(home)
    home.assert_nothing_happened()


def test_the_same_notice_published_again_is_shown_again(home):
    for _ in range(2):
        assert home.send("Ding", retain=True)["state"] == "shown"
        home.daemon.ok("clear")
    home.listener.publish(SHOW, "", retain=True)
    home.assert_nothing_happened()
    home.stop_bridge()
    home.listener.publish(SHOW, "Ding", retain=True)
    home.start_bridge()
    assert home.result()["state"] == "shown"


def test_an_unwritable_state_directory_is_only_a_warning(daemon, keep):
    home = Home(keep, daemon, "--state-dir", "/dev/null/state")
    assert home.send("Hello", retain=True)["state"] == "shown"
    home.restart_broker()
    home.assert_nothing_happened()
    assert home.bridge.log().count("cannot write") == 1


def test_messages_wait_for_the_daemon(home):
    home.daemon.stop()
    home.listener.until(AVAILABILITY, b"offline")
    home.listener.publish(SHOW, {"text": "Ding", "layer": "bell", "ttl": "1ms"})
    home.listener.publish(SHOW, "Kept")
    assert not home.send("{'refused': 'at once'}")["ok"]
    home.daemon.start()
    assert "ttl ran out" in home.result()["error"]["message"]
    assert home.result()["state"] == "shown" and home.shows(text="Kept")
    home.listener.until(AVAILABILITY, b"online")


def test_a_retained_message_that_never_reached_the_daemon_is_not_lost(home):
    home.daemon.stop()
    home.listener.until(AVAILABILITY, b"offline")
    home.listener.publish(SHOW, "Kept", retain=True)
    assert not home.send("{'refused': 'at once'}", "epaperd/hall/preview")["ok"]
    home.stop_bridge()
    home.daemon.start()
    home.start_bridge()
    assert home.result()["state"] == "shown" and home.shows(text="Kept")


def test_the_wait_for_the_daemon_is_bounded(home):
    home.daemon.stop()
    home.listener.until(AVAILABILITY, b"offline")
    for number in range(258):
        home.listener.publish(SHOW, {"text": "a", "id": number})
    assert [(r["id"], r["error"]["code"]) for r in [home.result(), home.result()]] == [
        (0, "busy"),
        (1, "busy"),
    ]


def test_the_broker_may_start_later(daemon, keep):
    broker = keep(Broker())
    keep(Mqtt(daemon, broker, "hall")).start().wait_log("waiting for the broker.*refused")
    assert keep(Listener(broker.start())).next(STATUS)


def test_password(daemon, keep, tmp_path):
    (users := tmp_path / "users").touch(0o600)
    subprocess.run(["mosquitto_passwd", "-b", users, "panel", "open sesame"], check=True)
    broker = keep(Broker([f"password_file {users}"])).start()
    (password := tmp_path / "password").write_text("wrong\n")
    bridge = keep(Mqtt(daemon, broker, "hall", "--username", "panel"))
    bridge.env["CREDENTIALS_DIRECTORY"] = str(tmp_path)
    bridge.start().wait_log("refused the login")

    password.write_bytes(b"\xef\xbb\xbfopen sesame\r\n")
    listener = keep(Listener(broker, setup=lambda c: c.username_pw_set("panel", "open sesame")))
    listener.until(AVAILABILITY, b"online")
    assert "sesame" not in bridge.log()


@pytest.fixture
def certify(tmp_path):
    """certify(name, host) gives a self-signed certificate and its key."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is missing")

    def certify(name, host="IP:127.0.0.1"):
        files = tmp_path / f"{name}.crt", tmp_path / f"{name}.key"
        words = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256".split()
        words += ["-subj", f"/CN={name}", "-addext", f"subjectAltName={host}"]
        subprocess.run(
            [*words, "-out", files[0], "-keyout", files[1]], check=True, capture_output=True
        )
        return files

    return certify


def test_tls_with_a_client_certificate(daemon, keep, certify):
    (cert, key), (own_cert, own_key) = certify("broker"), certify("panel")
    lines = [f"certfile {cert}", f"keyfile {key}", f"cafile {own_cert}", "require_certificate true"]
    broker = keep(Broker([*lines, "allow_anonymous true"])).start()
    flags = ["--ca-file", cert, "--cert-file", own_cert, "--key-file", own_key]
    keep(Mqtt(daemon, broker, "hall", *flags)).start()
    listener = keep(Listener(broker, setup=lambda c: c.tls_set(cert, own_cert, own_key)))
    listener.until(AVAILABILITY, b"online")
    noise = Image.effect_noise((200, 200), 90).convert("1").convert("RGB")
    noise.save(bitmap := io.BytesIO(), "BMP")  # several TLS records long
    listener.publish(SHOW, bitmap.getvalue())
    assert json.loads(listener.next(RESULT))["state"] == "shown" and same(daemon.glass(), noise)


def test_tls_checks_the_broker(daemon, keep, certify):
    cert, key = certify("broker", "DNS:other.example")
    secure = keep(Broker([f"certfile {cert}", f"keyfile {key}", "allow_anonymous true"])).start()
    plain = keep(Broker()).start()
    for broker, flags, words in [
        (secure, ["--tls"], "certificate verify failed"),
        (secure, ["--ca-file", certify("stranger")[0]], "certificate verify failed"),
        (secure, ["--ca-file", cert], "host name verification failed"),
        (secure, [], "tls setting"),
        (plain, ["--tls"], "check"),
    ]:
        with Mqtt(daemon, broker, "hall", *flags) as bridge:
            assert words in bridge.start().wait_log("waiting for the broker.*\n")[0]
            assert "connected to the broker" not in bridge.log()


def test_wrong_settings_are_named(tmp_path):
    (config := tmp_path / "conf").write_bytes(b'\xef\xbb\xbfHost = "a" # b\r\nPort = 0 ; c\r\n')
    host = ["--host", "127.0.0.1"]
    for flags, words in [
        ([], "no broker is named"),
        (["--host", "mqtt://127.0.0.1:1883"], "an address alone"),
        ([*host, "--name", "a/#"], "cannot stand in a topic"),
        ([*host, "--name", "all"], "both the name and a group"),
        ([*host, "--password", "secret"], "password-file"),
        ([*host, "--password-file", config], "no username"),
        ([*host, "--ca-file", tmp_path / "absent"], "No such file"),
        (["--config", config], f"{config}:2: port: "),
    ]:
        done = run("epaper-mqtt", "--config", "/dev/null", *flags)
        assert done.returncode == 2 and words in done.stderr, done.stderr


# The keys of Home Assistant's MQTT platforms that matter here: (required, optional).
STATE_KEYS = {"value_template", "device_class"}
SCHEMAS = {
    "notify": ({"command_topic"}, {"command_template", "retain"}),
    "image": ({"image_topic"}, {"content_type", "image_encoding"}),
    "button": ({"command_topic"}, {"payload_press", "device_class", "retain"}),
    "binary_sensor": ({"state_topic"}, STATE_KEYS),
    "sensor": ({"state_topic"}, STATE_KEYS | {"state_class", "unit_of_measurement"}),
}
ENTITY_KEYS = {"name", "unique_id", "device", "origin", "icon", "entity_category", "qos"}
ENTITY_KEYS |= {"availability_topic", "json_attributes_topic", "json_attributes_template"}
CONFIG_TOPIC = re.compile(r"homeassistant/(\w+)/[\w-]+/([\w-]+)/config", re.ASCII)


def entities(listener):
    found = [(CONFIG_TOPIC.fullmatch(topic), payload) for topic, payload in list(listener.messages)]
    return {(match[1], match[2]): json.loads(payload) for match, payload in found if match}


def render(template, status):
    """As Home Assistant does, with its timestamp_utc, but strict about missing values."""
    sandbox = pytest.importorskip("jinja2.sandbox")
    environment = sandbox.ImmutableSandboxedEnvironment(
        undefined=pytest.importorskip("jinja2").StrictUndefined
    )
    environment.filters["timestamp_utc"] = lambda seconds: datetime.datetime.fromtimestamp(
        seconds, datetime.timezone.utc
    ).isoformat()
    return environment.from_string(template).render(value_json=status)


def readings(found, status):
    values = {}
    for (_, name), config in found.items():
        if "value_template" in config:
            assert config["state_topic"] == config.get("json_attributes_topic", STATUS) == STATUS
            attributes = json.loads(render(config.get("json_attributes_template", "{}"), status))
            values[name] = render(config["value_template"], status)
            values.update({f"{name}.{key}": value for key, value in attributes.items()})
    return values


def test_discovery_follows_the_schema(home):
    found = entities(home.listener)
    assert {platform for platform, _ in found} == set(SCHEMAS)
    assert len({config["unique_id"] for config in found.values()}) == len(found) == 9
    for (platform, _), config in found.items():
        required, optional = SCHEMAS[platform]
        assert required <= set(config) <= required | optional | ENTITY_KEYS
        assert set(config["device"]) <= {
            "identifiers",
            "name",
            "manufacturer",
            "model",
            "sw_version",
        }
        assert config["device"]["identifiers"] == ["epaperd_hall"] and config["origin"]["name"]
        assert config["availability_topic"] == AVAILABILITY
    assert home.listener.all(found["image", "screen"]["image_topic"])[0].startswith(b"\x89PNG")


def test_the_entities_work(home):
    found = entities(home.listener)
    fresh = readings(found, json.loads(home.listener.next(STATUS)))
    assert (fresh["last_refresh"], fresh["fault"], fresh["refreshes"]) == ("None", "OFF", "0")

    assert home.send('{"qr": "a"}', found["notify", "message"]["command_topic"])["ok"]
    assert home.shows(text='{"qr": "a"}')
    for name, layers in [("refresh", ["main"]), ("clear", [])]:
        button = found["button", name]
        assert home.send(button["payload_press"], button["command_topic"])["state"] == "shown"
        assert home.layers() == layers

    while (values := readings(found, status := json.loads(home.listener.next(STATUS))))[
        "refreshes"
    ] != "3":
        pass
    when = datetime.datetime.fromisoformat(values["last_refresh"])
    assert when.tzinfo and when.timestamp() == int(status["last_refresh"]["time"])
    assert values["last_refresh.reason"] == status["last_refresh"]["reason"]
    assert float(values["wear"]) == pytest.approx(status["wear"]["percent"], abs=0.01)
    failing = readings(found, {**status, "fault": {"message": 'BUSY "stuck"', "retry_in": 1}})
    assert (failing["fault"], failing["fault.message"]) == ("ON", 'BUSY "stuck"')


def test_discovery_again_after_the_birth_message(home):
    topic = "homeassistant/notify/epaperd_hall/message/config"
    first = home.listener.next(topic)
    home.listener.publish("homeassistant/status", "online")
    assert home.listener.next(topic) == first
    home.listener.until(AVAILABILITY, b"online")


def test_no_discovery(daemon, keep):
    assert not entities(Home(keep, daemon, "--no-discovery").listener)


def test_a_notification_is_text_whatever_it_starts_with(home):
    for text in ["['Kitchen', 'Hall'] are on", '{"cut', "<svg> is a tag", "card:\n- a", "/9j/ x"]:
        assert home.send(text, "epaperd/hall/text")["ok"] and home.shows(text=text), text


def test_pages(home):
    for name in ["one", "two"]:
        assert home.send({"text": name, "page": name})["ok"]
    button = json.loads(home.listener.next("homeassistant/button/epaperd_hall/next_page/config"))
    for payload, name in [("two", "two"), (button["payload_press"], "one")]:
        assert home.send(payload, button["command_topic"])["ok"]
        assert home.daemon.status()["pages"]["current"] == name


def test_a_limit_on_packets(daemon, keep):
    noise = Image.effect_noise((200, 200), 90).convert("1")
    daemon.show(noise)
    home = Home(keep, daemon, broker_lines=["max_packet_size 1500"])
    home.bridge.wait_log(r"hall/snapshot: \d+ bytes .* limit of 1500 .*max_packet_size")
    assert home.listener.next("epaperd/hall/snapshot") == b""
    assert (
        readings(entities(home.listener), json.loads(home.listener.next(STATUS)))["faults"] == "0"
    )

    look = {"text": "a", "id": 7, "layer": "a", "region": [0, 0, 20, 20]}
    result = home.send(look, "epaperd/hall/preview")
    assert (result["id"], result["error"]["code"]) == (7, "too_large")
    assert home.send("Small")["state"] == "shown"
    assert home.listener.next("epaperd/hall/snapshot").startswith(b"\x89PNG")
    assert "lost the broker" not in home.bridge.log()


@pytest.mark.parametrize("line", ["retain_available false", "max_qos 0", "message_size_limit 900"])
def test_a_broker_that_allows_less(daemon, keep, line):
    home = Home(keep, daemon, broker_lines=[line])
    home.bridge.wait_log(line.split()[0])

    def post_until_taken():  # with a newer libmosquitto, the bridge is reconnecting just now
        home.listener.client.publish(SHOW, "Hello")
        return daemon.status()["layers"]

    wait_for(post_until_taken)
    wait_for(lambda: home.result()["state"] == "shown")
    assert home.shows(text="Hello")
    assert entities(home.listener)["notify", "message"]["qos"] == (line != "max_qos 0")
    assert "the broker at" not in home.bridge.log().replace("connected to the broker at", "")
    home.stop_bridge()


def test_a_broker_without_mqtt_5(daemon, keep):
    """A stand-in, since Mosquitto cannot be told to refuse it."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        broker = types.SimpleNamespace(port=server.getsockname()[1])
        bridge = keep(Mqtt(daemon, broker, "hall")).start()
        for version, code in [(5, 1), (4, 0)]:
            connection = keep(server.accept()[0])
            assert connection.recv(4096).partition(b"MQTT")[2][0] == version
            connection.sendall(bytes([0x20, 2, 0, code]))
        bridge.wait_log("connected to the broker")
        assert "waiting for the broker" not in bridge.log()


def test_access_rules_are_reported(daemon, keep, tmp_path):
    (rules := tmp_path / "rules").write_text(
        """user deaf
topic write #
user mute
topic read #
user least
topic read epaperd/#
topic read homeassistant/status
topic write homeassistant/#
"""
        + "".join(f"topic write epaperd/+/{n}\n" for n in ["availability", "status", "snapshot"])
        + "user all\ntopic #\n"
    )
    broker = keep(Broker(["allow_anonymous true", f"acl_file {rules}"])).start()
    bridges = {}
    for user in ["all", "least", "mute", "deaf"]:
        bridges[user] = keep(Mqtt(daemon, broker, f"{user}1", "--username", user)).start()
        bridges[user].wait_log("connected to the broker")
    bridges["mute"].wait_log("may not publish to homeassistant/.*access rules")
    bridges["mute"].wait_log("may not publish to epaperd/mute1/status")
    bridges["deaf"].wait_log("epaperd/deaf1/show did not come back.*access rules")
    assert "access rules" not in bridges["all"].log() + bridges["least"].log()
