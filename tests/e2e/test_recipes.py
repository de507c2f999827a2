"""The recipes of docs/home-automation.md, read from the page and sent to the bridges."""

import ast
import datetime
import json
import os
import re
import shutil
import subprocess

import pytest
from PIL import Image

from support.bridges import MOSQUITTO, Broker, Http, Listener, Mqtt
from support.daemon import BUILD, BWR, PATIENCE, SOURCE, wait_for
from support.pictures import art, same

PAGE = (SOURCE / "docs/home-automation.md").read_text()
STATES = {
    "sensor.inside_temperature": "21.5",
    "sensor.inside_humidity": "48",
    "binary_sensor.door": "on",
    "sensor.battery": "80",
    "weather.home": "partlycloudy",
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


def native(text):
    """What Home Assistant makes of a template's result in a variable."""
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


def render(value, state=None, convert=str, **variables):
    """With `state`, every entity is in that one."""
    jinja2 = pytest.importorskip("jinja2")
    if isinstance(value, list):
        return [render(item, state, convert) for item in value]
    if isinstance(value, dict):
        return {key: render(item, state, convert) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined)
    environment.filters["to_json"] = json.dumps
    text = environment.from_string(value).render(
        states=lambda entity: state or STATES[entity],
        is_state=lambda entity, wanted: (state or STATES[entity]) == wanted,
        has_value=lambda entity: not state,
        state_attr=lambda entity, name: None if state else 9.4,
        now=datetime.datetime.now,
        **variables,
    )
    return convert(text.strip())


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


def automations():
    found = [document for document in documents() if "actions" in document]
    assert found
    return found


@pytest.mark.parametrize("state", [None, "unavailable"])
def test_home_assistant_automations(mqtt, state):
    _, listener = mqtt
    for automation in automations():
        variables = render(automation["actions"][0].get("variables", {}), state, native)
        data = automation["actions"][-1]["data"]
        payload = render(data.get("payload") or data["message"], state, **variables)
        assert "unavailable" not in payload and (not state or "shut" not in payload)
        listener.publish(data.get("topic", "epaperd/hall/text"), payload)
        assert_shown(listener, automation["alias"])
        listener.publish("epaperd/hall/clear", "")
        assert_shown(listener, "clear")


def test_no_automation_fires_when_a_sensor_comes_back():
    triggers = [trigger for each in automations() for trigger in each["triggers"]]
    changes = {(trigger.get("from"), trigger["to"]) for trigger in triggers if "to" in trigger}
    assert changes == {("on", "off"), ("off", "on")}


def test_home_assistant_rest_command(daemon, http):
    [command] = [d["rest_command"]["epaper_text"] for d in documents() if "rest_command" in d]
    path = command["url"].removeprefix("http://hall.local:8471")
    for message, text in [
        ('{"quotes" and \\ stay}', '{"quotes" and \\ stay}'),
        (["Milk", None, 2], "Milk\n2"),
        (None, "–"),
        (0, "0"),
        ([], "–"),
        ({"a": 1}, "{'a': 1}"),
    ]:
        assert http.post(path, render(command["payload"], message=message)).json["ok"]
        expected = daemon.preview(text=text)
        wait_for(lambda: same(daemon.snapshot(), expected), text)
