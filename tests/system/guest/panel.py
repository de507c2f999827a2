#!/usr/bin/python3
"""Makes a GPIO chip like a Raspberry Pi's and an SPI bus, and plays a 200x200 SSD1681 behind them.

It is just enough of a controller to show that bytes and levels cross the real kernel; the rules of
the datasheet are the simulator's job. In /run/panel it leaves `glass` (rows of . and #), `commands`
and `asleep`. A file `fault` there, holding `stuck` or `silent`, breaks BUSY.
"""

import os
import subprocess
import threading
import time
from pathlib import Path

RESET, POWER, BUSY, DC = 17, 18, 24, 25
SIDE = 200
OUT = Path("/run/panel")
CHIP = Path("/sys/kernel/config/gpio-sim/header")


def make_hardware():
    """Returns the sysfs folder of the chip's lines."""
    subprocess.run(["modprobe", "configfs"], check=True)
    subprocess.run(["systemctl", "start", "sys-kernel-config.mount"], check=True)
    subprocess.run(["insmod", "/test/gpio-sim.ko"], check=True)
    # The header is not chip 0, as on a Raspberry Pi 5.
    for bank, label in ("bank0", "other-chip"), ("bank1", "pinctrl-rp1"):
        (CHIP / bank).mkdir(parents=True)
        (CHIP / bank / "label").write_text(label)
        (CHIP / bank / "num_lines").write_text("28")
    for line in range(28):
        (CHIP / f"bank1/line{line}").mkdir()
        (CHIP / f"bank1/line{line}/name").write_text(f"GPIO{line}")
    (CHIP / "live").write_text("1")
    subprocess.run(["insmod", "/test/spi-tap.ko"], check=True)
    names = [(CHIP / name).read_text().strip() for name in ("dev_name", "bank1/chip_name")]
    return Path("/sys/devices/platform").joinpath(*names)


class Panel:
    def __init__(self, lines):
        self.lines = lines
        self.command = None
        self.data = {}
        self.busy_until = 0.0
        self.lock = threading.Lock()
        self.changed = threading.Event()

    def level(self, line):
        return (self.lines / f"sim_gpio{line}/value").read_text().strip() == "1"

    def drive_busy(self):
        with self.lock:
            fault = (OUT / "fault").read_text().strip() if (OUT / "fault").exists() else ""
            busy = fault == "stuck" or (time.monotonic() < self.busy_until and fault != "silent")
            if busy != self.level(BUSY):
                (self.lines / f"sim_gpio{BUSY}/pull").write_text("pull-up" if busy else "pull-down")

    def be_busy(self, seconds):
        self.busy_until = time.monotonic() + seconds
        self.drive_busy()
        self.changed.set()

    def keep_time(self):
        while True:
            self.changed.clear()
            left = self.busy_until - time.monotonic()
            self.drive_busy()
            self.changed.wait(left if left > 0 else 1)

    def show(self):
        bits = "".join(f"{byte:08b}" for byte in self.data.get(0x24, b""))
        pixels = bits.translate(str.maketrans("01", "#."))
        rows = [pixels[y * SIDE : (y + 1) * SIDE] for y in range(SIDE)]
        if self.data.get(0x01, b"\0")[-1] & 1 != (not self.data.get(0x11, b"\3")[0] & 2):
            rows.reverse()
        (OUT / "glass").write_text("\n".join(rows) + "\n")

    def on_command(self, command):
        self.command = command
        self.data[command] = b""
        notes = ["while busy"] if time.monotonic() < self.busy_until else []
        if not (self.level(RESET) and self.level(POWER)):
            notes.append("while off")
        with open(OUT / "commands", "a") as log:
            print(f"{command:02x}", *notes, file=log)

        if command == 0x10:
            (OUT / "asleep").touch()
            self.be_busy(0.3)  # in truth until a reset, whose pulse is too short to see here
        elif command == 0x12:
            (OUT / "asleep").unlink(missing_ok=True)
            self.be_busy(0.05)
        elif command == 0x20 and self.data.get(0x22, b"\0")[0] & 0x04:
            self.show()
            self.be_busy(2)
        elif command == 0x20:
            self.be_busy(0.05)

    def serve(self):
        tap = os.open("/dev/spi-tap", os.O_RDWR)
        while True:
            transfer = os.read(tap, 65536)
            if self.level(DC):
                self.data[self.command] = self.data.get(self.command, b"") + transfer
            else:
                for command in transfer:
                    self.on_command(command)
            os.write(tap, b"\0")


OUT.mkdir()
panel = Panel(make_hardware())
threading.Thread(target=panel.keep_time, daemon=True).start()
subprocess.run(["systemd-notify", "--ready"], check=True)
panel.serve()
