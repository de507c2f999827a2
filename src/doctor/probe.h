/* Whether a panel is at the other end of the wires. */
#pragma once

#include "bus/bus.h"

enum probe_result {
	PROBE_ANSWERS,
	PROBE_SLEEPLESS, /* it answers, but BUSY does not show deep sleep */
	PROBE_STUCK,	 /* busy, and a reset does not end it */
	PROBE_DEAF,	 /* BUSY follows a reset, and no command */
	PROBE_SILENT,	 /* BUSY never moves */
};

/* Resets the controller, by its line and by command, and puts it to sleep. The high voltage stays
 * off and the glass keeps its picture. Takes up to a few seconds. Returns an enum probe_result, or
 * the bus's error. */
int probe_panel(struct bus *bus, struct error *error);
