/* Whether a panel is at the other end of the wires. */
#pragma once

#include "bus/bus.h"
#include "config/profile.h"

enum probe_result {
	PROBE_SLEEPS,	 /* it answers, and BUSY shows deep sleep */
	PROBE_ANSWERS,	 /* and its controller does not promise to show more */
	PROBE_SLEEPLESS, /* it answers, but BUSY does not show deep sleep as it should */
	PROBE_UNPROVEN,	 /* BUSY follows a reset; its controller promises no more without power */
	PROBE_DEAF,	 /* BUSY follows a reset, and no command */
	PROBE_SILENT,	 /* BUSY never moves */
	PROBE_STUCK,	 /* it says busy, and a reset does not move it */
	PROBE_INVERTED,	 /* it follows a reset, and comes to rest at the level that means busy */
};

/* Resets the controller, tries it with commands, and puts it to sleep. The high voltage stays off
 * and the glass keeps its picture, even if the panel is of another family than `profile` says.
 * Takes up to a few seconds. Returns an enum probe_result, or the bus's error. */
int probe_panel(struct bus *bus, const struct profile *profile, struct error *error);
