"""epaper-http's page, in one session of Chromium. $EPAPERD_SCREENSHOTS names a folder for
pictures of it."""

import base64
import io
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageColor

from support.bridges import Http
from support.daemon import BUILD, BWR, PATIENCE, Daemon, wait_for
from support.pictures import art, decode, encode, same

webdriver = pytest.importorskip("selenium.webdriver")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM and DRIVER and (BUILD / "epaper-http").exists()),
    reason="needs epaper-http, chromium and chromedriver",
)

TOKEN = "0123456789abcdef"
JSON_REPLY = {"Accept": "application/json"}
Keys = webdriver.Keys


class Page:
    def __init__(self, browser, http):
        self.browser = browser
        self.http = http
        self.daemon = http.daemon
        self.js = browser.execute_script

    def __getitem__(self, selector):
        return self.browser.find_element("css selector", selector)

    def wait_text(self, selector, words):
        script = "return document.querySelector(arguments[0]).innerText"
        wait_for(lambda: words in self.js(script, selector), f"{words!r} in {selector}")

    def open_tab(self, name):
        """The driver does not see that the preview can lie over the tabs."""
        self.js("scrollTo(0, 0)")
        self[f"#tab-{name}"].click()

    def keys(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def wait_canvas(self, selector, picture):
        """Until it shows the picture in the colours of the inks."""
        palette = self.daemon.status()["panel"]["palette"]
        colors = {ImageColor.getrgb(i["pure"]): ImageColor.getrgb(i["real"]) for i in palette}
        expected = Image.new("RGB", picture.size)
        expected.putdata([colors[pixel] for pixel in picture.getdata()])
        wait_for(lambda: same(self.canvas(selector), expected), f"the picture in {selector}")

    def canvas(self, selector):
        url = self.js("return arguments[0].toDataURL()", self[selector])
        return Image.open(io.BytesIO(base64.b64decode(url.split(",")[1])))

    def emulate(self, width, height, scheme):
        phone = width < 600
        metrics = {"width": width, "height": height, "mobile": phone}
        self.browser.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", {**metrics, "deviceScaleFactor": 1 + phone}
        )
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def screenshot(self, name):
        if folder := os.environ.get("EPAPERD_SCREENSHOTS"):
            size = self.browser.execute_cdp_cmd("Page.getLayoutMetrics", {})["cssContentSize"]
            options = {"captureBeyondViewport": True, "clip": {**size, "scale": 1}}
            shot = self.browser.execute_cdp_cmd("Page.captureScreenshot", options)
            Path(folder, f"{name}.png").write_bytes(base64.b64decode(shot["data"]))

    def run_copied(self, button, folder):
        """Clears the panel, and runs the command that the button gives."""
        self[button].click()
        self.daemon.ok("clear")
        env = {"PATH": f"{BUILD}:{os.environ['PATH']}", "EPAPER_TOKEN": TOKEN}
        env["EPAPERD_SOCKET"] = str(self.daemon.socket)
        command = self["#command"].get_attribute("textContent")
        subprocess.run(command, shell=True, cwd=folder, env=env, check=True, timeout=PATIENCE)
        return self.daemon.snapshot()


