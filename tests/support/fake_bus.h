/* A bus for tests of the panel driver. It records the traffic, has a clock of its own, and knows of
 * a controller only when it is busy and when analog is on. */
#pragma once

#include "panel/panel.h"

struct fake_bus {
	struct bus bus;
	uint64_t now_us;

	/* What a test may set. */
	bool uc81xx; /* and not an SSD16xx */
	uint64_t refresh_us, power_off_us;
	uint64_t rise_delay_us;
	uint64_t byte_us;
	bool stuck_high, never_rises;
	bool mislabels_edges; /* short work is over at once, and shows as a trailing edge alone */
	int slow_pulses;      /* how many more pulses of RES# overrun */
	int fail_at_call;     /* the call on the bus, counted from 1, that fails */
	uint8_t status, temperature[2];

	/* As "reset0 reset1 12 01:c70000 24:5000B 20 ?2f ", with a space at each end. */
	char log[8192];
	uint8_t planes[2][15000]; /* the last data of 0x24 and 0x26 */
	int calls, refreshes;
	size_t written, longest_piece;
	int breaches; /* commands sent while busy, asleep or in reset */
	bool analog_on, asleep, in_reset;
	uint64_t reset_low_us, shortest_pulse_us;

	uint8_t update;
	uint64_t busy_from_us, busy_until_us;
	bool edge_waits;
};

void fake_bus_init(struct fake_bus *fake);
void fake_bus_clear_log(struct fake_bus *fake);

/* Steps the panel as an event loop would, until it is done (0) or at fault. */
int fake_bus_run(struct fake_bus *fake, struct panel *panel, struct error *error);
