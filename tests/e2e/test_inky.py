"""The stand-in for Pimoroni's inky."""

import csv

import pytest
from PIL import Image, ImageDraw, ImageOps
from support.daemon import wait_for
from support.pictures import BLACK, RED, WHITE, art, same
from support.scripts import PaperClient, art_in, run_project

import epaperd
import inky
from epaperd._inky._models import BOARDS

COLOURS = {
    "black": [],
    "red": ["red"],
    "yellow": ["yellow"],
    "red/yellow": ["red", "yellow"],
    "spectra6": ["red", "yellow", "blue", "green"],
    "7colour": ["red", "yellow", "blue", "green", "orange"],
}


@pytest.fixture
def paper(monkeypatch):
    def make(model):
        board = next(board for board in BOARDS if board.model == model)
        client = PaperClient(model, board.size, COLOURS[board.colour])
        monkeypatch.setattr("epaperd._screen.Client", client)
        return client

    return make


def test_the_boards_are_those_of_the_traces(shared):
    with open(shared / "traces/PANELS.tsv") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["module"][:4] == "inky"]
    assert {
        row["module"]: ((int(row["width"]), int(row["height"])), row["inks"].split()[2:])
        for row in rows
    } == {board.model: (board.size, COLOURS[board.colour]) for board in BOARDS}


@pytest.mark.parametrize("board", BOARDS, ids=lambda board: board.model)
def test_each_board_shows_the_inks_that_its_constants_name(paper, board):
    client = paper(board.model)
    display = inky.auto()
    assert display.resolution == (display.WIDTH, display.height) == board.size
    assert inky.eeprom.read_eeprom().get_color() == board.colour
    colours = COLOURS[board.colour]
    picture = Image.new("P", board.size, display.WHITE)
    picture.paste(display.BLACK, mask=ImageOps.invert(art(*board.size)).convert("1"))
    for n, colour in enumerate(colours):
        picture.paste(getattr(display, colour.upper()), (9 + n * 11, 41 + n, 18 + n * 11, 60))
    display.set_image(picture)
    display.show()
    assert same(client.picture, art_in(*board.size, colours))


def test_saturation_changes_the_dots(paper):
    client = paper("inky_uc8159-640x400")
    display, shares = inky.Inky7Colour(), []
    for saturation in (0, 1):
        display.set_image(Image.new("RGB", (640, 400), (156, 72, 75)), saturation=saturation)
        display.show()
        shares.append(dict(map(reversed, client.picture.getcolors()))[RED] / (640 * 400))
    assert shares[0] < 0.6 and shares[1] > 0.95
    with pytest.raises(ValueError, match="make it 640×400"):
        display.set_image(art(200, 200))


def test_pixels_flips_and_the_array(paper):
    client = paper("inky_what-red")
    display = inky.InkyWHAT("red")
    display.set_pixel(3, 4, inky.RED)
    display.set_pixel(5, 4, 9)
    display.buf[7, 2] = inky.BLACK
    display.v_flip = True
    display.show()
    assert [client.picture.getpixel((399 - x, y)) for x, y in ((3, 4), (5, 4), (2, 7))] == [
        RED,
        WHITE,
        BLACK,
    ]
    with pytest.raises(IndexError):
        display.set_pixel(400, 0, inky.RED)


def test_a_grey_image_holds_either_inks_or_tones(paper):
    client = paper("inky_phat-black")
    display = inky.InkyPHAT()
    coded = Image.new("L", (212, 104), inky.WHITE)
    ImageDraw.Draw(coded).bitmap((0, 0), ImageOps.invert(art(212, 104)).convert("1"), inky.BLACK)
    for picture in (coded, art(212, 104).convert("1")):
        display.set_image(picture)
        display.show()
        assert same(client.picture, art(212, 104))


def test_the_wrong_panel_and_the_border_name_their_settings(paper, caplog):
    paper("inky_what-red")
    with pytest.raises(epaperd.Error, match="panel.model = inky_ssd1608-yellow"):
        inky.InkyPHAT_SSD1608("yellow")
    display = inky.auto()
    display.set_border(display.BLACK)
    display.show()
    display.show()
    assert caplog.text.count("panel.border = black") == 1


@pytest.mark.parametrize("model", ["inky_phat-yellow", "inky_jd79661"])
def test_a_picture_reaches_the_glass_of_an_inky(start, monkeypatch, caplog, model):
    daemon = start(model, {"panel.rotate": 180})
    monkeypatch.setenv("EPAPERD_SOCKET", str(daemon.socket))
    display = inky.auto()
    picture = art_in(*display.resolution, COLOURS[display.colour])
    display.set_image(picture, saturation=0)
    display.show(busy_wait=False)
    wait_for(lambda: daemon.status()["last_refresh"])
    assert same(daemon.glass(), picture) and not caplog.records


SCRIPT = """
from PIL import Image
from inky.auto import auto
display = auto(ask_user=True)
display.set_image(Image.open("art.png"))
display.show()
print(display.resolution, display.colour)
"""


def test_the_runner_puts_it_before_the_real_one_on_any_makers_panel(start, tmp_path):
    daemon = start("epd2in13b_V4", {"panel.rotate": 90})
    art(250, 122, red=True).save(tmp_path / "art.png")
    files = {"inky/__init__.py": "raise SystemExit('the real one')", "main.py": SCRIPT}
    done = run_project(daemon, tmp_path, files)
    assert (done.stdout, done.stderr) == ("(250, 122) red\n", "")
    assert same(daemon.snapshot(), art(250, 122, red=True))
