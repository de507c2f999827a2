"""The contents `table` and `chart`, and readings as text. The unit tests have the readers."""

import datetime
import re

import numpy as np
import pytest

from support.daemon import SOURCE
from support.epctl import environment, shell
from support.render_tool import BLACK, BLUE, GREEN, RED, SIX_COLORS, WHITE, YELLOW, refusal, render
from support.screens import bands, bounds, ink_box

WIDE, LARGE = (250, 122), (800, 480)
BUS = "Line;To;min\nM4;Harbour;3\n17;Airport;12\nU8;Northfield/University Hospital;15"
CONTAINERS = """\
CONTAINER ID   IMAGE                   COMMAND       CREATED       STATUS       PORTS      NAMES
0a1b2c3d4e5f   example/web-server:2    "/run web"    3 weeks ago   Up 2 days    80/tcp     web
9f8e7d6c5b4a   example/database:16.1   "/init"       5 hours ago   Exited (1)              db
5566778899aa   example/broker:latest   "/start.sh"   2 weeks ago   Up 9 days               mqtt
"""
PRICES = [0.21, 0.19, 0.18, 0.17, 0.18, 0.22, 0.29, 0.36, 0.38, 0.31, 0.2, 0.08]
PRICES += [-0.02, -0.04, 0.03, 0.14, 0.27, 0.39, 0.45, 0.41, 0.33, 0.28, 0.25, 0.22]
HOURS = [f"{hour:02}:00" for hour in range(24)]
PRICE_CSV = "hour,price\n" + "".join(f"{hour},{price}\n" for hour, price in zip(HOURS, PRICES))


def shown(sides=WIDE, inks="", **request):
    result = render(None, sides, inks, **request)
    assert result.messages == ""
    return result.inks


def warnings(sides=WIDE, **request):
    return render(None, sides, **request).messages


def words(mask, gap):
    """The middles of the runs of ink that have at least `gap` blank columns between them."""
    runs = bands(np.convolve(mask.any(axis=0), np.ones(gap), "full")[:, None] > 0)
    return [(left + right - gap) / 2 for left, right in runs]


def labels(pixels, gap=5):
    top, bottom = bands(pixels != WHITE)[-1]
    return words(pixels[bottom - 6 : bottom] != WHITE, gap)


def test_a_table_is_the_same_from_any_form():
    header, *rows = [line.split(";") for line in BUS.splitlines()]
    expected = shown(table=BUS)
    for form in (
        [header, *rows],
        [dict(zip(header, row)) for row in rows],
        {"rows": rows, "header": header},
        {"rows": [["x", *row[::-1]] for row in [header, *rows]], "columns": "line, 3, mi"},
    ):
        assert (shown(table=form) == expected).all()


@pytest.mark.parametrize("sides", [WIDE, (200, 200), LARGE])
def test_a_table_fills_the_screen_within_a_margin(sides):
    for request in ({"table": BUS}, {"draw": [["table", BUS]]}):
        left, top, right, bottom = ink_box(shown(sides, **request))
        assert 3 <= left < 0.05 * sides[0] and 0.95 * sides[0] < right <= sides[0] - 3
        assert top >= 3 and bottom > 0.6 * sides[1]


def test_the_longest_column_wraps_before_the_text_shrinks():
    lines = bands(shown((200, 200), table={"rows": BUS, "lines": False})[:, 45:140] == BLACK)
    heights = [bottom - top for top, bottom in lines if bottom - top > 2]
    assert len(heights) >= 5 and min(heights) >= 9


def test_a_table_says_what_it_leaves_out():
    for sides in (WIDE, (122, 250)):
        message = warnings(sides, table=CONTAINERS).splitlines()[0]
        assert '"CONTAINER ID"' in message and "STATUS" not in message and "NAMES" not in message
    assert 'shortened: "b"' in warnings(table="a,b\n12345,%s" % ("x" * 90))

    many, more = ([["n"]] + [[1]] * count for count in (50, 60))
    count = int(re.search(r"only (\d+) of the table's 50 rows", warnings(table=many))[1])
    first, second = (render(None, WIDE, table=rows).inks for rows in (many, more))
    assert len(bands(first[:, :30] == BLACK)) >= count > 5
    assert bounds(first != second)[1] > 105, "the count of the rest is in the last line"


