"""The content `card`."""

import numpy as np
import pytest

from support.daemon import BW, PANELS
from support.render_tool import BLACK, RED, WHITE, refusal
from support.screens import SIZES, bands, bounds, inks, screen

READINGS = {
    "Kitchen": "21.5°C",
    "Humidity": "48%",
    "Door": "open",
    "Hall": "19.0°C",
    "CO₂": "612 ppm",
    "Power": "1.2 kW",
    "Solar": "860 W",
    "Battery": "87%",
    "Garage": "closed",
    "Washer": "done",
    "Bins": "Tuesday",
    "Bedroom": "18.2°C",
}


def card(count=3, **first):
    rows = [{"label": label, "value": value} for label, value in READINGS.items()][:count]
    rows[0].update(first)
    return {"title": "Home", "footer": "Updated 14:05", "rows": rows}


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("count", range(1, 13))
def test_one_row_to_a_dozen_fit_and_keep_their_places(size, count):
    """An alert's band shows the row's cell. Nothing outside that may change with the row."""
    before = inks(size, True, card=card(count, value="9.9°C"))
    alert = inks(size, True, card=card(count, value="closed", alert=True))
    left, top, right, bottom = bounds(alert == RED)
    assert (right - left) * (bottom - top) < 1.2 * size[0] * size[1] / count
    assert (alert[top + 2 : bottom - 1, left + 2 : right - 2] == WHITE).sum() > 60

    changed = (before != alert) | (before != inks(size, True, card=card(count, value="-10.1°C")))
    changed[top : bottom + 2, left:right] = False  # with the divider, which the band replaces
    assert not changed.any()


@pytest.mark.parametrize("size", SIZES)
def test_a_long_value_leaves_its_label_and_the_other_rows_alone(size):
    short, long = (inks(size, card=card(value=value)) for value in ("9.9", "unavailable"))
    _, top, _, bottom = bounds(inks(size, True, card=card(alert=True)) == RED)
    left, first, _, last = bounds(short != long)
    assert top <= first and last <= bottom
    assert left > 30 or first > top + 12


@pytest.mark.parametrize("size", SIZES)
def test_a_single_value_is_large(size):
    lines = bands(inks(size, card={"rows": [{"label": "Out", "value": "21°C"}]}) == BLACK)
    assert max(bottom - top for top, bottom in lines) >= 34


def test_an_alert_is_red_or_else_inverted():
    red, plain = (inks(has_red=has_red, card=card(alert="true")) for has_red in (True, False))
    assert (red == RED).mean() > 0.1
    assert (np.where(red == RED, BLACK, red) == plain).all()
    assert (inks(has_red=True, card=card(alert=True), red=False) == plain).all()
    assert not (inks(has_red=True, card=card()) == RED).any()


@pytest.mark.parametrize("size", SIZES)
def test_a_bar_grows_with_its_reading(size):
    def ink(**row):
        return int((inks(size, card=card(**row)) == BLACK).sum())

    empty, quarter, full = ink(bar=0), ink(bar="25%"), ink(bar=100)
    assert 0.2 < (quarter - empty) / (full - empty) < 0.3
    assert ink(bar=-5, min=-10, max=10) == quarter
    assert ink(bar=250) == full and ink(bar="unavailable") == empty
    assert ink(value="25%", bar=True) == ink(value="25%", bar=25)


@pytest.mark.parametrize("size", SIZES)
def test_a_sparkline_has_gaps(size):
    none = inks(size, card=card(sparkline=[]))
    whole = inks(size, card=card(sparkline=[1, 2, 3, 2, 5, 4, 6])) != none
    gapped = inks(size, card=card(sparkline=[1, 2, 3, None, 5, 4, 6])) != none
    assert len(bands(whole.T)) == 1 and len(bands(gapped.T)) == 2
    assert (gapped == (inks(size, card=card(sparkline="1,2,3,,5,4,6")) != none)).all()


