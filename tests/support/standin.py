"""A machine with SPI and GPIO devices that lead to a simulated panel, for the unchanged programs
and the real libgpiod. docs/dev/simulator.md says what it models.

    with StandIn(BW, machine="pi5") as board, board.daemon() as daemon:
        board.set_faults(busy_stuck=True)
        ...
        assert board.report()["breaches"] == 0
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from support.daemon import BUILD, BW, PATIENCE, Daemon, Json
from support.pictures import load

# An offset on the header's chip, or a chip's name and an offset.
Pin = int | tuple[str, int]

HAT: dict[str, Pin | None] = {"reset": 17, "dc": 25, "busy": 24, "power": 18, "cs": None}
INKY: dict[str, Pin | None] = {"reset": 27, "dc": 22, "busy": 17, "power": None, "cs": 8}

FAULTS = {
    "busy_stuck",
    "idle_in_sleep",
    "unplugged",
    "short_refresh",
    "spi_error",
    "low_voltage",
    "hv_not_ready",
    "broken_panel",
    "reads_low",
    "reads_high",
    "celsius",
    "user_id",
}


@dataclass(frozen=True)
class Chip:
    name: str
    label: str
    lines: Sequence[str]
    links: Sequence[str] = ()  # its other names in /dev


@dataclass(frozen=True)
class Machine:
    model: str  # as the device tree has it
    chips: Sequence[Chip]  # the header's first
    bcm2835_spi: bool = True  # has SPI_3WIRE and SPI_NO_CS


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{n}" for n in range(count)]


MACHINES = {
    "zero": Machine(
        "Raspberry Pi Zero W Rev 1.1", [Chip("gpiochip0", "pinctrl-bcm2835", numbered("GPIO", 54))]
    ),
    "pi4": Machine(
        "Raspberry Pi 4 Model B Rev 1.4",
        [
            Chip("gpiochip0", "pinctrl-bcm2711", numbered("GPIO", 58)),
            Chip("gpiochip1", "raspberrypi-exp-gpio", numbered("EXP", 8)),
        ],
    ),
    "pi5": Machine(
        "Raspberry Pi 5 Model B Rev 1.0",
        [
            Chip("gpiochip15", "pinctrl-rp1", numbered("GPIO", 54), links=["gpiochip4"]),
            Chip("gpiochip0", "gpio-brcmstb@107d508500", [""] * 32),
            Chip("gpiochip2", "gpio-brcmstb@107d517c00", numbered("AON_GPIO", 17)),
        ],
        bcm2835_spi=False,
    ),
    "other": Machine(
        "Some Other Board",
        [
            Chip("gpiochip1", "300b000.pinctrl", numbered("PC", 64)),
            Chip("gpiochip0", "7022000.pinctrl", numbered("PL", 32)),
        ],
        bcm2835_spi=False,
    ),
}


def makers_wiring(model: str) -> Json:
    """The arguments of StandIn for that panel on its maker's board and system."""
    if model == "inky_el133uf1":
        return {"pins": {**INKY, "cs": 26, "cs2": 16}, "kernel_selects": False}
    if model.startswith("inky"):
        return {"pins": INKY, "kernel_selects": False}
    if model.startswith("epd10in85"):
        return {"pins": {"cs": 8, "cs2": 7}, "kernel_selects": False}
    if model == "epd13in3E":
        return {"pins": {"cs": 8, "cs2": 7, "dc": None}, "kernel_selects": False}
    return {"pins": {"power": None}} if model.startswith("weact") else {}


