"""Projects that bring their own copy of a driver, under `python3 -m epaperd`."""

import pytest
from support.pictures import art, same
from support.scripts import run_project

COPY = """
import spidev
import RPi.GPIO as GPIO
from . import epdconfig
EPD_WIDTH = 200
EPD_HEIGHT = 200
GPIO.setmode(GPIO.BCM)
class EPD:
    lut_partial_update = [1, 2, 3]
    def __init__(self):
        self.width, self.height, self.busy_pin = EPD_WIDTH, EPD_HEIGHT, epdconfig.BUSY_PIN
    def send_command(self, command):
        epdconfig.spi_writebyte([command])
    def init(self, lut):
        self.send_command(0x12)
    def getbuffer(self, image):
        return BUFFER
    def petdisplay(self, frame):
        self.send_command(0x24)
    def display_picture(self, image):
        self.init(self.lut_partial_update)
        self.petdisplay(frame=self.getbuffer(image))
"""
TURNING = COPY.replace("BUFFER", "image.rotate(180).convert('1').tobytes()")
MAIN = """
import os
from PIL import Image
from lib.{} import EPD
EPD().display_picture(Image.open(os.path.dirname(__file__) + "/art.png"))
"""


@pytest.mark.parametrize(
    "name, copy, words, turn",
    [
        ("epd1in54V2_fast", TURNING, [], 180),
        ("screen", TURNING.replace("EPD:", "EPD_1IN54:") + "EPD = EPD_1IN54", [], 180),
        ("waveshare_epd.epd1in54_mine", TURNING, [], 180),
        ("odd", TURNING.replace("EPD_WIDTH", "W"), ["--map", "odd=epd1in54", "main.py"], 180),
        # Buffers of another polarity cannot be read, so ours are used.
        ("epd1in54", COPY.replace("BUFFER", "[0] * 5000"), ["-m", "main"], 0),
    ],
)
def test_a_changed_copy_is_served(daemon, tmp_path, name, copy, words, turn):
    daemon.show(art(200, 200).rotate(90))
    art(200, 200).save(tmp_path / "art.png")
    files = {f"lib/{name.replace('.', '/')}.py": copy, "main.py": MAIN.format(name)}
    done = run_project(daemon, tmp_path, files, *words)
    assert (done.returncode, done.stderr) == (0, "")
    assert same(daemon.glass(), art(200, 200).rotate(turn))
    assert daemon.status()["last_refresh"]["refresh"] == "partial"


def test_what_cannot_be_served_says_why(daemon, tmp_path):
    files = {
        "lib/screen.py": COPY.replace("200", "152"),
        "epd1in54.py": "from waveshare_epd import epd1in54\nclass EPD: print('not a driver')",
        "epd1in54_py2.py": "import epdif\nclass EPD:\n    print 'hello'",
        "main.py": "import epd1in54, epd1in54_py2 as m\nm.EPD().init()\nimport lib.screen",
    }
    done = run_project(daemon, tmp_path, files)
    assert done.stdout == "not a driver\n" and "epd1in54 takes its place" in done.stderr
    assert "--map lib.screen=MODULE" in done.stderr.splitlines()[-1]
    done = run_project(daemon, tmp_path, {}, "--map", "screen=epd9in9", "main.py")
    assert done.returncode == 2 and "epd2in9_V2" in done.stderr


TOUCH_CONFIG = """
import gpiozero, spidev
import RPi.GPIO as GPIO
EPD_RST_PIN, EPD_BUSY_PIN, TRST, INT = 17, 24, 22, 27
spi = spidev.SpiDev(0, 0)
reset, touch_reset = gpiozero.LED(EPD_RST_PIN), gpiozero.LED(TRST)
def module_init():
    spi.mode = 0
    GPIO.setup(EPD_BUSY_PIN, GPIO.IN)
    GPIO.setup(INT, GPIO.IN)
    return 0
def module_exit():
    spi.close()
    reset.off()
    print("closed")
"""
TOUCH_MAIN = """
from PIL import Image
from TP_lib import epd2in13_V4, epdconfig
epd = epd2in13_V4.EPD()
epd.init(epd.FULL_UPDATE)
epd.displayPartial_Wait(epd.getbuffer(Image.open("art.png")))
epd.Dev_exit()
"""


def test_a_touch_chip_keeps_its_pins_and_the_daemon_the_panels(start, tmp_path):
    daemon = start("epd2in13_V4")
    art(122, 250).save(tmp_path / "art.png")
    files = {
        "gpiozero.py": "def LED(pin): print('LED', pin)",
        "RPi/GPIO.py": "IN = 1\ndef setup(pin, mode): print('input', pin)",
        "spidev.py": "raise SystemExit('the bus was opened')",
        "TP_lib/epdconfig.py": TOUCH_CONFIG,
        "main.py": TOUCH_MAIN,
    }
    done = run_project(daemon, tmp_path, files)
    assert (done.stdout, done.stderr) == ("LED 22\ninput 27\nclosed\n", "")
    assert same(daemon.glass(), art(122, 250).rotate(180))