def test_a_graphic_supplies_a_value_that_is_not_given():
    def one(**row):
        return inks(card={"rows": [{"label": "Tank", **row}]})

    assert (one(bar=64) == one(bar=64, value="64%")).all()
    assert (one(sparkline=[1, 2.5], unit="kW") == one(sparkline=[1, 2.5], value="2.5 kW")).all()
    assert (one(value=None, unit="kW") == one(value="–")).all()


def test_icons_change_in_place_and_a_wrong_one_is_a_warning():
    shut, ajar = (inks(card=card(icon=name)) for name in ("mdi:door-closed", "mdi:door-open"))
    left, top, right, bottom = bounds(shut != ajar)
    assert max(right - left, bottom - top) <= 24
    wrong = screen(card=card(icon="mdi:dor-open"))
    assert 'did you mean "mdi:door-open"?' in wrong.messages
    assert (wrong.inks[:, right + 4 :] == ajar[:, right + 4 :]).all()


def test_rows_may_be_pairs_or_an_object():
    expected = inks(
        card={
            "rows": [
                {"label": "Temp", "value": "21.5"},
                {"label": "On", "value": "true"},
            ]
        }
    )
    assert (inks(card={"Rows": {"Temp": 21.5, "On": True}}) == expected).all()
    assert (inks(card={"rows": [["Temp", 21.5], ["On", "true"]], "title": ""}) == expected).all()


def test_blanks_around_text_do_not_matter():
    padded = {"title": " Hall\u00a0", "rows": [["  Temp ", " 21.5°C\n"]]}
    assert (inks(card=padded) == inks(card={"title": "Hall", "rows": [["Temp", "21.5°C"]]})).all()


def test_text_is_not_markup():
    tagged, plain = (inks(card={"rows": [[text, "a & b"]]}) for text in ("<b>x</b>", "x"))
    assert (tagged == BLACK).sum() > (plain == BLACK).sum() + 200


@pytest.mark.parametrize(
    "content, size, warning",
    [
        (card(12, value="word " * 40), (152, 152), 'the value "word word'),
        (
            card(12, label="A label that goes on and on and on"),
            (122, 250),
            'the label "A label',
        ),
        (card() | {"title": "Title " * 30}, (200, 200), 'the title "Title'),
        (card() | {"footer": "Footer " * 30}, (200, 200), 'the footer "Footer'),
        (card(1), (200, 16), "no room for the title"),
        (card(1), (200, 16), "no room for the footer"),
        (
            {"rows": [["Row", i] for i in range(5000)]},
            (152, 152),
            "of 5000 rows do not fit",
        ),
    ],
)
def test_nothing_is_cut_silently(content, size, warning):
    assert warning in screen(size, card=content).messages


def test_an_alert_that_is_left_out_still_shows():
    rows = [["Row", i] for i in range(60)] + [{"label": "Fire", "value": "yes", "alert": True}]
    result = screen((152, 152), True, card={"rows": rows})
    assert "one is an alert" in result.messages and (result.inks == RED).any()


@pytest.mark.parametrize("size", [(1, 1), (8, 200), (200, 8), (30, 30)])
def test_any_region_is_survived(size):
    assert screen(size, card=card(5, bar=5, sparkline=[1, 2], icon="home")).messages


def test_without_rows_it_is_a_sign():
    icon, *title = bands(inks(card={"title": "Doorbell", "icon": "mdi:stop"}) == BLACK)
    assert icon[1] - icon[0] > 50 and title[0][1] - title[0][0] > 24


@pytest.mark.parametrize(
    "content, message",
    [
        ("Kitchen", "expected an object"),
        ({}, "it is empty"),
        ({"titel": "x"}, '"titel" is not one of its parameters; did you mean "title"?'),
        ({"rows": "x"}, "rows: expected an array"),
        (
            {"rows": [{}, {"lable": "x"}]},
            'rows[1]: "lable" is not one of its parameters; did',
        ),
        (card(value=[1]), "rows[0]: value: expected a string, got an array"),
        (card(bar="half"), "rows[0]: bar: "),
        (card(bar=1, min=5, max=5), "rows[0]: min (5) must be below max (5)"),
        (card(sparkline=[1, "x"]), "rows[0]: sparkline: value 1: "),
    ],
)
def test_errors(content, message):
    assert refusal(None, card=content).startswith(f"bad_request: card: {message}")


