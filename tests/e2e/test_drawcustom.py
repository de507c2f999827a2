"""OpenEPaperLink layouts. The format is defined by Pillow's drawing, so Pillow is the reference."""

import json
import re
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageColor, ImageDraw
from support.daemon import BWR, SOURCE, Daemon
from support.pictures import BLACK, RED, WHITE, art, decode, encode, same
from support.render_tool import render

BOX = {"x_start": 20, "y_start": 30, "x_end": 150, "y_end": 90}
XY = (20, 30, 150, 90)


@pytest.fixture(scope="module")
def panel():
    with Daemon(BWR) as daemon:
        yield daemon


def draw(panel, *elements, **service):
    reply = panel.ok("preview", drawcustom={"payload": elements, **service})
    assert reply["warnings"] == []
    return decode(reply["png"])


def ink_box(picture, color=BLACK):
    """left, top, right, bottom; the last two exclusive."""
    return Image.fromarray((np.asarray(picture) == color).all(axis=2)).getbbox()


def pillow(paint):
    picture = Image.new("RGB", (200, 200), WHITE)
    paint(ImageDraw.Draw(picture))
    return picture


def pattern(pen):
    for x, y in [(5, 5), (35, 5), (5, 18), (35, 18)]:
        pen.rectangle((x, y, x + 20, y + 10), fill=BLACK)


def bar(pen):
    pen.rectangle((20, 75, 150, 90), fill=RED)
    pen.rectangle(XY, outline=BLACK)


@pytest.mark.parametrize(
    "element, paint",
    [
        ({"type": "rectangle", **BOX}, lambda pen: pen.rectangle(XY, outline=BLACK)),
        (
            {"type": "rectangle", **BOX, "x_end": "75%", "fill": "Accent", "width": "3"},
            lambda pen: pen.rectangle(XY, fill=RED, outline=BLACK, width=3),
        ),
        (
            {"type": "rectangle_pattern", "fill": "b", "outline": None}
            | dict(x_start=5, y_start=5, x_size=20, y_size=10)
            | dict(x_offset=10, y_offset=3, x_repeat=2, y_repeat=2),
            pattern,
        ),
        (
            {"type": "line", "x_start": 9, "x_end": 80, "y_start": 7, "width": 4, "fill": "#f00"},
            lambda pen: pen.line((9, 7, 80, 7), fill=RED, width=4),
        ),
        (
            {"type": "line", "x_start": 9, "x_end": 80, "y_start": 9, "y_end": 80},
            lambda pen: pen.line((9, 9, 80, 80), fill=BLACK),
        ),
        (
            {"type": "line", "x_start": 0, "x_end": 15, "y_start": 3, "dashed": True},
            lambda pen: (pen.line((0, 3, 5, 3), fill=BLACK), pen.line((8, 3, 13, 3), fill=BLACK)),
        ),
        ({"type": "progress_bar", **BOX, "progress": 25, "direction": "up"}, bar),
    ],
)
def test_straight_shapes_have_pillows_pixels(panel, element, paint):
    assert same(draw(panel, element), pillow(paint))


@pytest.mark.parametrize(
    "element, paint",
    [
        (
            {"type": "circle", "x": "50%", "y": 90, "radius": 40, "fill": "red", "width": 3},
            lambda pen: pen.ellipse((60, 50, 140, 130), fill=RED, outline=BLACK, width=3),
        ),
        ({"type": "ellipse", **BOX, "fill": "black"}, lambda pen: pen.ellipse(XY, fill=BLACK)),
        (
            {"type": "arc", "x": 90, "y": 90, "radius": 60, "start_angle": 300, "end_angle": 90}
            | {"width": 9},
            lambda pen: pen.arc((30, 30, 150, 150), 300, 90, fill=BLACK, width=9),
        ),
        (
            {"type": "arc", "x": 90, "y": 90, "radius": 60, "start_angle": 0, "end_angle": 135}
            | {"fill": "red"},
            lambda pen: pen.pieslice((30, 30, 150, 150), 0, 135, fill=RED, outline=BLACK),
        ),
        (
            {"type": "polygon", "points": [[10, 10], ["50%", 30], [40, 120]], "fill": "red"},
            lambda pen: pen.polygon([(10, 10), (100, 30), (40, 120)], fill=RED, outline=BLACK),
        ),
        (
            {"type": "rectangle", **BOX, "fill": "black", "radius": 20},
            lambda pen: pen.rounded_rectangle(XY, 20, fill=BLACK),
        ),
    ],
)
def test_curved_shapes_differ_from_pillows_only_here_and_there(panel, element, paint):
    ours, theirs = np.asarray(draw(panel, element)), np.asarray(pillow(paint))
    assert (ours != theirs).any(axis=2).sum() < 0.05 * (theirs != WHITE).any(axis=2).sum()


