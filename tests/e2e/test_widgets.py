"""The widgets, and the contents `qr` and `test_pattern`."""

import numpy as np
import pytest
from PIL import Image

from support.daemon import PANELS, run
from support.pictures import art, encode
from support.render_tool import BLACK, RED, WHITE, refusal, to_inks
from support.screens import SIZES, bands, bounds, ink_box, inks, read_qr, screen, trimmed

WIFI = "WIFI:T:WPA;S:Küche;P:correct horse battery staple;;"
BOX = [20, 30, 120, 90]
SAMPLES = {
    "text": ["Hello, wide world", {}],
    "icon": ["mdi:thermometer", {}],
    "image": [encode(art(60, 40)), {}],
    "qr": ["https://example.org", {}],
    "bar": [64, {"text": "64%"}],
    "gauge": [64, {"label": "Tank", "unit": "%"}],
    "chart": [[3, 1, None, 4, 1, 5], {"labels": ["Mon", "Sat"]}],
    "table": [[["nginx", 12], ["db", 3]], {"header": ["Unit", "Load"]}],
}


def draw(*commands, size=(200, 200), has_red=False):
    return inks(size, has_red, draw=list(commands))


def sample(name, box=BOX, **options):
    return [name, SAMPLES[name][0], *box, SAMPLES[name][1] | options]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_widget_fills_its_box_and_stays_in_it(name):
    left, top, right, bottom = ink_box(draw(sample(name)))
    assert 20 <= left and 30 <= top and right <= 140 and bottom <= 120
    assert right - left > 80 or bottom - top > 55


@pytest.mark.parametrize("name", SAMPLES)
def test_lengths_may_be_per_cent_and_follow_the_transform(name):
    expected = draw(sample(name))
    assert (draw(sample(name, ["10%", "15 %", "120px", "45%"])) == expected).all()
    assert (draw(["translate", 20, 30], sample(name, [0, 0, 120, 90])) == expected).all()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_widget_leaves_cairos_settings_alone_and_obeys_the_clip(name):
    pen = [["set_source", "red"], ["set_line_width", 5], ["set_dash", [9]]]
    line = [["move_to", 0, 150], ["line_to", 200, 190], ["stroke"]]
    after = draw(*pen, sample(name), *line, has_red=True)
    assert (after[130:] == draw(*pen, *line, has_red=True)[130:]).all()
    assert ink_box(draw(["rectangle", 0, 0, 80, 200], ["clip"], sample(name)))[2] <= 80


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"image"}))
def test_red_is_red_or_else_black(name):
    red = draw(sample(name, color="red"), has_red=True)
    assert (red == RED).any()
    assert (draw(sample(name, color="#F00")) == np.minimum(red, BLACK)).all()


def at(anchor, text="HxH", **options):
    return ink_box(draw(["text", text, 100, 100, {"anchor": anchor, "size": 20, **options}]))


def test_anchors():
    assert 100 <= at("ls")[0] <= 102 and 98 <= at("rs")[2] <= 100
    assert abs(at("ms")[0] + at("ms")[2] - 200) <= 1
    assert at("lt")[1] == at("ls")[3] == at("lb", "Hg")[3] == 100
    assert at("la")[3] == 119 and at("ld")[3] == 95  # DejaVu's ascent and descent at 20 px
    assert abs(at("mm", "H\nH")[1] + at("mm", "H\nH")[3] - 200) <= 2


def test_spacing_stroke_and_wrapping_at_a_point():
    assert at("ls", "H\nH", spacing=7)[3] == at("ls", "H\nH")[3] + 7
    assert at("ls", "H\nH", line_height=40)[3] == 140
    plain, rimmed = at("ls", "H"), at("ls", "H", stroke_width=3, stroke_color="black")
    assert rimmed == (plain[0] - 3, plain[1] - 3, plain[2] + 3, plain[3] + 3)
    assert at("ls", "HHH HHH", width=60) == at("ls", "HHH\nHHH")


def test_cut_text_warns_with_its_index():
    command = ["text", "A long line of words", 0, 0, 90, {"size": 16, "max_lines": 1}]
    result = screen(draw=[["new_path"], command])
    assert 'draw[1]: "A long line of words" does not fit' in result.messages
    assert 75 < ink_box(result.inks)[2] <= 90


def test_runs_have_their_own_colours():
    pixels = draw(["text", ["is ", {"text": "hot", "color": "red"}], 5, 5], has_red=True)
    assert bounds(pixels == BLACK)[2] < bounds(pixels == RED)[0]
    assert (np.minimum(pixels, BLACK) == draw(["text", "is hot", 5, 5])).all()


def test_text_shows_on_what_lies_behind_it():
    inverted = BLACK - draw(["text", "Hi"])
    assert (draw(["text", "Hi", {"background": "black"}]) == inverted).all()
    assert (draw(["text", "Hi", {"background": "red", "color": "black"}]) == inverted).all()
    assert (draw(["paint"], ["text", "Hi", {"color": "red"}]) == inverted).all()


