"""What `auto` promises for photos and graphics, and what every dither has in common."""

import functools

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter
from support import samples
from support.pictures import art, same
from support.render_tool import BLACK, RED, WHITE, render, saved, to_inks

DITHERS = ["auto", "none", "floyd-steinberg", "atkinson", "ordered", "blue-noise"]
SIZES = [(200, 200), (152, 152), (122, 250)]


@functools.cache
def photo(**settings):
    return samples.photo((200, 200), **settings)


def grey(picture):
    return np.asarray(picture.convert("L")).astype(int)


def grown(mask, pixels):
    picture = Image.fromarray(mask.astype(np.uint8))
    return np.asarray(picture.filter(ImageFilter.MaxFilter(2 * pixels + 1))) > 0


def patch(color, grain=0):
    """With grain it is a photo, and without it a fill."""
    noise = np.random.RandomState(0).randint(-grain, grain + 1, (64, 64, 1))
    return Image.fromarray((noise + color).clip(0, 255).astype(np.uint8))


def share(picture, ink, **request):
    return (render(picture, picture.size, True, **request).inks == ink).mean()


@pytest.mark.parametrize("dither", DITHERS)
def test_art_in_the_inks_is_untouched_even_beside_a_photo(dither):
    inks = np.array([(255, 255, 255), (0, 0, 0), (255, 0, 0)], np.uint8)
    scatter = Image.fromarray(inks[np.random.RandomState(0).randint(0, 3, (200, 200))])
    assert same(render(scatter, has_red=True, dither=dither).frame, scatter)

    mixed = scatter.copy()
    mixed.paste(photo().crop((0, 0, 200, 80)))
    assert (render(mixed, has_red=True, dither=dither).inks == to_inks(scatter))[80:].all()


@pytest.mark.parametrize(
    "ink, paper",
    [
        ("black", "white"),
        ("#e0e0e0", "#222"),
        ("#777", "#f4f4f4"),
        ("#c00", "white"),
        ("#ffe600", "white"),
    ],
)
@pytest.mark.parametrize("scale", [1, 2.3])
def test_text_is_solid_and_its_page_is_clean(ink, paper, scale):
    coverage = 1 - grey(samples.page(scale=scale).resize((200, 200), Image.BOX)) / 255
    inks = render(samples.page(ink, paper, scale), has_red=True).inks
    page = inks[-1, 0]
    assert page == (BLACK if paper == "#222" else WHITE)
    assert (inks[coverage < 0.05] == page).all()
    strokes = inks[:145][coverage[:145] > 0.9]  # below that, strokes are wide enough to be fills
    assert (strokes == (RED if ink == "#c00" else BLACK - page)).mean() > 0.99


def test_a_jpegs_ringing_leaves_no_speckle():
    page = samples.page()
    inks = render(saved(page, "JPEG", quality=75)).inks
    assert (inks[~grown(grey(page) < 220, 1)] == WHITE).all()


@pytest.mark.parametrize("paper", ["#111", "#202124", "#0d1b3e"])
@pytest.mark.parametrize("scale, quality", [(1, 75), (1, 90), (3, 60)])
def test_a_dark_page_stays_clean_in_a_jpeg(paper, scale, quality):
    coverage = 1 - grey(samples.page(scale=scale).resize((200, 200), Image.BOX)) / 255
    inks = render(saved(samples.page("#ddd", paper, scale), "JPEG", quality=quality)).inks
    assert (inks[~grown(coverage > 0.1, 1)] == BLACK).all()
    assert (inks[coverage > 0.9] == WHITE).mean() > 0.98


@pytest.mark.parametrize("scale", [1, 3])
def test_a_dark_screenshot_as_jpeg_changes_only_where_it_was_edited(scale):
    before = samples.screenshot(dark=True, scale=scale)
    after = before.copy()
    after.paste("#1c1c1c", tuple(scale * n for n in (14, 44, 38, 76)))  # the first digit
    old, new = (render(saved(p, "JPEG", quality=80)).inks for p in (before, after))
    assert (old != new)[44:76, 14:38].any()
    assert (old == new)[96:].all() and (old == new)[:, 64:].all()


