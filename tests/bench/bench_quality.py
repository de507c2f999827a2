"""How much of each photo's structure is left after quantising, beside Pillow and ImageMagick.

All three get the same 200×200 picture. It and each result are shown in the inks' range of light,
blurred as the eye blurs them, and compared by SSIM, and by its structure term alone, which leaves
out brightness and contrast. With a folder as argument, the pictures are saved there."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from support import measure, rivals
from support.daemon import SHARED
from support.render_tool import FOUR_GREYS, SIX_COLORS, Pixels, render

PALETTES = {"black and white": "", "with red": "r", "six": SIX_COLORS, "four greys": FOUR_GREYS}
EYE_SIGMA = 1.5
GAMMA = 2.2
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
# Of Wang, Bovik, Sheikh and Simoncelli's SSIM, for values from 0 to 1.
WINDOW_SIGMA = 1.5
C1, C2 = 0.01**2, 0.03**2


def blur(plane: Pixels, sigma: float) -> Pixels:
    reach = round(3 * sigma)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    plane = np.pad(plane, reach, "reflect")
    for axis in (0, 1):
        plane = np.apply_along_axis(np.convolve, axis, plane, bell / bell.sum(), "valid")
    return plane


def seen(picture: Image.Image) -> Pixels:
    return np.asarray(
        blur((np.asarray(picture) / 255) ** GAMMA @ LUMINANCE, EYE_SIGMA) ** (1 / GAMMA)
    )


def in_range_of_inks(picture: Image.Image, inks: str) -> Image.Image:
    white, black = np.asarray(rivals.on_glass(rivals.pure_colors(""), inks))[0].astype(int)
    return Image.fromarray((black + np.asarray(picture) / 255 * (white - black)).astype(np.uint8))


def scores(a: Pixels, b: Pixels) -> tuple[float, float]:
    """SSIM, and its structure term."""
    mean_a, mean_b = blur(a, WINDOW_SIGMA), blur(b, WINDOW_SIGMA)
    spread_a = np.maximum(blur(a * a, WINDOW_SIGMA) - mean_a**2, 0)
    spread_b = np.maximum(blur(b * b, WINDOW_SIGMA) - mean_b**2, 0)
    shared: Pixels = blur(a * b, WINDOW_SIGMA) - mean_a * mean_b
    brightness = (2 * mean_a * mean_b + C1) / (mean_a**2 + mean_b**2 + C1)
    ssim = brightness * (2 * shared + C2) / (spread_a + spread_b + C2)
    structure = (shared + C2 / 2) / (np.sqrt(spread_a * spread_b) + C2 / 2)
    return float(ssim.mean()), float(structure.mean())


def main() -> None:
    paths = sorted((SHARED / "images/photos").glob("*"))
    if not paths or not shutil.which("convert"):
        print("Picture quality: skipped; it needs ../shared/images/photos and ImageMagick.")
        return

    rows = []
    for name, inks in PALETTES.items():
        contests = [rivals.contest(path, inks) for path in paths]
        if len(sys.argv) > 1:
            rivals.contact_sheet(rivals.NAMES, contests).save(Path(sys.argv[1]) / f"{name}.png")
        for path, contest in zip(paths, contests):
            contest.append(render(path, inks=inks, fit="cover", dither="floyd-steinberg").glass)
        table = [
            [scores(seen(in_range_of_inks(picture, inks)), seen(glass)) for glass in glasses]
            for picture, *glasses in contests
        ]
        rows.append([name, *("%.2f (%.2f)" % tuple(pair) for pair in np.mean(table, axis=0))])
    measure.print_table(
        f"SSIM (and structure alone) after a blur: the mean of {len(paths)} photos",
        ["inks", "Pillow", "ImageMagick", "`auto`", "`floyd-steinberg`"],
        rows,
    )


if __name__ == "__main__":
    main()
