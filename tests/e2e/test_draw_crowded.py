"""A crowded path is not handed to cairo whole, yet must look as if it were."""

import math
import random

import numpy as np
import pytest

from support.by_cairo import by_cairo, canvas


def lines(points):
    return [["new_sub_path"], *(["line_to", x, y] for x, y in points)]


def ballast(pieces=2001):
    """Crowds the path without showing: it lies far to the left."""
    return lines((-900 - i % 7, i % 2 * 80) for i in range(pieces + 1))


def polar(count, turns, radius):
    angles = [2 * math.pi * turns * i / count for i in range(count)]
    return lines((48 + radius(a) * math.cos(a), 40 + radius(a) * math.sin(a)) for a in angles)


SPIRAL = polar(1300, 3, lambda a: 8 + 1.5 * a)
STAR = polar(5, 2, lambda a: 36)
# It starts and ends in a corner, and has pieces enough to be cut.
DROP = [*polar(1100, 1, lambda a: 34 - 22 * math.sin(a / 2)), ["close_path"]]
DOTS = [c for i in range(300) for c in lines([(3 + i % 20 * 4.7, 3 + i // 20 * 5.1)] * 2)]
WIDE = ["set_line_width", 5]
GRADIENT = [
    ["pattern_create_linear", 0, 0, 90, 0],
    ["pattern_add_color_stop_rgb", 0, 1, 0, 0],
    ["pattern_add_color_stop_rgb", 1, 0, 0, 1],
    ["set_source"],
]
# What comes before the path, the path, and what is done with it.
SCENES = {
    "a long line": ([WIDE], SPIRAL, ["stroke"]),
    "round caps": ([WIDE, ["set_line_cap", "round"]], SPIRAL, ["stroke"]),
    "square caps": ([WIDE, ["set_line_cap", "square"]], SPIRAL, ["stroke"]),
    "bevels": ([WIDE, ["set_line_join", "bevel"]], [*STAR, ["close_path"]], ["stroke"]),
    "a closing join": ([["set_line_width", 9]], DROP, ["stroke"]),
    "dashes": ([["set_dash", [9, 4, 2], 3]], [*SPIRAL, *STAR], ["stroke"]),
    "scaled dashes": ([["scale", 1.3, 0.6], ["set_dash", [7, 5], -2]], SPIRAL, ["stroke"]),
    "dots": ([["set_line_cap", "round"], ["set_line_width", 3]], DOTS, ["stroke"]),
    "translucent": ([WIDE, ["set_source_rgba", 0, 0, 0, 0.5]], [*STAR, *STAR], ["stroke"]),
    "winding": ([], STAR, ["fill"]),
    "even-odd": ([["set_fill_rule", "even_odd"]], [*STAR, *DROP], ["fill"]),
    "beyond the edges": ([["translate", -50, -40], ["scale", 2, 2]], STAR, ["fill"]),
    "a turned gradient": ([["rotate", 0.3], *GRADIENT], DROP, ["fill"]),
    "kept": ([], STAR, ["fill_preserve", "set_source", "stroke"]),
    "in a clipped group": (
        [["rectangle", 30, 20, 50, 40], ["clip"], ["push_group"]],
        STAR,
        ["fill", "pop_group_to_source", "paint"],
    ),
}


def scene(name, pieces=2001):
    before, path, after = SCENES[name]
    steps = [["set_source_rgb", 1, 0, 0] if step == "set_source" else [step] for step in after]
    return [*before, *path, *ballast(pieces), *steps]


def difference(commands):
    reference = by_cairo(commands)
    assert len(np.unique(reference)) > 1
    return np.abs(canvas(commands).astype(int) - reference).max(axis=2)


@pytest.mark.parametrize("name", SCENES)
def test_only_the_smoothing_differs(name):
    errors = difference(scene(name))
    assert errors.max() < 128 and errors.mean() < 2


@pytest.mark.parametrize("rule", ["winding", "even_odd"])
def test_a_clip_has_whole_pixels_and_keeps_the_path_and_the_transform(rule):
    before = [["set_fill_rule", rule], *ballast(), ["translate", 9, -8], ["rotate", 0.2], *STAR]
    clipped = [*before, ["save"], ["clip_preserve"], ["paint"], ["restore"]]
    assert set(np.unique(canvas(clipped))) == {0, 255}
    assert difference(clipped).max() < 160

    inside = [["clip_preserve"], ["set_source_rgb", 1, 0, 0], WIDE, ["rectangle", 40, 30, 9, 9]]
    errors = difference([*before, *inside, ["stroke"]])
    assert errors.max() < 160 and errors.mean() < 4


def test_a_clip_that_covers_nothing_hides_all():
    assert (canvas([*ballast(), ["clip"], ["paint"]]) == 255).all()


def test_a_path_that_is_just_short_of_crowded_is_cairos_own():
    assert difference(scene("winding", pieces=1990)).max() == 0
    assert difference(scene("winding")).max() > 0


@pytest.mark.parametrize("operation", ["fill", "stroke"])
def test_without_smoothing(operation):
    commands = [["set_antialias", "none"], *STAR, *ballast(), [operation]]
    assert set(np.unique(canvas(commands))) == {0, 255}
    assert np.count_nonzero(difference(commands)) < 30


@pytest.mark.parametrize("operation", ["fill", "stroke"])
def test_a_noisy_plot(operation):
    noise = random.Random(1)
    points = [(i / 200, 40 + 20 * math.sin(i / 1800) + noise.gauss(0, 5)) for i in range(19_200)]
    errors = difference([*lines([(0, 80), *points, (96, 80)]), [operation]])
    assert 0 < errors.mean() < 3 and (errors > 128).mean() < 0.005
