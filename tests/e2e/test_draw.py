"""cairo's commands: the same pixels as cairo, clear errors, and limits."""

import json
import math
import random
import re
from pathlib import Path

import cairo
import numpy as np
import pytest
from PIL import Image

from support.by_cairo import ENUMS, TILE, by_cairo, canvas
from support.daemon import BWR, PANELS
from support.pictures import art, encode, same
from support.render_tool import BLACK, WHITE, refusal, render
from support.screens import bands, bounds, command_table, inks, screen

PICTURE = encode(TILE)


def assert_as_cairo(commands, reference=None):
    ours, theirs = canvas(commands).astype(int), by_cairo(reference or commands)
    # The PNG in between is not premultiplied, which may round a translucent pixel.
    assert (abs(ours - theirs) <= (theirs[..., 3:] < 255)).all(), json.dumps(commands)


ZIGZAG = [
    ["move_to", 10, 60],
    ["line_to", 30, 12.5],
    ["line_to", 50, 60],
    ["line_to", 85, 55],
]
DISC = [["arc", 45, 40, 28, 0, 7]]
STOPS = [
    ["pattern_add_color_stop_rgb", 0, 1, 0, 0],
    ["pattern_add_color_stop_rgba", 1, 0, 0, 1, 0.4],
]
SCENES = {
    "paths": [
        *ZIGZAG,
        ["curve_to", 90, 10, 60, 0, 40, 30],
        ["close_path"],
        ["rel_move_to", 5, 5],
        ["rel_line_to", 20, 8],
        ["rel_curve_to", 5, 5, 20, -30, 40, 3],
        ["new_sub_path"],
        ["arc_negative", 70, 20, 12, 1, 3],
        ["set_fill_rule", "even_odd"],
        ["set_source_rgba", 1, 0, 0, 0.6],
        ["fill_preserve"],
        ["set_source_rgb", 0, 0.2, 0.4],
        ["stroke_preserve"],
        ["new_path"],
        ["rectangle", 3.5, 4, 20, -2.2],
        ["fill"],
    ],
    "pens": [
        ["set_line_width", 7],
        ["set_line_cap", "round"],
        ["set_line_join", "bevel"],
        ["set_dash", [12, 9, 1], 4],
        *ZIGZAG,
        ["stroke"],
        ["set_dash", []],
        ["set_line_cap", "square"],
        ["set_line_join", "miter"],
        ["set_miter_limit", 2],
        ["set_tolerance", 3],
        ["set_antialias", "none"],
        *DISC,
        ["stroke"],
    ],
    "clips": [
        *DISC,
        ["clip_preserve"],
        ["stroke"],
        ["save"],
        ["rectangle", 0, 0, 50, 50],
        ["clip"],
        ["paint"],
        ["restore"],
        ["reset_clip"],
        ["set_operator", "difference"],
        ["set_source_rgb", 1, 1, 0],
        ["paint_with_alpha", 0.3],
    ],
    "transforms": [
        ["translate", 30, 5],
        ["rotate", 0.4],
        ["scale", 0.5, 0.8],
        ["transform", 1, 0.2, -0.3, 1, 4, 2],
        *ZIGZAG,
        ["set_matrix", 2, 0, 0, 0.5, -40, 30],
        *DISC,
        ["identity_matrix"],
        ["stroke"],
    ],
    "groups": [
        ["rectangle", 9, 7, 70, 60],
        ["clip"],
        ["push_group"],
        *DISC,
        ["fill"],
        ["push_group_with_content", "alpha"],
        *ZIGZAG,
        ["stroke"],
        ["pop_group"],
        ["set_source_rgb", 1, 0, 0],
        ["mask"],
        ["pop_group_to_source"],
        ["paint_with_alpha", 0.7],
    ],
    "gradients": [
        ["pattern_create_linear", 10, 0, 40, 20],
        *STOPS,
        ["pattern_set_extend", "reflect"],
        ["set_source"],
        ["paint"],
        ["pattern_create_radial", 40, 40, 3, 50, 40, 30],
        *STOPS,
        ["set_source"],
        *DISC,
        ["fill"],
        ["pattern_create_rgb", 0, 1, 0],
        ["set_source"],
        ["pattern_create_rgba", 0, 0, 0, 0.2],
        ["mask"],
    ],
    "images": [
        ["pattern_create_for_surface", PICTURE],
        ["pattern_set_extend", "repeat"],
        ["pattern_set_filter", "nearest"],
        ["pattern_set_matrix", 0.7, 0.1, 0, 0.7, 3, 3],
        ["set_source"],
        *DISC,
        ["fill"],
        ["scale", 1.5, 1.5],
        ["set_source_surface", PICTURE, 2, 3],
        ["paint"],
        ["set_source_rgba", 0, 0, 1, 0.5],
        ["mask_surface", PICTURE, 25, 20],
    ],
    "text": [
        ["move_to", 2, 12],
        ["show_text", "plain"],
        ["select_font_face", "serif", "italic", "bold"],
        ["set_font_size", 15],
        ["show_text", "21 °C"],
        ["set_font_matrix", 20, 2, -3, 24, 0, 0],
        ["move_to", 4, 42],
        ["text_path", "Path"],
        ["stroke"],
        ["set_font_options", "none", "full", "on"],
        ["move_to", 4, 70],
        ["show_text", "One bit"],
    ],
}
OURS = {"linear_gradient", "radial_gradient"}
WIDGETS = {"text", "markdown", "icon", "image", "qr", "bar", "gauge", "chart", "table"}


