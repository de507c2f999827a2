"""Wire traces, the vendors' and those of wire-tool, in a form that can be compared."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from PIL import Image

from support.daemon import run

LETTERS = {
    (255, 255, 255): ".",
    (0, 0, 0): "#",
    (255, 0, 0): "r",
    (255, 255, 0): "y",
    (0, 0, 255): "b",
    (0, 255, 0): "g",
    (255, 128, 0): "o",
    (85, 85, 85): "d",
    (170, 170, 170): "l",
}
FRAME_BYTES = 300  # more than any table of a waveform


@dataclass
class Event:
    kind: str  # cmd, delay, wait, reset, or # for the start of a phase
    value: str = ""  # the command, milliseconds, level or phase
    data: bytes = b""
    chips: str = ""


def parse(text: str) -> list[Event]:
    events, chips = [], ""
    for kind, *words in map(str.split, text.splitlines()):
        if kind == "cs":
            chips = words[0]
        elif kind == "cmd" and words[0] != "71":
            events.append(Event(kind, words[0], bytes.fromhex("".join(words[1:])), chips))
        elif kind in ("delay", "wait", "reset", "#"):
            events.append(Event(kind, "".join(words[:1])))
    return events


def letters(picture: Image.Image) -> bytes:
    """A picture in pure inks, as wire-tool reads it."""
    inks = Image.new("P", (1, 1))
    inks.putpalette([level for colour in LETTERS for level in colour])
    indices = picture.convert("RGB").quantize(palette=inks, dither=Image.Dither.NONE).tobytes()
    return bytes(indices).translate("".join(LETTERS.values()).encode().ljust(256, b"#"))


def drive(model: str, tasks: Sequence[str], pictures: Iterable[Image.Image]) -> list[Event]:
    frames = b"".join(map(letters, pictures))
    done = run("wire-tool", f"panel.model={model}", *tasks, stdin=frames)
    assert done.returncode == 0, done.stderr
    return parse(done.stdout)


def split_reset(events: list[Event]) -> tuple[list[float], list[Event]]:
    """Milliseconds from each change of RES# to the next, and all from the first command on."""
    first = next(i for i, event in enumerate(events) if event.kind == "cmd")
    times: list[float] = []
    for event in events[:first]:
        if event.kind == "reset":
            times.append(0)
        elif event.kind == "delay":
            times[-1] += float(event.value)
    return times, events[first:]


def spell(events: list[Event], busy_low: bool) -> str:
    """As support.departures writes commands, with delays in a row summed. A wait for BUSY to begin
    is W!. What follows the last command is left out."""
    words: list[str] = []
    last = max(i for i, event in enumerate(events) if event.kind == "cmd")
    for event in events[: last + 1]:
        data = event.data
        if event.kind == "delay":
            earlier = float(words.pop()) if words[-1][0] == "+" else 0
            words.append(f"+{earlier + float(event.value):g}")
        elif event.kind == "wait":
            words.append("W!" if event.value == ("low" if busy_low else "high") else "W")
        elif event.kind == "cmd":
            if len(data) < FRAME_BYTES:
                text = f":{data.hex()}" if data else ""
            elif data.count(data[0]) == len(data):
                text = f"={data[0]:02x}*{len(data)}"
            else:
                text = "#" + hashlib.sha256(data).hexdigest()[:8]
            words.append(event.value + text + {"m": "@1", "s": "@2"}.get(event.chips, ""))
    return " ".join(words)


def with_waits(text: str, busy_low: bool) -> str:
    """With a wait in each pause after a command that makes the controller busy, and no others."""
    busy = r"(02|04|12|17|a5)(:..)?" if busy_low else r"(12|20|46|47)(:..)?"
    out = []
    for command, pause in re.findall(r"([0-9a-f]\S+)((?: +(?:\+\S+|W!?))*) *", text):
        words = pause.split()
        total = sum(float(word) for word in words if word[0] == "+")
        wait = [word for word in words if word[0] == "W"][:1] or ["W"]
        out += [command, *(wait if re.fullmatch(busy, command) else [])]
        out += [f"+{total:g}"] if total else []
    return " ".join(out)


@dataclass
class Refresh:
    """What the controller holds when a refresh starts."""

    registers: dict[int, bytes] = field(default_factory=dict)
    # By command and chips: the rows of the RAM that each write began at, and its bytes.
    writes: dict[tuple[int, str], list[tuple[int, bytes]]] = field(default_factory=dict)


def refreshes(events: list[Event], busy_low: bool, reset_clears: bool) -> list[Refresh]:
    found = []
    registers: dict[int, bytes] = {}
    writes: dict[tuple[int, str], list[tuple[int, bytes]]] = {}
    for event in events:
        if event.kind == "reset" and reset_clears:
            registers = {}
        if event.kind != "cmd":
            continue
        code = int(event.value, 16)
        if code in ((0x10, 0x13) if busy_low else (0x24, 0x26, 0xA4, 0xA6)):
            row = int.from_bytes(registers.get(0x4F, b""), "little")
            writes.setdefault((code, event.chips), []).append((row, event.data))
        elif code in (0x12, 0x17) if busy_low else code == 0x20:
            if busy_low or registers.get(0x22, b"\xff")[0] & 0x04:
                found.append(Refresh(dict(registers), writes))
                writes = {}
        elif event.data:
            registers[code] = event.data
    return found
