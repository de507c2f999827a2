#include "bus/spidev.h"

#include <string.h>

#include "base/clock.h"
#include "bus/lines.h"
#include "bus/spi.h"

/* Of nine-bit words, packed. */
#define PACKED_MAX 4096
/* A floating BUSY line never comes to rest. */
#define BUSY_READS_MAX 4

struct spidev {
	struct bus bus; /* first */
	struct spi spi;
	struct gpio_line *lines[ROLE_COUNT]; /* NULL where not wired */
	bool busy_level;
	bool was_busy;
	bool dc_level;
	bool three_wires;
	unsigned chips;
};

static struct spidev *to_spidev(struct bus *bus)
{
	return (struct spidev *)bus;
}

static int line_failed(enum role role, int number, struct error *error)
{
	return error_set(
		error, -EIO,
		"the GPIO line bus.%s failed: %s; if its chip was removed, restart epaperd",
		role_name(role), strerror(-number));
}

static int spi_failed(int number, struct error *error)
{
	return error_set(error, -EIO, "the SPI transfer failed: %s; %s", strerror(-number),
			 number == -ESHUTDOWN ? "the device was removed, so restart epaperd"
			 : number == -EINVAL  ? "the SPI controller may not have this bus.speed"
					      : "see the kernel's log (dmesg)");
}

static int set_line(struct spidev *spidev, enum role role, bool level, struct error *error)
{
	int r = spidev->lines[role] ? gpio_line_set(spidev->lines[role], level) : 0;

	return r < 0 ? line_failed(role, r, error) : 0;
}

static int set_dc(struct spidev *spidev, bool level, struct error *error)
{
	int r = level == spidev->dc_level ? 0 : set_line(spidev, ROLE_DC, level, error);

	if (r == 0)
		spidev->dc_level = level;
	return r;
}

static int lower_selects(struct spidev *spidev, struct error *error)
{
	int r = spidev->chips & BUS_CHIP_1 ? set_line(spidev, ROLE_CS, false, error) : 0;

	return r == 0 && spidev->chips & BUS_CHIP_2 ? set_line(spidev, ROLE_CS2, false, error) : r;
}

/* After work that gave `result`. It keeps the first failure. */
static int raise_selects(struct spidev *spidev, int result, struct error *error)
{
	for (enum role role = ROLE_CS; role <= ROLE_CS2; role++) {
		int r = set_line(spidev, role, true, result < 0 ? NULL : error);

		result = result < 0 ? result : r;
	}
	return result;
}

static int send_message(struct spidev *spidev, const uint8_t *data, size_t length,
			struct error *error)
{
	int r = spi_send(&spidev->spi, data, length, spidev->spi.hz, false);

	return r < 0 ? spi_failed(r, error) : 0;
}

static int send_bytes(struct spidev *spidev, bool dc, const uint8_t *data, size_t length,
		      struct error *error)
{
	int r = length ? set_dc(spidev, dc, error) : 0;

	for (size_t at = 0; r == 0 && at < length; at += spidev->spi.message_max)
		r = send_message(spidev, data + at, MIN(length - at, spidev->spi.message_max),
				 error);
	return r;
}

/* The selects stay low throughout, since the 13.3 inch Spectra glass takes the first byte after
 * their fall for a command, whatever D/C says. */
static int write_four_wires(struct spidev *spidev, uint8_t command, const uint8_t *data,
			    size_t length, unsigned place, struct error *error)
{
	int r = place & PIECE_FIRST ? lower_selects(spidev, error) : 0;

	if (r == 0 && place & PIECE_FIRST)
		r = send_bytes(spidev, false, &command, 1, error);
	if (r == 0)
		r = send_bytes(spidev, true, data, length, error);
	return r < 0 || place & PIECE_LAST ? raise_selects(spidev, r, error) : 0;
}

/* A word is its D/C bit and then its byte. Each message holds whole words, and the controller drops
 * the few bits that fill its last byte when the chip select rises. */
static int write_three_wires(struct spidev *spidev, uint8_t command, const uint8_t *data,
			     size_t length, unsigned place, struct error *error)
{
	size_t words_max = MIN(spidev->spi.message_max, PACKED_MAX) * 8 / 9;
	uint8_t packed[PACKED_MAX];
	int r = 0;

	for (size_t first = place & PIECE_FIRST ? 0 : 1; r == 0 && first <= length;
	     first += words_max) {
		size_t words = MIN(length + 1 - first, words_max), size = (words * 9 + 7) / 8;

		memset(packed, 0, size);
		for (size_t i = 0; i < words; i++) {
			unsigned word = first + i == 0 ? command : 0x100U | data[first + i - 1];
			unsigned window = word << (7 - i % 8);

			packed[i * 9 / 8] |= (uint8_t)(window >> 8);
			packed[i * 9 / 8 + 1] |= (uint8_t)window;
		}
		r = lower_selects(spidev, error);
		r = raise_selects(spidev, r < 0 ? r : send_message(spidev, packed, size, error),
				  error);
	}
	return r;
}

static int spidev_write_piece(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
			      unsigned place, struct error *error)
{
	struct spidev *spidev = to_spidev(bus);

	return spidev->three_wires ? write_three_wires(spidev, command, data, length, place, error)
				   : write_four_wires(spidev, command, data, length, place, error);
}

static void spidev_select(struct bus *bus, unsigned chips)
{
	to_spidev(bus)->chips = chips;
}

/* The chip select must stay low from the command to the last byte, while D/C changes between. */
static int read_selected(struct spidev *spidev, uint8_t command, uint8_t *data, size_t length,
			 struct error *error)
{
	uint32_t hz = MIN(spidev->spi.hz, BUS_READ_HZ);
	int r = set_dc(spidev, false, error);

