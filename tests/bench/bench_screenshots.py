"""How many of a dashboard's words Tesseract reads on the glass.

Chromium takes the screenshots. Each card is cut from the result, as it looks in the inks' real
colours, and is enlarged for Tesseract. The reference is the same scaled picture with a plain
threshold for each card, halfway between its ground and its text."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections import Counter
from collections.abc import Callable

import numpy as np
from PIL import Image

from support import dashboards, measure
from support.render_tool import SIX_COLORS, render, saved

INSET = 6
ZOOM = 2
# What is sent, the screenshot's scale, its file, and the panel's size and inks.
CASES = [
    ("1×, PNG", 1, "PNG", (800, 480), ""),
    ("1×, JPEG", 1, "JPEG", (800, 480), "r"),
    ("2× scaled down, PNG", 2, "PNG", (800, 480), SIX_COLORS),
    ("2× scaled down, JPEG", 2, "JPEG", (800, 480), ""),
    ("1× scaled to 0.81, PNG", 1, "PNG", (648, 389), ""),
]


def thresholded(card: Image.Image) -> Image.Image:
    grey = np.asarray(card).astype(int)
    off = abs(grey - np.median(grey))
    return Image.fromarray(off < 0.4 * off.max()).convert("L")


def dark_on_light(card: Image.Image) -> Image.Image:
    """Tesseract reads light text only at a second try. Dots stay dots."""
    grey = np.asarray(card).astype(int)
    grey = (grey - grey.min()) * 255 // max(np.ptp(grey), 1)
    return Image.fromarray((grey if grey.mean() > 127 else 255 - grey).astype(np.uint8))


def words_read(picture: Image.Image, prepare: Callable[[Image.Image], Image.Image]) -> int:
    scale = picture.width / dashboards.SIZE[0]
    page = Image.new("L", (picture.width, 2 * picture.height), 255)
    top = 0
    for (left, upper, right, lower), _ in dashboards.texts():
        left, upper, right, lower = (
            round(n * scale) for n in (left + INSET, upper + INSET, right - INSET, lower - INSET)
        )
        page.paste(prepare(picture.convert("L").crop((left, upper, right, lower))), (4, top + 4))
        top += lower - upper
    page = page.crop((0, 0, page.width // 2, top + 8))
    page = page.resize((ZOOM * page.width, ZOOM * page.height), Image.Resampling.BICUBIC)
    done = subprocess.run(
        ["tesseract", "-", "-", "--psm", "6"],
        input=saved(page, compress_level=1),
        capture_output=True,
        check=True,
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
    )
    wanted = Counter(word for _, words in dashboards.texts() for word in words)
    return sum((wanted & Counter(done.stdout.decode().split())).values())


def main() -> None:
    if not shutil.which("chromium") or not shutil.which("tesseract"):
        print("Screenshots: skipped; it needs the packages chromium and tesseract-ocr.")
        return

    shots = {scale: dashboards.screenshots(scale) for scale in (1, 2)}
    total = sum(len(words) for _, words in dashboards.texts())
    rows = []
    for name, scale, kind, size, inks in CASES:
        results = [render(saved(p, kind, quality=80), size, inks) for p in shots[scale].values()]
        ours = [words_read(result.glass, dark_on_light) / total for result in results]
        plain = np.mean([words_read(result.canvas, thresholded) / total for result in results])
        shares = [*ours, np.mean(ours), plain]
        rows.append([name, len(inks) + 2, *(f"{share:.0%}" for share in shares)])
    measure.print_table(
        f"Words read, of {total} on each dashboard; the goal is 95%",
        ["screenshot", "inks", *dashboards.THEMES, "all", "plain threshold"],
        rows,
    )


if __name__ == "__main__":
    main()
