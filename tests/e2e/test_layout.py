"""The content `layout`, and the options `title`, `footer` and `alert` around any content."""

import numpy as np
import pytest
from PIL import Image

from support.daemon import BW
from support.render_tool import BLACK, RED, WHITE, YELLOW, refusal, render
from support.screens import bands, bounds, ink_box, inks, read_qr, screen, trimmed

SMALL, LARGE = (250, 122), (800, 480)
BLOCK = {"draw": [["paint"]]}  # shows its node's box


def boxes(pixels):
    """Of the black blocks: (left, right) across each band of rows, with (top, bottom)."""
    ink = pixels == BLACK
    return [(band, bands(ink[band[0] : band[0] + 1].T)) for band in bands(ink)]


def first_letter(pixels):
    left, right = bands((pixels != WHITE).T)[0]
    return trimmed(pixels[:, left:right])


def forecast(first="12°/4°", day="Mon", icon="weather-sunny"):
    days = [
        (day, icon, first),
        ("Tue", "weather-rainy", "10°/3°"),
        ("Wed", "weather-fog", "8°/-1°"),
    ]
    return {"row": [{"column": [{"text": d}, {"icon": i}, {"text": t}]} for d, i, t in days]}


@pytest.mark.parametrize("size", [SMALL, (200, 200), LARGE, (1600, 1200)])
def test_weights_share_the_room_and_margins_are_even(size):
    top = {"row": [BLOCK | {"weight": 2}, BLOCK]}
    (upper, (wide, narrow)), (lower, thirds) = boxes(
        inks(size, layout={"column": [top, {"row": [BLOCK] * 3, "weight": "3"}]})
    )
    gaps = {wide[0], narrow[0] - wide[1], size[0] - narrow[1], thirds[1][0] - thirds[0][1]}
    gaps |= {upper[0], lower[0] - upper[1], size[1] - lower[1]}
    assert len(gaps) == 1 and min(gaps) >= 4
    assert (wide[1], narrow) == (thirds[1][1], thirds[2])
    assert (lower[1] - upper[1]) / upper[1] == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("size", [SMALL, LARGE])
