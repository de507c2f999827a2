"""Where epaperd sends something else than the vendor's driver, and why.

tests/e2e/test_vendor_traces.py allows these and nothing else, and docs/dev/departures.md is made
from them.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Departure:
    modules: str  # by the vendor's names, or a description where the test applies it to a kind
    what: str
    why: str
    # For commands that are compared in their order: patterns in the vendor's, and what replaces
    # them. A command is 4f:0000, a frame 24#HASH or 10=ff*5000, a delay +20 and a wait W.
    edits: Mapping[str, str] = field(default_factory=dict)
    # For those that are compared as registers: by waveform, our values, or None for none.
    registers: Mapping[str, Mapping[int, str | None]] = field(default_factory=dict)
    # What else the comparison must know; the test has the words.
    quirk: str = ""
    only: str = ""  # the one waveform that `edits` is for


GENERAL = [
    Departure(
        "all",
        "waits at least 20 ms after power and after a reset, and then for BUSY",
        "on glass of another family BUSY stops the driver before a command can mean something "
        "else, such as to program the OTP",
    ),
    Departure(
        "all",
        "pulses RES# for 2 ms where the vendor has 4 or 5",
        "Waveshare's HATs before revision 2.3 cut the panel's power on a longer pulse",
    ),
    Departure(
        "all",
        "waits for BUSY after each command that raises it",
        "some drivers only pause, or go straight on. After a 02 that the vendor does not wait "
        "for, the wait ends after 2 s with no fault",
    ),
    Departure(
        "all",
        "sends no 71 while it waits",
        "it asks for a status that nobody reads; GxEPD2 does without",
    ),
    Departure(
        "all",
        "switches the high voltage off after each refresh, and resets the controller before the "
        "next",
        "high voltage that stays on ruins the film",
    ),
    Departure(
        "all",
        "leaves RES# and PWR high after deep sleep",
        "the controller then draws a few µA, and the next refresh need not wait for its power",
    ),
    Departure(
        "partial refreshes",
        "repeats the set-up, and writes all of the old frame and of the new",
        "no register or RAM can be trusted after deep sleep",
    ),
    Departure(
        "profiles that are not written out",
        "sends the vendor's values in the order of epaperd-panel(5), fills the RAM from address 0 "
        "upwards, sets gates, border and sensor, adds the bits of C7 to 22, and sleeps in mode 1",
        "one order serves `panel.vcom`, `panel.x_offset`, readback and the host's temperature; "
        "C4 and 0C leave high voltage on the film",
    ),
]

FROM_OTP: dict[int, str | None] = dict.fromkeys([0x03, 0x04, 0x2C, 0x32, 0x3F])
INKY_SSD = " ".join(f"inky_ssd{n}-{c}" for n in (1608, 1683) for c in ("black", "red", "yellow"))

BY_MODULE = [
    Departure(
        "epd1in54_V2",
        "takes both waveforms from the OTP; `waveshare-1in54-v2-lut` has the vendor's",
        "the OTP picks them by temperature; GxEPD2 does the same",
        registers={
            "full": {**FROM_OTP, 0x22: "f7"},
            "partial": {**FROM_OTP, 0x22: "ff", 0x37: None},
        },
    ),
    Departure(
        "epd1in54_V2 epd2in66 epd2in7_V2",
        "sends 153 bytes to 32, and not 159",
        "the table ends there; the rest are voltages",
        quirk="long table",
    ),
    Departure(
        "epd1in54b",
        "ends with deep sleep",
        "the vendor cuts the power instead; GxEPD2 sends it too",
        {"$": " 07:a5"},
    ),
    Departure("epd2in13", "sends Y addresses of one byte", "as its datasheet has them"),
    Departure(
        "epd2in13_V2",
        "starts one column earlier, and leaves the border alone in a partial refresh",
        "the vendor's picture is one column off; its border would turn white",
        registers={"partial": {0x3C: "80"}},
        quirk="shift",
    ),
    Departure(
        "epd2in13b_V4",
        "inverts neither the red plane nor the red RAM",
        "the two inversions cancel",
        registers={"full": {0x21: "0080"}},
    ),
    Departure(
        "epd2in13b_V4 epd2in66b epd2in66",
        "sets 22 to F7",
        "the vendor counts on the power-on value, which asks for display mode 2",
        {" 20 ": " 22:f7 20 "},
        {"full": {0x22: "f7"}},
    ),
    Departure(
        "epd2in13_V4 epd2in7_V2 epd2in9b_V4 epd4in2_V2",
        "has the full refresh's set-up in the others too",
        "the vendor leaves parts of it to power-on values, and for the 2.13 inch sends the 80 that "
        "selects the sensor as a command",
    ),
    Departure(
        "epd2in13g epd2in13g_V2 inky_jd79661",
        "fills the columns beyond the glass with white, and not black",
        "they are not seen, and all profiles do so",
        quirk="padding",
    ),
    Departure(
        "epd2in13d",
        "sends the true old frame in a partial refresh",
        "the vendor sends the new one's inverse, which drives every pixel",
    ),
    Departure(
        "epd2in9d",
        "does not invert the frame of a partial refresh",
        "the vendor inverts it but not the polarity, which gives a negative",
        quirk="negative",
    ),
    Departure(
        "epd2in66",
        "starts at row 0 of a window of 296 rows",
        "the vendor's picture is two rows off",
        {"45:00002801": "45:00002701", "4f:2701": "4f:0000"},
    ),
    Departure(
        "epd2in66",
        "does not refresh before it has written the frames of a partial refresh",
        "after deep sleep the RAM holds noise",
    ),
    Departure(
        "epd2in7_V2",
        "leaves 74 and 7E out of the grey refresh",
        "they are the SSD1675's, and its other refreshes do without",
        registers={"grey": {0x74: None, 0x7E: None}},
    ),
    Departure(
        "epd2in7b_V2",
        "sends the number of gates to 01",
        "the vendor sends it to 00, which is no command",
        {"00:270100": "01:270100"},
    ),
    Departure(
        "epd2in9_V2",
        "starts the grey frames at byte 0, with 21 as in its other refreshes",
        "the vendor's start at byte 1 without 21 reaches the same sources",
        registers={"grey": {0x21: "0080"}},
    ),
    Departure(
        "epd2in9b_V4",
        "has no partial refresh",
        "the vendor's counts on high voltage that stays on",
        quirk="no partial",
    ),
    Departure(
        "epd3in52",
        "sends 02 after the refresh",
        "17 A5 switches the high voltage off by itself, and this makes sure",
        {"07:a5": "02 W 07:a5"},
    ),
    Departure(
        "epd4in26",
        "sends all three bytes of 01 in a partial refresh",
        "the vendor sends two, and counts on the third outliving a reset",
        registers={"partial": {0x01: "df0102"}},
    ),
    Departure(
        "epd3in97 epd4in26 epd5in0 epd7in5_HD",
        "starts the Y counter at the start of its window",
        "the vendor starts at its end, so the top row lands at the bottom",
        {r"(45:(....)0000 .*?)4f:0000( 4f:0000)?": r"\1 4f:\2"},
    ),
    Departure(
        "epd7in5b_HD",
        "sets both bytes of the Y counter before each plane",
        "the vendor's red plane follows the black one in a window that is longer than both",
        {"4f:af ": "", " 26#": " 4f:af02 26#"},
    ),
    Departure(
        "epd4in2",
        "sends 15000 bytes of white to 10, and not 20000",
        "the RAM holds no more",
        {r"10=ff\*20000": "10=ff*15000"},
        only="full",
    ),
    Departure(
        "epd4in2b_V2 epd4in2b_V2_old epd4in2b_V2-uc epd4in2b_V2_old-uc",
        "does not read 2F to learn which controller the module has",
        "most boards block reads; `epctl doctor` tells the two apart by BUSY",
        {r"^2f \+100 ": ""},
    ),
    Departure(
        "epd4in01f epd5in65f",
        "waits for BUSY to end after 02, for at most 1 s",
        "the vendor waits for it to begin, and Pimoroni for it to end, so neither can be relied on",
        {"W!": "W"},
    ),
    Departure(
        "epd5in79g",
        "ends with power off and deep sleep",
        "the vendor sends 10 03, which is deep sleep only on an SSD16xx",
        {"10:03": "02:00 W 07:a5"},
    ),
    Departure(
        "epd10in85",
        "tells both chips 680 columns in a partial refresh, and sends no frame to 00",
        "the vendor tells one 672 and sends it 680; 00 is the panel setting",
        registers={"partial": {0x61: "02a801e0", 0x00: "9f0d"}},
    ),
    Departure(
        "inky_el133uf1",
        "waits for BUSY in place of a pause of 32 s",
        "the vendor pauses only because it takes an idle BUSY for a missing wire",
        {r"\+32300": "W +300"},
    ),
    *(
        Departure(
            modules,
            "ends with deep sleep",
            "the vendor leaves the controller awake; Waveshare puts the same glass to sleep",
            {"$": f"{pause} 07:a5"},
        )
        for modules, pause in [
            ("inky_ac073tc1a inky_uc8159-600x448 inky_uc8159-640x400", ""),
            ("inky_e640 inky_e673", " +300"),
            ("inky_el133uf1", " +500"),
        ]
    ),
    Departure(
        INKY_SSD,
        "ends with deep sleep",
        "the vendor leaves the controller awake",
        {"$": " 10:01"},
    ),
]


def departures_of(module: str) -> list[Departure]:
    return [departure for departure in BY_MODULE if module in departure.modules.split()]