@pytest.mark.parametrize("name", SCENES)
def test_pixels_are_cairos(name):
    assert_as_cairo(SCENES[name])
    assert len(np.unique(by_cairo(SCENES[name]))) > 2


def test_the_scenes_use_every_command():
    used = {command[0] for scene in SCENES.values() for command in scene}
    assert used == set(command_table()) - OURS - WIDGETS


def cairos_names(command):
    """The parameters of the function, from cairo's own header."""
    header = Path("/usr/include/cairo/cairo.h")
    if not header.exists():
        pytest.skip("cairo.h is not here")
    declared = re.search(rf"\ncairo_{command}\s*\(([^)]*)\)", header.read_text())
    names = re.findall(r"(\w+)\s*(?:,|$)", declared[1])
    return [name for name in names if name not in ("cr", "pattern", "num_dashes")]


def as_object(command):
    name, *words = command
    names = ["operator" if word == "op" else word for word in cairos_names(name)]
    if names == ["options"]:
        names = ["antialias", "hint_style", "hint_metrics"]
    return {"op": name, **dict(zip(names, [words] if names == ["matrix"] else words))}


@pytest.mark.parametrize("name", SCENES)
def test_objects_take_cairos_parameter_names(name):
    assert_as_cairo([as_object(command) for command in SCENES[name]], SCENES[name])


@pytest.mark.parametrize("name", ENUMS)
def test_each_word_of_an_enum_has_cairos_number(name):
    for parameter, kind in zip(command_table()[name], ENUMS[name]):
        numbers = [int(getattr(kind, word.upper())) for word in parameter.words]
        assert numbers == ([0x1000, 0x2000, 0x3000] if kind is cairo.Content else sorted(numbers))
        assert kind is cairo.Content or numbers == list(range(len(numbers)))


def random_drawing(rng):
    def numbers(count, low=-10, high=100):
        return [round(rng.uniform(low, high), 2) for _ in range(count)]

    table = command_table()
    commands = []
    for _ in range(30):
        setting = rng.choice(["set_operator", "set_line_cap", "set_line_join", "set_antialias"])
        commands += [
            ["save"],
            [setting, rng.choice(table[setting][0].words)],
            ["set_source_rgba", *numbers(4, 0, 1)],
            ["rotate", *numbers(1, -0.3, 0.3)],
            ["rectangle", *numbers(2, 0, 60), 40, 40],
            ["clip"],
            ["set_line_width", *numbers(1, 0, 9)],
            ["set_dash", numbers(rng.randrange(3), 1, 9), *numbers(1)],
            ["curve_to", *numbers(6)],
            [rng.choice(["arc", "arc_negative"]), *numbers(3), *numbers(2, -9, 9)],
            [rng.choice(["fill", "stroke"])],
            ["restore"],
        ]
    return commands


