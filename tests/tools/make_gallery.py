"""Makes the pictures of docs/pictures.md.

After `make check-programs`, with Chromium:

    EPAPERD_BUILD=build PYTHONPATH=tests python3 tests/tools/make_gallery.py
"""

from PIL import Image

from support import dashboards, rivals, samples
from support.daemon import SOURCE
from support.render_tool import FOUR_COLORS, FOUR_GREYS, SEVEN_COLORS, SIX_COLORS, render

DITHERS = ["auto", "none", "floyd-steinberg", "atkinson", "ordered", "blue-noise"]


def save(sheet: Image.Image, name: str) -> None:
    """With a palette, to be small. The inks, being the commonest colours, keep their entries."""
    small = sheet.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    (SOURCE / "docs/images").mkdir(exist_ok=True)
    small.save(SOURCE / f"docs/images/pictures-{name}.png", optimize=True)


def main() -> None:
    day, dusk = samples.photo(), samples.photo(exposure=0.05)
    contests = [rivals.contest(*photo) for photo in [(day, ""), (dusk, ""), (day, "r")]]
    save(rivals.contact_sheet(rivals.NAMES, contests), "photos")

    graphics = [samples.chart(scale=3), samples.screenshot(scale=2), samples.mixed()]
    contests = [rivals.contest(graphic, "r") for graphic in graphics]
    save(rivals.contact_sheet(rivals.NAMES, contests), "graphics")

    rows = []
    shots = dashboards.screenshots(2)
    for theme, inks in (("dark", ""), ("grey", "r"), ("coloured", SIX_COLORS)):
        picture, pillow, _, ours = rivals.contest(shots[theme], inks, dashboards.SIZE)
        rows.append([whole.crop((0, 190, 300, 480)) for whole in (picture, pillow, ours)])
    save(rivals.contact_sheet(["screenshot", "Pillow", "epaperd"], rows), "screens")

    heads = ["yellow", "red and yellow", "six inks", "seven inks", "four greys"]
    palettes = ["y", FOUR_COLORS, SIX_COLORS, SEVEN_COLORS, FOUR_GREYS]
    pictures = [day, samples.chart(scale=3)]
    rows = [[render(p, (176, 176), inks).glass for inks in palettes] for p in pictures]
    save(rivals.contact_sheet(heads, rows), "inks")

    rows = [
        [render(samples.mixed(), (152, 152), inks, dither=name).glass for name in DITHERS]
        for inks in ("r", SIX_COLORS)
    ]
    save(rivals.contact_sheet(DITHERS, rows), "dithers")


if __name__ == "__main__":
    main()
