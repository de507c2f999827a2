"""Screenshots: plain grounds, solid text, outlined cards; and how they are told from photos."""

import base64
import functools

import numpy as np
import pytest
from PIL import Image, ImageFilter
from support import samples
from support.render_tool import (
    BLACK,
    BLUE,
    FOUR_GREYS,
    RED,
    SIX_COLORS,
    WHITE,
    YELLOW,
    render,
    saved,
)

# A page, a card and its text.
THEMES = [
    ("#f5f5f5", "#fff", "#727272"),
    ("#111217", "#181b1f", "#8e8e9e"),
    ("#8a8d91", "#c0c0c0", "#000"),
    ("#e8eaf6", "#43a047", "#fff"),
    ("#222", "#ff0a78", "#000"),
]


@functools.cache
def card(page, ground, ink, scale=1):
    sketch = samples.Sketch(page, scale)
    sketch.box(10, 10, 180, 120, ground)
    for line, size in enumerate([14, 16, 20]):
        sketch.text(20, 24 + 30 * line, "Door 21.5 open", size, ink)
    return sketch.done()


@pytest.mark.parametrize("theme", THEMES, ids=str)
@pytest.mark.parametrize("scale, kind", [(1, "PNG"), (1, "JPEG"), (2.5, "PNG"), (2.5, "JPEG")])
def test_text_has_a_plain_ground_and_its_card_an_edge(theme, scale, kind):
    mask = card("#000", "#000", "#fff", scale).convert("L").resize((200, 200), Image.Resampling.BOX)
    near_text = np.asarray(mask.filter(ImageFilter.MaxFilter(3))) > 25
    inks = render(saved(card(*theme, scale), kind, quality=85)).inks
    inside = np.s_[14:126, 14:186]
    ground = inks[120, 100]
    assert (inks[inside][~near_text[inside]] == ground).all()
    assert (inks[np.asarray(mask) > 220] != ground).mean() > 0.97
    assert (inks[126:134, 20:180] != ground).any(axis=0).all()
    assert len(set(inks[138:].flat)) == 1


def test_fills_keep_their_patterns_beside_a_card_of_their_colour():
    sketch = samples.Sketch()
    sketch.box(10, 10, 180, 40, "#5794f2")
    sketch.text(20, 18, "Rain today", 18, "white")
    for index, color in enumerate(["#444", "#5794f2", "#ccc"]):
        sketch.box(20 + 56 * index, 80, 40, 100, color)
    sketch.line([10, 130, 190, 130], "black")
    inks = render(sketch.done()).inks
    shares = [(inks[88:120, x : x + 32] == WHITE).mean() for x in (24, 80, 136)]
    assert 0.1 < shares[0] < 0.3 < shares[1] < 0.6 < shares[2] < 0.9
    assert (inks[14:46, 150:184] == BLACK).all()


def test_a_progress_bar_shows_how_far_it_is():
    sketch = samples.Sketch()
    sketch.box(10, 90, 180, 8, "#ddd")
    sketch.box(10, 90, 100, 8, "#1976d2")
    dark = render(sketch.done()).inks[92:96] == BLACK
    assert dark[:, 20:100].mean() > dark[:, 120:180].mean() + 0.3


@pytest.mark.parametrize(
    "color, paper, inks, ink",
    [
        ("#1976d2", "white", SIX_COLORS, BLUE),
        ("#fdd835", "#181b1f", SIX_COLORS, YELLOW),
        ("#fdd835", "white", SIX_COLORS, BLACK),
        ("#6ea8fe", "#181b1f", SIX_COLORS, WHITE),
        ("#db4437", "#181b1f", "r", RED),
        ("#ff0", "white", SIX_COLORS, YELLOW),
        ("#000", "#f00", "r", BLACK),
        ("#777", "white", SIX_COLORS, BLACK),
        ("#8a8a8a", "white", FOUR_GREYS, BLACK),
    ],
)
def test_text_gets_its_nearest_legible_ink(color, paper, inks, ink):
    result = render(card(paper, paper, color), inks=inks).inks
    assert (result[result != result[0, 0]] == ink).mean() > 0.98


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_camera_on_a_dashboard_is_a_photo_and_the_rest_is_not(kind):
    picture = card("#333", "#555", "#eee", 2).copy()
    picture.paste(samples.photo((240, 120)), (80, 270))
    inks = render(saved(picture, kind, quality=85)).inks
    assert (inks[116:126, 14:186] == BLACK).all() and (inks[140:, :36] == BLACK).all()
    sky = inks[137:147, 42:158] == WHITE
    assert 0.3 < sky.mean() < 0.9 and (sky[:, 8:] != sky[:, :-8]).mean() > 0.15  # and no pattern


def test_kind_overrides_the_guess():
    page = card(*THEMES[2])
    assert 0.2 < (render(page, kind="photo").inks[140:] == WHITE).mean() < 0.8
    photo = samples.photo((200, 200))
    guessed = render(photo).inks
    assert (guessed == render(photo, kind="photo").inks).all()
    assert (guessed != render(photo, kind="screen").inks).mean() > 0.2


@pytest.mark.parametrize("name", ["photo", "mixed", "screenshot"])
def test_a_picture_in_a_drawing_is_judged_as_it_is_alone(name):
    picture = samples.photo((200, 200)) if name == "photo" else getattr(samples, name)()
    drawn = render(None, inks="r", draw=[{"op": "image", "image": encoded(picture)}]).inks
    assert (drawn == render(picture, inks="r").inks).mean() > 0.97


def encoded(picture):
    return base64.b64encode(saved(picture)).decode()


def test_the_hard_pictures(shared):
    def white(name):
        return render(shared / f"images/hard/{name}.png", (400, 300)).inks == WHITE

    assert white("codec_wiki")[70:160, :140].all()  # the banner, which has black text
    assert not white("gui")[225:232, 70:330].any()
    assert not white("terminal")[170:215, 200:360][-12:].any()
    assert white("windows95")[160:168, 230:310].all()
    assert white("sunset")[200:, 60:340].mean() < 0.03
    assert white("city")[:40, 200:340].mean() < 0.05
    shirt = ~white("baby")[215:260, 255:295]
    assert not (shirt[:-1, :-1] & shirt[1:, :-1] & shirt[:-1, 1:] & shirt[1:, 1:]).any()