def test_text_turns_with_the_transform():
    turned = draw(
        ["translate", 200, 0],
        ["rotate", np.pi / 2],
        ["text", "HELL", 9, 9, {"size": 40}],
    )
    upright = trimmed(draw(["text", "HELL", 9, 9, {"size": 40}]))
    assert np.allclose(trimmed(np.rot90(turned)).shape, upright.shape, atol=1)


def test_icons_lie_on_their_grid():
    assert ink_box(draw(["icon", "mdi:stop", 10, 20])) == (16, 26, 28, 38)
    assert ink_box(draw(["icon", "Stop", 50, 50, {"size": 48, "anchor": "mm"}])) == (
        38,
        38,
        62,
        62,
    )
    assert (draw(["icon", "weather_rainy"]) == draw(["icon", "mdi:weather-rainy"])).all()


def test_without_the_icon_font_the_message_names_the_package(tmp_path):
    request = b'{"draw": [["icon", "home"]]}'
    done = run("render-tool", "-j", "-", stdin=request, env={"EPAPERD_ICON_DIR": str(tmp_path)})
    assert done.returncode == 1 and "apt install python-qtawesome-common" in done.stderr


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_art_comes_through_the_image_widget_exactly(degrees):
    picture = art(61, 40, red=True)
    expected = to_inks(picture.rotate(-degrees, expand=True))
    command = [
        "image",
        encode(picture),
        7,
        9,
        *expected.shape[::-1],
        {"rotate": degrees},
    ]
    pixels = draw(command, has_red=True)
    assert ink_box(pixels)[:2] == (7, 9) and np.array_equal(trimmed(pixels), expected)


def test_image_fits():
    block = encode(Image.new("L", (20, 10)))
    assert ink_box(draw(["image", block, 0, 0, 100, 100])) == (0, 25, 100, 75)
    assert ink_box(draw(["image", block, 0, 0, 100, 100, "cover"])) == (0, 0, 100, 100)


@pytest.mark.parametrize("panel", PANELS)
def test_zbar_reads_each_code_from_the_snapshot(start, panel):
    daemon = start(panel)
    for text in ("1", WIFI, "https://example.org/" + "long/" * 30):
        assert daemon.ok("show", qr=text)["warnings"] == []
        assert read_qr(daemon.snapshot()) == text.encode()
    daemon.ok("show", draw=[["paint"], ["qr", WIFI, 3, 5, 110, {"color": "red"}]])
    assert read_qr(daemon.snapshot()) == WIFI.encode()


@pytest.mark.parametrize("size", SIZES)
def test_modules_are_whole_pixels_within_a_quiet_zone(size):
    pixels = inks(size, qr="https://example.org")
    code = trimmed(pixels)
    module = int(np.argmax(code[0] == WHITE)) // 7
    assert np.array_equal(code, code[::module, ::module].repeat(module, 0).repeat(module, 1))
    assert min(ink_box(pixels)[:2]) >= 4 * module and module >= 3


def test_a_code_of_given_module_border_and_level():
    def box(level):
        return ink_box(
            draw(
                [
                    "qr",
                    "hello world",
                    10,
                    10,
                    {"module": 2, "border": 1, "level": level},
                ]
            )
        )

    assert box("l") == (12, 12, 12 + 42, 12 + 42) and box("H") == (
        12,
        12,
        12 + 50,
        12 + 50,
    )


def test_a_code_that_cannot_be_read_is_refused_or_warned_of():
    assert "one pixel to a module" in screen(qr="x" * 900).messages
    assert "has room for 30" in screen(draw=[["qr", "x", 170, 0, {"module": 4}]]).messages
    assert refusal(None, qr="x" * 3000).startswith("too_large: qr: 3000 bytes")
    assert "no text" in refusal(None, qr="")


@pytest.mark.parametrize(
    "direction, filled",
    [
        ("right", (0, 0, 25, 40)),
        ("left", (75, 0, 100, 40)),
        ("up", (0, 30, 100, 40)),
        ("down", (0, 0, 100, 10)),
    ],
)
def test_a_bar_fills_in_its_direction(direction, filled):
    bare = {"line_width": 0, "gap": 0, "radius": 0, "direction": direction}
    assert ink_box(draw(["bar", 15, 0, 0, 100, 40, 10, 30, bare])) == filled


def test_a_bar_is_only_empty_at_nothing_and_only_full_at_all():
    counts = [(draw(["bar", value, *BOX]) == BLACK).sum() for value in (0, 0.01, 99.99, 100)]
    assert counts == sorted(set(counts))


def test_a_gauge_fills_clockwise():
    def ring(value):
        red = draw(["gauge", value, {"color": "red", "text": "."}], has_red=True) == RED
        red[80:150, 70:130] = False
        return red

    assert not ring(None).any() and bounds(ring(50))[2] == 100
    assert ring(25).sum() / ring(100).sum() == pytest.approx(0.25, abs=0.01)


