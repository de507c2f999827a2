"""Makes the pictures of cookbook.md by running its recipes on simulated panels. After a build, run
`PYTHONPATH=tests /usr/bin/python3 docs/make_cookbook.py` from the top of the tree.
"""

from __future__ import annotations

from collections.abc import Sequence

from PIL import Image, ImageColor, ImageDraw

from support.cookbook import LARGE, SIX_INKS, SMALL, WIDE, cook, recipes
from support.daemon import SOURCE, Daemon

BEZEL, GAP = 10, 16


def shots(panel: tuple[str, int], names: Sequence[str]) -> dict[str, Image.Image]:
    with Daemon(panel[0], {"panel.rotate": panel[1]}) as daemon:
        inks = daemon.status()["panel"]["palette"]
        pictures = {name: cook(daemon, recipes()[name]) for name in names}
    return {name: on_glass(picture, inks) for name, picture in pictures.items()}


def on_glass(picture: Image.Image, inks: Sequence[dict[str, str]]) -> Image.Image:
    """Colours as the glass has them. Paper stays white, as the eye takes it to be."""
    real = {ImageColor.getrgb(ink["pure"]): ImageColor.getrgb(ink["real"]) for ink in inks[2:]}
    out = Image.new("RGB", picture.size)
    data = picture.convert("RGB").tobytes()
    out.putdata([real.get(pixel, pixel) for pixel in zip(data[::3], data[1::3], data[2::3])])
    return out


def doubled(picture: Image.Image) -> Image.Image:
    return picture.resize((2 * picture.width, 2 * picture.height), Image.Resampling.NEAREST)


def save_strip(name: str, pictures: Sequence[Image.Image]) -> None:
    width = sum(picture.width + 2 * BEZEL + GAP for picture in pictures) - GAP
    height = max(picture.height for picture in pictures) + 2 * BEZEL
    strip = Image.new("RGBA", (width, height))
    x = BEZEL
    for picture in pictures:
        y = (height - picture.height) // 2
        frame = (
            x - BEZEL,
            y - BEZEL,
            x + picture.width + BEZEL - 1,
            y + picture.height + BEZEL - 1,
        )
        ImageDraw.Draw(strip).rounded_rectangle(frame, BEZEL, fill="#b8bcc2")
        strip.paste(picture, (x, y))
        x += picture.width + 2 * BEZEL + GAP
    strip.quantize(16, dither=Image.Dither.NONE).save(
        SOURCE / "docs/images" / f"{name}.png", optimize=True
    )


def main() -> None:
    nine = [name for name in recipes() if name != "dashboard"]
    small, wide = shots(SMALL, nine), shots(WIDE, nine)
    large = shots(LARGE, list(recipes()))
    for name in nine:
        save_strip(f"cookbook-{name}", [doubled(small[name]), doubled(wide[name]), large[name]])
    colored = shots(SIX_INKS, ["dashboard"])["dashboard"]
    save_strip("cookbook-dashboard", [large["dashboard"], colored])
    save_strip("dashboard", [colored, doubled(small["calendar"])])


if __name__ == "__main__":
    main()
