/* Several layers that overlap, through a night: what reaches the glass, and when. */
#include "support/moments.h"
#include "support/panel_kinds.h"
#include "support/unit.h"
#include "support/world.h"

#define SIDE 100

static const struct rect whole = {0, 0, SIDE, SIDE};
static const struct rect strip = {0, 80, SIDE, 20};
static const struct rect corner = {0, 0, 30, 30};

static struct world world;
static unsigned flashes;

static void count_flashes(UNUSED struct world *unused, enum waveform_kind waveform,
			  UNUSED const struct frame *picture)
{
	flashes += waveform != WAVEFORM_PARTIAL;
}

/* It is 21:00, and quiet hours begin at 22:00. */
static void begin(const char *inks, const char *waveforms, const char *setting)
{
	struct config config;

	config_init(&config);
	assert_int_equal(config_override(&config, "policy.quiet_hours=22:00-07:00", NULL), 0);
	assert_int_equal(config_override(&config, setting, NULL), 0);
	world = (struct world){
		.profile = profile_made_up(inks, waveforms),
		.temperature = config.temperature,
		.refresh_us = {2 * SECOND, SECOND, 2 * SECOND, SECOND / 2},
		.observer.starts = count_flashes,
		.true_us = 10 * DAY + 20 * HOUR,
	};
	world.profile.width = world.profile.height = SIDE;
	world.policy = policy_resolve(&config.policy, &world.profile);
	world_start(&world);
}

static int tear_down(UNUSED void **state)
{
	world_free(&world);
	return 0;
}

/* Its first `black` pixels are black. A minute passes. */
static void post(struct post what, struct rect region, size_t black)
{
	struct frame *frame = frame_new(region.width, region.height);

	memset(frame->inks, INK_BLACK, black);
	what.x = region.x;
	what.y = region.y;
	world_post(&world, &what, frame);
	world_run(&world, MINUTE);
}

static void wait_for_night(void)
{
	world_run(&world, 10 * DAY + 21 * HOUR - world.true_us);
	flashes = 0;
}

static size_t inked(struct rect region)
{
	const struct frame *glass = world.state.ledger.shown;
	size_t count = 0;

	for (int y = region.y; y < region.y + region.height; y++)
		for (int x = region.x; x < region.x + region.width; x++)
			count += glass->inks[frame_index(glass, x, y)] != INK_WHITE;
	return count;
}

static bool is_marked(struct rect region)
{
	return inked(
		(struct rect){region.x + region.width - 1, region.y + region.height - 1, 1, 1});
}

static const struct post clock_post = {"clock", .z = 1, .stale_after_us = 5 * MINUTE};

/* Returns how many of its minutes reached the glass. */
static size_t run_clock_all_night(void)
{
	size_t last_shown = 0;

	wait_for_night();
	for (size_t minute = 1; minute < 9 * 60; minute++) {
		post(clock_post, strip, 2 * minute);
		if (!is_marked(strip) && inked(strip) == 2 * minute)
			last_shown = minute;
		/* By now the minute is over. */
		assert_int_equal(is_marked(strip), minute >= last_shown + 5);
	}
	return last_shown;
}

static void test_a_partial_refresh_is_kept_in_hand_for_the_mark(UNUSED void **state)
{
	begin("r", "p", "policy.max_partials=10");
	post((struct post){0}, whole, 0);
	assert_int_equal(run_clock_all_night(), 9);
	assert_int_equal(flashes, 0);
	world_run(&world, MINUTE);
	post(clock_post, strip, 7);
	assert_int_equal(inked(strip), 7);
}

static void test_a_panel_that_forgets_in_its_sleep_stays_awake_for_the_mark(UNUSED void **state)
{
	begin("", "p", "policy.max_partials=10");
	world.policy.full_after_sleep = true;
	world.policy.sleep_after_us = 90 * SECOND;
	world_run(&world, 59 * MINUTE);
	post((struct post){0}, whole, 0);
	assert_int_equal(run_clock_all_night(), 9);
	assert_int_equal(flashes, 0);
	assert_false(world.awake);
}

static void test_one_flash_marks_all_that_are_held_on_glass_that_must_flash(UNUSED void **state)
{
	const struct post meter = {"meter", .stale_after_us = HOUR};

	begin("r", "", "policy.max_partials=10");
	world_run(&world, 58 * MINUTE);
	post(meter, corner, 0);
	post(clock_post, strip, 0);
	flashes = 0;
	post(meter, corner, 1);
	post(clock_post, strip, 1);
	assert_int_equal(flashes, 0);
	for (int minute = 0; minute < 8 * 60; minute += 2) {
		post(meter, corner, 1);
		post(clock_post, strip, 1);
	}
	assert_true(is_marked(strip) && is_marked(corner));
	assert_int_equal(flashes, 1);
}

