"""Other programs' webhooks, and a reverse proxy, before epaper-http. tests/unit/test_webhook.c has
each sender's JSON."""

import base64
import contextlib
import http.client
import json
import os
import re
import subprocess
import urllib.parse
import urllib.request

import pytest

from support.bridges import ALERTMANAGER, APPRISE, NGINX, Http, Server
from support.daemon import BUILD, BWR, PATIENCE, SOURCE, wait_for
from support.pictures import RED, art, png_bytes, same

pytestmark = pytest.mark.skipif(not (BUILD / "epaper-http").exists(), reason="not built")

TOKEN = "0123456789abcdef-token"
MANUAL = (SOURCE / "docs/webhooks.md").read_text() + (SOURCE / "docs/http.md").read_text()
NOTICE = {"title": "Backup", "text": "Backup done"}


@pytest.fixture
def bridge(start):
    with Http(start(BWR), token=TOKEN) as bridge:
        yield bridge.start()


def example(language):
    [block] = re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.M | re.S)
    return block


def wait_shown(daemon, **request):
    expected = daemon.preview(**request, layer="expected", z=1000)
    wait_for(lambda: same(daemon.snapshot(), expected), f"{request} on the glass")


def multipart(**fields):
    part = '--xx\r\nContent-Disposition: form-data; name="{}"\r\n\r\n{}\r\n'
    body = "".join(part.format(*field) for field in fields.items()) + "--xx--\r\n"
    return body, {"Content-Type": "multipart/form-data; boundary=xx"}


def test_each_wrapping(bridge):
    embed = json.dumps({"embeds": [{"title": "Backup", "description": "Backup done"}]})
    kuma = json.dumps({"heartbeat": None, "monitor": None, "msg": "Backup done"})
    slack = urllib.parse.urlencode({"payload": json.dumps({"text": "*Backup* done"})})
    gotify = {"title": "Backup", "message": "Backup done", "priority": 5}
    bare, plain = {"Authorization": ""}, {"text": "Backup done"}
    for path, body, headers, request in [
        ("/show", "title=Backup&message=Backup+done", {}, NOTICE),
        ("/show", slack, {}, plain),
        ("/show?thread_id=1&wait=true", *multipart(payload_json=embed), NOTICE),
        ("/show", *multipart(data=kuma), plain),
        ("/show", *multipart(**gotify), NOTICE),
        ("/show", "Backup done", {"Title": "Backup", "Priority": "u=1, i"}, NOTICE),
        (
            "/show/topic?click=x",
            "Backup done",
            {"X-Title": "=?UTF-8?B?QmFja3Vw?=", "Priority": "high"},
            {**NOTICE, "alert": True},
        ),
        ("/show?title=Backup&message=Backup+done", "", {}, NOTICE),
        (f"/show/message?token={TOKEN}", gotify, bare, NOTICE),
        (
            "/show?title_key=job.name&message_key=log",
            {"job": {"name": "Backup"}, "log": "Backup done"},
            {},
            NOTICE,
        ),
        ("/show?message_key=Body", "From=1&Body=Backup+done", {}, plain),
    ]:
        bridge.daemon.ok("clear")
        response = bridge.post(path, body, headers)
        assert response.status == 200, (path, response.body)
        wait_shown(bridge.daemon, **request)
    assert bridge.request("PUT", "/show/topic", b"Put").status == 200
    wait_shown(bridge.daemon, text="Put")


def test_refusals_are_logged_without_the_token(bridge):
    bare = {"Authorization": ""}
    for response, status, words in [
        (bridge.post(f"/show?token={TOKEN}", "a", bare), 401, "a token is needed"),
        (bridge.post(f"/message?token={TOKEN}x", "a", bare), 401, "the token is wrong"),
        (bridge.post("/", "a", bare), 401, "a token is needed"),
        (bridge.post("/show", {"text": "a", "colour": "red"}), 400, '"colour"'),
        (bridge.post("/show", {"event\nname": 1}), 400, "message_key"),
        (bridge.post("/show?priority=5", {"text": "a"}), 400, '"priority"'),
        (bridge.post("/show?tll=5", {"message": "a"}), 400, '"tll"'),
    ]:
        assert response.status == status and words in response.json["error"]["message"]
        assert re.search(f"refused /show from 127.0.0.1: .*{words}", bridge.log())
    assert all(line.startswith("epaper-http: ") for line in bridge.log().splitlines())
    assert TOKEN not in bridge.log() and bridge.daemon.status()["layers"] == []


def test_a_client_that_waits_to_be_asked_for_its_password(bridge):
    passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
    passwords.add_password(None, bridge.url, "anyone", TOKEN)
    handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPBasicAuthHandler(passwords)
    with urllib.request.build_opener(*handlers).open(bridge.url + "/show", b"Hello") as response:
        assert json.load(response)["state"] == "shown"
    browser = bridge.post("/show", "a", {"Authorization": "", "Origin": bridge.url})
    assert browser.headers.get_all("WWW-Authenticate") == ['Bearer realm="epaperd"']


def test_a_webhook_does_not_wait_for_slow_glass(start):
    daemon = start(BWR, {"sim.speed": 0.05})
    with Http(daemon) as bridge:
        response = bridge.start().post("/show", {"message": "Backup done"})
        assert (response.status, response.json["state"]) == (200, "queued")
        wait_for(lambda: daemon.status()["power"] == "refreshing")
    daemon.stop(9)