class StandIn:
    """`pins` and `wires` say how the panel really is wired, whatever a daemon is told. `speed` is
    as sim.speed. With `lines_float`, a released line falls to its pull-down. Without
    `kernel_selects`, as with dtoverlay=spi0-0cs, GPIO 7 and 8 are free. The panel outlives the
    programs that use it, and starts without power or held in reset."""

    def __init__(
        self,
        panel: str = BW,
        *,
        machine: str = "zero",
        speed: float = 0,
        pins: Mapping[str, Pin | None] | None = None,
        wires: int = 4,
        bufsiz: int = 4096,
        spi_mode: int = 0,
        busy_inverted: bool = False,
        lines_float: bool = False,
        x_offset: int | None = None,
        kernel_selects: bool = True,
    ) -> None:
        program = BUILD / "standin-kernel"
        assert program.exists() and (BUILD / "standin.so").exists(), "run `make check-programs`"
        self.panel = panel
        self.machine = MACHINES[machine]
        self.dir = Path(tempfile.mkdtemp(prefix="epk"))  # short: it holds a socket
        self.dir.chmod(0o755)
        self.png = self.dir / "glass.png"
        self.trace = self.dir / "wires.trace"
        self.final_report: Json = {}  # as report(), once it is closed
        self.devices = {"spidev0.0": "spi"}
        for chip in self.machine.chips:
            for name in (chip.name, *chip.links):
                self.devices[name] = chip.name
                self.write(f"/sys/bus/gpio/devices/{name}/dev", "0:0\n")
        for name in self.devices:
            self.restore(name)
        self.write("/sys/module/spidev/parameters/bufsiz", f"{bufsiz}\n")
        for folder in ("/proc/device-tree", "/sys/firmware/devicetree/base"):
            self.write(f"{folder}/model", self.machine.model + "\0")

        self.process = subprocess.Popen(
            [program, self.dir], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        wiring = {**HAT, **(pins or {})}
        self._order(
            panel=panel,
            speed=speed,
            chips=[vars(chip) for chip in self.machine.chips],
            pins={role: self._place(pin) for role, pin in wiring.items() if pin is not None},
            wires=wires,
            bufsiz=bufsiz,
            spi_mode=spi_mode,
            bcm2835_spi=self.machine.bcm2835_spi,
            busy_inverted=busy_inverted,
            lines_float=lines_float,
            x_offset=x_offset,
            png=str(self.png),
            trace=str(self.trace),
        )
        if kernel_selects:
            self.hold(8, "spi0 CS0")
            self.hold(7, "spi0 CS1")

    def __enter__(self) -> StandIn:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            self.process.communicate(timeout=PATIENCE)
            assert self.process.returncode == 0
            self.final_report = json.loads((self.dir / "report.json").read_text())
        finally:
            self.process.kill()
            shutil.rmtree(self.dir, ignore_errors=True)

    def _order(self, **order: object) -> Json:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(order), file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        assert line, "standin-kernel has ended"
        report: Json = json.loads(line)
        return report

    def _place(self, pin: Pin) -> Json:
        chip, offset = (self.machine.chips[0].name, pin) if isinstance(pin, int) else pin
        return {"chip": chip, "offset": offset}

    @property
    def env(self) -> dict[str, str]:
        """Puts a program on this machine."""
        sanitizer = os.environ.get("ASAN_OPTIONS", "")
        return {
            "LD_PRELOAD": str(BUILD / "standin.so"),
            "EPAPERD_STANDIN": str(self.dir),
            "ASAN_OPTIONS": f"{sanitizer}:verify_asan_link_order=0",
        }

    def daemon(
        self, settings: Mapping[str, object] | None = None, env: Mapping[str, str] | None = None
    ) -> Daemon:
        """A daemon on the spidev back end, not yet started. Its glass() is this panel's."""
        settings = {"bus.backend": "spidev", "sim.speed": None, "sim.png": None, **(settings or {})}
        daemon = Daemon(self.panel, settings, {**self.env, **(env or {})})
        (daemon.dir / "glass.png").symlink_to(self.png)
        return daemon

    def report(self) -> Json:
        """The panel: breaches, last_breach, asleep, high_voltage, power ("off", "reset", "awake" or
        "deep sleep"), refreshing, full, partial, resets, waveform, border, vcom_register,
        waveform_celsius, breach_kinds. The machine: held ({consumer: offset}), open_files,
        spi_mode, messages, largest_message, eeprom_writes."""
        return self._order()

    def glass(self) -> Image.Image:
        return load(self.png)

    def set_faults(self, **faults: bool | float | Sequence[int]) -> None:
        """Replaces all faults, so that set_faults() lifts them. src/sim/report.h explains each."""
        assert FAULTS >= set(faults), f"the faults are {sorted(FAULTS)}"
        self._order(faults=faults)

    def hold_refresh(self, held: bool) -> None:
        """While held, a refresh that is under way or begins does not end."""
        self._order(hold_refresh=held)

    def add_i2c(self, eeprom: bytes | None = None) -> None:
        """Gives the machine /dev/i2c-1, with an EEPROM of that content at 0x50."""
        self.devices["i2c-1"] = "i2c"
        self.restore("i2c-1")
        if eeprom is not None:
            self._order(eeprom=list(eeprom))

    def hold(self, pin: Pin, consumer: str | None) -> None:
        """Another program holds that line, or with None lets it go."""
        self._order(hold={**self._place(pin), "consumer": consumer})

    def write(self, path: str, text: str) -> Path:
        """Gives the machine a file in /sys, /boot or /proc/device-tree."""
        file = self.dir / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        return file

    def remove(self, device: str) -> None:
        """`device` is a name in /dev, such as "spidev0.0" or "gpiochip0"."""
        (self.dir / "dev" / device).unlink()

    def deny(self, device: str) -> None:
        """Even to root."""
        (self.dir / "dev" / device).chmod(0o060)

    def restore(self, device: str) -> None:
        (self.dir / "dev").mkdir(exist_ok=True)
        self.write("/new", self.devices[device]).rename(self.dir / "dev" / device)
