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
from support.pictures import BLACK, RED, WHITE, art, encode, same

webdriver = pytest.importorskip("selenium.webdriver")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM and DRIVER and (BUILD / "epaper-http").exists()),
    reason="needs epaper-http, chromium and chromedriver",
)

TOKEN = "0123456789abcdef"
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

    def keys(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def wait_canvas(self, selector, picture):
        """Until it shows the picture in the colours of the inks."""
        inks = self.daemon.status()["panel"]["inks"]
        names = {WHITE: "white", BLACK: "black", RED: "red"}
        colors = {pure: ImageColor.getrgb(inks[name]) for pure, name in names.items()}
        expected = Image.new("RGB", picture.size)
        expected.putdata([colors[pixel] for pixel in picture.getdata()])

        def shown():
            url = self.js("return arguments[0].toDataURL()", self[selector])
            return same(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))), expected)

        wait_for(shown, f"the picture in {selector}")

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
    for tab in ["picture", "drawing", "text", "card"]:
        page[f"#tab-{tab}"].click()
        wait_for(lambda: page.js("return document.documentElement.scrollWidth") == 360, tab)
        page.screenshot(f"phone-{tab}")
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
            edit_text_and_a_drawing(page, tmp_path)
            compare_dithers(page, tmp_path)
            fit_a_phone(page)
            outlive_restarts(page)
            # Refusals are logged as "network"; a script error or a breach of the CSP is not.
            log = browser.get_log("browser")
            assert [e for e in log if e["source"] != "network" and e["level"] == "SEVERE"] == []
