/* What went less than well in a job that still succeeded. */
#pragma once

#include "base/util.h"

#define WARNINGS_MAX 12

/* Plain data, like struct error. Start with {0}. */
struct warnings {
	unsigned count;
	unsigned dropped;
	char messages[WARNINGS_MAX][280];
};

/* Adds a message unless it is there already. When the list is full, its last entry counts what was
 * left out. `warnings` may be NULL. */
void warnings_add(struct warnings *warnings, const char *format, ...) PRINTF(2, 3);
