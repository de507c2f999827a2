#include <stdio.h>
#include <time.h>

#include "support/moments.h"
#include "support/unit.h"
#include "timeline/timeline.h"

static struct timeline timeline;
static struct moment now;
static uint64_t stamp_us;

static int set_up(UNUSED void **state)
{
	now = moment_at_noon();
	stamp_us = now.now_us;
	timeline_init(&timeline, "first", &now);
	return 0;
}

static uint64_t age(void)
{
	stamp_shift(&stamp_us, timeline_observe(&timeline, &now));
	return now.now_us - stamp_us;
}

static bool resume(const char *boot_id)
{
	struct shift shift;
	bool booted = timeline_resume(&timeline, boot_id, &now, &shift);

	stamp_shift(&stamp_us, shift);
	return booted;
}

static void test_a_jump_within_a_boot_ages_nothing(UNUSED void **state)
{
	struct timeline stored = timeline;

	moment_pass(&now, MINUTE);
	assert_int_equal(age(), MINUTE);
	assert_false(timeline_outdates(&timeline, &stored));
	now.wall_us += (int64_t)(9 * DAY);
	assert_false(resume("first"));
	assert_int_equal(age(), MINUTE);
	assert_true(timeline_outdates(&timeline, &stored));
}

static void test_a_clock_with_a_battery_tells_the_downtime(UNUSED void **state)
{
	moment_reboot(&now, 2 * DAY);
	assert_true(resume("second"));
	assert_int_equal(age(), 2 * DAY + 20 * SECOND);
	assert_false(now.downtime_unknown);
}

static void test_a_clock_that_is_set_late_ages_only_the_past(UNUSED void **state)
{
	moment_reboot(&now, 2 * DAY);
	int64_t right_us = now.wall_us;
	now.wall_us = 0;
	resume("second");
	assert_int_equal(age(), 20 * SECOND);
	assert_true(now.downtime_unknown);

	uint64_t posted_us = now.now_us;
	now.wall_us = right_us;
	struct shift shift = timeline_observe(&timeline, &now);
	stamp_shift(&posted_us, shift);
	stamp_shift(&stamp_us, shift);
	assert_int_equal(posted_us, now.now_us);
	assert_int_equal(age(), 2 * DAY + 20 * SECOND);

	now.wall_us += (int64_t)DAY;
	assert_int_equal(age(), 2 * DAY + 20 * SECOND);
}

static void test_a_boot_loop_cannot_count_the_same_years_twice(UNUSED void **state)
{
	int64_t right_us = now.wall_us;

	for (int boot = 0; boot < 5; boot++) {
		now = (struct moment){.now_us = STAMP_BOOT_US + 20 * SECOND};
		resume(boot % 2 ? "odd" : "even");
		age();
	}
	now.wall_us = right_us + (int64_t)HOUR;
	assert_int_equal(age(), HOUR);
}

static void test_the_next_change_of_the_offset_is_found(UNUSED void **state)
{
	time_t soon = time(NULL) + (time_t)3 * 86400;
	struct tm day;
	char zone[64];

	/* Summer time starts at noon in three days, and ends a hundred days later. */
	gmtime_r(&soon, &day);
	int start = MIN(day.tm_yday, 364);
	snprintf(zone, sizeof(zone), "AAA0BBB,%d/12,%d/12", start, (start + 100) % 365);
	setenv("TZ", zone, 1);
	now = moment_read(true);
	assert_int_equal(now.next_utc_offset_s - now.utc_offset_s, 3600);
	uint64_t in_us = now.offset_changes_us - now.now_us;
	assert_in_range(in_us, DAY, 4 * DAY);
	assert_int_equal(((uint64_t)now.wall_us + in_us) % DAY, 12 * HOUR);

	setenv("TZ", "AAA-5:30", 1);
	assert_int_equal(moment_read(true).utc_offset_s, 19800);
	assert_int_equal(moment_read(true).offset_changes_us, USEC_NEVER);
}

#define CASE(test) cmocka_unit_test_setup(test, set_up)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(test_a_jump_within_a_boot_ages_nothing),
		CASE(test_a_clock_with_a_battery_tells_the_downtime),
		CASE(test_a_clock_that_is_set_late_ages_only_the_past),
		CASE(test_a_boot_loop_cannot_count_the_same_years_twice),
		CASE(test_the_next_change_of_the_offset_is_found),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