@pytest.mark.parametrize("quality", [50, 90])
def test_a_dusk_sky_in_a_jpeg_is_not_taken_for_a_dark_page(quality):
    dusk = photo(exposure=0.03)
    lossy, exact = (render(p).inks == WHITE for p in (saved(dusk, "JPEG", quality=quality), dusk))
    assert lossy.mean() > 0.9 * exact.mean()


def test_text_smoothed_for_an_lcd_gets_no_red():
    thirds = grey(samples.page(scale=3).resize((600, 200), Image.BOX))
    fine = (sum(np.roll(thirds, shift, 1) for shift in (-1, 0, 1)) // 3).astype(np.uint8)
    assert share(Image.fromarray(fine.reshape(200, 200, 3)), RED) < 0.0005


@pytest.mark.parametrize("pixels_per_module", [1, 4, 10, 31])
@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
@pytest.mark.parametrize("side", [200, 122])
def test_a_qr_codes_modules_are_solid(pixels_per_module, kind, side):
    modules = Image.fromarray(
        np.pad(np.random.RandomState(0).rand(29, 29) > 0.5, 2, constant_values=True)
    )
    code = modules.convert("L").resize((33 * pixels_per_module,) * 2, Image.NEAREST)
    white = render(saved(code, kind, quality=90), (side, side)).inks == WHITE
    expected = np.asarray(modules.resize((side, side), Image.NEAREST))
    edges = grown(expected, 1) & grown(~expected, 1)
    assert (white == expected)[~edges].all()


@pytest.mark.parametrize("has_red", [False, True])
@pytest.mark.parametrize("scale", [1, 3])
@pytest.mark.parametrize(
    "color", ["yellow", "#ffffb0", "#add8e6", "#d0d0d0", "cyan", "lime", "pink", "orange"]
)
def test_pale_lines_do_not_vanish(color, scale, has_red):
    sketch = samples.Sketch(scale=scale)
    sketch.line([10, 150, 60, 40, 120, 60, 190, 58], color, 1.5)
    marked = render(sketch.done(), has_red=has_red).inks != WHITE
    assert marked[:, 12:188].any(axis=0).mean() > 0.95
    assert marked.mean() < 0.02


def test_a_faint_grid_line_is_dotted():
    picture = Image.new("L", (200, 200), 255)
    ImageDraw.Draw(picture).line((0, 50, 200, 50), 238)
    marked = render(picture).inks != WHITE
    assert marked.sum() == marked[50].sum() == 100


def test_graphics_beside_a_photo_are_as_they_would_be_alone():
    picture = samples.mixed()
    together = render(picture, has_red=True).inks
    picture.paste("white", (0, 0, 140, 140))
    apart = render(picture, has_red=True).inks
    assert (together == apart)[140:].all() and (together == apart)[:, 140:].all()
    assert set(together[:140, :140].flat) == {WHITE, BLACK, RED}


@pytest.mark.parametrize("dither", DITHERS)
def test_greys_blues_and_greens_get_no_red(dither):
    """Not even right beside red."""
    colors = np.random.RandomState(0).randint(0, 256, (25, 25, 3))
    colors[..., 0] = np.minimum(colors[..., 0], colors[..., 1:].max(axis=2))
    colors[::3, ::2] = (200, 40, 30)
    blocks = Image.fromarray(colors.astype(np.uint8)).resize((200, 200), Image.NEAREST)
    for picture in (blocks, photo()):
        pixels = np.asarray(picture).astype(int)
        cool = pixels[..., 0] <= pixels[..., 1:].max(axis=2) + 8
        red = render(picture, has_red=True, dither=dither).inks == RED
        assert red.any() and not red[cool].any()


@pytest.mark.parametrize("grain", [0, 5])
@pytest.mark.parametrize(
    "color, least, most",
    [
        ((200, 30, 30), 0.95, 1),
        ((255, 140, 0), 0.3, 0.8),
        ((255, 165, 0), 0.2, 0.7),
        ((241, 194, 167), 0.05, 0.4),  # skin, light to dark
        ((224, 172, 105), 0.03, 0.4),
        ((141, 85, 36), 0.05, 0.4),
        ((255, 230, 0), 0, 0),
        ((140, 132, 124), 0, 0),
    ],
)
def test_reds_oranges_and_skin_get_red(color, least, most, grain):
    assert least <= share(patch(color, grain), RED) <= most


@pytest.mark.parametrize("dither", [name for name in DITHERS if name != "none"])
@pytest.mark.parametrize("grain", [0, 5])
def test_tones_keep_their_order(dither, grain):
    shares = [
        share(patch((n, n, n), grain), WHITE, dither=dither) for n in (0, 80, 128, 170, 210, 255)
    ]
    assert shares[0] < 0.005 and shares[-1] == 1 and min(np.diff(shares)) > 0.05
    assert 0.35 < shares[2] < 0.5


@pytest.mark.parametrize("dither", DITHERS)
def test_threshold_invert_and_red(dither):
    shares = [share(photo(), BLACK, dither=dither, threshold=t) for t in (0, 0.3, 0.5, 0.7, 1)]
    assert shares[0] < 0.1 and shares[-1] > 0.75 and min(np.diff(shares)) > 0.02

    plain, inverted = (render(photo(), has_red=True, dither=dither, invert=i).inks for i in (0, 1))
    assert (np.array([BLACK, WHITE, RED])[plain] == inverted).all()
    without = render(photo(), has_red=True, dither=dither, red=False).inks
    assert (without == render(photo(), dither=dither).inks).all()


def test_no_dither_cuts_at_the_threshold():
    ramp = Image.linear_gradient("L")
    for threshold in (0.25, 0.5, 0.75):
        inks = render(ramp, ramp.size, dither="none", threshold=threshold).inks
        assert ((inks == BLACK) == (grey(ramp) < 256 * threshold)).all()


@pytest.mark.parametrize("dither", DITHERS)
def test_red_stays_visible_without_red_ink(dither):
    assert same(render(art(200, 200, red=True), dither=dither).frame, art(200, 200))
    for paper, mark in [("black", "red"), ("red", "black")]:
        picture = Image.new("RGB", (60, 60), paper)
        ImageDraw.Draw(picture).line((0, 30, 60, 30), mark, 2)
        inks = render(picture, picture.size, dither=dither).inks
        assert (inks[:25] == BLACK).all() and (inks[28:34] == WHITE).any(axis=0).all()


def changes(before, after, has_red):
    """How far from the edit the furthest changed pixel lies, and how many changed."""
    edit = np.argwhere(np.asarray(before) != np.asarray(after))[:, :2]
    changed = np.argwhere(
        render(before, has_red=has_red).inks != render(after, has_red=has_red).inks
    )
    return np.maximum(edit.min(0) - changed, changed - edit.max(0)).max(initial=0), len(changed)


@pytest.mark.parametrize("has_red", [False, True])
@pytest.mark.parametrize("exposure", [1, 0.1])
def test_a_small_change_to_a_photo_stays_small(has_red, exposure):
    """A bright spot in the dark photo would move any levels that were fitted to the whole."""
    random = np.random.RandomState(0)
    for color in ("white", "black", "#fafafa", "#808080", "#d02020"):
        x, y = random.randint(0, 190, 2)
        edited = photo(exposure=exposure).copy()
        edited.paste(color, (x, y, x + 10, y + 10))
        reach, count = changes(photo(exposure=exposure), edited, has_red)
        assert reach <= 32 and 0 < count < 1000


def test_a_changed_caption_leaves_the_photo_alone():
    reach, count = changes(samples.mixed("Garden 14:05"), samples.mixed("Garden 14:06"), True)
    assert reach <= 2 and count > 0


def test_night_stays_dark_and_keeps_its_lights():
    dusk = photo(exposure=0.03)
    white = render(dusk).inks == WHITE
    assert white[grey(dusk) < 20].mean() < 0.02
    assert 0.08 < white[grey(dusk) > 45].mean() < 0.25


@pytest.mark.parametrize("size", SIZES)
def test_the_shared_photos(shared, size):
    def shares(name, has_red):
        inks = render(shared / "images/photos" / name, size, has_red, fit="cover").inks
        return [(inks == ink).mean() for ink in (WHITE, BLACK, RED)]

    assert shares("landscape.png", True)[RED] < 0.0002
    assert shares("coffee.png", True)[RED] > 0.2
    assert shares("astronaut.png", True)[RED] > 0.05
    assert 0.04 < shares("night.png", False)[WHITE] < 0.17
    assert 0.1 < shares("rocket.jpg", False)[WHITE] < 0.25
