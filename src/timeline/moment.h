/* Time as the pure parts see it.
 *
 * A "stamp" is a value of moment.now_us: CLOCK_BOOTTIME plus STAMP_BOOT_US. It runs through a
 * suspend and takes no notice of the wall clock. What happened in an earlier boot has a stamp of at
 * most STAMP_BOOT_US. All that the daemon has to set a timer for is given as a duration. */
#pragma once

#include "base/util.h"

#define STAMP_BOOT_US (UINT64_C(1) << 56)

struct moment {
	uint64_t now_us;
	int64_t wall_us;  /* since 1970, UTC; it may be anything, and jump */
	bool wall_synced; /* it is known to follow a time server */
	int utc_offset_s;
	/* The next change of the offset: its stamp, or USEC_NEVER if none is near. */
	uint64_t offset_changes_us;
	int next_utc_offset_s;
	/* No clock has yet told how long the machine was off before this boot. */
	bool downtime_unknown;
};

/* a - b, or 0 if b is later. USEC_NEVER stays as it is. */
static inline uint64_t usec_sub(uint64_t a, uint64_t b)
{
	if (a == USEC_NEVER)
		return USEC_NEVER;
	return a > b ? a - b : 0;
}

/* a + b, or USEC_NEVER if that is too large. */
static inline uint64_t usec_add(uint64_t a, uint64_t b)
{
	return a > USEC_NEVER - b ? USEC_NEVER : a + b;
}

/* Moves every stamp up to `until_us` into the past. */
struct shift {
	uint64_t until_us;
	uint64_t by_us;
};

static inline void stamp_shift(uint64_t *stamp_us, struct shift shift)
{
	if (*stamp_us <= shift.until_us)
		*stamp_us = usec_sub(*stamp_us, shift.by_us);
}
