"""Photos and drawings in yellow, in four, six and seven colours, and in four greys."""

import functools

import numpy as np
import pytest
from PIL import Image, ImageColor, ImageFilter
from support import samples
from support.render_tool import (
    BLACK,
    DARK_GREY,
    FOUR_COLORS,
    FOUR_GREYS,
    LIGHT_GREY,
    PURE,
    SEVEN_COLORS,
    SIX_COLORS,
    WHITE,
    YELLOW,
    render,
)

DITHERS = ["auto", "none", "floyd-steinberg", "atkinson", "ordered", "blue-noise"]
PALETTES = ["y", FOUR_COLORS, SIX_COLORS, SEVEN_COLORS, FOUR_GREYS]
LETTERS = ".#rybgodl"


@functools.cache
def photo():
    return samples.photo((200, 200))


def numbers(inks):
    return [LETTERS.index(letter) for letter in ".#" + inks]


@pytest.mark.parametrize("inks", PALETTES)
@pytest.mark.parametrize("dither", DITHERS)
def test_each_dither_with_each_palette(inks, dither):
    """Above: art in the inks, and a grey ramp. Below: every hue, which needs every ink."""
    art = np.random.RandomState(0).choice(numbers(inks), (32, 128))
    picture = Image.new("RGB", (128, 128))
    picture.paste(Image.fromarray(np.array([ImageColor.getrgb(c) for c in PURE], np.uint8)[art]))
    exact = render(picture, picture.size, inks, dither=dither).inks
    assert (exact[:32] == art).all()

    ramp = Image.linear_gradient("L").rotate(90).resize((128, 64))
    picture.paste(ramp)
    picture.paste(Image.merge("HSV", [ramp, *[Image.new("L", ramp.size, 235)] * 2]), (0, 64))
    result = render(picture, picture.size, inks, dither=dither, kind="photo")
    assert set(result.inks[:64].flat) <= {WHITE, BLACK, DARK_GREY, LIGHT_GREY}
    assert set(result.inks.flat) == set(numbers(inks))
    lights = np.asarray(result.glass.convert("L"))[:56].reshape(56, 4, 32).mean(axis=(0, 2))
    assert np.diff(lights).min() >= (0 if dither == "none" else 25)


@pytest.mark.parametrize("inks", [SIX_COLORS, SEVEN_COLORS])
def test_a_photo_keeps_its_hues(inks):
    glass = render(photo(), inks=inks).glass
    wanted, seen = (
        np.asarray(picture.filter(ImageFilter.GaussianBlur(4)).convert("HSV")).astype(int)
        for picture in (photo(), glass)
    )
    colorful = (wanted[..., 1] > 100) & (wanted[..., 2] > 80)
    degrees = abs((seen - wanted + 128)[..., 0] % 256 - 128) * 360 / 256
    assert np.median(degrees[colorful]) < 12
    assert seen[..., 1][colorful].mean() > 0.6 * wanted[..., 1][colorful].mean()


@pytest.mark.parametrize("inks", ["", "r", SIX_COLORS, FOUR_GREYS])
@pytest.mark.parametrize("color", [(30, 30, 30), (110, 160, 225), (190, 40, 60)])
def test_a_smooth_sky_has_no_streaks(inks, color):
    """No row or column of the diffusion's cells is lighter than another."""
    grain = np.random.RandomState(0).randint(-2, 3, (256, 256, 1))
    sky = Image.fromarray((grain + color).astype(np.uint8))
    lights = np.asarray(render(sky, sky.size, inks, kind="photo").glass.convert("L"))
    for axes in ((0, 2, 3), (0, 1, 2)):
        lines = lights.reshape(16, 16, 16, 16).mean(axis=axes)
        assert np.ptp(lines + np.roll(lines, 1)) / 2 < 13  # the eye takes two together


def test_four_greys_mix_only_neighbours():
    for level, pair in [(45, {BLACK, DARK_GREY}), (128, {DARK_GREY, LIGHT_GREY})]:
        inks = render(Image.new("L", (32, 32), level), (32, 32), FOUR_GREYS, kind="photo").inks
        assert set(inks.flat) == pair
    dark = Image.new("L", (8, 8), 0x55)
    assert (render(dark, inks=FOUR_GREYS, invert=True).inks == LIGHT_GREY).all()


@pytest.mark.parametrize("color", ["#f00", "#e02020", "#ffe000"])
def test_red_is_yellow_on_glass_whose_one_colour_is_yellow(color):
    assert (render(Image.new("RGB", (8, 8), color), inks="y").inks == YELLOW).mean() > 0.9


def test_a_dull_photo_is_fitted_to_the_glass():
    dull = photo().point(lambda value: 20 + value * 2 // 3)
    fitted, plain = (
        np.asarray(render(dull, inks=FOUR_GREYS, dither=name).glass.convert("L").reduce(4))
        for name in ("auto", "floyd-steinberg")
    )
    assert fitted.std() > 1.25 * plain.std()