static void test_a_mark_borrows_its_token(UNUSED void **state)
{
	begin("r", "", "policy.full_burst=1");
	world.policy.quiet_hours = (struct config_hours){0};
	world.policy.rates[BUDGET_FULL].interval_us = HOUR;
	flashes = 0;
	for (size_t minute = 0; minute < 24 * 60; minute++) {
		post(clock_post, strip, minute);
		if (minute % 120 != 4)
			assert_int_equal(is_marked(strip), minute % 120 > 4);
	}
	assert_int_equal(flashes, 1 + 24);
}

static void test_a_layer_that_is_cleared_but_still_there_is_marked_too(UNUSED void **state)
{
	const struct post photo = {"photo", .stale_after_us = 2 * HOUR};

	begin("", "p", "policy.max_partials=10");
	post(photo, whole, 5000);
	wait_for_night();
	world_post(&world, &photo, NULL);
	world_run(&world, HOUR + MINUTE);
	assert_true(is_marked(whole));
	assert_int_equal(flashes, 0);
}

static void test_a_wish_for_partial_excuses_only_its_own_pixels(UNUSED void **state)
{
	begin("", "p", "policy.max_partials=10");
	post((struct post){0}, whole, 0);
	wait_for_night();
	post((struct post){0}, whole, 6600);
	post((struct post){"clock", .z = 1, .wishes.refresh = WISH_PARTIAL}, strip, 9);
	assert_int_equal(inked(whole), 9);
	post((struct post){.wishes.refresh = WISH_PARTIAL}, whole, 6600);
	assert_int_equal(inked(whole), 6609);
	assert_int_equal(flashes, 0);
}

static void test_a_wish_for_full_ends_with_its_job(UNUSED void **state)
{
	begin("", "p", "policy.max_partials=10");
	post((struct post){0}, whole, 0);
	wait_for_night();
	post((struct post){.wishes.refresh = WISH_FULL}, whole, 5);
	assert_int_equal(inked(whole), 0);
	post((struct post){0}, whole, 6);
	assert_int_equal(inked(whole), 6);
	post((struct post){"hidden", .z = -1, .wishes = {WISH_FULL, true}}, corner, 900);
	post((struct post){"bell", .z = 1, .ttl_us = MINUTE, .wishes.refresh = WISH_FULL}, corner,
	     9);
	post((struct post){0}, whole, 7);
	assert_int_equal(inked(whole), 7);
	world_run(&world, 10 * HOUR);
	assert_int_equal(flashes, 0);
}

static void test_a_layer_under_a_held_notice_goes_on_whole(UNUSED void **state)
{
	begin("", "p", "policy.max_partials=10");
	post((struct post){"clock", .z = 0}, strip, 1);
	wait_for_night();
	post((struct post){"notice", .z = 5, .wishes.refresh = WISH_FULL},
	     (struct rect){0, 50, 50, 50}, 2500);
	post((struct post){"clock", .z = 0}, strip, 100);
	assert_int_equal(inked(whole), 100);
	world_run(&world, 10 * HOUR);
	assert_int_equal(inked(whole), 2550);
}

static void test_a_removal_does_not_go_ahead_of_its_successor(UNUSED void **state)
{
	begin("", "p", "policy.max_partials=10");
	post((struct post){"old", .z = 0}, corner, 900);
	post((struct post){"toast", .z = 0}, strip, 50);
	wait_for_night();
	post((struct post){"new", .z = 1}, (struct rect){0, 0, SIDE, 80}, 8000);
	world_post(&world, &(struct post){"old", .z = 0}, NULL);
	world_post(&world, &(struct post){"toast", .z = 0}, NULL);
	world_run(&world, MINUTE);
	assert_int_equal(inked(corner), 900);
	assert_int_equal(inked(strip), 0);
}

static void test_only_what_came_urgently_goes_urgently(UNUSED void **state)
{
	begin("r", "", "policy.max_partials=10");
	post((struct post){"note", .ttl_us = 2 * HOUR}, strip, 50);
	wait_for_night();
	post((struct post){"bell", .ttl_us = 2 * MINUTE, .wishes.urgent = true}, corner, 900);
	assert_int_equal(inked(corner), 900);
	world_run(&world, 3 * HOUR);
	assert_int_equal(inked(whole), 50);
	assert_int_equal(flashes, 2);
}

#define CASE(test) cmocka_unit_test_teardown(test, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(test_a_partial_refresh_is_kept_in_hand_for_the_mark),
		CASE(test_a_panel_that_forgets_in_its_sleep_stays_awake_for_the_mark),
		CASE(test_one_flash_marks_all_that_are_held_on_glass_that_must_flash),
		CASE(test_a_mark_borrows_its_token),
		CASE(test_a_layer_that_is_cleared_but_still_there_is_marked_too),
		CASE(test_a_wish_for_partial_excuses_only_its_own_pixels),
		CASE(test_a_wish_for_full_ends_with_its_job),
		CASE(test_a_layer_under_a_held_notice_goes_on_whole),
		CASE(test_a_removal_does_not_go_ahead_of_its_successor),
		CASE(test_only_what_came_urgently_goes_urgently),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