def bare_chart(values, **options):
    return draw(["chart", values, 0, 0, 101, 51, {"axes": False, "line_width": 1, **options}])


def test_a_line_goes_through_its_values_and_leaves_gaps():
    ink = bare_chart([0, 10, None, 5, 5], min=0, max=10) == BLACK
    assert ink[50, 0] and ink[0, 25] and ink[25, 75:101].all()
    assert bands(ink.T) == [(0, 26), (75, 101)]
    assert len(bands((bare_chart([1, "unknown", 2, None, 3]) == BLACK).T)) == 3


def test_bars_stand_on_zero_and_tell_nothing_from_missing():
    ink = bare_chart([2, -1, None, 0], type="bars") == BLACK
    spans = [bands(ink[:, left:right]) for left, right in bands(ink.T)]
    assert spans == [[(0, 34)], [(34, 51)], [(33, 34)]]


@pytest.mark.parametrize("kind", ["line", "bars"])
def test_one_spike_in_very_many_values_shows(kind):
    values = [1] * 100_000
    values[70_003] = 9
    left, top, right, _ = bounds(bare_chart(values, type=kind)[:20] == BLACK)
    assert top == 0 and 69 <= left < right <= 72


@pytest.mark.parametrize("values", [[], [None], [7], [7, 7], [1e100, -1e100], [1e-300, 0]])
def test_odd_series_are_drawn(values):
    assert ink_box(draw(["chart", values]))


def test_two_series_differ_on_any_panel():
    command = ["chart", {"series": [[0, 0], [1, 1]], "axes": False}]
    assert (draw(command, has_red=True)[0] == RED).all()
    assert 0.3 < draw(command)[0].mean() < 0.8 and draw(command)[-1].all()


def test_a_table_sets_numbers_to_the_right():
    ink = draw(["table", [["a", 1], ["bb", 1001]], {"lines": False}]) == BLACK
    boxes = [bounds(ink[top:bottom]) for top, bottom in bands(ink)]
    assert len(boxes) == 2 and boxes[0][2] == boxes[1][2] > 190


def test_a_table_reports_what_it_leaves_out():
    assert "20 of the table's 99" in screen(draw=[["table", [["x"]] * 99]]).messages
    assert "shortened: column 2" in screen(draw=[["table", [["a", "long " * 30]]]]).messages


@pytest.mark.parametrize(
    "command, message",
    [
        (["icon", "mdi:termometer"], 'did you mean "mdi:thermometer"?'),
        (["text", "x", {"anchor": "top"}], "anchor: "),
        (["text", "x", {"size": 0}], "size: "),
        (
            ["text", "x", {"color": "rde"}],
            'color: "rde" is not a colour; did you mean "red"?',
        ),
        (["text", "x", {"size": 9000}], "limit of 2000"),
        (["text", "x", 1e6, 0], "limit of 16384"),
        (["bar", "half"], "bar: value: "),
        (["gauge", 1, {"min": 3, "max": 2}], "min (3) must be below max (2)"),
        (["chart", [1, {}]], "chart: values: value 1: "),
        (["chart"], '"values" is missing'),
        (["table", 1], "expected rows as a string, an array or an object"),
        (["qr", "x" * 99, 0, 0, 20], "the code needs 41 pixels a side and has 20"),
        (["image", "aGVsbG8=", 0, 0, 9, 9], "bad_image: draw[0]: image: "),
    ],
)
def test_errors(command, message):
    assert message in refusal(None, draw=[command])


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("has_red", [False, True])
def test_the_test_pattern_shows_edges_orientation_inks_and_greys(size, has_red):
    pixels = inks(size, has_red, test_pattern=True)
    black = pixels == BLACK
    assert black[[0, -1]].all() and black[:, [0, -1]].all()
    corners = [np.rot90(black, turns)[:7, :7].all() for turns in range(4)]
    assert corners == [True, False, False, False]
    assert (pixels == RED).any() == has_red

    ramp = black[int(size[1] * 0.61) : int(size[1] * 0.72), 12:-12]
    shades = [part.mean() for part in np.array_split(ramp, 4, axis=1)]
    assert all(darker > lighter + 0.05 for darker, lighter in zip(shades, shades[1:]))


def test_null_text_is_a_dash():
    for text, dashed in ((None, "–"), (["Out: ", None], "Out: –")):
        assert (inks(draw=[["text", text, 0, 0]]) == inks(draw=[["text", dashed, 0, 0]])).all()


def test_a_colour_of_bytes_is_white_and_a_warning():
    result = screen(draw=[["set_source_rgb", 128, 64, 255], ["paint"]])
    assert "from 0 to 1" in result.messages and "0.5, 0.25, 1" in result.messages
    assert not result.inks.any()