@pytest.mark.parametrize("seed", range(8))
def test_random_drawings_are_cairos(seed):
    assert_as_cairo(random_drawing(random.Random(seed)))


GRADIENT = [["pattern_create_linear", 0, 0, 90, 0], *STOPS, ["set_source"], ["paint"]]
RADIAL = [["pattern_create_radial", 9, 9, 0, 9, 9, 70], *GRADIENT[1:]]
SHORT_STOPS = [[0, "red"], [1, 0, 0, 1, 0.4]]
DASHED = [["set_dash", [5, 3], 2], *DISC, ["stroke"]]


@pytest.mark.parametrize(
    "short, long",
    [
        ([["linear_gradient", 0, 0, 90, 0, SHORT_STOPS], "paint"], GRADIENT),
        (
            [["radial_gradient", 9, 9, 0, 9, 9, 70, ["#f00", "#0000ff66"]], "paint"],
            RADIAL,
        ),
        (
            [
                ["pattern_create_linear", "sky", 0, 0, 90, 0],
                ["pattern_create_rgb", 0, 1, 0, "other"],
                ["add_color_stop_rgb", "sky", 0, 1, 0, 0],
                {"op": "add_color_stop_rgba", "pattern": "sky", "offset": 1}
                | {"r": 0, "g": 0, "b": 1, "a": 0.4},
                ["set_source", "sky"],
                ["paint"],
            ],
            GRADIENT,
        ),
        (
            [["set_source", " Red "], ["CAIRO_Paint"]],
            [["set_source_rgb", 1, 0, 0], ["paint"]],
        ),
        ([["set-dash", ["5", "3", "9"], 2, "2"], *DASHED[1:]], DASHED),
        ([["scale", 0.5], *DASHED], [["scale", 0.5, 0.5], *DASHED]),
        (
            [
                {"op": "move_to", "x": "9", "true": 30},
                {"op": "show_text", "text": 21.5},
            ],
            [["move_to", 9, 30], ["show_text", "21.5"]],
        ),
        (
            [{"op": "set_operator", "operator": "XOR"}, ["set_line_cap", 1], *DASHED],
            [["set_operator", "xor"], ["set_line_cap", "round"], *DASHED],
        ),
    ],
)
def test_short_forms(short, long):
    assert_as_cairo(short, long)


def test_the_passed_file_is_a_source():
    result = render(TILE, TILE.size, True, draw=[["set_source_surface", {"fd": True}], ["paint"]])
    assert same(result.frame, TILE)


@pytest.mark.parametrize(
    "command, message",
    [
        (["rectangel", 1], '"rectangel" is not a command; did you mean "rectangle"?'),
        (["rectangle", 1, 2, 3], 'rectangle: "height" is missing'),
        (["move_to", 1, 2, 3], "move_to: too many arguments; it takes x, y"),
        (["fill", 1], "fill: it takes no arguments"),
        (["line_to", 1, [2]], "line_to: y: expected a number, got an array"),
        (
            {"op": "arc", "radios": 1},
            'arc: "radios" is not one of its parameters; did you mean',
        ),
        ({"x": 1}, "expected a command such as"),
        (
            ["set_line_cap", "rund"],
            'set_line_cap: line_cap: "rund" is not one of its values; did',
        ),
        (
            ["set_source", "blak"],
            'set_source: "blak" is not a colour; did you mean "black"?',
        ),
        (["set_source"], "set_source: there is no pattern yet"),
        (["mask", "sky"], 'mask: no pattern is named "sky"'),
        (["rel_line_to", 1, 1], "rel_line_to: there is no current point"),
        (["restore"], 'restore: there is no "save" to match it'),
        (["pop_group"], 'pop_group: there is no "push_group" to match it'),
        (["scale", 0, 1], "scale: the matrix cannot be inverted"),
        (["set_dash", [0, 0]], "set_dash: dashes must not be negative, nor all 0"),
        (["arc", 1, 1, 1, 0, "NaN"], "arc: angle2: "),
        (["move_to", "inf", 0], "move_to: x: "),
    ],
)
def test_errors_give_index_and_name(command, message):
    error = refusal(None, draw=[["new_path"]] * 3 + [command])
    assert error.startswith(f"bad_request: draw[3]: {message}")