def test_a_new_number_moves_nothing_else():
    before, after = (shown(table=BUS.replace(";3", f";{minutes}")) for minutes in (9, 10))
    left, top, _, bottom = bounds(before != after)
    assert left > 220 and bottom - top < 20


@pytest.mark.parametrize("sides", [WIDE, (200, 200), LARGE])
def test_a_number_has_room_for_four_digits(sides):
    rooms = "Room;Now;Max\nHall;{};30\nBath;7;31\nLoft;12;9"
    before, after = (shown(sides, table=rooms.format(now)) for now in ("99", "1,024"))
    _, top, _, bottom = bounds(before != after)
    assert bottom - top < sides[1] / 4


def test_no_column_is_left_out_for_lack_of_height():
    shown(LARGE, table="a,b,c,d,e,f\n" + "".join(f"{n},x,y,{n},z,{n}\n" for n in range(22)))


def test_a_cell_may_be_an_icon_and_have_a_colour():
    cells = [["mdi:bus", {"icon": "partlycloudy", "text": "a", "color": "red"}]]
    named = [[{"icon": "bus"}, {"icon": "weather-partly-cloudy", "text": "a", "color": "red"}]]
    pixels = shown(inks="r", table=cells)
    assert (pixels == shown(inks="r", table=named)).all() and (pixels == RED).sum() > 100


def test_a_chart_is_the_same_from_any_form():
    midnight = datetime.datetime(2026, 1, 13)
    stamps = [midnight + datetime.timedelta(hours=hour) for hour in range(24)]
    expected = shown(chart=PRICE_CSV)
    for form in (
        [[hour, price] for hour, price in zip(HOURS, PRICES)],
        [{"price": price, "t": t.isoformat()} for t, price in zip(stamps, PRICES)][::-1],
        {"hourly": {"time": [t.isoformat() for t in stamps], "price": PRICES}, "zone": "x"},
        "\n".join(f"{t:%d.%m.%Y;%H:%M};{price}" for t, price in zip(stamps, PRICES)),
    ):
        assert (shown(chart=form) == expected).all()
    for form in ("4 7 2", "4\n7\n2\n", "[4, 7, 2]", "n\n4\n7\n2"):
        assert (shown(chart=form) == shown(chart=[4, 7, 2])).all()
    assert (shown(draw=[["chart", "4 7\n2 9"]]) == shown(draw=[["chart", [4, 7, 2, 9]]])).all()


@pytest.mark.parametrize("sides", [(152, 152), (200, 200), WIDE, LARGE])
def test_labels_are_thinned_evenly_and_the_axis_is_tight(sides):
    for form in ({"values": PRICE_CSV}, {"values": PRICES, "labels": HOURS}):
        pixels = shown(sides, SIX_COLORS, chart={**form, "type": "bars"})
        steps = np.diff(labels(pixels, 5 if sides != LARGE else 12))
        assert len(steps) >= 1 and np.ptp(steps) <= 2
        _, top, _, bottom = bounds(pixels == BLUE)
        assert bottom - top > 0.74 * sides[1]


def test_times_place_the_readings():
    peak = "2026-01-13 00:00,0\n2026-01-13 01:00,9\n2026-01-13 10:00,0"
    pixels = shown(chart={"values": peak, "axes": False})
    assert bounds(pixels[:6] == BLACK)[0] == pytest.approx(3 + 244 / 10, abs=3)

    days = "2026-01-13 23:00,5\n2026-01-14 22:10,5\n2026-01-16 23:30,5"
    bars = words(shown(chart={"values": days, "type": "bars", "axes": False}) == BLACK, 2)
    assert np.diff(bars) == pytest.approx([61, 122], abs=1)


@pytest.mark.parametrize("which, hour", [("max", 18), ("min", 13), ("09:40", 9), ("last", 23)])
def test_one_bar_is_highlighted(which, hour):
    chart = {"values": PRICE_CSV, "type": "bars"}
    bars = bands((shown(inks=SIX_COLORS, chart=chart) == BLUE).T)
    pixels = shown(inks="r", chart={**chart, "highlight": which})
    assert bands((pixels[20:] == RED).T) == [bars[hour]]
    assert (pixels[:12] == RED).sum() > 100, "its value stands above"


