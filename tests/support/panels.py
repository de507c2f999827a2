"""The panel profiles."""

from __future__ import annotations

import configparser
import functools
import re
from dataclasses import dataclass
from pathlib import Path

from support.daemon import SOURCE, run

FOLDER = SOURCE / "conf" / "panels"


@dataclass(frozen=True)
class Profile:
    model: str
    alias: str | None
    width: int
    height: int
    red: bool
    partial: bool
    partial_after_reset: bool

    @property
    def size(self) -> tuple[int, int, bool]:
        """The first arguments of art()."""
        return self.width, self.height, self.red

    @property
    def text(self) -> str:
        return (FOLDER / f"{self.model}.conf").read_text()


def _read(path: Path) -> Profile:
    ini = configparser.ConfigParser(strict=False, inline_comment_prefixes="#")
    ini.read(path)
    return Profile(
        model=path.stem,
        alias=ini["panel"].get("aliases"),
        width=ini.getint("panel", "width"),
        height=ini.getint("panel", "height"),
        red=ini.has_option("inks", "red"),
        partial=ini.has_section("partial"),
        partial_after_reset=ini.getboolean("partial", "after_reset", fallback=True),
    )


# The SSD16xx profiles that stand alone, and leave the order of commands to the driver.
PROFILES = {
    path.stem: _read(path)
    for path in sorted(FOLDER.glob("*.conf"))
    if not re.search("^(frame|base) =", path.read_text(), re.M)
}


@dataclass(frozen=True)
class Listed:
    """A row of `epaperd --list-panels`."""

    model: str
    alias: str | None
    size: str
    inks: str
    waveforms: tuple[str, ...]
    controller: str
    checked_against: str


@functools.cache
def listed() -> dict[str, Listed]:
    done = run("epaperd", "--list-panels")
    assert (done.returncode, done.stderr) == (0, "")
    panels = {}
    for line in done.stdout.splitlines()[1:]:
        model, alias, size, inks, partial, controller, also, checked = line.split(maxsplit=7)
        waveforms = ["full", *re.findall(r"\w+", also), *["partial"] * (partial == "yes")]
        panels[model] = Listed(
            model, alias.strip("-") or None, size, inks, tuple(waveforms), controller, checked
        )
    return panels


def is_written_out(model: str) -> bool:
    text = (FOLDER / f"{model}.conf").read_text()
    base = re.search("^base = (.*)", text, re.M)
    return is_written_out(base[1]) if base else "\nframe = " in text