	if (r < 0)
		return r;
	r = spi_send(&spidev->spi, &command, 1, hz, true);
	if (r < 0)
		return spi_failed(r, error);
	r = set_dc(spidev, true, error);
	if (r < 0)
		return r;
	r = spi_receive(&spidev->spi, data, length, hz);
	return r < 0 ? spi_failed(r, error) : 0;
}

static int spidev_read(struct bus *bus, uint8_t command, uint8_t *data, size_t length,
		       struct error *error)
{
	struct spidev *spidev = to_spidev(bus);
	int r;

	if (!bus->can_read)
		return error_set(error, -EIO, "reading the panel needs bus.readback");
	r = lower_selects(spidev, error);
	if (r == 0)
		r = read_selected(spidev, command, data, length, error);
	return raise_selects(spidev, r, error);
}

static int spidev_set_line(struct bus *bus, enum bus_line line, bool level, struct error *error)
{
	struct spidev *spidev = to_spidev(bus);
	int r = set_line(spidev, line == BUS_RESET ? ROLE_RESET : ROLE_POWER, level, error);

	/* A frame may have been given up between two pieces. */
	return line == BUS_RESET && !level ? raise_selects(spidev, r, error) : r;
}

/* It spins, since a process that sleeps may have to wait for the core when it wakes. */
static int spidev_pulse_reset(struct bus *bus, uint64_t low_us, uint64_t *ret_took_us,
			      struct error *error)
{
	uint64_t start_us = clock_now_us(CLOCK_MONOTONIC);

	int r = set_line(to_spidev(bus), ROLE_RESET, false, error);
	if (r < 0)
		return r;
	for (uint64_t end_us = clock_now_us(CLOCK_MONOTONIC) + low_us;
	     clock_now_us(CLOCK_MONOTONIC) < end_us;)
		continue;
	r = set_line(to_spidev(bus), ROLE_RESET, true, error);
	*ret_took_us = clock_now_us(CLOCK_MONOTONIC) - start_us;
	return r;
}

/* Reads the level between two looks at the edges. Once the second look finds none, the level is no
 * older than any edge that was taken, and a later change will wake the caller. */
static int spidev_poll_busy(struct bus *bus, struct bus_busy *ret, struct error *error)
{
	struct spidev *spidev = to_spidev(bus);
	struct gpio_line *line = spidev->lines[ROLE_BUSY];

	*ret = (struct bus_busy){0};
	for (int reads = 0; reads < BUSY_READS_MAX; reads++) {
		struct gpio_edges edges;
		int r = gpio_line_take_edges(line, &edges);

		if (r == 0 && reads > 0 && !edges.rose && !edges.fell)
			break;
		if (r == 0)
			r = gpio_line_get(line);
		if (r < 0)
			return line_failed(ROLE_BUSY, r, error);
		ret->busy = (r != 0) == spidev->busy_level;
		ret->rose |= spidev->busy_level ? edges.rose : edges.fell;
		ret->rose |= ret->busy && !spidev->was_busy;
		ret->moved |= edges.rose || edges.fell;
		spidev->was_busy = ret->busy;
	}
	return 0;
}

static void spidev_free(struct bus *bus)
{
	struct spidev *spidev = to_spidev(bus);

	spi_close(&spidev->spi);
	for (size_t i = 0; i < ROLE_COUNT; i++)
		gpio_line_free(spidev->lines[i]);
	free(spidev);
}

/* A panel that is not busy may have been left awake, perhaps with its high voltage on. RES# goes
 * low first, or it would feed a chip without power. */
static int rest_idle_panel(struct spidev *spidev, struct error *error)
{
	struct bus_busy busy;
	int r = spidev_poll_busy(&spidev->bus, &busy, error);

	if (r < 0 || busy.busy)
		return r;
	r = set_line(spidev, ROLE_RESET, false, error);
	return r < 0 ? r : set_line(spidev, ROLE_POWER, false, error);
}

int spidev_open(const struct config_bus *config, struct bus **ret, struct error *error)
{
	static const struct bus_ops ops = {
		.read = spidev_read,
		.set_line = spidev_set_line,
		.poll_busy = spidev_poll_busy,
		.free = spidev_free,
		.write_piece = spidev_write_piece,
		.select = spidev_select,
		.pulse_reset = spidev_pulse_reset,
	};
	struct spi_options options = {
		.hz = (uint32_t)config->speed_hz,
		.half_duplex = config->readback && config->wires != 3,
	};
	CLEANUP(bus_free) struct bus *bus = NULL;
	struct spidev *spidev = malloc(sizeof(*spidev));
	int r;

	if (!spidev)
		return error_no_memory(error);
	*spidev = (struct spidev){
		.spi.fd = -1,
		.busy_level = config->busy_level == BUSY_HIGH,
		.three_wires = config->wires == 3,
		.chips = BUS_CHIP_1,
	};
	bus = &spidev->bus;
	bus->ops = &ops;
	bus->can_read = options.half_duplex;
	bus->time_scale = 1;

	/* The lines come before the SPI mode: if they are held, so may the device be. */
	r = spi_check(config->spi, error);
	if (r == 0)
		r = lines_claim(config, spidev->lines, error);
	options.own_select = spidev->lines[ROLE_CS];
	if (r == 0)
		r = spi_open(&spidev->spi, config->spi, options, error);
	if (r == 0)
		r = rest_idle_panel(spidev, error);
	if (r < 0)
		return r;
	bus->event_fd = gpio_line_event_fd(spidev->lines[ROLE_BUSY]);
	*ret = TAKE_PTR(bus);
	return 0;
}

int spidev_check(const char *path, struct error *error)
{
	return spi_check(path, error);
}

size_t spidev_bufsiz(void)
{
	return spi_bufsiz();
}
