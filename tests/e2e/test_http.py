"""epaper-http before the real daemon."""

import base64
import contextlib
import io
import json
import re
import select
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from support.bridges import Http
from support.daemon import BUILD, BW, BWR, PATIENCE, SOURCE, run, wait_for
from support.pictures import art, encode, png_bytes, same

pytestmark = pytest.mark.skipif(not (BUILD / "epaper-http").exists(), reason="not built")
needs_curl = pytest.mark.skipif(not shutil.which("curl"), reason="curl is missing")

MIB = 1 << 20
TOKEN = "0123456789abcdef-token"
ELEMENTS = [{"type": "circle", "x": 60, "y": 40, "radius": 30, "fill": "black"}]
COMMANDS = [["rectangle", 5, 9, 70, 30], ["fill"]]


@pytest.fixture
def serve():
    with contextlib.ExitStack() as stack:
        yield lambda *args, **keywords: stack.enter_context(Http(*args, **keywords)).start()


@pytest.fixture
def http(daemon, serve):
    return serve(daemon)


def picture_of(response):
    assert (response.status, response.headers["Content-Type"]) == (200, "image/png"), response.body
    return Image.open(io.BytesIO(response.body))


def curl(*words):
    command = ["curl", "-sS", "--noproxy", "*", *map(str, words)]
    return json.loads(subprocess.run(command, capture_output=True, timeout=PATIENCE).stdout)


class Events:
    def __init__(self, http):
        self.connection = http.connect()
        self.connection.request("GET", "/events", headers=http.headers)
        self.response = self.connection.getresponse()

    def until(self, name):
        for line in self.response:
            if line.startswith(b"data: ") and (event := json.loads(line[6:]))["event"] == name:
                return event
        raise EOFError(f"the stream ended before {name}")

    def close(self):
        self.connection.close()


def test_a_picture_arrives_exact(start, serve):
    daemon = start(BWR)
    http = serve(daemon)
    picture = art(200, 200, red=True)
    assert http.post("/show", png_bytes(picture)).json["state"] == "shown"
    assert same(daemon.glass(), picture)
    assert same(picture_of(http.get("/snapshot.png")), picture)
    assert http.get("/status").json["layers"][0]["owner"]["client"] == "http 127.0.0.1"


def test_each_kind_of_body_whatever_its_label(daemon, http):
    picture = art(200, 200)
    cases = [(text, {"text": text}) for text in ["21.5", "[ALERT] door", "a=1&b", "size=10", "5%"]]
    cases += [
        ("Grüße\r\n".encode("utf-16"), {"text": "Grüße"}),
        ("21 °C".encode("latin-1"), {"text": "21 °C"}),
        (b'\xef\xbb\xbf{"text": "BOM",\r\n"invert": "true"}', {"text": "BOM", "invert": True}),
        (COMMANDS, {"draw": COMMANDS}),
        (ELEMENTS, {"drawcustom": ELEMENTS}),
        ({"drawcustom": ELEMENTS}, {"drawcustom": ELEMENTS}),
        ({"payload": ELEMENTS, "rotate": 90}, {"drawcustom": {"payload": ELEMENTS, "rotate": 90}}),
        ({"image": encode(picture)}, {"image": encode(picture)}),
        (encode(picture), {"image": encode(picture)}),
    ]
    for kind in ["JPEG", "BMP", "PPM", "TIFF", "PDF"]:
        picture.save(saved := io.BytesIO(), kind)
        encoded = base64.b64encode(saved.getvalue()).decode()
        expected = daemon.preview(image=encoded)
        for body in [saved.getvalue()] + [encoded] * (kind in ["JPEG", "TIFF", "PDF"]):
            assert same(picture_of(http.post("/preview", body)), expected), kind
    for body, request in cases:
        expected = daemon.preview(**request)
        for label in ["application/x-www-form-urlencoded", "application/json", "image/png"]:
            shown = picture_of(http.post("/preview", body, {"Content-Type": label}))
            assert same(shown, expected), (body, label)
    assert daemon.status()["layers"] == []