def test_a_broken_picture_is_a_bad_image():
    error = refusal(None, draw=[["set_source_surface", PICTURE[:80]]])
    assert error.startswith("bad_image: draw[0]: set_source_surface: ")


LINE = [["move_to", 0, 0], ["line_to", 199, 190]]
BEYOND = {
    "commands": ([["new_path"]] * 100_001, "100000"),
    "angle": ([["arc", 9, 9, 9, 0, 1e9]], "limit of 100;"),
    "angle backwards": ([["arc_negative", 9, 9, 9, 0, -1e9]], "limit of 100;"),
    "huge number": ([["arc", 9, 9, 9, 1e300, 1e300]], "1e+12"),
    "radius": ([["arc", 9, 9, 1e9, 0, 1]], "1000000"),
    "point": ([["line_to", 9e6, 0]], "1000000"),
    "far corner": ([["rectangle", 0, 0, 5, 9e6]], "1000000"),
    "steps": ([["move_to", 0, 0]] + [["rel_line_to", 9e5, 0]] * 10, "1000000"),
    "scaled point": ([["scale", 1e5, 1e5], *LINE], "1000000"),
    "moved point": ([["translate", 2**24, 0], *LINE], "1000000"),
    "scaled widget": ([["scale", 1e5, 1e5], ["bar", 5]], "1000000"),
    "growing scale": ([["scale", 1e3, 1e3]] * 200, "1e+09"),
    "shrinking scale": ([["scale", 1e-3, 1]] * 200, "1e-09"),
    "fine dashes": ([["set_dash", [0.005]], *LINE * 9, ["stroke"]], "100000"),
    "scaled dashes": (
        [*LINE, ["scale", 1e-7, 1e-7], ["set_dash", [2]], ["stroke"]],
        "100000",
    ),
    "long dashed line": (
        [["set_dash", [1]], *LINE, ["line_to", 1e6, 1e6], ["stroke"]],
        "100000",
    ),
    "heaped caps": (
        [
            ["set_dash", [0.1]],
            ["set_line_cap", "round"],
            ["set_line_width", 100],
            ["arc", 99, 99, 70, 0, 70],
            ["stroke"],
        ],
        "1000000",
    ),
    "wide line": ([["set_line_width", 1e9], *LINE, ["stroke"]], "16384"),
    "long miter": ([["set_miter_limit", 1e9], *LINE, ["stroke"]], "2000000"),
    "round pen": (
        [
            ["set_line_width", 9000],
            ["set_line_join", "round"],
            *LINE * 9000,
            ["stroke"],
        ],
        "1000000",
    ),
    "fine curves": ([["set_tolerance", 0], *[["arc", 0, 0, 9e5, 0, 600]]], "1000000"),
    "font": ([["set_font_size", 1e5], ["show_text", "x"]], "2000"),
    "scaled font": ([["scale", 1e3, 1e3], ["text_path", "x"]], "2000"),
    "long text": ([["show_text", "x" * 70_000]], "65536"),
    "saves": ([["save"]] * 1000, "256"),
    "groups": ([["push_group"]] * 1000, "limit of 16;"),
    "stops": ([GRADIENT[0], *STOPS * 200], "256"),
    "names": (
        [["pattern_create_rgb", 0, 0, 0, f"p{i}"] for i in range(99)],
        "limit of 64;",
    ),
}


@pytest.mark.parametrize("name", BEYOND)
def test_limits_are_refused_and_named(name):
    commands, limit = BEYOND[name]
    error = refusal(None, draw=commands)
    assert error.startswith("too_large: draw") and limit in error