@pytest.mark.parametrize(
    "short, long",
    [
        ({"text": "Hi"}, {"text": "Here it is much longer"}),
        ({"markdown": "Hi"}, {"markdown": "Here " + "and there " * 18}),
        ({"markdown": "Hi"}, {"card": {"rows": [["Hall", 1], ["A", 2], ["B", 3], ["C", 4]]}}),
        ({"title": "Hi", "text": ""}, {"title": "Hamburg Hauptbahnhof", "text": ""}),
        (
            {"column": [{"text": "Hi"}, {"text": ""}]},
            {"column": [{"text": "Hamburger"}, {"text": ""}]},
        ),
    ],
    ids=["text", "markdown", "card", "title", "cousins"],
)
def test_siblings_share_their_text_size(size, short, long):
    pixels = inks(size, layout={"row": [short, long]})
    halves = pixels[:, : size[0] // 2], pixels[:, size[0] // 2 :]
    letters = [first_letter(half[slice(*bands(half != WHITE)[0])]) for half in halves]
    assert letters[0].shape == letters[1].shape


def test_more_weight_in_a_column_is_a_headline():
    big, small = bands(inks(layout={"column": [{"text": "H", "weight": 5}, {"text": "H"}]}) > 0)
    assert big[1] - big[0] > 1.4 * (small[1] - small[0])


@pytest.mark.parametrize("size", [SMALL, LARGE])
@pytest.mark.parametrize(
    "change",
    [
        {"first": "9°/-3°"},
        {"first": "unavailable"},
        {"first": None},
        {"day": "Today"},
        {"icon": "home"},
    ],
    ids=str,
)
def test_a_changed_value_moves_nothing_else(size, change):
    left, top, right, bottom = bounds(
        inks(size, layout=forecast()) != inks(size, layout=forecast(**change))
    )
    assert right <= size[0] / 3 and bottom - top <= size[1] / 3


@pytest.mark.parametrize("size", [SMALL, LARGE])
@pytest.mark.parametrize(
    "node",
    [
        lambda value: {"title": "Power", "text": f"{value} W", "bold": True},
        lambda value: {"title": "Mon", "icon": "home", "footer": f"{value}"},
        lambda value: {
            "card": {"title": "Hall", "rows": [["Power", f"{value} W"], ["Door", "open"]]}
        },
        lambda value: {"chart": [1, 5, value], "title": "Rain"},
        lambda value: {"table": [["Hauptbahnhof", value % 1000], ["Zoo", 4]]},
        lambda value: {"markdown": f"Power is **{value} W** just now"},
    ],
    ids=["text", "footer", "card", "chart", "table", "markdown"],
)
def test_a_number_may_gain_digits(size, node):
    before, after = (inks(size, layout={"row": [node(n), node(12)]}) for n in (9, -1040))
    assert bounds(before != after)[2] <= size[0] / 2


@pytest.mark.parametrize("size", [SMALL, LARGE])
@pytest.mark.parametrize(
    "node, long",
    [
        (lambda value: {"text": value}, "12,480.5 W"),
        (lambda value: {"title": "Washer", "text": value}, "Rinsing, 45 min left"),
        (lambda value: {"title": "Mon", "icon": "home", "footer": value}, "Thunderstorms"),
    ],
    ids=["number", "labelled", "footer"],
)
def test_a_reading_that_outgrows_its_box_shrinks_alone(size, node, long):
    before, after = (
        inks(size, layout={"row": [node(value), node("21°C"), node("7 W")]})
        for value in ("9 W", long)
    )
    assert bounds(before != after)[2] <= size[0] / 3


def test_a_new_value_is_a_small_partial_refresh(start):
    daemon = start(BW)
    daemon.ok("show", layout=forecast())
    reply = daemon.ok("show", layout=forecast("13°/4°"))
    assert reply["refresh"] == "partial" and 0 < reply["changed_pixels"] < 100


def test_every_kind_stays_in_its_box():
    kinds = [
        {"text": "Hello", "size": 90},
        {"markdown": "# Hello"},
        {"card": {"rows": [{"label": "A", "value": 1, "alert": True}]}},
        {"table": [["a", 1], ["b", 2]]},
        {"chart": [1, 3, 2], "type": "bars"},
        {"bar": 40, "text": "40%"},
        {"gauge": {"value": 40, "unit": "%"}},
        {"icon": "home", "size": 400},
        {"qr": "x"},
        {"image": {"fd": True}, "fit": "cover"},
        {"draw": [["rectangle", -50, -50, 999, 999], ["fill"]]},
        {
            "drawcustom": [
                {"type": "circle", "x": "50%", "y": "50%", "radius": 300, "fill": "black"}
            ]
        },
        {"test_pattern": True},
        {"layout": {"text": "Hi"}},
    ]
    picture = Image.new("L", (8, 8))
    for kind in kinds:
        layout = {"row": [{"text": ""}, kind, {"text": ""}]}
        left, _, right, _ = ink_box(render(picture, (400, 200), layout=layout).inks)
        assert 130 <= left and right <= 270, kind


def test_a_drawing_has_its_node_for_a_canvas():
    drawing = [["text", "Hi", "50%", "50%", {"anchor": "mm"}], ["rectangle", 0, 0, 9, 9], ["fill"]]
    left, top, right, bottom = ink_box(inks(layout={"row": [{"text": ""}, BLOCK]}))
    pixels = inks(layout={"row": [{"text": ""}, {"draw": drawing}]})
    assert (
        pixels[top:bottom, left:right] == inks((right - left, bottom - top), draw=drawing)
    ).all()


def test_a_cards_title_is_that_of_its_node():
    rows = [["Temp", "21°C"]]
    inner, outer = {"card": {"title": "Hall", "rows": rows}}, {"card": rows, "title": "Hall"}
    assert (inks(layout={"row": [inner, BLOCK]}) == inks(layout={"row": [outer, BLOCK]})).all()


def test_a_row_too_narrow_to_read_runs_down():
    def blocks(count):
        return [
            len(across) for _, across in boxes(inks((122, 250), layout={"row": [BLOCK] * count}))
        ]

    assert blocks(3) == [3] and blocks(5) == [1] * 5
    days = [{"title": "Wed", "icon": "home", "footer": "12°/-4°"}] * 7
    assert len(bands(inks((122, 250), layout={"row": days}) == BLACK)) == 7


def test_a_flat_gauge_has_its_reading_beside_it():
    gauges = {"row": [{"gauge": 61, "unit": "%", "title": "RAM"}] * 3}
    assert screen((250, 42), layout=gauges).messages == ""


def test_letters_on_a_dotted_ground_have_a_rim():
    layout = {"text": "I", "bold": True, "background": "steelblue"}
    middle = inks(layout=layout)[80:120]
    ((left, right),) = bands((middle == BLACK).all(axis=0)[:, None])
    assert (middle[:, [left - 2, left - 1, right, right + 1]] == WHITE).all()


def test_a_key_that_is_given_twice_is_refused(start):
    done = start(BW).epctl("layout", "-", stdin=b"row:\n  - text: a\n    text: b\n")
    assert done.returncode == 1 and 'row[0]: text: the node also has "text"' in done.stderr


def test_lines_run_in_the_gaps():
    lined = inks(layout={"row": [BLOCK] * 2, "lines": True}) != inks(layout={"row": [BLOCK] * 2})
    left, top, right, bottom = bounds(lined)
    assert 98 <= left < right <= 102 and bottom - top > 180


@pytest.mark.parametrize(
    "layout, message",
    [
        ([], 'layout: expected a node such as {"column": [...]}, got an array'),
        ({}, "layout: the node holds nothing; give it a row, column,"),
        ({"colum": []}, 'layout: "colum" is not a kind of node; did you mean "column"?'),
        ({"row": {}}, "layout: row: expected an array of nodes, got an object"),
        ({"row": [BLOCK, "Hi"]}, 'layout: row[1]: expected a node such as {"text": "Hello"}'),
        (
            {"column": [BLOCK, {"row": [{"clock": 1}]}]},
            'layout: column[1].row[0]: "clock" is not a',
        ),
        (
            {"row": [{"text": "a", "weight": 0}]},
            "layout: row[0]: text: weight: expected more than 0",
        ),
        ({"row": [{"text": "a", "wieght": 1}]}, 'did you mean "weight"?'),
        ({"row": [{"text": "Hello", "world": None}]}, "quote text that holds a comma"),
        ({"row": [{"text": "a", "blod": 1}]}, 'did you mean "bold"?'),
        (
            {"row": [{"text": "a", "width": 9}]},
            'row[0]: text: a node has no "width"; "weight" sets',
        ),
        ({"row": [{"text": {"text": "a", "x": 9}}]}, 'row[0]: text: "x" is only for commands'),
        ({"row": [{"text": "a", "chart": [1]}]}, 'row[0]: chart: the node also has "text"; put'),
        ({"row": [{"card": [{"lable": 1}]}]}, 'layout: row[0]: card: rows[0]: "lable" is not'),
        ({"row": [{"draw": ["fil"]}]}, 'layout: row[0]: draw[0]: "fil" is not a command'),
        ({"row": [{"image": "/etc/passwd"}]}, "layout: row[0]: image: "),
        (
            {"row": [{"text": "a"}] * 256},
            "too_large: layout: row: more nodes than the limit of 256",
        ),
    ],
)
def test_a_wrong_node_is_refused_with_its_path(layout, message):
    assert message in refusal(None, layout=layout)


@pytest.mark.parametrize(
    "node, warning",
    [
        ({"text": "word " * 999}, 'layout: row[1]: "word word'),
        ({"qr": "x" * 900}, "layout: row[1]: the qr was left out: the code needs"),
        ({"text": "a", "weight": 0.001}, "layout: row[1]: there is no room for the text"),
        ({"icon": "dor-open"}, 'layout: row[1]: "dor-open" is not'),
        ({"column": []}, "layout: row[1]: the column is empty"),
        ({"draw": [["rectangle", 0, 0, 9, 9]]}, "layout: row[1]: draw: the last path was never"),
    ],
)
def test_what_is_left_out_is_named_and_the_rest_is_shown(node, warning):
    result = screen(layout={"row": [BLOCK, node]})
    assert warning in result.messages and (result.inks[20:180, 20:80] == BLACK).all()


@pytest.mark.parametrize("size", [(1, 1), (8, 200), (200, 8), (30, 30)])
def test_any_region_is_survived(size):
    layout = {
        "title": "T",
        "footer": "F",
        "column": [forecast(), {"markdown": "- [ ] a\n\n|a|\n|-|\n|b|"}],
    }
    assert screen(size, layout=layout, title="Outer", alert=True).messages


@pytest.mark.parametrize(
    "content",
    [
        {"text": "Hi"},
        {"markdown": "Hi"},
        {"table": [[1]]},
        {"chart": [1, 2]},
        {"qr": "Hi"},
        BLOCK,
        {"layout": BLOCK},
        {"test_pattern": True},
    ],
    ids=lambda content: next(iter(content)),
)
def test_a_title_and_a_footer_frame_any_content(content):
    plain = inks(**content, title="One", footer="one")
    _, _, _, title_end = bounds(plain != inks(**content, title="Two", footer="one"))
    _, footer_start, _, _ = bounds(plain != inks(**content, title="One", footer="two"))
    assert title_end < 36 and footer_start > 170
    assert (plain[36:170] != WHITE).any()


def test_a_card_takes_them_as_its_own():
    rows = [["Temp", "21°C"]]
    own = inks(card={"title": "Hall", "footer": "14:05", "rows": rows})
    assert (inks(card={"rows": rows}, title="Hall", footer="14:05") == own).all()


def test_a_card_shows_an_alert_with_or_without_a_title():
    for card in ({"rows": [["a", 1]]}, {"rows": [["a", 1]], "title": "Hall"}, {"title": "Hall"}):
        assert (inks(has_red=True, card=card, alert=True) == RED).sum() > 1000


def test_a_long_title_takes_more_lines_and_is_never_markup():
    pixels = inks(text="", title="<b>Disk</b> almost full on nas.example.org & backup")
    assert len(bands(pixels == BLACK)) >= 3


@pytest.mark.parametrize(
    "letters, ground, ink", [("", BLACK, WHITE), ("r", RED, WHITE), ("y", YELLOW, BLACK)]
)
def test_an_alert_is_in_the_panels_colour(letters, ground, ink):
    pixels = render(None, inks=letters, text="", title="Fire", alert=True).inks
    band = trimmed(pixels)[3:-3, 3:-3]
    assert set(np.unique(band)) == {ground, ink} and (band == ground).mean() > 0.8
    untitled = render(None, inks=letters, text="", alert=True).inks
    assert untitled[1, 100] == untitled[100, 198] == ground and untitled[100, 100] == WHITE


def test_a_picture_keeps_its_tones_over_its_caption():
    pixels = render(Image.linear_gradient("L"), footer="Lake Tahoe, August", fit="cover").inks
    (top, bottom), *_, caption = bands(pixels == BLACK)
    left, _, right, _ = ink_box(pixels[slice(*caption)])
    assert abs(left + right - 200) <= 2 and caption[0] > 175
    assert 0.2 < (pixels[80:100, 10:190] == BLACK).mean() < 0.9 and bottom - top > 120


def test_a_code_reads_with_a_title_and_on_yellow_glass():
    frame = render(None, inks="y", qr="guests", title="Wi-Fi", color="red").frame
    assert read_qr(frame) == b"guests"