def test_options_in_the_query_override_the_body(daemon, http):
    shown = http.post("/preview?rotate=90&invert&layer=", {"text": "Hi", "rotate": 180})
    assert same(picture_of(shown), daemon.preview(text="Hi", rotate=90, invert=True))
    assert same(picture_of(http.post("/preview?text=a+%26+b")), daemon.preview(text="a & b"))


@needs_curl
def test_curl_uploads_and_forms(daemon, http, tmp_path):
    url = http.url + "/show"
    # Noise makes a file of many pieces, and large enough for "Expect: 100-continue".
    noise = Image.effect_noise((1200, 1200), 90)
    noise.save(big := tmp_path / "big.png")
    art(200, 200).save(small := tmp_path / "small.png")
    cases = [
        (["--data-binary", f"@{big}"], {"image": encode(noise)}),
        (
            ["-F", f"photo=@{small}", "-F", "rotate=90"],
            {"image": encode(art(200, 200)), "rotate": 90},
        ),
        (["-F", "invert=1", "-F", f"image=@{big}"], {"image": encode(noise), "invert": True}),
        (
            ["-H", "Transfer-Encoding: chunked", "--data-binary", f"@{big}"],
            {"image": encode(noise)},
        ),
        (["-F", "text=From a form", "-F", "layer="], {"text": "From a form"}),
        (
            ["--data-urlencode", "text=1 + 1 & 2", "-d", "mono=1"],
            {"text": "1 + 1 & 2", "mono": True},
        ),
    ]
    for words, request in cases:
        assert curl(*words, url)["ok"], words
        assert same(daemon.snapshot(), daemon.preview(**request)), words
    assert "two files" in curl("-F", f"a=@{small}", "-F", f"b=@{small}", url)["error"]["message"]


def test_clear_and_refresh(daemon, http):
    for layer in "abc":
        assert http.post(f"/show?layer={layer}", layer).status == 200
    assert http.post("/clear?layer=a").status == http.post("/clear", "layer=b").status == 200
    assert http.post("/clear", "c").status == 400
    assert [layer["name"] for layer in daemon.status()["layers"]] == ["c"]
    assert http.post("/refresh").json["refresh"] == "full"
    assert http.post("/clear").status == 200
    assert daemon.status()["layers"] == []


def test_the_screens_in_each_way_of_sending(daemon, http):
    csv, layout = "Line;Due\n12;3 min\n", {"row": [{"text": "a"}, {"chart": [1, 3, 2]}]}
    yaml = "row:\n- text: a\n- chart: [1, 3, 2]\n"
    for query, body, request in [
        ("as=table&title=Bus&footer=9:05", csv, {"table": csv, "title": "Bus", "footer": "9:05"}),
        ("as=table", csv.encode("utf-16"), {"table": csv}),
        ("as=chart", "1 3 2", {"chart": [1, 3, 2]}),
        ("as=markdown", "# Hi\n- [x] a", {"markdown": "# Hi\n- [x] a"}),
        ("as=text", '{"cut', {"text": '{"cut'}),
        ("as=layout", yaml, {"layout": layout}),
        (
            "greys&kind=photo&region=50%25,0,50%25,100%25",
            yaml,
            {"layout": layout, "region": [100, 0, 100, 200]},
        ),
        ("", layout, {"layout": layout}),
        ("", "table=a,b%0A1,2&title=T", {"table": "a,b\n1,2", "title": "T"}),
    ]:
        shown = picture_of(http.post(f"/preview?{query}", body))
        assert same(shown, daemon.preview(**request)), query
    labelled = http.post("/preview", "qr: abc", {"Content-Type": "application/yaml"})
    assert same(picture_of(labelled), daemon.preview(qr="abc"))
    assert '"table"' in http.post("/show?as=tabel", csv).json["error"]["message"]