def test_only_the_named_corners_are_round(panel):
    picture = draw(panel, {"type": "rectangle", **BOX, "corners": "top_right, bottom_left"})
    corners = [picture.getpixel(at) for at in [(20, 30), (150, 30), (150, 90), (20, 90)]]
    assert corners == [BLACK, WHITE, BLACK, WHITE]


def text(value, **more):
    return {"type": "text", "value": value, "x": 100, "y": 100, **more}


def test_anchors_go_by_the_metrics_of_the_formats_font(panel):
    def box(anchor):
        return ink_box(draw(panel, text("HIH", size=40, anchor=anchor)))

    assert box("lt")[1] in (100, 101) and box("lb")[3] == 100 and box("ls")[3] == 100
    assert box("la")[3] == 142 and box("ld")[3] == 86 and box("lm")[3] == 114
    assert 100 <= box("lt")[0] <= 105 and 95 <= box("rt")[2] <= 100
    assert abs(box("mt")[0] + box("mt")[2] - 200) <= 2


def test_text_wraps_truncates_and_moves_the_cursor(panel):
    words = text("one two three four", x=0, y=0, max_width=90)
    wrapped = ink_box(draw(panel, words))
    assert wrapped[2] <= 90 and wrapped[3] > 40
    cut = ink_box(panel.preview(drawcustom=[{**words, "truncate": True}]))
    assert cut[2] <= 90 and cut[3] < 22
    rule = {"type": "line", "x_start": 150, "x_end": 160, "y_padding": 4, "fill": "red"}
    assert ink_box(draw(panel, words, rule), RED)[1] - wrapped[3] in (4, 5)


def test_multiline_is_a_text_for_each_line(panel):
    lines = {**text("a|\n|c"), "type": "multiline", "delimiter": "|", "offset_y": 25}
    expected = draw(panel, text("a", anchor="lm"), text("c", y=150, anchor="lm"))
    assert same(draw(panel, lines), expected)


def test_colour_tags_count_only_when_asked_for(panel):
    tagged = text("a [red]b[/red] [x]", x=0)
    assert ink_box(draw(panel, tagged), RED) is None
    picture = draw(panel, {**tagged, "parse_colors": True})
    assert ink_box(picture)[0] < ink_box(picture, RED)[0] < ink_box(picture)[2] < 90


def test_a_sequence_is_its_icons_in_a_row(panel):
    row = {"type": "icon_sequence", "x": 10, "y": 5, "size": 32, "icons": ["mdi:home", "lock"]}
    one = {"type": "icon", "x": 10, "y": 5, "size": 32, "value": "home"}
    assert same(draw(panel, row), draw(panel, one, {**one, "x": 50, "value": "mdi:lock"}))
    left, top, right, bottom = ink_box(draw(panel, one))
    assert 10 <= left < 15 and 5 <= top < 11 and 37 < right <= 42 and 30 < bottom <= 37


def test_a_qr_code_can_be_read(panel, tmp_path):
    picture = draw(panel, {"type": "qrcode", "x": 30, "y": 40, "data": "hi there", "boxsize": 4})
    assert ink_box(picture)[:2] == (34, 44)
    picture.save(tmp_path / "qr.png")
    read = subprocess.run(["zbarimg", "-q", "--raw", tmp_path / "qr.png"], capture_output=True)
    assert read.stdout == b"hi there\n"


def test_an_embedded_image_is_placed(panel):
    url = "data:image/png;base64," + encode(art(60, 40, red=True))
    picture = draw(panel, {"type": "dlimg", "url": url, "x": 7, "y": 9, "xsize": 60, "ysize": 40})
    assert same(picture.crop((7, 9, 67, 49)), art(60, 40, red=True))


def test_a_diagram_and_a_grid(panel):
    bars = {"values": "a,1;b,2", "color": "red"}
    picture = draw(panel, {"type": "diagram", "x": 0, "height": 100, "bars": bars})
    assert ink_box(picture, RED) == (20, 0, 181, 81) and picture.getpixel((50, 30)) == WHITE
    grid = draw(panel, {"type": "debug_grid", "spacing": 50, "dashed": False, "show_labels": False})
    assert sum(pixel == BLACK for pixel in grid.getdata()) == 8 * 200 - 16


