#include "config/config_keys.h"

#define FIELD(member) offsetof(struct config, member), sizeof(((struct config *)NULL)->member)
#define CHOICES(array) .choices = {(array), ARRAY_SIZE(array), sizeof((array)[0])}
#define RANGE(from, to) .low = (from), .high = (to)
#define ANY .low = 0

static const char *const backends[] = {[BACKEND_SPIDEV] = "spidev", [BACKEND_SIM] = "sim"};
static const char *const levels[] = {[BUSY_HIGH] = "high", [BUSY_LOW] = "low"};
static const char *const biases[] = {
	[BIAS_PULL_DOWN] = "pull-down",
	[BIAS_PULL_UP] = "pull-up",
	[BIAS_NONE] = "none",
	[BIAS_AS_IS] = "as-is",
};
static const char *const out_of_range[] = {
	[OUT_OF_RANGE_DEFER] = "defer",
	[OUT_OF_RANGE_WARN] = "warn",
};
static const char *const on_stop[] = {[ON_STOP_KEEP] = "keep", [ON_STOP_CLEAR] = "clear"};
static const char *const sources[] = {
	[TEMPERATURE_AUTO] = "auto",
	[TEMPERATURE_PANEL] = "panel",
	[TEMPERATURE_FIXED] = "fixed",
	[TEMPERATURE_FILE] = "file",
};