@pytest.mark.skipif(not APPRISE, reason="apprise is missing")
def test_apprise(bridge, tmp_path):
    urls = re.findall(r"`((?:json|form|gotify|ntfy)://.*?)`", MANUAL)
    assert len(urls) == 4
    for url, kind in [*((url, "info") for url in urls), (urls[0], "failure")]:
        bridge.daemon.ok("clear")
        url = url.replace("hall.local:8471", f"127.0.0.1:{bridge.port}").replace("TOKEN", TOKEN)
        # Without it, ntfy:// can mean the public server.
        assert "mode=private" in url or not url.startswith("ntfy")
        words = [APPRISE, "-v", "-t", "Backup", "-b", "Backup done", "-n", kind, url]
        env = {"HOME": str(tmp_path), "no_proxy": "*"}
        subprocess.run(words, env=env, check=True, timeout=PATIENCE)
        wait_shown(bridge.daemon, **NOTICE, alert=kind == "failure")


def request(port, method, path, body=None, headers={}):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as c:
        c.request(method, path, body, headers)
        response = c.getresponse()
        return response.status, response.read()


@pytest.mark.skipif(not ALERTMANAGER, reason="prometheus-alertmanager is missing")
@pytest.mark.parametrize("kind", ["webhook", "slack", "discord"])
def test_alertmanager(bridge, kind):
    yaml = pytest.importorskip("yaml")
    daemon = bridge.daemon
    (token := bridge.dir / "bare-token").write_text(TOKEN)
    text = example("yaml").replace("http://hall.local:8471", bridge.url)
    config = yaml.safe_load(re.sub(r"/etc/\S+token", str(token), text))
    config["route"].update(group_wait="0s", group_interval="1s")
    [target] = config["receivers"][0].pop("webhook_configs")
    target[{"slack": "api_url", "discord": "webhook_url"}.get(kind, "url")] = target.pop("url")
    config["receivers"][0][f"{kind}_configs"] = [target]

    def tell(name, **times):
        alert = {"labels": {"alertname": name, "job": "nas"}, **times}
        alert["annotations"] = {"summary": f"{name} on the NAS"}
        headers = {"Content-Type": "application/json"}
        assert (
            request(server.port, "POST", "/api/v2/alerts", json.dumps([alert]), headers)[0] == 200
        )

    def wait_alerts(count):
        wait_for(lambda: len(daemon.status()["layers"]) == 1 + count, f"{count} alerts")

    over = {"startsAt": "2020-01-01T00:00:00Z", "endsAt": "2020-01-01T00:01:00Z"}
    daemon.show(art(200, 200))
    with Server() as server:
        (server.dir / "conf").write_text(json.dumps(config))
        server.spawn(
            ALERTMANAGER,
            f"--config.file={server.dir}/conf",
            f"--storage.path={server.dir}",
            f"--web.listen-address=127.0.0.1:{server.port}",
            "--cluster.listen-address=",
        )
        server.wait_listening()
        for count, name in enumerate(["DiskFull", "FanStopped"], 1):
            tell(name)
            wait_alerts(count)
        tell("FanStopped", **over)
        wait_alerts(1)
        wait_for(lambda: RED in daemon.snapshot().getdata(), "red on the glass")
        if kind == "webhook":
            wait_shown(daemon, title="DiskFull", text="DiskFull on the NAS", alert=True)
        tell("DiskFull", **over)
        wait_for(lambda: same(daemon.snapshot(), art(200, 200)), "the picture from before")
    assert "refused" not in bridge.log()


@pytest.mark.skipif(not NGINX, reason="nginx is missing")
def test_behind_nginx(bridge):
    location = example("nginx").replace("http://127.0.0.1:8471", bridge.url)
    stock = f"location /stock/ {{ proxy_pass {bridge.url}/; }}"
    with Server() as nginx:
        temps = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        (nginx.dir / "conf").write_text(
            f"daemon off; master_process off; pid {nginx.dir}/pid; error_log stderr; events {{}}"
            + ("user root;" if os.geteuid() == 0 else "")
            + "http { access_log off;"
            + "".join(f"{name}_temp_path {nginx.dir}/{name};" for name in temps)
            + f"server {{ listen 127.0.0.1:{nginx.port};\n{location}\n{stock} }} }}"
        )
        nginx.spawn(NGINX, "-e", "stderr", "-p", nginx.dir, "-c", nginx.dir / "conf")
        nginx.wait_listening()

        # What a browser sends over plain HTTP.
        headers = {"Host": "hall.example:8080", "Origin": "http://hall.example:8080"}
        headers["Authorization"] = "Basic " + base64.b64encode(f"me:{TOKEN}".encode()).decode()
        large = png_bytes(art(200, 200)) + bytes(3 << 20)
        assert request(nginx.port, "POST", "/panel/show", large, headers)[0] == 200
        assert same(bridge.daemon.glass(), art(200, 200))
        assert b"<title>epaperd" in request(nginx.port, "GET", "/panel/")[1]

        with contextlib.closing(
            http.client.HTTPConnection("127.0.0.1", nginx.port, timeout=PATIENCE)
        ) as stream:
            stream.request("GET", "/panel/events", headers=headers)
            assert any(b"connected" in line for line in stream.getresponse())

        status, body = request(nginx.port, "POST", "/stock/show", "a", headers)
        assert status == 403 and b"Host header" in body
        announced = {**headers, "Content-Length": str(len(large))}
        assert request(nginx.port, "POST", "/stock/show", None, announced)[0] == 413