def test_the_services_rotation_is_anticlockwise(start):
    daemon = start("waveshare-2in13-v1")
    corner = {"type": "rectangle", "x_start": 0, "y_start": 0, "x_end": "50%", "y_end": 9}
    picture = draw(daemon, {**corner, "fill": "white", "outline": None}, rotate=90, background="b")
    assert ink_box(picture, WHITE) == (0, 124, 10, 250)


def test_what_templates_and_editors_make_of_a_payload(panel):
    clean = draw(panel, text(21.5))
    mangled = {"Type": "TEXT", "value": "21.5", "x": "100", "true": 100.4, "visible": "True"}
    assert same(draw(panel, mangled, {"type": "plot", "visible": "False"}), clean)
    assert same(panel.preview(drawcustom={"payload": json.dumps([mangled])}), clean)


def test_junk_is_drawn_as_the_original_does_but_with_a_warning(panel):
    reply = panel.ok("preview", drawcustom=[text("a", x="unknown", color="blak", sise=9)])
    assert [w.split(":")[0] for w in reply["warnings"]] == ["element 1"] * 3
    assert all(word in str(reply["warnings"]) for word in ("counts as 0", "use black", '"size"'))


@pytest.mark.parametrize(
    "element, code, words",
    [
        ({"type": "circel"}, "bad_request", 'did you mean "circle"'),
        ({"type": "text", "x": 1}, "bad_request", '"value" is missing'),
        ({"type": "plot", "data": [{"entity": "sensor.a"}]}, "bad_request", "history"),
        (
            {"type": "dlimg", "url": "camera.door", "x": 0, "y": 0, "xsize": 9, "ysize": 9},
            "bad_request",
            "data: URL",
        ),
        (
            {"type": "rectangle_pattern", "x_repeat": 9999, "y_repeat": 9999}
            | dict.fromkeys("x_start y_start x_size y_size x_offset y_offset".split(), 0),
            "too_large",
            "100000",
        ),
    ],
)
def test_a_mistake_in_the_layout_itself_fails_the_call_by_its_number(panel, element, code, words):
    error = panel.request("show", drawcustom=[text("a"), element])["error"]
    assert error["code"] == code and "element 2" in error["message"] and words in error["message"]
    assert panel.status()["layers"] == []


def icon(value, **more):
    return {"type": "icon", "value": value, "x": 60, "y": 90, "size": 60, **more}


@pytest.mark.parametrize(
    "element, words",
    [
        (icon("unavailable"), "is not an icon"),
        (icon(None), "is not an icon"),
        (icon("home", size=""), "size"),
        (text("a", anchor="middle"), "anchor"),
        (text("a", size=None), "size"),
        (text("a" * 70000), "65536"),
        ({"type": "icon_sequence", "x": 0, "y": 0, "size": 9, "icons": None}, "list"),
        ({"type": "dlimg", "url": None, "x": 0, "y": 0, "xsize": 9, "ysize": 9}, "no picture"),
        ({"type": "qrcode", "x": 0, "y": 0, "data": "é" * 2000}, "do not fit"),
        ({"type": "polygon", "points": [[1, 1], [90, 9], None], "fill": "black"}, "pairs"),
        ({"type": "debug_grid", "spacing": 0}, "1 or more"),
        ({"type": "debug_grid", "dash_length": 0, "space_length": 0}, "both 0"),
        ({"type": "circle", "x": 1e30, "y": 0, "radius": 1}, "16384"),
    ],
)
def test_an_odd_value_costs_only_its_element(panel, element, words):
    rest = [text("a"), {"type": "line", "x_start": 0, "x_end": 50}]
    reply = panel.ok("preview", drawcustom=[rest[0], element, rest[1]])
    assert "element 2: left out" in reply["warnings"][-1] and words in reply["warnings"][-1]
    assert same(decode(reply["png"]), draw(panel, *rest))


@pytest.mark.parametrize(
    "value, shown",
    [
        (None, "None"),
        (True, "True"),
        (21.0, "21.0"),
        (21, "21"),
        (0.1 + 0.2, "0.30000000000000004"),
        (["it's", -2.0, {"a": None}], """["it's", -2.0, {'a': None}]"""),
    ],
)
def test_a_value_is_printed_as_python_prints_it(panel, value, shown):
    assert same(*(draw(panel, text(each, x=0, size=10)) for each in (value, shown)))


