/* The wires to a panel: bytes and levels, with no notion of what they mean. The spidev back end and
 * the simulator both stand behind this table. No call waits for the panel. Failures are -EIO, with
 * a message that names the likely cause. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* Reads go no faster than this: the controllers allow 2.5 MHz. */
#define BUS_READ_HZ 2000000U

enum bus_line {
	BUS_RESET, /* RES#: false holds the controller in reset */
	BUS_POWER, /* does nothing where the board has no such line */
};

struct bus_busy {
	bool busy; /* now, with bus.busy_level taken into account */
	bool rose; /* it became busy at some time since the last poll */
	/* There was an edge of either kind. The kernel labels one by the level that it reads later,
	 * so a short pulse may come as a fall alone. */
	bool moved;
};

/* Bits of a mask of chip selects. */
enum { BUS_CHIP_1 = 1, BUS_CHIP_2 = 2 };

/* Bits that tell where a piece lies in its command. */
enum { PIECE_FIRST = 1, PIECE_LAST = 2 };

struct bus;

struct bus_ops {
	/* A command byte, then `length` bytes back from the controller. Only with `can_read`. */
	int (*read)(struct bus *bus, uint8_t command, uint8_t *data, size_t length,
		    struct error *error);
	int (*set_line)(struct bus *bus, enum bus_line line, bool level, struct error *error);
	/* Reads BUSY and takes the edges that wait on `event_fd`. */
	int (*poll_busy)(struct bus *bus, struct bus_busy *ret, struct error *error);
	void (*free)(struct bus *bus);
	/* A command and a piece of its data. Only the first piece sends the command byte, and a
	 * chip select on a GPIO line stays low until the end of the last, or until RES# falls. */
	int (*write_piece)(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
			   unsigned place, struct error *error);
	/* Which chips get the commands that follow. At first it is BUS_CHIP_1. */
	void (*select)(struct bus *bus, unsigned chips);
	/* Holds RES# low for `low_us` without returning, and tells how long that may have become.
	 * NULL where nothing minds a long pulse. */
	int (*pulse_reset)(struct bus *bus, uint64_t low_us, uint64_t *ret_took_us,
			   struct error *error);
};

struct bus {
	const struct bus_ops *ops;
	int event_fd; /* readable while an edge of BUSY waits for poll_busy() */
	bool can_read;
	/* Real seconds for each second of the panel's: 1, but for a simulator at another speed. */
	double time_scale;
};

/* A command with all of its data. */
static inline int bus_write(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
			    struct error *error)
{
	return bus->ops->write_piece(bus, command, data, length, PIECE_FIRST | PIECE_LAST, error);
}

static inline void bus_free(struct bus *bus)
{
	if (bus)
		bus->ops->free(bus);
}
DEFINE_CLEANUP(struct bus *, bus_free)
