"""Makes the pictures of docs/pictures.md. After `make check-programs`, from the top of the source:

    EPAPERD_BUILD=build PYTHONPATH=tests python3 tests/tools/make_gallery.py
"""

from PIL import Image

from support import rivals, samples
from support.daemon import SOURCE
from support.render_tool import render

DITHERS = ["auto", "none", "floyd-steinberg", "atkinson", "ordered", "blue-noise"]


def save(sheet: Image.Image, name: str) -> None:
    """With a palette, to be small. The inks, being the commonest colours, keep their entries."""
    small = sheet.quantize(255, Image.MAXCOVERAGE, kmeans=3, dither=Image.NONE)
    (SOURCE / "docs/images").mkdir(exist_ok=True)
    small.save(SOURCE / f"docs/images/pictures-{name}.png", optimize=True)


def main() -> None:
    photos = [
        (samples.photo(), False),
        (samples.photo(exposure=0.05), False),
        (samples.photo(), True),
    ]
    save(rivals.side_by_side([rivals.contest(*photo) for photo in photos]), "photos")

    graphics = [
        (samples.chart(scale=3), True),
        (samples.screenshot(scale=2), True),
        (samples.screenshot(dark=True), False),
        (samples.mixed(), True),
    ]
    save(rivals.side_by_side([rivals.contest(*graphic) for graphic in graphics]), "graphics")

    frames = [render(samples.mixed(), (152, 152), True, dither=name).frame for name in DITHERS]
    save(rivals.contact_sheet(DITHERS, [[rivals.on_glass(frame) for frame in frames]]), "dithers")


if __name__ == "__main__":
    main()
