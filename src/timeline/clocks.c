#include <fcntl.h>
#include <string.h>

#include "base/clock.h"
#include "timeline/timeline.h"

/* No zone changes its offset twice within this. */
#define LOOK_AHEAD_S ((time_t)21 * 86400)

static int utc_offset(time_t time)
{
	struct tm local;

	return localtime_r(&time, &local) ? (int)local.tm_gmtoff : 0;
}

static void find_offset_change(struct moment *now, time_t time)
{
	time_t before = time;
	time_t after = 0;

	now->offset_changes_us = USEC_NEVER;
	now->next_utc_offset_s = now->utc_offset_s;
	if (__builtin_add_overflow(time, LOOK_AHEAD_S, &after))
		return;
	now->next_utc_offset_s = utc_offset(after);
	if (now->next_utc_offset_s == now->utc_offset_s)
		return;

	while (after - before > 1) {
		time_t middle = before + (after - before) / 2;
		if (utc_offset(middle) == now->utc_offset_s)
			before = middle;
		else
			after = middle;
	}
	now->offset_changes_us =
		now->now_us + (uint64_t)((int64_t)after * (int64_t)USEC_PER_SEC - now->wall_us);
}

/* systemd's own sign of it. adjtimex() would tell for any time daemon, but is a forbidden call
 * under ProtectClock=. */
static bool wall_is_synced(void)
{
	return access("/run/systemd/timesync/synchronized", F_OK) == 0;
}

struct moment moment_read(bool settled)
{
	/* First, so that a clock is never called right before it has been set. */
	bool synced = !settled && wall_is_synced();
	struct moment now = {
		.now_us = STAMP_BOOT_US + clock_now_us(CLOCK_BOOTTIME),
		.wall_us = (int64_t)clock_now_us(CLOCK_REALTIME),
		.wall_synced = synced,
	};
	time_t time = (time_t)(now.wall_us / (int64_t)USEC_PER_SEC);

	tzset();
	now.utc_offset_s = utc_offset(time);
	find_offset_change(&now, time);
	return now;
}

void boot_id_read(char ret[BOOT_ID_SIZE])
{
	CLEANUP(close) int fd = open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC);

	memset(ret, 0, BOOT_ID_SIZE);
	if (fd >= 0 && read(fd, ret, BOOT_ID_SIZE - 1) > 0)
		ret[strcspn(ret, "\n")] = '\0';
}