def test_a_point_outlives_epctl(panel, tmp_path):
    layout = r'[{"type": "text", "font": "ppb.1.0\"2", "x": 1e2, "y": 100.0, "value": 21.00}]'
    done = panel.epctl("drawcustom", "-", "--preview", tmp_path / "p.png", stdin=layout.encode())
    assert done.returncode == 0, done.stderr
    assert same(Image.open(tmp_path / "p.png").convert("RGB"), draw(panel, text("21.0")))


def test_visible_takes_whatever_a_template_gives(panel):
    hidden = [text("a", visible=value) for value in (None, "", 0, [], "None", "False")]
    assert ink_box(draw(panel, *hidden, None, "")) is None
    assert all(ink_box(draw(panel, text("a", visible=value))) for value in (2, "open", [0]))


def test_icons_go_by_their_baseline_and_an_empty_colour_is_none(panel):
    assert ink_box(draw(panel, icon("minus", anchor="lb", color="")))[1::2] == (65, 70)


def test_an_empty_qr_code_is_drawn(panel):
    assert ink_box(draw(panel, {"type": "qrcode", "x": 5, "y": 5, "data": ""})) == (7, 7, 49, 49)


def test_each_coloured_line_is_anchored_alone(panel):
    picture = draw(panel, text("H\n\n[red]HHHH[/red]", anchor="ma", parse_colors=True))
    first, second = ink_box(picture), ink_box(picture, RED)
    assert all(abs(box[0] + box[2] - 200) <= 2 for box in (first, second))
    assert first[1] == 100 and 120 < second[1] < 128


def test_lines_break_only_at_blanks_and_end_in_three_dots(panel):
    wrapped = draw(panel, text("a  b\nwell-known c", x=0, max_width=60))
    assert same(wrapped, draw(panel, text("a b\nwell-known\nc", x=0)))
    width = ink_box(draw(panel, text("HéH...", x=0)))[2] + 4
    cut = draw(panel, text("HéHHHH", x=0, max_width=width, truncate=True))
    assert same(cut, draw(panel, text("HéH...", x=0)))


def test_a_missing_font_is_told_once_and_keeps_its_weight(panel):
    for font, like in (("None-Regular.ttf", "rbm.ttf"), ("None-Bold.ttf", "ppb.ttf")):
        reply = panel.ok("preview", drawcustom=[text("Hall", font=font)] * 3)
        assert len(reply["warnings"]) == 1
        assert same(decode(reply["png"]), draw(panel, text("Hall", font=like)))


@pytest.mark.parametrize(
    "inks, colours",
    [
        ("y", {"accent": "#ff0", "red": "#ff0"}),
        ("ry", {"accent": "#f00", "y": "#ff0"}),
        ("rybgo", {"a": "#f00", "green": "#0f0", "bl": "#00f", "orange": "#ff8000"}),
    ],
)
def test_colours_are_the_panels_inks(inks, colours):
    for name, pure in colours.items():
        layout = [
            {"type": "rectangle", **BOX, "fill": name, "outline": None},
            text("H", color=name),
        ]
        frame = render(None, inks=inks, drawcustom=layout).frame
        assert {colour for _, colour in frame.getcolors()} == {WHITE, ImageColor.getrgb(pure)}
        assert ink_box(frame, ImageColor.getrgb(pure))[3] > 110


def test_several_mistakes_are_told_at_once(panel):
    message = panel.request("show", drawcustom=[7, text("a"), {"type": "icon"}])["error"]["message"]
    assert re.findall(r"element (\d)", message) == ["1", "3"]


def test_a_dry_run_never_reaches_the_glass(panel):
    data = {"payload": [text("a")], "dry-run": True}
    assert "preview" in panel.request("show", drawcustom=data)["error"]["message"]
    assert ink_box(panel.preview(drawcustom=data))


def test_the_example_in_the_docs_is_shown(start):
    page = (SOURCE / "docs/drawcustom.md").read_text()
    payload = re.search(r"<<'EOF'\n(.*?)^EOF", page, re.S | re.M)[1]
    daemon = start("epd2in9b_V4", {"panel.rotate": 90})
    done = daemon.epctl("drawcustom", "-", stdin=payload.encode())
    assert (done.returncode, done.stderr) == (0, "")
    assert ink_box(daemon.snapshot(), RED)
