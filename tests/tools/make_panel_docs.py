#!/usr/bin/python3
"""Rewrites the tables of docs/panels.md and docs/dev/departures.md. It needs the built epaperd.

PYTHONPATH=tests tests/tools/make_panel_docs.py
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from support.daemon import SOURCE
from support.departures import BY_MODULE, GENERAL
from support.panels import FOLDER, Listed, listed


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "".join("| " + " | ".join(line) + " |\n" for line in lines)


def title_of(panel: Listed) -> str:
    found = re.search("^title = (.*)", (FOLDER / f"{panel.model}.conf").read_text(), re.M)
    return found[1] if found else panel.model


def panel_row(panel: Listed) -> list[str]:
    checked = [word for word in ("datasheet", "trace", "GxEPD2") if word in panel.checked_against]
    return [
        ", ".join(f"`{name}`" for name in (panel.model, panel.alias) if name),
        title_of(panel).replace(" inch", "″"),
        panel.size.replace("x", "×"),
        ", ".join(panel.waveforms[1:]),
        panel.controller,
        ", ".join(checked) or panel.checked_against,
    ]


def by_maker_and_size(panel: Listed) -> list[object]:
    parts = re.split(r"(\d+(?:\.\d+)?)", title_of(panel))
    return [float(part) if i % 2 else part for i, part in enumerate(parts)]


def panels() -> str:
    heads = ["model, alias", "panel", "pixels", "also", "controller", "checked against"]
    return table(heads, map(panel_row, sorted(listed().values(), key=by_maker_and_size)))


def departures() -> str:
    modules: dict[tuple[str, str], list[str]] = {}
    for departure in BY_MODULE:
        modules.setdefault((departure.what, departure.why), []).extend(departure.modules.split())
    rows = [[departure.modules, departure.what, departure.why] for departure in GENERAL]
    rows += [[", ".join(f"`{name}`" for name in names), *key] for key, names in modules.items()]
    return table(["where", "epaperd", "why"], rows)


def pages() -> dict[Path, str]:
    """Each page, with its last table as it should be."""
    made = {SOURCE / "docs/panels.md": panels(), SOURCE / "docs/dev/departures.md": departures()}
    return {
        path: re.sub(r"(^\|.*\n)+\Z", "", path.read_text(), flags=re.M) + text
        for path, text in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text)
