"""Makes the pictures of drawing.md and screens.md from those pages' own examples, on simulated
panels, and man/epaperd-draw.7 from drawing.md. After a build, run
`PYTHONPATH=tests /usr/bin/python3 docs/make_screens.py` from the top of the tree.
"""

from __future__ import annotations

import math
import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image, ImageDraw

from support.daemon import BUILD, BW, BWR, SOURCE, Daemon

DOCS = SOURCE / "docs"
SMALL_BWR, SMALL_BW, TALL = "midas-1in54-bwr", "dee-152152a", "waveshare-2in13-v1"
GAP, BEZEL = 12, 5

# What stands in for df(1), so that the picture is the same on any machine.
DF = """\
Filesystem      Size  Used Avail Use% Mounted on
/dev/root        29G  4.1G   24G  15% /
devtmpfs        1.7G     0  1.7G   0% /dev
tmpfs           759M  1.2M  758M   1% /run
/dev/mmcblk0p1  255M   51M  205M  20% /boot
/dev/sda1       1.8T  1.2T  560G  69% /srv
"""


def blocks(page: str, language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def shell_examples() -> list[str]:
    return "".join(blocks("screens.md", "sh")).replace("\\\n", "").splitlines()


def garden() -> Image.Image:
    """Hills under a sky, for the example that takes a picture."""
    picture = Image.linear_gradient("L").point(lambda grey: 150 + grey * 0.7).convert("RGB")
    draw = ImageDraw.Draw(picture)
    draw.ellipse((150, 36, 214, 100), fill=(235, 30, 20))
    for top, phase, grey in ((120, 0.0, 140), (160, 2.0, 80), (195, 4.0, 20)):
        ridge = [(x, top + 18 * math.sin(x / 40 + phase)) for x in range(257)]
        draw.polygon([*ridge, (256, 256), (0, 256)], fill=(grey, grey, grey))
    return picture


def run_line(daemon: Daemon, line: str, stdin: str = "") -> Image.Image:
    """Runs a line of shell, which must succeed with no warning, and gives what the panel shows."""
    environment = {
        **os.environ,
        "PATH": f"{BUILD}:{os.environ['PATH']}",
        "EPAPERD_SOCKET": str(daemon.socket),
    }
    line, stdin = (line.removeprefix("df -h |"), DF) if line.startswith("df") else (line, stdin)
    done = subprocess.run(
        ["sh", "-c", line], input=stdin.encode(), env=environment, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b""), (line, done.stderr)
    return daemon.snapshot()


def run_drawing(daemon: Daemon, drawing: str) -> Image.Image:
    garden().save(daemon.dir / "garden.png")
    return run_line(daemon, f"epctl draw --image {daemon.dir}/garden.png -", drawing)


def shots(panel: str, lines: Sequence[str], rotate: int = 0) -> list[Image.Image]:
    with Daemon(panel, {"panel.rotate": rotate}) as daemon:
        return [run_line(daemon, line) for line in lines]


def save_sheet(name: str, rows: Sequence[Sequence[Image.Image]], grid: bool = False) -> None:
    """Each picture in a bezel, on a transparent ground, at two pixels to one."""
    widest = max(picture.width for row in rows for picture in row)
    edge = GAP + 2 * BEZEL
    widths = [[(widest if grid else picture.width) + edge for picture in row] for row in rows]
    heights = [max(picture.height for picture in row) + edge for row in rows]
    sheet = Image.new("RGBA", (max(map(sum, widths)), sum(heights)))
    for row, cells, height, i in zip(rows, widths, heights, range(len(rows))):
        for j, picture in enumerate(row):
            x = sum(cells[:j]) + (cells[j] - picture.width) // 2
            y = sum(heights[:i]) + (height - picture.height) // 2
            frame = (
                x - BEZEL,
                y - BEZEL,
                x + picture.width + BEZEL - 1,
                y + picture.height + BEZEL - 1,
            )
            ImageDraw.Draw(sheet).rounded_rectangle(frame, BEZEL, fill="#b8bcc2")
            sheet.paste(picture, (x, y))
    sheet = sheet.resize((2 * sheet.width, 2 * sheet.height), Image.Resampling.NEAREST)
    sheet.quantize(8, dither=Image.Dither.NONE).save(DOCS / "images" / name, optimize=True)


def make_pictures() -> None:
    texts, cards, codes = (
        [line for line in shell_examples() if f"epctl {command}" in line]
        for command in ("text", "card", "qr")
    )
    save_sheet("titles.png", [shots(BWR, texts[:2]) + shots(TALL, texts[:1], 90)])
    save_sheet("text.png", [shots(BWR, texts[2:4]) + shots(TALL, texts[4:5], 90)])
    save_sheet("cards.png", [shots(BWR, cards), shots(TALL, cards, 90), shots(TALL, cards)], True)
    patterns = ["epctl test-pattern"]
    save_sheet("test-pattern.png", [shots(BWR, patterns) + shots(TALL, patterns, 90)])
    strip = shots(BWR, cards[:1]) + shots(BW, cards[1:2]) + shots(TALL, cards[3:4])
    save_sheet("screens.png", [strip + shots(SMALL_BWR, cards[2:3]) + shots(SMALL_BW, codes)])
    with Daemon(SMALL_BWR) as daemon:
        widgets = [run_drawing(daemon, drawing) for drawing in blocks("drawing.md", "json")[1:9]]
    save_sheet("widgets.png", [widgets[:4], widgets[4:]])


def roff(text: str) -> str:
    text = re.sub(r"\[([^][`]*)\]\([^)]*\)", r"\1", text).replace("\\", r"\e")
    text = re.sub("`([^`]*)`", lambda code: rf"\fB{code[1]}\fR".replace("-", r"\-"), text)
    text = "".join(c if c.isascii() else rf"\[u{ord(c):04X}]" for c in text)
    return r"\&" + text if text.startswith((".", "'")) else text


def wrapped(text: str) -> list[str]:
    """Lines of source short enough for mandoc's taste. Text is filled again when it is shown."""
    lines = re.findall(r"\S.{0,75}(?=\s|$)|\S+", " ".join(roff(text).split()))
    return [r"\&" + line if line.startswith((".", "'")) else line for line in lines]


def man_block(block: str) -> Iterator[str]:
    lines = block.splitlines()
    if block.startswith("## "):
        yield ".SH " + block[3:].upper()
    elif block.startswith("### "):
        yield ".SS " + block[4:]
    elif block.startswith("```"):
        yield from [".PP", ".EX", *map(roff, lines[1:-1]), ".EE"]
    elif block.startswith("|"):
        for line in lines[2:]:
            term, meaning = line.strip("| ").split(" | ")
            yield from [".TP", roff(term), *wrapped(meaning)]
    elif block.startswith("- "):
        for item in block[2:].split("\n- "):
            yield from [r".IP \(bu 2", *wrapped(item)]
    elif not block.startswith("!["):
        yield from [".PP", *wrapped(block)]


def man_page() -> str:
    lines = [
        r".\" Made from docs/drawing.md by docs/make_screens.py; edit that page.",
        '.TH EPAPERD-DRAW 7 2026-12-21 epaperd "Miscellaneous Information Manual"',
        ".SH NAME",
        r"epaperd\-draw \- the drawing commands and widgets of epaperd",
        ".SH DESCRIPTION",
    ]
    for block in (DOCS / "drawing.md").read_text().strip().split("\n\n")[1:]:
        lines += man_block(block)
    lines += [
        ".SH SEE ALSO",
        ".BR epctl (1),",
        r".BR epaperd\-protocol (7),",
        ".BR epaperd (8)",
        "",
    ]
    return re.sub(r"(\n\.S[HS] .*\n)\.PP\n", r"\1", "\n".join(lines))


if __name__ == "__main__":
    Path(SOURCE / "man/epaperd-draw.7").write_text(man_page())
    make_pictures()