def open_browser(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync disable-dev-shm-usage no-proxy-server"
    for flag in [*flags.split(), f"user-data-dir={profile}"]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    options.ignore_local_proxy_environment_variables()
    return webdriver.Chrome(service=webdriver.chrome.service.Service(DRIVER), options=options)


def log_in(page):
    page.wait_text("#power", "Locked")
    page.screenshot("login")
    page.keys("wrong", Keys.ENTER)
    page.wait_text("#login-error", "wrong")
    page.keys(TOKEN, Keys.ENTER)
    page.wait_text("#model", "200×200")
    page.browser.refresh()
    page.wait_text("#model", "200×200")


def follow_the_glass(page):
    picture = art(200, 200, red=True)
    markup = '<img src=x onerror="alert(1)">'
    reply = page.daemon.show(picture, layer=markup, client=markup)
    page.wait_canvas("#glass", picture)
    page.wait_text("#recent", reply["reason"][1:])
    page.wait_text("#layers", f"from {markup}")
    page["#layers button"].click()
    page.wait_text("#layers", "blank")


def edit_a_card_by_keyboard(page):
    page["#card-title"].send_keys(" at six", Keys.ENTER, Keys.TAB, "In")
    rows = [
        {"label": "In", "value": "21.5°C", "icon": "thermometer"},
        {"label": "Humidity", "value": "48%", "icon": "water-percent"},
        {"label": "Door", "value": "open", "icon": "door-open", "alert": True},
    ]
    expected = page.daemon.preview(card={"title": "Kitchen at six", "rows": rows})
    page.wait_canvas("#preview", expected)
    assert page.daemon.status()["layers"] == []
    page.keys(Keys.CONTROL, Keys.ENTER)
    page.wait_text("#result", "Shown")
    assert same(page.daemon.glass(), expected)
    page.wait_canvas("#glass", expected)
    page.screenshot("card")


def add_graphs_to_the_card(page):
    for row, graph, figures in [(1, "sparkline", "18 19 23 21.5"), (2, "bar", "80")]:
        page[f"#rows .row:nth-child({row}) [value={graph}]"].click()
        page[f"#rows .row:nth-child({row}) .figures"].send_keys(figures)
    rows = [
        {"label": "In", "value": "21.5°C", "icon": "thermometer", "sparkline": [18, 19, 23, 21.5]},
        {"label": "Humidity", "value": "48%", "icon": "water-percent", "bar": True, "max": 80},
        {"label": "Door", "value": "open", "icon": "door-open", "alert": True},
    ]
    page.wait_canvas(
        "#preview", page.daemon.preview(card={"title": "Kitchen at six", "rows": rows})
    )


def edit_a_table_and_a_layout(page, folder):
    page.open_tab("table")
    data = page["#table"].get_attribute("value")
    page.wait_canvas("#preview", page.daemon.preview(table=data))
    page["#table-as"].send_keys(Keys.END)
    page.wait_canvas("#preview", page.daemon.preview(chart={"data": data, "type": "bars"}))

    page.open_tab("layout")
    for sample in page.browser.find_elements("css selector", "#samples button"):
        sample.click()
        reply = page.http.post("/preview", page["#layout"].get_attribute("value"), JSON_REPLY).json
        assert reply["warnings"] == [], sample.text
        page.wait_canvas("#preview", decode(reply["png"]))
    page.screenshot("layout")

    page["#layout"].clear()
    page["#layout"].send_keys("row:\n- text: It's\n- chrat: [1, 2]")
    page.wait_text("#problems", 'did you mean "chart"')
    page.keys(*[Keys.BACKSPACE] * 11, "art: [1, 2]")
    expected = page.daemon.preview(layout={"row": [{"text": "It's"}, {"chart": [1, 2]}]})
    page.wait_canvas("#preview", expected)
    copy_commands(page, folder, expected)


def copy_commands(page, folder, expected):
    for button in ["#copy-epctl"] + ["#copy-curl"] * bool(shutil.which("curl")):
        assert same(page.run_copied(button, folder), expected), button


def edit_text_and_a_drawing(page, folder):
    text = 'It\'s $(false) "so" \\n'
    page["#tab-card"].send_keys(Keys.ARROW_RIGHT)
    page.keys(Keys.TAB)
    page.keys(Keys.CONTROL, "a")
    page.keys(text)
    page.wait_canvas("#preview", page.daemon.preview(text=text))
    copy_commands(page, folder, page.daemon.preview(text=text))

    page["#tab-text"].send_keys(Keys.END)
    sample = page.js("return JSON.parse(arguments[0].value)", page["#drawing"])
    page.wait_canvas("#preview", page.daemon.preview(draw=sample))
    page.screenshot("drawing")
    page["#drawing"].clear()
    page["#drawing"].send_keys('[["rectangel"]]')
    page.wait_text("#problems", 'did you mean "rectangle"')


def compare_dithers(page, folder):
    ramp = Image.linear_gradient("L").resize((300, 300))
    picture = Image.merge("RGB", [ramp.rotate(90), ramp, ramp])
    picture.save(path := folder / "it's a ramp.png")
    page.js(
        """const files = new DataTransfer();
        const bytes = Uint8Array.from(atob(arguments[0]), (c) => c.charCodeAt(0));
        files.items.add(new File([bytes], arguments[1]));
        document.dispatchEvent(new DragEvent("drop", {dataTransfer: files}));""",
        encode(picture),
        path.name,
    )
    offered = page.daemon.request("preview", text="a", dither="?")["error"]["message"]
    for dither in re.split(", | or ", offered.split("use ")[1]):
        expected = page.daemon.preview(image=encode(picture), dither=dither)
        page.wait_canvas(f"#dither-{dither}", expected)
    page["[value=blue-noise]"].click()
    page["#send"].click()
    page.wait_text("#result", "Shown")
    assert same(page.daemon.glass(), expected)
    copy_commands(page, folder, expected)
    page.screenshot("picture")


def fit_a_phone(page):
    light = page["body"].value_of_css_property("background-color")
    page.emulate(360, 740, "dark")
    assert page["body"].value_of_css_property("background-color") != light
    for tab in ["picture", "drawing", "layout", "table", "text", "card"]:
        page.open_tab(tab)
        wait_for(lambda: page.js("return document.documentElement.scrollWidth") == 360, tab)
        page.screenshot(f"phone-{tab}")
    assert page["#preview"].size == page["#glass"].size
    page.js("arguments[0].scrollIntoView({block: 'end'})", page["#card-footer"])
    for selector in ["#preview", "#card-footer"]:
        in_sight = """const box = arguments[0].getBoundingClientRect();
            return [box.top + 2, box.bottom - 2].every(
                (y) => document.elementFromPoint(box.left + 9, y) === arguments[0])"""
        assert page.js(in_sight, page[selector]), selector
    unnamed = """return [...document.querySelectorAll("input, select, textarea, button")]
        .filter((e) => !e.labels.length && !e.ariaLabel && !e.textContent).map((e) => e.id)"""
    assert page.js(unnamed) == []


def outlive_restarts(page):
    for step, program in enumerate([page.daemon, page.http]):
        assert program.stop() == 0
        page.wait_text("#power", "Offline")
        program.start()
        page.daemon.show(art(200, 200, step=step))
        page.wait_canvas("#glass", art(200, 200, step=step))
        page.wait_text("#power", "Asleep")


def serve_six_inks_and_pages(browser):
    with Daemon("epd7in3e") as daemon, Http(daemon) as http:
        page = Page(browser, http.start())
        picture = Image.new("RGB", (800, 480))
        for index, ink in enumerate(daemon.status()["panel"]["palette"]):
            picture.paste(ink["pure"], (index * 130, 0, 800, 480))
        daemon.ok("show", text="One", page="one")
        daemon.show(picture, page="two")
        page.emulate(1920, 1000, "light")
        browser.get(http.url)
        page.wait_text("#pages", "two")
        page["#pages :last-child"].click()
        page.wait_canvas("#glass", picture)
        assert page["#preview"].size == page["#glass"].size == {"width": 800, "height": 480}
        page["#enlarge-glass"].click()
        page.wait_canvas("#enlarged", picture)
        page.keys(Keys.ESCAPE)

        # One black pixel in four is a grey, however small the glass is shown.
        dots = Image.new("RGB", (800, 480), "white")
        dots.putdata([(255 * bool(x % 2 or y % 2),) * 3 for y in range(480) for x in range(800)])
        daemon.show(dots, page="two", dither="none")
        page.wait_canvas("#glass", dots)
        page.emulate(700, 400, "light")
        wait_for(lambda: page.canvas("#glass").width < 300, "a smaller glass")
        low, high = page.canvas("#glass").convert("L").crop((2, 2, 200, 100)).getextrema()
        assert high - low < 24  # of about 190 between the inks
        browser.get("about:blank")


def test_the_page(tmp_path):
    with Daemon(BWR) as daemon, Http(daemon, token=TOKEN) as http:
        http.start()
        policy = http.get("/").headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
        with open_browser(tmp_path / "profile") as browser:
            page = Page(browser, http)
            page.emulate(1280, 900, "light")
            browser.get(http.url)
            log_in(page)
            follow_the_glass(page)
            edit_a_card_by_keyboard(page)
            add_graphs_to_the_card(page)
            edit_text_and_a_drawing(page, tmp_path)
            edit_a_table_and_a_layout(page, tmp_path)
            compare_dithers(page, tmp_path)
            fit_a_phone(page)
            outlive_restarts(page)
            serve_six_inks_and_pages(browser)
            # Refusals are logged as "network"; a script error or a breach of the CSP is not.
            log = browser.get_log("browser")
            assert [e for e in log if e["source"] != "network" and e["level"] == "SEVERE"] == []