@pytest.mark.parametrize("panel", PANELS)
def test_the_readmes_card_reaches_each_panel(start, panel):
    daemon = start(panel)
    done = daemon.epctl("card", "--title", "Kitchen", "Temp=21.5°C", "Humidity=48%", "!Door=open")
    assert (done.returncode, done.stderr) == (0, "")
    assert len(daemon.glass().getcolors()) == (3 if PANELS[panel][2] else 2)


def test_a_new_value_is_a_small_partial_refresh(start):
    daemon = start(BW)
    daemon.ok("show", card=card(value="9.9°C"))
    reply = daemon.ok("show", card=card(value="10.1°C"))
    assert reply["refresh"] == "partial" and reply["changed_pixels"] < 800


DAY = {"09:00": "Hair", "12:00": "Have lunch with the team at the Italian place", "18:30": "Home"}


@pytest.mark.parametrize("size", [*SIZES, (800, 480)])
@pytest.mark.parametrize("rows", [DAY, list(DAY.values())], ids=["calendar", "notes"])
def test_rows_of_words_are_an_agenda_in_one_size_from_one_edge(size, rows):
    ink = inks(size, card={"rows": rows}) == BLACK
    lines = [ink[top:bottom] for top, bottom in bands(ink) if bottom - top > 2]
    if rows is DAY:
        words = bands(np.vstack(lines).T)
        _, edge = max((b[0] - a[1], b[0]) for a, b in zip(words, words[1:]))
        lines = [line[:, edge:] for line in lines]
    stems = [
        (bounds(line)[0], line[:, bounds(line)[0]].sum())
        for line in (lines[0], lines[1], lines[-1])
    ]
    assert len(set(stems)) == 1 and stems[0][1] >= 7


def test_an_agenda_counts_what_it_leaves_out():
    rows = [{"label": f"{hour}:00", "value": "Meet", "alert": hour == 23} for hour in range(24)]
    result = screen((250, 122), True, card={"rows": rows})
    assert "of 24 rows do not fit" in result.messages and (result.inks[-14:] == RED).any()


def test_right_to_left_labels_mirror_the_rows():
    def places(*labels):
        rows = [{"label": label, "value": 1, "icon": "home", "bar": 20} for label in labels]
        before = inks((250, 122), card={"rows": rows})
        changes = ({"value": 7}, {"icon": "star"}, {"bar": 30})
        changed = (inks((250, 122), card={"rows": [rows[0] | c, *rows[1:]]}) for c in changes)
        return list(np.argsort([bounds(before != after)[0] for after in changed]))

    assert places("חום", "לחות", "דלת") == places("Heat", "Damp", "Door")[::-1]


def test_any_object_is_a_row_for_each_key():
    data = {
        "ads_blocked": 18.91606,
        "uniqueClients": 14,
        "DNS": {"state": None, "temp": {"value": 21, "unit": "°C", "bar": True}},
        "tags": ["a", "b"],
        "load": [1, 2, 3, 2],
        "title": "Pi",
    }
    rows = [
        ["Ads blocked", "18.92"],
        ["Unique clients", "14"],
        ["DNS state", None],
        {"label": "DNS temp", "value": "21°C", "bar": 21},
        ["Tags", "a, b"],
        {"label": "Load", "sparkline": [1, 2, 3, 2]},
    ]
    assert (inks(card=data) == inks(card={"title": "Pi", "rows": rows})).all()
    assert (inks(card={"time": 1, "temp": 2}) == inks(card=[["Time", 1], ["Temp", 2]])).all()
    titles = {"title": "Pi", "footer": "now"}
    assert (inks(card={"up": 1, **titles}) == inks(card={"rows": [["Up", 1]], **titles})).all()
