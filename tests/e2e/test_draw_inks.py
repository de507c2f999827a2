"""Cards, widgets and the test pattern in the inks of any panel, and on large ones."""

import numpy as np
import pytest

from support.render_tool import (
    BLACK,
    BLUE,
    DARK_GREY,
    FOUR_GREYS,
    GREEN,
    LIGHT_GREY,
    ORANGE,
    RED,
    SEVEN_COLORS,
    SIX_COLORS,
    WHITE,
    YELLOW,
    render,
)
from support.screens import bands, ink_box

ALERT = {"rows": [{"label": "Door", "value": "open", "alert": True, "bar": 40}]}


def used(letters, size=(200, 200), **request):
    return set(np.unique(render(None, size, letters, **request).inks))


@pytest.mark.parametrize(
    "letters, name, ink",
    [
        (SIX_COLORS, "green", GREEN),
        (SIX_COLORS, "Blue", BLUE),
        (SEVEN_COLORS, "orange", ORANGE),
        ("y", "red", YELLOW),
        ("", "red", BLACK),
        (FOUR_GREYS, "dark-grey", DARK_GREY),
        (FOUR_GREYS, "light_grey", LIGHT_GREY),
    ],
)
def test_the_name_of_an_ink_is_that_ink(letters, name, ink):
    assert used(letters, draw=[["set_source", name], ["paint"]], greys=True) == {ink}
    assert used(letters, text="Hi", color=name, greys=True) == {WHITE, ink}


@pytest.mark.parametrize(
    "letters, color, ink",
    [
        (SIX_COLORS, "navy", BLUE),
        (SIX_COLORS, "forestgreen", GREEN),
        (SIX_COLORS, "gold", YELLOW),
        (SIX_COLORS, "orange", RED),
        (SIX_COLORS, "gray", BLACK),
        ("r", "green", BLACK),
        ("r", "yellow", BLACK),
    ],
)
def test_strokes_take_the_ink_of_their_hue(letters, color, ink):
    assert used(letters, draw=[["icon", "home", {"color": color}]]) == {WHITE, ink}


@pytest.mark.parametrize("letters, ground, ink", [("y", YELLOW, BLACK), (SIX_COLORS, RED, WHITE)])
def test_an_alert_reads_on_its_ground(letters, ground, ink):
    assert set(np.unique(render(None, inks=letters, card=ALERT).inks[10:-10, 10:-10])) == {
        ground,
        ink,
    }
    label = [["text", "Hi", {"background": "red", "color": "white"}]]
    assert used(letters, draw=label) == {ground, ink}


def test_text_on_a_coloured_ground_shows():
    for color, both in (("green", {GREEN, WHITE}), ("yellow", {YELLOW, BLACK})):
        assert used(SIX_COLORS, draw=[["text", "Hi", {"background": color}]]) == both


@pytest.mark.parametrize("size", [(122, 250), (800, 480)])
def test_the_test_pattern_shows_every_ink(size):
    result = render(None, size, SEVEN_COLORS, test_pattern=True)
    assert result.messages == ""
    assert (np.bincount(result.inks.ravel())[: ORANGE + 1] > size[0] * size[1] / 100).all()


def test_a_card_grows_with_the_panel():
    def heights(size):
        card = {"title": "H", "footer": "H", "rows": [{"label": "H", "value": "1", "bar": 100}]}
        pixels = render(None, size, card=card).inks
        assert ink_box(pixels)[0] >= size[1] / 70
        return np.array([bottom - top for top, bottom in bands(pixels == BLACK)])

    assert (heights((1600, 1200)) >= 1.5 * heights((640, 480))).all()
