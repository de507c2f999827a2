"""The recipes of docs/home-automation.md, read from the page and sent to the bridges."""

import datetime
import json
import os
import re
import shutil
import subprocess

import pytest
from PIL import Image

from support.bridges import MOSQUITTO, Broker, Http, Listener, Mqtt
from support.daemon import BUILD, BWR, PATIENCE, SOURCE
from support.pictures import art, same

PAGE = (SOURCE / "docs/home-automation.md").read_text()
STATES = {
    "sensor.inside_temperature": "21.5",
    "sensor.inside_humidity": "48",
    "binary_sensor.door": "on",
    "sensor.battery": "80",
}


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.M | re.S)


def commands(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is missing")
    lines = [line for block in blocks("sh") for line in block.splitlines() if program in line]
    assert lines
    return lines


def documents():
    yaml = pytest.importorskip("yaml")
    return [yaml.safe_load(block.replace("!secret ", "")) for block in blocks("yaml")]


def render(value, **variables):
    jinja2 = pytest.importorskip("jinja2")
    if isinstance(value, list):
        return [render(item) for item in value]
    if isinstance(value, dict):
        return {key: render(item) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined)
    environment.filters["to_json"] = json.dumps
    return environment.from_string(value).render(
        states=STATES.__getitem__,
        is_state=lambda entity, state: STATES[entity] == state,
        now=datetime.datetime.now,
        **variables,
    )


@pytest.fixture
def shell(tmp_path):
    art(300, 200).save(tmp_path / "photo.jpg")
    env = {**os.environ, "no_proxy": "*"}
    return lambda line: subprocess.run(
        line, shell=True, cwd=tmp_path, env=env, check=True, capture_output=True, timeout=PATIENCE
    ).stdout


@pytest.fixture
def http(daemon):
    if not (BUILD / "epaper-http").exists():
        pytest.skip("epaper-http is not built")
    with Http(daemon) as bridge:
        yield bridge.start()


@pytest.fixture
def mqtt(start):
    pytest.importorskip("paho.mqtt.client")
    if not (BUILD / "epaper-mqtt").exists() or not MOSQUITTO:
        pytest.skip("needs epaper-mqtt and mosquitto")
    with Broker() as broker, Listener(broker.start()) as listener:
        with Mqtt(start(BWR), broker, "hall") as bridge:
            bridge.start()
            listener.until("epaperd/hall/availability", b"online")
            yield broker, listener


def assert_shown(listener, what):
    result = json.loads(listener.next("epaperd/hall/result"))
    assert (result.get("state"), result.get("warnings")) == ("shown", []), (what, result)


def test_curl(daemon, http, shell, tmp_path):
    for line in commands("curl"):
        output = shell(line.replace("http://localhost:8471", http.url))
        assert " -o " in line or json.loads(output).get("state") == "shown", (line, output)
    assert same(Image.open(tmp_path / "glass.png"), daemon.glass())
    assert Image.open(tmp_path / "preview.png").size == (200, 200)


def test_mosquitto_pub(mqtt, shell):
    broker, listener = mqtt
    for line in commands("mosquitto_pub"):
        shell(line.replace("broker.local", f"127.0.0.1 -p {broker.port}"))
        assert_shown(listener, line)


def test_home_assistant_automations(mqtt):
    _, listener = mqtt
    automations = [document for document in documents() if "actions" in document]
    assert automations
    for automation in automations:
        variables = render(automation["actions"][0].get("variables", {}))
        data = automation["actions"][-1]["data"]
        payload = render(data.get("payload") or data["message"], **variables)
        listener.publish(data.get("topic", "epaperd/hall/show"), payload)
        assert_shown(listener, automation["alias"])
        listener.publish("epaperd/hall/clear", "")
        assert_shown(listener, "clear")


def test_home_assistant_rest_command(daemon, http):
    [command] = [d["rest_command"]["epaper_text"] for d in documents() if "rest_command" in d]
    message = '{"quotes" and \\ stay}'
    path = command["url"].removeprefix("http://hall.local:8471")
    assert http.post(path, render(command["payload"], message=message)).json["ok"]
    assert daemon.ok("show", text=message, wait=True)["state"] != "queued"
    counters = daemon.status()["counters"]
    assert counters["full"] + counters["partial"] == 1
