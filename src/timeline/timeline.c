#include "timeline/timeline.h"

#include <stdio.h>
#include <string.h>

/* Less than this is only the time between the readings of two clocks. */
#define STEP_MIN_US ((int64_t)USEC_PER_SEC)
/* A boot that starts less than this after the last one left off may have a saved time, as from
 * fake-hwclock. */
#define SAVED_TIME_US ((int64_t)USEC_PER_MINUTE)
/* A step that comes later than this after the boot is not about the downtime. */
#define SETTLE_US USEC_PER_DAY

static uint64_t uptime(uint64_t stamp_us)
{
	return usec_sub(stamp_us, STAMP_BOOT_US);
}

static int64_t boot_wall(const struct moment *now)
{
	return now->wall_us - (int64_t)uptime(now->now_us);
}

void timeline_init(struct timeline *timeline, const char *boot_id, const struct moment *now)
{
	*timeline = (struct timeline){
		.seen_us = now->now_us,
		.boot_wall_us = boot_wall(now),
		.settled = true,
	};
	snprintf(timeline->boot_id, sizeof(timeline->boot_id), "%s", boot_id);
}

bool timeline_resume(struct timeline *timeline, const char *boot_id, const struct moment *now,
		     struct shift *ret)
{
	*ret = (struct shift){0};
	if (strcmp(timeline->boot_id, boot_id) == 0 && now->now_us >= timeline->seen_us)
		return false;

	*ret = (struct shift){.until_us = USEC_NEVER, .by_us = uptime(timeline->seen_us)};
	int64_t left_at_us = timeline->boot_wall_us + (int64_t)ret->by_us;
	uint64_t moved_us = timeline->moved_us + ret->by_us;
	timeline_init(timeline, boot_id, now);
	timeline->moved_us = moved_us;
	timeline->boot_wall_us = left_at_us;
	timeline->settled = false;
	timeline->seen_us = STAMP_BOOT_US;
	return true;
}

struct shift timeline_observe(struct timeline *timeline, struct moment *now)
{
	struct shift shift = {.until_us = STAMP_BOOT_US};
	bool first_look = timeline->seen_us == STAMP_BOOT_US;
	int64_t ahead_us = boot_wall(now) - timeline->boot_wall_us;

	/* A clock that is behind is not followed, so no stretch of wall time counts twice. */
	if (!timeline->settled && ahead_us >= STEP_MIN_US) {
		shift.by_us = (uint64_t)ahead_us;
		timeline->boot_wall_us += ahead_us;
		timeline->moved_us += shift.by_us;
		timeline->credited = ahead_us >= SAVED_TIME_US;
		/* What a boot starts with may be a saved time; what it is then set to is final. */
		timeline->settled = !first_look;
	}
	if (now->wall_synced || uptime(now->now_us) >= SETTLE_US)
		timeline->settled = true;
	if (timeline->settled)
		timeline->boot_wall_us = boot_wall(now);

	timeline->seen_us = now->now_us;
	now->downtime_unknown = !timeline->settled && !timeline->credited;
	return shift;
}

bool timeline_outdates(const struct timeline *timeline, const struct timeline *stored)
{
	return strcmp(stored->boot_id, timeline->boot_id) == 0 &&
	       (timeline->moved_us != stored->moved_us ||
		llabs(timeline->boot_wall_us - stored->boot_wall_us) >= SAVED_TIME_US);
}
