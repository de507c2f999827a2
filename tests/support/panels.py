"""The panel profiles, and the wire traffic that comes of them."""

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


@dataclass(frozen=True)
class Refresh:
    """What the controller holds when a refresh starts."""

    registers: dict[int, bytes]
    planes: dict[int, dict[int, bytes]]  # by command, then by row of the RAM


def refreshes(trace: Path, stride: int, reset_clears: bool = True) -> list[Refresh]:
    """Reads a trace in the format of sim.trace. `stride` is the bytes of a row."""
    found = []
    registers: dict[int, bytes] = {}
    planes: dict[int, dict[int, bytes]] = {}
    row = 0
    for words in map(str.split, trace.read_text().splitlines()):
        if words[:2] == ["reset", "0"] and reset_clears:
            registers, planes = {}, {}
        if words[:1] != ["cmd"]:
            continue
        code, data = int(words[1], 16), bytes.fromhex("".join(words[2:3]))
        if code in (0x24, 0x26):
            rising = registers.get(0x11, b"\x03")[0] & 2
            for i, start in enumerate(range(0, len(data), stride)):
                rows = planes.setdefault(code, {})
                rows[row + i if rising else row - i] = data[start : start + stride]
        elif code == 0x4F:
            row = int.from_bytes(data, "little")
        elif code == 0x20 and registers.get(0x22, b"\xff")[0] & 0x04:
            found.append(Refresh(dict(registers), {c: dict(p) for c, p in planes.items()}))
        elif data:
            registers[code] = data
    return found
