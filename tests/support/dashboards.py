"""Dashboards in several themes, as Chromium shows them, with the words on each card."""

from __future__ import annotations

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

SIZE = (800, 480)
Box = tuple[int, int, int, int]


@dataclass
class Theme:
    page: str
    header: tuple[str, str]  # a ground, and the text on it
    cards: list[tuple[str, str, str]]  # a ground, its text, and its dimmer text
    border: str = "none"


THEMES = {
    "light": Theme(
        "#fafafa", ("#03a9f4", "#fff"), [("#fff", "#212121", "#727272")], "1px solid #e0e0e0"
    ),
    "dark": Theme(
        "#111217", ("#22252b", "#ccccdc"), [("#181b1f", "#ccccdc", "#8e8e9e")], "1px solid #2c3235"
    ),
    "grey": Theme(
        "#8a8d91", ("#55585c", "#eee"), [("#c4c6c9", "#111", "#444"), ("#666a6e", "#fff", "#ddd")]
    ),
    "coloured": Theme(
        "#e8eaf6",
        ("#3f51b5", "#fff"),
        [
            ("#43a047", "#fff", "#e8f5e9"),
            ("#ffca28", "#212121", "#5d4037"),
            ("#e53935", "#fff", "#ffebee"),
            ("#b3e5fc", "#01579b", "#0277bd"),
            ("#7e57c2", "#fff", "#ede7f6"),
            ("#ff8a65", "#000", "#3e2723"),
        ],
    ),
    "gradient": Theme(
        "linear-gradient(135deg, #1e3c72, #4a90c2)",
        ("#0004", "#fff"),
        [("#fff2", "#fff", "#d8e4f0"), ("linear-gradient(#ffe29f, #ffa99f)", "#222", "#533")],
    ),
}
HEADER = "Overview of the house"
CARDS = [
    ("Living room", "Temperature 21.5", "Humidity 48 percent", "Updated five minutes ago"),
    ("Front door", "Locked since noon", "Battery level good", "Three visitors today"),
    ("Washing machine", "Cotton programme", "Ready in 35 minutes", "Filter needs cleaning"),
    ("Solar power", "Producing 2840 watts", "Exported 12 units", "Cloudy after lunch"),
    ("Next departures", "Central station 14:05", "Airport express 14:20", "Expect short delays"),
    ("Network", "Download 94 megabits", "Seven devices online", "Backup finished early"),
]
FONTS = ["DejaVu Sans", "FreeSans"]


def card_box(index: int) -> Box:
    left, top = 12 + index % 3 * 262, 62 + index // 3 * 142
    return left, top, left + 252, top + 132


def texts() -> list[tuple[Box, list[str]]]:
    """Each ground's box, and its words."""
    cards = [(card_box(i), " ".join(lines).split()) for i, lines in enumerate(CARDS)]
    return [((0, 0, SIZE[0], 50), HEADER.split()), *cards]


def block(box: Box, style: str, content: str) -> str:
    left, top, right, bottom = box
    place = f"left:{left}px;top:{top}px;width:{right - left}px;height:{bottom - top}px"
    return f'<div style="position:absolute;box-sizing:border-box;{place};{style}">{content}</div>'


def chart(ink: str) -> str:
    heights = [30, 55, 42, 80, 66, 92, 48, 71]
    colors = ["#5794f2", "#73bf69", "#f2495c", "#fade2a"]
    bars = "".join(
        f'<rect x="{16 + 44 * i}" y="{110 - h}" width="30" height="{h}" fill="{colors[i % 4]}"/>'
        for i, h in enumerate(heights)
    )
    curve = " ".join(f"{400 + 50 * i},{110 - h}" for i, h in enumerate(heights))
    area = f'<polygon points="400,110 {curve} 750,110" fill="#5794f2" fill-opacity=".5"/>'
    line = f'<polyline points="{curve}" fill="none" stroke="#f2495c" stroke-width="2"/>'
    title = f'<text x="16" y="24" font-size="16" font-family="{FONTS[0]}" fill="{ink}">Rain</text>'
    return f'<svg width="770" height="120">{title}{bars}{area}{line}</svg>'


def page(theme: Theme) -> str:
    ground, ink = theme.header
    style = f"background:{ground};color:{ink};font:20px/50px '{FONTS[0]}';padding-left:16px"
    parts = [block((0, 0, SIZE[0], 50), style, HEADER)]
    frame = f"border:{theme.border};border-radius:10px;box-shadow:0 1px 3px #0003"
    for index, lines in enumerate(CARDS):
        ground, ink, dim = theme.cards[index % len(theme.cards)]
        looks = [(20, ink), (18, ink), (16, ink), (14, dim)]
        content = "".join(
            f'<div style="font-size:{size}px;line-height:27px;color:{color}">{line}</div>'
            for line, (size, color) in zip(lines, looks)
        )
        style = f"{frame};background:{ground};padding:11px 14px;font-family:'{FONTS[index % 2]}'"
        parts.append(block(card_box(index), style, content))
    ground, ink, _ = theme.cards[0]
    parts.append(block((12, 346, 788, 470), f"{frame};background:{ground}", chart(ink)))
    style = f"position:relative;width:{SIZE[0]}px;height:{SIZE[1]}px;background:{theme.page}"
    return f'<div style="{style}">{"".join(parts)}</div>'


def screenshots(scale: float) -> dict[str, Image.Image]:
    """Of each theme, with `scale` pixels to each of CSS's."""
    with tempfile.TemporaryDirectory() as name:
        html, shot = Path(name) / "page.html", Path(name) / "shot.png"
        html.write_text('<body style="margin:0">' + "".join(map(page, THEMES.values())))
        command = [
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--hide-scrollbars",
            f"--user-data-dir={name}/profile",
            f"--force-device-scale-factor={scale}",
            f"--window-size={SIZE[0]},{SIZE[1] * len(THEMES) + 200}",
            f"--screenshot={shot}",
            html.as_uri(),
        ]
        subprocess.run(command, check=True, capture_output=True)
        whole = Image.open(shot).convert("RGB")
    width, height = (round(side * scale) for side in SIZE)
    return {
        theme: whole.crop((0, i * height, width, (i + 1) * height))
        for i, theme in enumerate(THEMES)
    }
