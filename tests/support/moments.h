/* Moments for unit tests. */
#pragma once

#include "timeline/moment.h"

#define SECOND USEC_PER_SEC
#define MINUTE USEC_PER_MINUTE
#define HOUR USEC_PER_HOUR
#define DAY USEC_PER_DAY

/* Noon of 2024-01-10 in UTC, an hour after the boot. */
static inline struct moment moment_at_noon(void)
{
	return (struct moment){
		.now_us = STAMP_BOOT_US + HOUR,
		.wall_us = INT64_C(1704888000) * 1000000,
		.offset_changes_us = USEC_NEVER,
	};
}

static inline void moment_pass(struct moment *now, uint64_t span_us)
{
	now->now_us += span_us;
	now->wall_us += (int64_t)span_us;
}

/* Twenty seconds into a boot that began `down_us` after `now`, by a clock that keeps time. */
static inline void moment_reboot(struct moment *now, uint64_t down_us)
{
	now->now_us = STAMP_BOOT_US;
	now->wall_us += (int64_t)down_us;
	moment_pass(now, 20 * SECOND);
}
