"""Pictures of the kinds that people post, drawn here for tests, benchmarks and docs."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from support.render_tool import Pixels

# Centre, radius and colour, far to near. The eye is at the origin, and the ground at y = -1.
BALLS = [
    ((1.15, -0.35, 5.6), 0.65, (0.10, 0.25, 0.75)),
    ((-0.75, -0.1, 5.0), 0.9, (0.70, 0.02, 0.02)),
    ((0.45, -0.6, 3.7), 0.4, (0.85, 0.83, 0.78)),
]
SUN = np.array([-0.5, 0.7, -0.5]) / np.sqrt(0.99)


def noise(size: tuple[int, int], cells: int, seed: int) -> Pixels:
    """Clouds around zero, with detail down to a sixteenth of a cell."""
    random = np.random.RandomState(seed)
    total: Pixels = np.zeros(size[::-1])
    for octave in range(5):
        coarse = random.uniform(-1, 1, (cells << octave,) * 2).astype(np.float32)
        fine: Pixels = np.asarray(Image.fromarray(coarse).resize(size, Image.Resampling.BICUBIC))
        total = total + fine * 0.6**octave
    return total


def landscape(size: tuple[int, int]) -> Pixels:
    """Sky, hills and grass, in linear light."""
    down = np.linspace(0, 1, size[1])[:, None, None]
    clouds = np.clip(noise(size, 4, 1) - 0.2, 0, 1)[..., None]
    light = (np.array([0.08, 0.25, 0.8]) + down * [1.0, 0.9, 0.3]) * (1 - clouds) + clouds
    for seed, color in enumerate([(0.2, 0.3, 0.45), (0.05, 0.13, 0.13), (0.12, 0.3, 0.05)]):
        ridge = 0.33 + 0.1 * seed + noise(size, 3, seed + 2)[0] * (0.09 - 0.04 * seed)
        ground = (1 + 0.3 * noise(size, 12, seed + 5))[..., None] * color
        light = np.where(down > ridge[None, :, None], ground, light)
    return np.asarray(light)


def photo(
    size: tuple[int, int] = (400, 400), exposure: float = 1, balls: bool = True
) -> Image.Image:
    """Something like a photograph: a red, a blue and a white ball in a blue and green landscape."""
    across, down = np.meshgrid(*(np.linspace(-n, n, n) / max(size) * 0.4 for n in size))
    rays = np.dstack([across, -down, np.ones_like(down)])
    rays /= np.linalg.norm(rays, axis=2, keepdims=True)
    light = landscape(size)
    ground = rays / np.maximum(-rays[..., 1:2], 1e-3)
    for centre, radius, _ in BALLS if balls else []:
        miss = np.linalg.norm(np.cross(centre - ground, SUN), axis=2, keepdims=True) / radius
        light *= np.clip(4 * miss - 3.2, 0.2, 1)
    for centre, radius, color in BALLS if balls else []:
        along = rays @ centre
        inside = (radius**2 - np.dot(centre, centre) + along**2)[..., None]
        normals = (rays * (along[..., None] - np.sqrt(abs(inside))) - centre) / radius
        lit = np.clip(normals @ SUN, 0, 1)[..., None]
        seam = 1 - 0.8 * (abs(normals @ [0.5, 0.8, 0.3]) < 0.04)[..., None]
        light = np.where(inside > 0, (0.06 + lit) * color * seam + 0.8 * lit**60, light)
    grain = np.random.RandomState(0).normal(0, 2, light.shape)
    pixels = np.clip(light * exposure, 0, 1) ** (1 / 2.2) * 255 + grain
    return Image.fromarray(pixels.clip(0, 255).astype(np.uint8))


class Sketch:
    """Draws with smooth edges, on 200 by 200 units of `scale` pixels each."""

    def __init__(self, paper: str = "white", scale: float = 1) -> None:
        self.side = round(200 * scale)
        self.unit = 4 * scale
        self.picture = Image.new("RGB", (4 * self.side,) * 2, paper)
        self.draw = ImageDraw.Draw(self.picture)

    def at(self, *numbers: float) -> list[float]:
        return [number * self.unit for number in numbers]

    def text(
        self, x: float, y: float, words: str, size: int, color: str, bold: bool = False
    ) -> None:
        name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
        left, top = self.at(x, y)
        self.draw.text((left, top), words, color, ImageFont.truetype(name, int(size * self.unit)))

    def line(self, numbers: list[float], color: str, width: float = 1) -> None:
        self.draw.line(self.at(*numbers), color, round(width * self.unit), "curve")

    def box(self, x: float, y: float, width: float, height: float, color: str) -> None:
        self.draw.rounded_rectangle(self.at(x, y, x + width, y + height), 3 * self.unit, color)

    def done(self) -> Image.Image:
        return self.picture.reduce(4)


def chart(scale: float = 1) -> Image.Image:
    sketch = Sketch(scale=scale)
    sketch.text(40, 2, "Rooms today", 15, "#222222", bold=True)
    for step in range(5):
        sketch.line(
            [24, 30.5 + 35 * step, 196, 30.5 + 35 * step], "#e8e8e8" if step < 4 else "#444"
        )
        sketch.text(4, 23 + 35 * step, str(24 - 2 * step), 12, "#666666")
        sketch.text(20 + 38 * step, 176, f"{5 * step}h", 12, "#666666")
        sketch.box(32 + 34 * step, 152 - step * 7 % 20, 18, 18 + step * 7 % 20, "#9ecae1")
    for index, color in enumerate(["#d62728", "#ffe600", "#b8dcf5", "#2ca02c"]):
        points = [(x, 42 + 24 * index + 9 * np.sin(x / 19 + index)) for x in range(26, 196, 4)]
        sketch.line([float(n) for point in points for n in point], color, 1.5)
    return sketch.done()


def screenshot(dark: bool = False, scale: float = 1) -> Image.Image:
    paper, card, ink, dim = (
        ("#111", "#1c1c1c", "#e1e1e1", "#9b9b9b")
        if dark
        else ("#f2f2f2", "#fff", "#212121", "#727272")
    )
    sketch = Sketch(paper, scale)
    sketch.box(-5, -5, 210, 35, "#03a9f4")
    sketch.text(8, 5, "Living room", 16, "white", bold=True)
    sketch.box(6, 38, 188, 74, card)
    sketch.text(14, 40, "21.5 °C", 34, ink, bold=True)
    sketch.text(14, 84, "Humidity 48 %, rising", 13, dim)
    sketch.box(6, 120, 188, 74, card)
    sketch.text(14, 126, "Window is open", 15, "#db4437")
    sketch.box(14, 156, 76, 28, "#db4437")
    sketch.text(24, 161, "Alarm", 16, "white", bold=True)
    sketch.box(100, 156, 86, 28, "#c8e6c9")
    sketch.text(112, 161, "Dismiss", 16, "#1b5e20")
    return sketch.done()


def page(ink: str = "black", paper: str = "white", scale: float = 1) -> Image.Image:
    sketch = Sketch(paper, scale)
    y = 2
    for size in (9, 10, 11, 12, 14, 16, 20, 26, 36):
        sketch.text(3, y, "Illegible? Quick wolves jump 1,480 m", size, ink, bold=size > 30)
        y += size + 4
    return sketch.done()


def mixed(caption: str = "Garden 14:05") -> Image.Image:
    """A photo with a caption right under it, and marks beside it."""
    sketch = Sketch()
    sketch.text(4, 142, caption, 20, "black", bold=True)
    sketch.text(4, 170, "Motion at the gate", 15, "#d00000")
    sketch.text(146, 8, "18°", 24, "#333333")
    sketch.line([146, 110, 158, 70, 170, 90, 182, 56, 194, 66], "#ffd700", 2)
    picture = sketch.done()
    picture.paste(photo().resize((140, 140), Image.Resampling.LANCZOS))
    return picture
