/* Reads from the controller, and what they mean. */
#pragma once

#include "panel/plan.h"

int ssd16xx_read(struct readback *readback, const struct profile *profile, struct bus *bus,
		 enum reading reading, uint64_t now_us, struct warnings *warnings,
		 struct error *error);
