/* Carries stamps across a reboot, on a machine whose wall clock may be set late or never.
 *
 * At first a reboot counts as no time at all, which is the least that it can have been. When the
 * wall clock is, or steps, ahead of where the last boot left it, the difference is the downtime and
 * ages what is from before the boot. Once that is settled, a jump of the wall clock means nothing.
 */
#pragma once

#include "timeline/moment.h"

#define BOOT_ID_SIZE 40

struct timeline {
	char boot_id[BOOT_ID_SIZE];
	uint64_t seen_us;     /* the latest stamp */
	int64_t boot_wall_us; /* the wall time of STAMP_BOOT_US, as far as it is accounted for */
	uint64_t moved_us;    /* the sum of all shifts so far */
	bool settled;	      /* the wall clock has no more to tell about the downtime */
	bool credited;	      /* it has told something */
};

/* The two that read the machine's clocks. `settled` saves asking whether the wall clock is
 * synced. An unreadable boot id is empty. */
struct moment moment_read(bool settled);
void boot_id_read(char ret[BOOT_ID_SIZE]);

/* The rest is pure. */

/* For a first start. */
void timeline_init(struct timeline *timeline, const char *boot_id, const struct moment *now);

/* For a stored timeline. Returns whether the machine has booted since. The caller applies *ret to
 * all its stamps. */
bool timeline_resume(struct timeline *timeline, const char *boot_id, const struct moment *now,
		     struct shift *ret);

/* For every moment before it is used. Sets now->downtime_unknown, and returns the shift that the
 * caller applies to all its stamps: nearly always by 0. */
struct shift timeline_observe(struct timeline *timeline, struct moment *now);

/* Whether the wall clock has been set since `stored` was written in this boot. The next boot would
 * take that step for downtime, so the state is worth a write. */
bool timeline_outdates(const struct timeline *timeline, const struct timeline *stored);
