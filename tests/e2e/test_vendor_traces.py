"""Each profile against what the vendor's driver sends, in each waveform. support/departures.py
has every difference that is allowed, with its reason."""

import csv
import gzip
import re

import pytest
from PIL import Image

from support import wires
from support.daemon import SHARED
from support.departures import BY_MODULE, departures_of
from support.panels import is_written_out, listed

TRACES = SHARED / "traces"
GATES, ENTRY, SENSOR, RAM_OPTION, UPDATE, BORDER = 0x01, 0x11, 0x18, 0x21, 0x22, 0x3C
WINDOW = {0x44, 0x45, 0x4E, 0x4F}


def read_modules():
    if not TRACES.is_dir():
        return {}
    with open(TRACES / "PANELS.tsv") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return {row["module"]: row for row in rows if "12in48" not in row["module"]}


MODULES = read_modules()
OWN_TABLES = "waveshare-1in54-v2-lut"
CASES = [(name, name, mode) for name, row in MODULES.items() for mode in row["modes"].split()]
CASES += [(OWN_TABLES, "epd1in54_V2", mode) for mode in ("full", "partial") if MODULES]


class Case:
    def __init__(self, name, module, waveform):
        self.panel = next(
            panel for panel in listed().values() if name in (panel.model, panel.alias)
        )
        self.waveform = waveform
        self.row = MODULES[module]
        self.width, self.height = int(self.row["width"]), int(self.row["height"])
        self.busy_low = self.row["busy_level"].startswith("low")
        self.stem = TRACES / ("inky" if module.startswith("inky") else "waveshare") / module
        self.departures = [d for d in departures_of(module) if name == module or not d.registers]
        self.quirks = {departure.quirk for departure in self.departures}

    def picture(self, ending=""):
        with Image.open(f"{self.stem}{ending}.png") as picture:
            return picture.convert("RGB")

    def theirs(self, waveform):
        ending = "" if waveform == "full" else f".{waveform}"
        with gzip.open(f"{self.stem}{ending}.trace.gz", "rt") as trace:
            return wires.parse(trace.read())

    def ours(self):
        """A refresh and deep sleep. A partial one shows the vendor's first two changes."""
        if self.waveform != "partial":
            picture = self.picture(".grey" if self.waveform == "grey" else "")
            return wires.drive(self.panel.model, [self.waveform, "sleep"], [picture])
        pictures = [self.picture(f".partial{n}") for n in (1, 1, 2)]
        return wires.drive(self.panel.model, ["full", "partial", "partial"], pictures)


def check_reset(ours, theirs):
    assert len(ours) == len(theirs)
    assert ours[1::2] == [2 if pulse in (4, 5) else pulse for pulse in theirs[1::2]]
    assert all(mine >= max(20, vendors) for mine, vendors in zip(ours[::2], theirs[::2]))
    assert max(ours) <= max(20, *theirs)


def blacken_padding(events):
    """Of rows of 122 pixels of two bits."""
    for event in events:
        if event.value == "10":
            stride = len(event.data) // 250
            rows = [event.data[at : at + stride] for at in range(0, len(event.data), stride)]
            rows = [(row[:30] + bytes([row[30] & 0xF0])).ljust(stride, b"\0") for row in rows]
            event.data = b"".join(rows)


def check_in_order(case):
    """Every byte, delay and wait."""
    our_reset, ours = wires.split_reset(case.ours())
    their_reset, theirs = wires.split_reset(case.theirs(case.waveform))
    check_reset(our_reset, their_reset)
    if "padding" in case.quirks:
        blacken_padding(ours)

    expected = wires.spell(theirs, case.busy_low)
    for departure in (d for d in case.departures if d.only in ("", case.waveform)):
        for pattern, replacement in departure.edits.items():
            expected, count = re.subn(pattern, replacement, expected, count=1)
            assert count, f"the vendor does not send {pattern}"
    actual = wires.spell(ours, case.busy_low)
    assert actual.split().count("W") == wires.with_waits(actual, case.busy_low).split().count("W")
    assert wires.with_waits(actual, case.busy_low) == wires.with_waits(expected, case.busy_low)