def test_a_threshold_shows_on_any_panel():
    chart = {"values": [1, 5, 2, 6], "type": "bars", "above": 4, "axes": False}
    for inks, accent in (("r", RED), ("y", YELLOW), ("", BLACK)):
        pixels = shown(inks=inks, chart=chart)[105:115]
        solid = [(pixels[:, x - 9 : x + 9] == accent).all() for x in (33, 94, 155, 216)]
        assert solid == [False, True, False, True]
    line = shown(inks="r", chart={"values": [0, 10], "below": 5, "axes": False})
    assert not (line[:58] == RED).any() and not (line[64:] == BLACK).any()


def test_series_differ_and_have_a_key():
    text = "day,a,b,c\nMon,1,2,3\nTue,1,2,3"
    key = shown(inks=SIX_COLORS, chart=text)[:12]
    assert {BLUE, RED, GREEN} <= set(key.flatten())
    plain = shown(chart={"values": text, "axes": False}) == BLACK
    shares = [plain[top:bottom].any(axis=0).mean() for top, bottom in bands(plain)]
    assert len(shares) == 3 and min(np.diff(sorted(shares))) > 0.05


@pytest.mark.parametrize(
    "chart, message",
    [
        ("a;b\nx;1,234\ny;2,345", 'b: "1,234" was read as 1234, but could be 1.234'),
        ("a,b\nx,1\ny,ca. 2\nz,3", 'b: row 2 is left as a gap: "ca. 2"'),
        ("01/02/2026,1\n01/03/2026,2", "with the month first"),
        ("09:00,1\n10:00,2\nsoon,3", "row 3 has no time"),
        ("a,1\nb,2\nc,3\nTotal,6", "the last row is left out"),
        ("0,5\n1,7\n2,3", "a count and a reading"),
        ({"values": [1, 2], "highlight": "noon"}, 'no reading at "noon"'),
    ],
)
def test_a_doubt_brings_a_warning(chart, message):
    assert message in warnings(chart=chart)


def test_a_doubt_can_be_settled():
    settled = shown(chart={"values": "1,234\n2,345", "decimal": "point"})
    assert (settled == shown(chart=[1234, 2345])).all()
    shown(chart="12/30/2025,1\n01/02/2026,2")


@pytest.mark.parametrize(
    "content, message",
    [
        ({"table": {"rows": BUS, "columns": "Lien"}}, 'did you mean "Line"?'),
        ({"table": 'a,b\n"1,2\n3,4'}, "row 2 opens a quote"),
        ({"chart": "a,b\nx,y"}, "no column holds numbers"),
        ({"chart": "time,price\n"}, 'no readings in "time,price"'),
        ({"chart": {"values": PRICE_CSV, "along": "day"}}, "along: "),
    ],
)
def test_errors(content, message):
    assert message in refusal(None, **content)


def test_bars_and_sparklines_read_numbers_as_written():
    def card(**row):
        return shown(card={"rows": [{"label": "a", **row}]})

    for value, more, share in (
        ("1.500,0 W", {"max": "3 kW"}, 50),
        ("1.5T/2T", {}, 75),
        ("−5", {"min": "−10", "max": 10}, 25),
    ):
        assert (card(value=value, bar=True, **more) == card(value=value, bar=share)).all()
        assert (shown(draw=[["bar", value, more]]) == shown(draw=[["bar", share]])).all()
    assert (card(sparkline="20,5, 21,0, 22,5") == card(sparkline=[20.5, 21, 22.5])).all()
    for value, message in (("1,500", "could be 1.5"), ("open", "its bar is empty")):
        assert message in warnings(card={"rows": [{"value": value, "bar": True}]})


def test_the_guides_examples_run(daemon, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (SOURCE / "docs/data.md").read_text(), re.S)
    pictures = set()
    for line in "".join(blocks).splitlines():
        done = shell(line, environment(daemon.socket), tmp_path)
        assert done.returncode == 0, done.stderr
        pictures.add(daemon.snapshot().tobytes())
    assert len(pictures) >= 2


def test_utc_is_shown_in_the_daemons_time_zone(start, monkeypatch):
    monkeypatch.setenv("TZ", "EAST-9")
    daemon = start()
    pictures = [
        daemon.ok("preview", chart=f"2026-01-13T{first},1\n2026-01-13T{second},2")["png"]
        for first, second in (("01:00Z", "04:00Z"), ("10:00", "13:00"), ("01:00", "04:00"))
    ]
    assert pictures[0] == pictures[1] != pictures[2]