def test_fast_and_greys(start, serve):
    http = serve(start("epd4in2_V2"))
    ramp = png_bytes(Image.linear_gradient("L"))
    assert http.post("/show", "one").json["waveform"] == "full"
    assert http.post("/show?refresh=fast", "two").json["waveform"] == "fast"
    assert http.post("/show?greys", ramp).json["waveform"] == "grey"
    assert len(picture_of(http.get("/snapshot.png")).getcolors()) == 4


def test_pages(daemon, http):
    for name in ["one", "two", "three"]:
        assert http.post(f"/show?page={name}", name).json["ok"]
    for path, body, name in [
        ("/page", "two", "two"),
        ("/page", "", "three"),
        ("/page?page=one", "", "one"),
    ]:
        assert http.post(path, body).json["ok"]
        assert same(daemon.snapshot(), daemon.preview(text=name, page=name))
        assert daemon.status()["pages"]["current"] == name


def test_a_held_job_is_202(start, serve):
    http = serve(start(BWR, {"policy.full_interval": "1h", "policy.full_burst": 1}))
    assert http.post("/show", "one").status == 200
    held = http.post("/show", "two")
    assert (held.status, held.json["state"]) == (202, "queued")


def test_only_a_client_that_left_loses_its_place(start, serve):
    daemon = start(BWR, {"policy.full_interval": "1h", "policy.full_burst": 1})
    http = serve(daemon, "--timeout", "1s")
    daemon.ok("show", text="one")
    with contextlib.closing(http.connect()) as patient, contextlib.closing(http.connect()) as gone:
        patient.request("POST", "/show?wait&layer=patient", "two")
        gone.request("POST", "/show?wait&layer=gone", "three")
        gone.sock.shutdown(socket.SHUT_WR)
        assert b"closed its side" in gone.getresponse().read()
        assert {layer["name"] for layer in daemon.status()["layers"]} == {"main", "patient", "gone"}
        daemon.ok("show", text="four", layer="patient", urgent=True)
        assert patient.getresponse().status == 200


def test_refusals(daemon, http):
    cut_form = b'--xx\r\nContent-Disposition: form-data; name="text"\r\n\r\nHel'
    form = {"Content-Type": "multipart/form-data; boundary=xx"}
    cases = [
        (http.post("/show", '{"text": "a",}'), 400, "bad_request", "line 1"),
        (http.post("/show", {"txet": "a"}), 400, "bad_request", '"text"'),
        (http.post("/show", [["rectangel"]]), 400, "bad_request", '"rectangle"'),
        (http.post("/show"), 400, "bad_request", "nothing to show"),
        (http.post("/show", cut_form, form), 400, "bad_request", "cut off"),
        (http.post("/show?fit=covr", "a"), 400, "bad_request", '"cover"'),
        (http.post("/show", {"cmd": "store"}), 400, "bad_request", 'only "show"'),
        (http.post("/preview", {"cmd": "show", "text": "a"}), 400, "bad_request", 'only "preview"'),
        (http.post("/show", png_bytes(art(200, 200))[:200]), 422, "bad_image", ""),
        (http.post("/show", "<!DOCTYPE html><h1>404</h1>"), 422, "bad_image", "HTML"),
        (http.post("/show", bytes(32 * MIB + 1)), 413, "too_large", "32 MiB"),
        (http.request("POST", "/show", iter([bytes(MIB)] * 33)), 413, "too_large", "32 MiB"),
        (http.get("/shwo"), 404, "bad_request", '"/show"'),
        (http.get("/clear"), 405, "bad_request", "POST"),
    ]
    for response, status, code, words in cases:
        assert response.status == status, (words, response.body)
        error = response.json["error"]
        assert error["code"] == code
        assert words in error["message"]
    assert cases[-1][0].headers["Allow"] == "POST"
    assert daemon.status()["counters"]["full"] == 0


def test_a_preview_tells_its_warnings(daemon, http):
    request = {"text": "\U0010fffd ü"}
    warnings = daemon.ok("preview", **request)["warnings"]
    headers = http.post("/preview", request).headers.get_all("Epaper-Warning")
    assert warnings and [json.loads(line) for line in headers] == warnings
    assert (
        http.post("/preview", request, {"Accept": "application/json"}).json["warnings"] == warnings
    )


