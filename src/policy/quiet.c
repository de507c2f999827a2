#include "policy/quiet.h"

#define DAY_MINUTES (24 * 60)

static uint64_t length(struct config_hours hours)
{
	return (uint64_t)((hours.end_minute - hours.start_minute + DAY_MINUTES) % DAY_MINUTES) *
	       USEC_PER_MINUTE;
}

/* How far the local time of day is past the start of the quiet hours. */
static uint64_t since_start(struct config_hours hours, const struct moment *now, uint64_t stamp_us)
{
	const int64_t day_us = (int64_t)USEC_PER_DAY;
	int offset_s =
		stamp_us >= now->offset_changes_us ? now->next_utc_offset_s : now->utc_offset_s;
	int64_t since_us = now->wall_us + (int64_t)(stamp_us - now->now_us) +
			   (offset_s - hours.start_minute * 60) * (int64_t)USEC_PER_SEC;

	return (uint64_t)((since_us % day_us + day_us) % day_us);
}

bool quiet_at(struct config_hours hours, const struct moment *now, uint64_t stamp_us)
{
	return length(hours) > 0 && since_start(hours, now, stamp_us) < length(hours);
}

uint64_t quiet_end(struct config_hours hours, const struct moment *now, uint64_t stamp_us)
{
	while (quiet_at(hours, now, stamp_us)) {
		uint64_t end_us = stamp_us + length(hours) - since_start(hours, now, stamp_us);
		stamp_us = stamp_us < now->offset_changes_us ? MIN(end_us, now->offset_changes_us)
							     : end_us;
	}
	return stamp_us;
}

uint64_t quiet_start(struct config_hours hours, const struct moment *now, uint64_t stamp_us)
{
	for (;;) {
		uint64_t start_us = stamp_us - since_start(hours, now, stamp_us);
		if (stamp_us >= now->offset_changes_us)
			start_us = MAX(start_us, now->offset_changes_us);
		if (!quiet_at(hours, now, start_us - 1))
			return start_us;
		stamp_us = start_us - 1;
	}
}
