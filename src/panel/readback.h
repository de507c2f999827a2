/* Reads from the controller, and what they mean. */
#pragma once

#include "panel/plan.h"

struct readback {
	struct panel_readings readings;
	bool blocked; /* the last READ_CHIP_ID brought no answer */
};

/* -EIO if the bus fails, or if what is read rules a refresh out. */
int readback_take(struct readback *readback, const struct profile *profile, struct bus *bus,
		  enum reading reading, uint64_t now_us, struct warnings *warnings,
		  struct error *error);