def test_other_sites_are_refused(daemon, http):
    for headers in [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Host": f"rebound.example:{http.port}", "Origin": f"http://rebound.example:{http.port}"},
    ]:
        response = http.post("/show", "Hello", headers)
        assert (response.status, response.json["error"]["code"]) == (403, "denied")
    assert http.get("/snapshot.png", {"Host": "rebound.example"}).status == 403
    assert daemon.status()["layers"] == []
    assert http.post("/show", "Hello", {"Origin": http.url}).status == 200


def test_token(daemon, serve):
    http = serve(daemon, token=TOKEN)
    for wrong in ["", "Bearer " + TOKEN[:-1]]:
        for path in ["/status", "/snapshot.png", "/metrics", "/events"]:
            response = http.get(path, {"Authorization": wrong})
            assert response.status == 401 and "Bearer" in response.headers["WWW-Authenticate"]
        assert http.post("/show", bytes(4 * MIB), {"Authorization": wrong}).status == 401
    page = http.get("/", {"Authorization": ""})
    assert page.status == 200 and TOKEN.encode() not in page.body
    assert http.post("/show", "Hello", {"Host": "pi.example"}).status == 200
    assert TOKEN not in http.log()


@pytest.mark.parametrize("content, status", [(TOKEN + "\r\n", 401), ("\n", 200)])
def test_token_as_a_systemd_credential(daemon, tmp_path, content, status):
    (tmp_path / "token").write_text(content)
    with Http(daemon) as http:
        http.env["CREDENTIALS_DIRECTORY"] = str(tmp_path)
        assert http.start().get("/status").status == status


def test_wrong_settings_are_named(tmp_path):
    (config := tmp_path / "conf").write_bytes("# Grüße\r\nlisen = 80\r\n".encode("utf-16"))
    for flags, words in [
        (["--listen", "0.0.0.0:0"], "needs a token"),
        (["--listen", "[::]:0"], "needs a token"),
        (["--listen", "127.0.0.1:99999"], "not an address"),
        (["--token-file", "/dev/null"], "is empty"),
        (["--token-file", tmp_path / "absent"], "No such file"),
        (["--token", "secret"], "token-file"),
        (["--timeout"], "needs a value: --timeout TIME"),
        (["--config", config], f'{config}:2: "lisen" is not a key; did you mean "listen"?'),
    ]:
        done = run("epaper-http", "--config", "/dev/null", *flags)
        assert done.returncode == 2 and words in done.stderr, done.stderr


def test_a_refresh_holds_nothing_up(start, serve):
    # So slow that the refresh outlasts the test.
    daemon = start(BWR, {"sim.speed": 0.2})
    http = serve(daemon)
    with contextlib.closing(Events(http)) as events, contextlib.closing(http.connect()) as slow:
        slow.request("POST", "/show", png_bytes(art(200, 200)))
        events.until("refreshing")
        with contextlib.closing(http.connect()) as kept:
            for method, path in [("GET", "/status"), ("GET", "/"), ("POST", "/preview?text=a")] * 2:
                kept.request(method, path)
                response = kept.getresponse()
                assert response.read() and response.status == 200 and not response.will_close
        assert http.post("/show?wait=false&layer=late", "b").status == 202
        assert events.until("accepted")["layer"] == "late"
        assert http.get("/status").json["power"] == "refreshing"
        assert not select.select([slow.sock], [], [], 0)[0]

        assert http.stop() == 0
        assert b"stopping" in slow.getresponse().read()
    daemon.stop(9)


def test_the_daemon_may_come_and_go(daemon, serve):
    daemon.stop()
    http = serve(daemon)
    with contextlib.closing(Events(http)) as events:
        for text in ["one", "two"]:
            events.until("disconnected")
            away = http.post("/show", text)
            assert (away.status, away.json["error"]["code"]) == (503, "unavailable")
            assert b"\nepaperd_up 0\n" in http.get("/metrics").body
            daemon.start()
            events.until("connected")
            job = http.post("/show", text).json["job"]
            assert events.until("shown")["job"] == job
            daemon.stop()


