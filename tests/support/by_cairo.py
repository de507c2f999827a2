"""Drawing commands, as cairo itself draws them and as epaperd does."""

from __future__ import annotations

import io
from typing import Any

import cairo
import numpy as np

from support.pictures import art, png_bytes
from support.render_tool import Pixels
from support.screens import screen

SIZE = (96, 80)
TILE = art(32, 24, red=True)
ENUMS: dict[str, list[Any]] = {
    "set_line_cap": [cairo.LineCap],
    "set_line_join": [cairo.LineJoin],
    "set_fill_rule": [cairo.FillRule],
    "set_operator": [cairo.Operator],
    "set_antialias": [cairo.Antialias],
    "push_group_with_content": [cairo.Content],
    "pattern_set_extend": [cairo.Extend],
    "pattern_set_filter": [cairo.Filter],
    "select_font_face": [None, cairo.FontSlant, cairo.FontWeight],
    "set_font_options": [cairo.Antialias, cairo.HintStyle, cairo.HintMetrics],
}
PATTERNS: dict[str, Any] = {
    "pattern_create_rgb": cairo.SolidPattern,
    "pattern_create_rgba": cairo.SolidPattern,
    "pattern_create_linear": cairo.LinearGradient,
    "pattern_create_radial": cairo.RadialGradient,
    "pattern_create_for_surface": cairo.SurfacePattern,
}


def cairo_arguments(name: str, words: list[Any]) -> list[Any]:
    for i, kind in enumerate(ENUMS.get(name, [])):
        words[i] = getattr(kind, words[i].upper()) if kind else words[i]
    if name == "transform" or name.endswith("_matrix") and words:
        return [cairo.Matrix(*words)]
    if name.endswith("_surface"):
        words[0] = cairo.ImageSurface.create_from_png(io.BytesIO(png_bytes(TILE)))
    if name == "set_font_options":
        options = cairo.FontOptions()
        options.set_antialias(words[0])
        options.set_hint_style(words[1])
        options.set_hint_metrics(words[2])
        return [options]
    return words


def by_cairo(commands: list[list[Any]]) -> Pixels:
    """The same calls, made through pycairo, as premultiplied RGBA."""
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, *SIZE)
    paper = cairo.Context(surface)
    paper.set_source_rgb(1, 1, 1)
    paper.paint()
    context = cairo.Context(surface)
    pattern: Any = None
    for name, *words in commands:
        words = cairo_arguments(name, words)
        if name in PATTERNS:
            pattern = PATTERNS[name](*words)
        elif name.startswith("pattern_"):
            getattr(pattern, name.removeprefix("pattern_"))(*words)
        elif name in ("set_source", "mask"):
            getattr(context, name)(pattern)
        else:
            pattern = getattr(context, name)(*words) or pattern
    surface.flush()
    return np.frombuffer(surface.get_data(), np.uint8).reshape(-1, SIZE[0], 4)[..., [2, 1, 0, 3]]


def canvas(commands: list[Any]) -> Pixels:
    return np.asarray(screen(SIZE, draw=commands).canvas.convert("RGBa"))