/* The keys of a section stand together. */
const struct config_key config_keys[] = {
	{"panel.model", FIELD(panel.model), VALUE_MODEL, "",
	 "the panel's name, or the path of its profile", ANY},
	{"panel.rotate", FIELD(panel.mounting.rotate), VALUE_ROTATION, "0",
	 "turns the picture clockwise by 0, 90, 180 or 270", ANY},
	{"panel.mirror", FIELD(panel.mounting.mirror), VALUE_BOOL, "no",
	 "flips the picture from left to right", ANY},
	{"panel.border", FIELD(panel.border), VALUE_WORD, "white",
	 "the ink of the rim around the picture", ANY},
	{"panel.vcom", FIELD(panel.vcom_mv), VALUE_MILLIVOLTS, "",
	 "volts, as on the panel's sticker", RANGE(-4, -0.1)},
	{"panel.x_offset", FIELD(panel.x_offset), VALUE_INT, "",
	 "bytes of RAM before the first visible column", RANGE(0, 63)},

	{"bus.backend", FIELD(bus.backend), VALUE_CHOICE, "",
	 "spidev for a real panel, sim for the simulator", CHOICES(backends)},
	{"bus.board", FIELD(bus.board), VALUE_BOARD, "waveshare-hat", "a named set of pins", ANY},
	{"bus.spi", FIELD(bus.spi), VALUE_PATH, "/dev/spidev0.0", "the SPI device", ANY},
	{"bus.speed", FIELD(bus.speed_hz), VALUE_HERTZ, "", "the SPI clock", RANGE(1e4, 1e8)},
	{"bus.wires", FIELD(bus.wires), VALUE_INT, "4",
	 "4, or 3 for nine-bit words and no D/C line", RANGE(3, 4)},
	{"bus.gpiochip", FIELD(bus.gpiochip), VALUE_WORD, "auto",
	 "the GPIO chip: auto, a label or a path", ANY},
	{"bus.reset", FIELD(bus.reset), VALUE_PIN, "", "the line to RST", ANY},
	{"bus.dc", FIELD(bus.dc), VALUE_PIN, "", "the line to D/C", ANY},
	{"bus.busy", FIELD(bus.busy), VALUE_PIN, "", "the line from BUSY", ANY},
	{"bus.power", FIELD(bus.power), VALUE_PIN, "", "the line to PWR, or none", ANY},
	{"bus.cs", FIELD(bus.cs), VALUE_PIN, "none",
	 "a line to CS, or none for the SPI device's own", ANY},
	{"bus.cs2", FIELD(bus.cs2), VALUE_PIN, "none", "the line to the CS of a second chip", ANY},
	{"bus.busy_level", FIELD(bus.busy_level), VALUE_CHOICE, "high", "the level that means busy",
	 CHOICES(levels)},
	{"bus.busy_bias", FIELD(bus.busy_bias), VALUE_CHOICE, "pull-down", "the resistor on BUSY",
	 CHOICES(biases)},
	{"bus.readback", FIELD(bus.readback), VALUE_BOOL, "no",
	 "whether the wiring lets the host read the controller", ANY},

	{"policy.full_interval", FIELD(policy.full_interval_us), VALUE_DURATION, "180s",
	 "the time that earns one full refresh; 0 for no limit", ANY},
	{"policy.full_burst", FIELD(policy.full_burst), VALUE_INT, "10",
	 "how many full refreshes may be saved up; 0 for no limit", RANGE(0, 100000)},
	{"policy.partial_interval", FIELD(policy.partial_interval_us), VALUE_DURATION, "30s",
	 "the time that earns one partial refresh; 0 for no limit", ANY},
	{"policy.partial_burst", FIELD(policy.partial_burst), VALUE_INT, "60",
	 "how many partial refreshes may be saved up; 0 for no limit", RANGE(0, 100000)},
	{"policy.interactive", FIELD(policy.interactive), VALUE_BOOL, "no",
	 "lifts the default rate limits, for menus and games", ANY},
	{"policy.fast", FIELD(policy.fast), VALUE_BOOL, "no",
	 "whether a fast refresh may stand in for a full one", ANY},
	{"policy.max_fast", FIELD(policy.max_fast), VALUE_INT, "",
	 "the most fast refreshes between two slow ones", RANGE(0, 100000)},
	{"policy.max_partials", FIELD(policy.max_partials), VALUE_INT, "",
	 "the most partial refreshes between two full ones", RANGE(0, 100000)},
	{"policy.ghost_limit", FIELD(policy.ghost_limit), VALUE_INT, "",
	 "flips of one pixel that call for a full refresh; 0 for no limit", RANGE(0, 255)},
	{"policy.refresh_every", FIELD(policy.refresh_every_us), VALUE_DURATION, "24h",
	 "how often a standing picture is refreshed; 0 for never", ANY},
	{"policy.sleep_after", FIELD(policy.sleep_after_us), VALUE_DURATION, "",
	 "idle time before deep sleep", ANY},
	{"policy.quiet_hours", FIELD(policy.quiet_hours), VALUE_HOURS, "none",
	 "local hours with no flashing refresh, such as 22:00-07:00", ANY},
	{"policy.out_of_range", FIELD(policy.out_of_range), VALUE_CHOICE, "defer",
	 "what happens outside the panel's temperature range", CHOICES(out_of_range)},
	{"policy.on_stop", FIELD(policy.on_stop), VALUE_CHOICE, "keep",
	 "what becomes of the picture when the daemon stops", CHOICES(on_stop)},

	{"pages.every", FIELD(pages.every_us), VALUE_DURATION, "10m",
	 "how long each page is shown; 0 turns them only on command", ANY},

	{"temperature.source", FIELD(temperature.source), VALUE_CHOICE, "auto",
	 "where the temperature comes from", CHOICES(sources)},
	{"temperature.value", FIELD(temperature.celsius), VALUE_CELSIUS, "20",
	 "degrees Celsius, where nothing measures them", RANGE(-55, 125)},
	{"temperature.file", FIELD(temperature.file), VALUE_PATH, "",
	 "a hwmon, 1-wire or plain-number file", ANY},

	{"socket.path", FIELD(socket.path), VALUE_PATH, "", "where the daemon listens", ANY},
	{"socket.mode", FIELD(socket.mode), VALUE_MODE, "0660",
	 "the socket's permissions, in octal", ANY},
	{"socket.group", FIELD(socket.group), VALUE_WORD, "", "the group that may connect", ANY},

	{"sim.speed", FIELD(sim.speed), VALUE_NUMBER, "1", "1 is real time, 0 is instant",
	 RANGE(0, 1e6)},
	{"sim.png", FIELD(sim.png), VALUE_PATH, "", "a file that holds the simulated glass", ANY},
	{"sim.trace", FIELD(sim.trace), VALUE_PATH, "", "a file that holds the wire traffic", ANY},

	{"render.timeout", FIELD(render.timeout_us), VALUE_DURATION, "",
	 "the longest that one job may take to render; by default it suits the board",
	 .low = 0.001},
	{"render.memory", FIELD(render.memory_mib), VALUE_MEBIBYTES, "192",
	 "the render worker's memory, in MiB", RANGE(16, 65536)},
	{"render.idle", FIELD(render.idle_us), VALUE_DURATION, "20s",
	 "how long the render worker waits for another job", ANY},
};
const struct names config_key_names = {config_keys, ARRAY_SIZE(config_keys),
				       sizeof(config_keys[0])};

_Static_assert(ARRAY_SIZE(config_keys) <= 64, "config.given has a bit for each key");
_Static_assert(sizeof(unsigned) == sizeof(int), "a choice is stored as an int");