def test_as_many_commands_as_the_limit_are_drawn():
    dots = [(["rectangle", i % 200, i // 200, 1, 1], ["fill"]) for i in range(50_000)]
    assert (inks(draw=[command for dot in dots for command in dot]) == BLACK).all()


def test_a_clock_hand_may_turn_by_the_epochs_seconds():
    angle = 1.8e9 * math.tau / 60
    assert_as_cairo([["arc", 40, 40, 30, angle, angle + 1], ["stroke"]])


@pytest.mark.parametrize(
    "commands, warning",
    [
        (DISC, 'add "fill" or "stroke"'),
        (GRADIENT[:3], 'add "set_source"'),
        ([["push_group"], ["paint"]], "a group was left open"),
        ([["move_to", 5, 50], ["show_text", "你好"]], "draw[1]: the font lacks"),
    ],
)
def test_what_would_show_nothing_is_warned_of(commands, warning):
    assert warning in screen(draw=commands).messages


@pytest.mark.parametrize("size", [10, 11, 12, 14])
@pytest.mark.parametrize("inverted", [False, True])
def test_show_text_keeps_every_stem_in_one_bit(size, inverted):
    paper = [["paint"], ["set_source", "white"]] if inverted else []
    text = [
        ["set_font_size", size],
        ["move_to", 5, 30],
        ["show_text", "l i l I l H n u l"],
    ]
    ink = inks(draw=paper + text) == (WHITE if inverted else BLACK)
    assert len(bands(ink[28:29].T)) >= 12 - 1  # the foot of the u may join its stems
    assert len(bands(ink[26:27].T)) >= 12 - 1  # as may the bar of the H


@pytest.mark.parametrize("grouped", [False, True])
def test_tones_are_kept_and_text_on_them_is_not_dithered(grouped):
    text = [
        ["set_source", "black"],
        ["set_font_size", 60],
        ["move_to", 110, 90],
        ["show_text", "H"],
    ]
    commands = [
        ["set_source_rgb", 0.8, 0.8, 0.8],
        ["rectangle", 0, 0, 200, 120],
        ["fill"],
        *text,
    ]
    if grouped:
        commands = [["push_group"], *commands, ["pop_group_to_source"], ["paint"]]
    result = screen(draw=commands, dither="floyd-steinberg")
    solid = np.asarray(result.canvas)[..., 0] < 60
    assert solid.sum() > 400 and (result.inks[solid] == BLACK).all()
    assert 0.1 < (result.inks[:120, :100] == BLACK).mean() < 0.45
    assert (result.inks[120:] == WHITE).all()


@pytest.mark.parametrize("width, color", [(0.4, "black"), (1, "black"), (1, "yellow"), (2, "#ccc")])
def test_thin_and_pale_lines_do_not_vanish(width, color):
    line = [
        ["set_line_width", width],
        ["move_to", 10, 50],
        ["line_to", 190, 50],
        ["stroke"],
    ]
    assert (inks(draw=[["set_source", color], *line])[:, 12:188] == BLACK).any(axis=0).all()


@pytest.mark.parametrize("panel", PANELS)
def test_a_drawing_reaches_the_glass(start, panel):
    daemon = start(panel)
    daemon.ok(
        "show",
        draw=[["set_source_rgb", 1, 0, 0], ["rectangle", 10, 20, 80, 40], ["fill"]],
    )
    glass = np.asarray(daemon.glass())
    assert bounds(glass[..., 1] == 0) == (10, 20, 90, 60)
    assert tuple(glass[30, 30]) == ((255, 0, 0) if PANELS[panel][2] else (0, 0, 0))


def test_a_wrong_command_changes_nothing(start):
    daemon = start(BWR)
    daemon.show(art(200, 200))
    reply = daemon.request("show", draw=[["paint"], ["rectangel"]])
    assert reply["error"]["code"] == "bad_request"
    assert same(daemon.snapshot(), art(200, 200))
    # Nor does the worker keep cairo's error or its state.
    assert same(daemon.preview(draw=[]), Image.new("RGB", (200, 200), "white"))