def expected_registers(case, ours, theirs, planned):
    expected = {code: data.hex() for code, data in theirs.registers.items()}
    if "long table" in case.quirks and 0x32 in expected:
        expected[0x32] = expected[0x32][: 2 * 153]
    if planned:
        expected[UPDATE] = f"{int(expected.get(UPDATE, 'ff'), 16) | 0xC7:02x}"
        for code in SENSOR, BORDER:
            expected.setdefault(code, ours.registers.get(code, b"").hex())
    if case.waveform != "full":
        # What the vendor leaves to an earlier refresh, or to power-on values.
        full = wires.refreshes(case.theirs("full"), case.busy_low, False)[0]
        for code, data in full.registers.items():
            if ours.registers.get(code) == data:
                expected.setdefault(code, data.hex())
    for departure in case.departures:
        expected.update(departure.registers.get(case.waveform, {}))
    return {code: data for code, data in expected.items() if data}


def seen(case, refresh, command, first_column=0):
    """The bits of a plane of an SSD16xx that are on the glass, by gate, as far as it is written."""
    registers, stride = refresh.registers, (case.width + 7) // 8
    step = 1 if registers.get(ENTRY, b"\x03")[0] & 2 else -1
    backwards = registers.get(GATES, b"\0")[-1] & 1
    flip = 0xFF if command == 0x26 and registers.get(RAM_OPTION, b"\0")[0] & 0x80 else 0
    gates = {}
    for start, data in refresh.writes[command, ""]:
        for i in range(len(data) // stride):
            row = start + i * step
            bits = "".join(f"{byte ^ flip:08b}" for byte in data[i * stride :][:stride])
            gates[case.height - 1 - row if backwards else row] = bits[first_column:][: case.width]
    return gates


def cut_to_window(case, data, registers):
    """The bytes of a whole frame that lie in the vendor's window."""
    columns, rows = registers[0x44], registers[0x45]
    size = len(columns) // 2
    left, right = (int.from_bytes(columns[at : at + size], "little") for at in (0, size))
    left, right = (left // 8, right // 8) if size == 2 else (left, right)
    top, bottom = (int.from_bytes(rows[at : at + 2], "little") for at in (0, 2))
    stride = case.width // 8
    return b"".join(data[y * stride :][left : right + 1] for y in range(top, bottom + 1))


def check_frames(case, ours, theirs, planned):
    old = {0x10} if case.busy_low else {0x26, 0xA6}
    for key, writes in theirs.writes.items():
        if case.waveform == "partial" and key[0] in old:
            continue
        data, vendors = ours.writes[key][-1][1], b"".join(data for _, data in writes)
        if len(vendors) < len(data):
            assert cut_to_window(case, data, theirs.registers) == vendors
        elif planned:
            shift = int("shift" in case.quirks)
            assert seen(case, ours, key[0]) == seen(case, theirs, key[0], shift)
        else:
            assert data == (
                bytes(255 - b for b in vendors) if "negative" in case.quirks else vendors
            )


def check_at_the_refresh(case, planned):
    """Every register, and the frames, when the refresh starts."""
    *earlier, ours = wires.refreshes(case.ours(), case.busy_low, reset_clears=True)
    # The SSD16xx drivers count on registers outliving a reset.
    all_theirs = wires.refreshes(case.theirs(case.waveform), case.busy_low, case.busy_low)
    theirs = all_theirs[-1]
    if case.waveform == "partial":
        for (code, chips), ((_, data),) in ours.writes.items():
            if code in (0x10, 0x26, 0xA6):
                new = {0x10: 0x13, 0x26: 0x24, 0xA6: 0xA4}[code]
                assert data == earlier[-1].writes[new, chips][0][1] != b"", "the old frame"
        ours, theirs = earlier[-1], all_theirs[-2]

    apart = WINDOW | ({GATES, ENTRY} if planned else set())
    expected = expected_registers(case, ours, theirs, planned)
    assert {code: data.hex() for code, data in ours.registers.items() if code not in apart} == {
        code: data for code, data in expected.items() if code not in apart
    }
    if planned and GATES in theirs.registers:
        counts = [int.from_bytes(r.registers[GATES][:-1], "little") for r in (ours, theirs)]
        assert counts[0] == counts[1]
    check_frames(case, ours, theirs, planned)


@pytest.mark.parametrize("name, module, waveform", CASES)
def test_the_wires_carry_what_the_vendors_do(name, module, waveform):
    case = Case(name, module, waveform)
    assert case.panel.size == f"{case.width}x{case.height}"
    if waveform == "partial" and "no partial" in case.quirks:
        assert waveform not in case.panel.waveforms
    elif is_written_out(case.panel.model) and waveform != "partial":
        check_in_order(case)
    else:
        check_at_the_refresh(case, planned=not is_written_out(case.panel.model))


def test_each_departure_is_of_a_traced_module(shared):
    assert {name for departure in BY_MODULE for name in departure.modules.split()} <= set(MODULES)