def test_streams_are_bounded_and_their_places_come_back(http):
    streams = [Events(http) for _ in range(33)]
    assert [each.response.status for each in streams] == [200] * 32 + [503]
    for each in streams:
        each.close()

    def admitted():
        with contextlib.closing(Events(http)) as events:
            return events.response.status == 200

    wait_for(admitted)


@pytest.mark.parametrize(
    "start_of_request",
    [
        b"GET /status HTTP/1.1\r\nHost: localhost\r\nX: ",
        b"POST /show HTTP/1.1\r\nContent-Length: 99999\r\n\r\n",
    ],
)
def test_a_trickle_is_cut_off(daemon, serve, start_of_request):
    http = serve(daemon, "--timeout", "1s")
    with socket.create_connection(("127.0.0.1", http.port)) as slow, pytest.raises(OSError):
        slow.sendall(start_of_request)
        for _ in range(int(PATIENCE * 10)):
            slow.sendall(b"x")
            time.sleep(0.1)
    assert daemon.status()["layers"] == []


def test_silent_connections_make_room(daemon, serve):
    http = serve(daemon, "--timeout", "1h")
    with contextlib.ExitStack() as stack:
        for _ in range(140):
            stack.enter_context(socket.create_connection(("127.0.0.1", http.port)))
        assert http.get("/status").status == 200


def test_it_listens_again_when_a_full_house_leaves_at_once(daemon, serve):
    http = serve(daemon, "--timeout", "1h")
    with contextlib.ExitStack() as stack:
        for _ in range(128):
            client = stack.enter_context(socket.create_connection(("127.0.0.1", http.port)))
        client.sendall(b"GET /status HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert client.recv(4) == b"HTTP"
        http.process.send_signal(signal.SIGSTOP)
    http.process.send_signal(signal.SIGCONT)
    assert http.get("/status").status == 200


def test_uploads_together_are_bounded(daemon, serve):
    http = serve(daemon, "--timeout", "1h")
    with socket.create_connection(("127.0.0.1", http.port)) as stalled:
        stalled.sendall(b"POST /show HTTP/1.1\r\nHost: localhost\r\n")
        stalled.sendall(b"Content-Length: %d\r\n\r\n" % (32 * MIB))
        stalled.sendall(bytes(31 * MIB))
        refused = wait_for(lambda: (r := http.post("/show", bytes(18 * MIB))).status == 503 and r)
        assert refused.json["error"]["code"] == "busy"
        assert http.post("/show", "small").status == 200
    wait_for(lambda: http.post("/show", bytes(18 * MIB)).status == 422)


def test_many_clients_at_once(http):
    with ThreadPoolExecutor(150) as pool:
        replies = list(pool.map(lambda n: http.post(f"/refresh?id={n}").json, range(150)))
    assert [(reply["ok"], reply["id"]) for reply in replies] == [(True, str(n)) for n in range(150)]


def test_metrics(start, serve):
    parser = pytest.importorskip("prometheus_client.parser")
    daemon = start(BW)
    http = serve(daemon)
    name = 'a "b" \\ c'
    for _ in range(2):
        daemon.ok("show", text="Hello", layer=name)
    families = parser.text_string_to_metric_families(http.get("/metrics").body.decode())
    samples = {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}
    assert samples["epaperd_refreshes_total", "full"] == 1
    assert samples["epaperd_refreshes_total", "partial"] == 0
    assert samples[("epaperd_jobs_skipped_total",)] == 1
    assert samples["epaperd_layer_stale", name] == 0
    assert samples[("epaperd_wear_ratio",)] * 100 == pytest.approx(
        daemon.status()["wear"]["percent"]
    )
    documented = set(re.findall(r"epaperd_\w+", (SOURCE / "docs/http.md").read_text()))
    assert {key[0] for key in samples} <= documented
