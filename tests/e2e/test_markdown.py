"""The content `markdown`."""

import numpy as np
import pytest

from support.render_tool import BLACK, attempt, refusal
from support.screens import SIZES, bands, bounds, ink_box, inks, screen, trimmed

TODO = "# To do\n\n- [x] Buy **milk**\n- [ ] Call the plumber about the tap\n- [ ] Tax return\n"


def lines(text, sides=(300, 300), size=14):
    """The picture of each line, with its place."""
    pixels = inks(sides, markdown=text, size=size)
    return [pixels[top:bottom] for top, bottom in bands(pixels == BLACK)]


def same(first, second):
    return np.array_equal(inks(markdown=first, size=12), inks(markdown=second, size=12))


@pytest.mark.parametrize("size", [*SIZES, (800, 480)])
def test_it_fills_the_screen_and_keeps_a_margin(size):
    left, top, right, bottom = ink_box(inks(size, markdown=TODO))
    assert min(left, top, size[0] - right, size[1] - bottom) >= 2
    assert max((right - left) / size[0], (bottom - top) / size[1]) > 0.8


def test_headings_step_down():
    one, two, three, plain = (trimmed(line) for line in lines("# H\n## H\n### H\nH"))
    assert len(one) > len(two) > len(three) == len(plain) and three.sum() > plain.sum()


@pytest.mark.parametrize(
    "source, style",
    [
        ("**illicit**", {"bold": True}),
        ("*illicit*", {"font": "italic"}),
        ("`illicit`", {"font": "DejaVu Sans Mono"}),
    ],
)
def test_emphasis(source, style):
    wanted = inks(draw=[["text", "illicit", 9, 9, {"size": 14, **style}]])
    assert np.array_equal(trimmed(lines(source)[0]), trimmed(wanted))


def test_struck_text_has_a_line_through_it():
    assert trimmed(lines("~~a b c~~")[0]).all(axis=1).any()


@pytest.mark.parametrize("marker", ["-", "7.", "- [ ]", "- [x]"])
def test_items_hang(marker):
    first, second = lines(f"{marker} HH " + "H" * 15 + " " + "H" * 15, (230, 100))
    edge = ink_box(second)[0]
    assert ink_box(first)[0] < edge - 8 and first[:, edge].any() and not first[:, edge - 2].any()


def test_items_nest_and_long_numbers_share_an_edge():
    outer, inner = lines("- H\n\t- H")
    assert ink_box(inner)[2] > ink_box(outer)[2] + 8
    nine, ten = lines("9. H\n1. H")
    assert ink_box(nine)[2] == ink_box(ten)[2] and ink_box(nine)[0] > ink_box(ten)[0]


def test_ticking_a_box_changes_only_the_box():
    ticked = TODO.replace("[ ] Tax", "[x] Tax")
    left, top, right, bottom = bounds(inks(markdown=TODO) != inks(markdown=ticked))
    assert right - left <= 18 and bottom - top <= 18


def test_a_table_keeps_columns_and_sides():
    head, rule, first, *_, last = lines("| H | H |\n|--:|:--|\n| HHHH | H |\n| H | HHHH |")
    assert trimmed(rule).all()
    assert ink_box(first[:, :100])[2] == ink_box(last[:, :100])[2]
    assert ink_box(first[:, 100:])[0] == ink_box(last[:, 100:])[0]


def test_a_long_cell_wraps_and_the_short_ones_stay_whole():
    assert len(lines("| To | min |\n|-|-|\n| " + "Hauptbahnhof " * 5 + "| 15 |", (200, 200))) >= 5


def test_code_keeps_its_lines_and_blanks():
    pixels = inks(markdown="```\n**H\n  H\n```", size=14)[:, 12:]
    first, second = (pixels[top:bottom] for top, bottom in bands(pixels == BLACK))
    assert ink_box(first)[2] == ink_box(second)[2] and ink_box(first)[0] < ink_box(second)[0]


@pytest.mark.parametrize(
    "source, plain",
    [
        ("[home](file:///etc/passwd) ![cat](/dev/zero)", "home cat"),
        ("a &amp; b &lt; &#176; &#x2192; &auml; &nosuch;", "a & b < ° → ä \\&nosuch;"),
        ("List<String> <span color='red'>", "List\\<String> \\<span color='red'>"),
        ("a<br>b <!-- one\ntwo -->", "a\\\nb"),
        ("one\ntwo", "one two"),
        ("\ufeff" + TODO.replace("\n", "\r\n"), TODO),
        ("---\ntags: [home]\n---\n" + TODO, TODO),
        ("\x1b[1mok\x1b[0m", "ok"),
        ("a|b\n-|-\n1|2", "| a | b |\n| --- | --- |\n| 1 | 2 |"),
        ("* a\n* b", "+   a\n+   b"),
    ],
)
def test_forms_that_mean_the_same(source, plain):
    assert same(source, plain)


def test_plain_text_stays_text():
    assert inks(text="**a**", size=14).sum() > inks(markdown="**a**", size=14).sum()


def test_a_long_list_takes_columns_on_a_wide_panel():
    pixels = inks((800, 480), markdown="- [ ] Something to do\n" * 36)
    assert (pixels[:, 400:] == BLACK).sum() > 0.3 * (pixels == BLACK).sum()


def test_right_to_left_items_hang_on_the_right():
    assert ink_box(lines("- [ ] שלום")[0])[0] > 200


@pytest.mark.parametrize(
    "source, warning",
    [
        ("- item\n" * 500, "of its 500 paragraphs, items and rows do not fit"),
        ("word " * 2000, 'the text "word word'),
        ("|a" * 20 + "|\n" + "|-" * 20 + "|\n", "columns past the first 16"),
        ("a\n\n" * 100_000, "only its first 256 KiB"),
        (">" * 5000 + " - " * 500 + "deep " * 500, "left out"),
    ],
    ids=range(5),
)
def test_nothing_is_left_out_in_silence(source, warning):
    assert warning in screen(markdown=source).messages


def test_only_a_string_will_do():
    assert (
        refusal(None, markdown=["a"]) == "bad_request: markdown: expected a string, got an array\n"
    )
    assert not inks(markdown="").any()


def test_a_table_of_endless_columns_costs_no_endless_time():
    source = "|a" * 20_000 + "|\n" + "|-" * 20_000 + "|\n" + "|x\n" * 20_000
    result = attempt(None, (200, 200), False, {"markdown": source})
    # md4c refuses it as a table by itself from 0.5 on.
    assert "limit of 128" in result if isinstance(result, str) else "cut" in result.messages
