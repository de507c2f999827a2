"""Each profile against what the vendor's driver sends. docs/panels.md gives the reason for each
difference that is allowed here. The simulator only records the wires."""

import pytest
from PIL import Image

from support.panels import PROFILES, refreshes

WITH_TRACE = [profile for profile in PROFILES.values() if profile.alias]

GATES, ENTRY, SENSOR, RAM_OPTION, UPDATE, BORDER = 0x01, 0x11, 0x18, 0x21, 0x22, 0x3C
ADDRESSING = {GATES, ENTRY, 0x44, 0x45, 0x4E}

# (alias, refresh): {register: our value, or None where we do not send it}
FROM_OTP = dict.fromkeys([0x03, 0x04, 0x2C, 0x32, 0x3F])
EXCEPTIONS = {
    ("epd1in54_V2", "full"): {**FROM_OTP, UPDATE: "f7"},
    ("epd1in54_V2", "partial"): {**FROM_OTP, UPDATE: "ff", 0x37: None},
    ("epd2in13_V2", "partial"): {BORDER: "80"},
    ("epd2in13b_V4", "full"): {UPDATE: "f7", RAM_OPTION: "0080"},
    ("epd2in66b", "full"): {UPDATE: "f7"},
}


def values(refresh):
    return {code: data.hex() for code, data in refresh.registers.items() if code not in ADDRESSING}


def scan(refresh):
    """(gates, whether they are scanned backwards), or None for the power-on value."""
    data = refresh.registers.get(GATES)
    return data and (int.from_bytes(data[:-1], "little") + 1, bool(data[-1] & 1))


def driven(refresh, command, profile, first_column=0):
    """The visible bits of a plane, in the order of the gates."""
    _, backwards = scan(refresh) or (0, False)
    rows = [refresh.planes[command][y] for y in range(profile.height)]
    if command == 0x26 and refresh.registers.get(RAM_OPTION, b"\0")[0] & 0x80:
        rows = [bytes(255 - byte for byte in row) for row in rows]
    bits = ["".join(f"{byte:08b}" for byte in row) for row in rows]
    return [row[first_column:][: profile.width] for row in (bits[::-1] if backwards else bits)]


@pytest.mark.parametrize("profile", WITH_TRACE, ids=lambda profile: profile.alias)
def test_the_wires_carry_what_the_vendors_do(start, shared, tmp_path, profile):
    base = shared / "traces" / profile.alias
    kinds = ["full", "partial"] if profile.partial else ["full"]
    daemon = start(profile.alias, {"sim.trace": tmp_path / "trace"})
    for kind in kinds:
        with Image.open(f"{base}.png" if kind == "full" else f"{base}.partial.png") as picture:
            assert daemon.show(picture, refresh=kind)["refresh"] == kind
    assert daemon.stop() == 0

    stride = (profile.width + 7) // 8
    all_ours = refreshes(tmp_path / "trace", stride)
    all_theirs = refreshes(base.with_suffix(".trace"), stride, reset_clears=False)
    assert len(all_ours) == len(all_theirs) == len(kinds)
    shift = 1 if profile.alias == "epd2in13_V2" else 0

    for kind, ours, theirs in zip(kinds, all_ours, all_theirs):
        expected = values(theirs)
        expected[UPDATE] = f"{int(expected.get(UPDATE, 'ff'), 16) | 0xC7:02x}"
        for code in SENSOR, BORDER:
            expected.setdefault(code, values(ours).get(code))
        expected.update(EXCEPTIONS.get((profile.alias, kind), {}))
        assert values(ours) == {code: data for code, data in expected.items() if data}, kind
        assert scan(theirs) is None or scan(ours)[0] == scan(theirs)[0]

        assert ours.planes.keys() == theirs.planes.keys()
        assert driven(ours, 0x24, profile) == driven(theirs, 0x24, profile, shift), kind
        if 0x26 in ours.planes:
            assert driven(ours, 0x26, profile) == driven(all_theirs[0], 0x26, profile, shift), kind
