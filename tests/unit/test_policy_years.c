/* Ten years of careless scripts, bad clocks, weather, faults and power cuts for each seed, under
 * the eye of referee.c. `POLICY_SEED=N` replays one seed aloud; `POLICY_SEEDS=N` tries more. */
#include <stdio.h>

#include "support/moments.h"
#include "support/panel_kinds.h"
#include "support/unit.h"
#include "unit/referee.h"

#define YEARS 10
#define SEEDS 10
#define CLEAR UINT_MAX /* in place of a number of changes */

#define PICK(run, ...)                                                                             \
	((const uint64_t[]){__VA_ARGS__})[below(run, ARRAY_SIZE(((const uint64_t[]){__VA_ARGS__})))]

enum machine { WITH_BATTERY, SET_BY_NETWORK, SAVED_AND_NETWORK, NO_CLOCK, MACHINE_COUNT };

struct run {
	uint64_t random;
	enum machine machine;
	struct world world;
	struct referee referee;
	uint8_t pictures[SCRIPT_COUNT][PIXELS];
};

/* splitmix64 */
static uint64_t below(struct run *run, uint64_t limit)
{
	uint64_t z = run->random += UINT64_C(0x9e3779b97f4a7c15);

	z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
	return (z ^ z >> 31) % limit;
}

static void configure(struct run *run, unsigned seed)
{
	static const struct config_hours hours[] = {{22 * 60, 7 * 60},
						    {0, 0},
						    {2 * 60 + 30, 6 * 60},
						    {23 * 60, 2 * 60 + 30},
						    {540, 1020}};
	struct config config;
	static const char *const waveforms[] = {"p", "pf", "p", "pf", "f", ""};
	struct profile *profile = &run->world.profile;

	*profile = profile_made_up("r", waveforms[seed % ARRAY_SIZE(waveforms)]);
	profile->width = profile->height = SIDE;
	config_init(&config);
	config.policy.quiet_hours = hours[seed % ARRAY_SIZE(hours)];
	if (seed % 3 != 0) {
		config.policy.full_interval_us = PICK(run, 0, 60, 180, 900) * SECOND;
		config.policy.full_burst = (int)PICK(run, 1, 3, 10);
		config.policy.partial_interval_us = PICK(run, 0, 5, 30, 600) * SECOND;
		config.policy.partial_burst = (int)PICK(run, 1, 8, 60);
		config.policy.max_partials = (int)PICK(run, 0, 5, 30, 100);
		config.policy.ghost_limit = (int)PICK(run, 0, 3, 20);
		config.policy.refresh_every_us = PICK(run, 0, 4, 12, 24, 24, 24 * 7) * HOUR;
		config.policy.out_of_range = (enum out_of_range)(below(run, 4) == 0);
		config.policy.fast = below(run, 2);
	}
	if (seed % 10 == 5)
		config.policy.refresh_every_us = 4 * HOUR; /* shorter than its quiet hours */
	profile->full_after_reset = below(run, 4) == 0;
	profile->sleep_after_us = profile->full_after_reset ? 90 * SECOND : 0;
	run->world.policy = policy_resolve(&config.policy, profile);
	run->world.temperature = config.temperature;
	snprintf(run->world.temperature.file, CONFIG_PATH_SIZE, "w1_slave");
	run->machine = (enum machine)(seed % MACHINE_COUNT);
}

/* `changes` pixels differ from the script's last picture. */
static void post_as(struct run *run, enum script script, unsigned changes, struct post post)
{
	static const char *const names[SCRIPT_COUNT] = {"main", "clock", "bell"};
	const struct rect at = script_regions[script];
	struct frame *frame = changes == CLEAR ? NULL : frame_new(at.width, at.height);
	uint8_t *picture = run->pictures[script];

	for (unsigned i = 0; frame && i < changes; i++) {
		/* Some pixels change far more often than others, as in a clock. */
		uint8_t *ink = &picture[1 + below(run, changes == 1 ? 2 : frame_pixels(frame) - 2)];
		*ink = *ink == INK_WHITE ? INK_BLACK : INK_WHITE;
	}
	if (script != SCRIPT_MAIN)
		picture[0] = INK_BLACK;
	else if (changes > 0)
		picture[0] = below(run, 60) == 0 ? INK_BLACK + 1 : INK_WHITE;
	if (frame)
		memcpy(frame->inks, picture, frame_pixels(frame));
	snprintf(post.name, sizeof(post.name), "%s", names[script]);
	post.x = at.x;
	post.y = at.y;
	referee_post(&run->world, script, &post, frame);
	world_post(&run->world, &post, frame);
}

static void post(struct run *run, unsigned changes, bool urgent)
{
	post_as(run, SCRIPT_MAIN, changes, (struct post){.wishes.urgent = urgent});
}

static enum wish any_wish(struct run *run)
{
	return (enum wish)PICK(run, WISH_AUTO, WISH_AUTO, WISH_AUTO, WISH_FULL, WISH_PARTIAL,
			       WISH_FAST);
}

static void script(struct run *run)
{
	uint64_t period_us = PICK(run, 100, 1000, 20000, 60000, 600000) * USEC_PER_MSEC;
	unsigned changes = (unsigned)PICK(run, 0, 1, 1, 3, 3, 40);
	const struct post what = {.wishes = {any_wish(run), below(run, 6) == 0}};

	for (uint64_t left = PICK(run, 1, 1, 5, 30, 130); left > 0; left--) {
		post_as(run, SCRIPT_MAIN, changes, what);
		world_run(&run->world, period_us);
	}
}

/* A clock that promises to be on time, while others post large pictures and notices. It may die. */
static void household(struct run *run)
{
	const struct post clock = {.stale_after_us = PICK(run, 2, 5, 5, 90) * MINUTE,
				   .wishes.refresh = below(run, 2) ? WISH_PARTIAL : WISH_AUTO};
	bool rings = false;

	for (uint64_t left = PICK(run, 3, 20, 70); left > 0; left--) {
		post_as(run, SCRIPT_CLOCK, below(run, 8) > 0, clock);
		world_run(&run->world, 20 * SECOND);
		if (below(run, 15) == 0)
			post_as(run, SCRIPT_MAIN, 40,
				(struct post){.wishes.refresh = any_wish(run)});
		if (below(run, 15) == 0) {
			rings = !rings || below(run, 2);
			post_as(run, SCRIPT_BELL, rings ? 1 : CLEAR,
				(struct post){.ttl_us = PICK(run, 1, 2, 10) * MINUTE,
					      .wishes = {any_wish(run), rings && below(run, 2)}});
		}
		world_run(&run->world, 40 * SECOND);
	}
	if (below(run, 2))
		post_as(run, SCRIPT_CLOCK, CLEAR, (struct post){0});
	world_run(&run->world, 10 * MINUTE);
}

static void idle(struct run *run)
{
	world_run(&run->world, below(run, PICK(run, 1, 24, 24 * 4, 24 * 20) * HOUR));
}

static void ask(struct run *run)
{
	bool store = below(run, 2);
	const struct demand demand = {
		.store = store, .forced = !store, .wishes.urgent = !below(run, 4)};

	referee_command(&run->world, demand);
	world_command(&run->world, demand);
}

static void set_weather(struct run *run, bool sensor_works, double celsius)
{
	run->world.sensor_works = sensor_works;
	run->world.celsius = celsius;
	run->referee.steady_us = run->world.true_us;
	referee_disturb(&run->referee);
}

static void weather(struct run *run)
{
	set_weather(run, true, (double)below(run, 70) - 15);
	script(run);
	world_run(&run->world, below(run, 2 * HOUR));
	/* The sensor may die with its last word out of range. */
	set_weather(run, below(run, 2), 21);
	world_run(&run->world, below(run, 3 * HOUR));
}

static void fault(struct run *run)
{
	run->world.breakage = (enum breakage)(1 + below(run, 2));
	referee_disturb(&run->referee);
	post(run, 3, !below(run, 4));
	world_run(&run->world, below(run, PICK(run, 1, 60) * MINUTE));
	run->world.breakage = BROKEN_NOT;
	world_run(&run->world, below(run, HOUR));
}

static void go_down(struct run *run, bool crash)
{
	if (crash) {
		referee_crash(&run->referee, &run->world);
		world_crash(&run->world);
	} else {
		world_stop(&run->world);
	}
}

static void come_up(struct run *run)
{
	referee_disturb(&run->referee);
	run->referee.failures = 0;
	world_start(&run->world);
}

static void restart_loop(struct run *run)
{
	bool crash = below(run, 3) > 0;
	unsigned changes = (unsigned)PICK(run, 0, 3, 40);

	for (uint64_t left = PICK(run, 1, 1, 25); left > 0; left--) {
		post(run, changes, false);
		world_run(&run->world, below(run, 4 * SECOND));
		go_down(run, crash);
		world_run(&run->world, SECOND);
		come_up(run);
	}
}

static void set_clock(struct run *run, int64_t error_us, bool synced)
{
	run->world.wall_error_us = error_us;
	run->world.synced = synced;
	referee_disturb(&run->referee);
	world_poke(&run->world);
}

static void reboot_once(struct run *run, uint64_t down_us)
{
	struct world *world = &run->world;
	bool networked = run->machine == SET_BY_NETWORK || run->machine == SAVED_AND_NETWORK;
	int64_t left_at_us = world_wall(world);

	go_down(run, below(run, 2));
	world_run(world, down_us);
	world->booted_us = world->true_us;
	world->boots++;
	world->synced = false;
	if (run->machine == SAVED_AND_NETWORK)
		world->wall_error_us = left_at_us - (int64_t)world->true_us;
	else if (run->machine != WITH_BATTERY)
		world->wall_error_us = (int64_t)USEC_PER_DAY - (int64_t)world->true_us;
	world_run(world, 20 * SECOND);

	/* With no time server, a short downtime looks like none, and the wait for a clock ends in a
	 * refresh. */
	if ((run->machine == WITH_BATTERY && down_us < MINUTE) || run->machine == NO_CLOCK)
		referee_lose_time(&run->referee, world);
	run->referee.doubted = true;
	come_up(run);
	if (below(run, 2))
		post(run, 3, false);
	world_run(world, 30 * SECOND);
	if (networked)
		set_clock(run, 0, below(run, 2));
}

static void reboot(struct run *run)
{
	uint64_t down_us = PICK(run, 5, 16 * 3600, 5 * 86400) * SECOND;
	uint64_t up_us = down_us < MINUTE ? 5 * SECOND : 8 * HOUR;

	for (uint64_t left = PICK(run, 1, 1, 12); left > 0; left--) {
		reboot_once(run, down_us);
		world_run(&run->world, up_us);
	}
}

static void jump(struct run *run)
{
	struct world *world = &run->world;
	int64_t error_us = world->wall_error_us;
	bool synced = world->synced;

	/* On the first day of a boot, one step forward is taken for the clock being set. */
	world_run(world, usec_sub(world->booted_us + 25 * HOUR, world->true_us));
	world_poke(world);
	for (uint64_t left = PICK(run, 1, 1, 10); left > 0; left--) {
		set_clock(run,
			  error_us + (int64_t)below(run, 9 * USEC_PER_DAY) - (int64_t)(24 * HOUR),
			  false);
		script(run);
	}
	set_clock(run, error_us, synced);
}

static void suspend(struct run *run)
{
	struct world *world = &run->world;

	world->running = false;
	world_run(world, below(run, 3 * USEC_PER_DAY));
	world->running = true;
	referee_disturb(&run->referee);
	world_poke(world);
}

static void live(struct run *run, unsigned seed)
{
	static void (*const episodes[])(struct run *) = {
		script,	 script, script,       script, idle, idle,    idle,	 idle,	    ask,
		weather, fault,	 restart_loop, reboot, jump, suspend, household, household,
	};
	struct world *world = &run->world;

	*run = (struct run){.random = seed};
	configure(run, seed);
	world->refresh_us[WAVEFORM_FULL] = PICK(run, 2500, 14000, 40000) * USEC_PER_MSEC;
	world->refresh_us[WAVEFORM_FAST] = 1500 * USEC_PER_MSEC;
	world->refresh_us[WAVEFORM_PARTIAL] = 460 * USEC_PER_MSEC;
	world->true_us = 1700000000 * SECOND + below(run, USEC_PER_DAY);
	world->booted_us = world->true_us - MINUTE;
	world->celsius = 21;
	referee_init(&run->referee, world, seed);
	world_start(world);

	uint64_t end_us = world->true_us + YEARS * 365 * USEC_PER_DAY;
	while (world->true_us < end_us)
		episodes[below(run, ARRAY_SIZE(episodes))](run);

	/* The last picture always reaches the glass. */
	post(run, 3, false);
	world_run(world, USEC_PER_DAY);
	assert_memory_equal(run->referee.glass, run->pictures[SCRIPT_MAIN], 6 * SIDE);
	world_stop(world);
	assert_false(world->awake);
	world_free(world);
}

static unsigned from_environment(const char *name, unsigned otherwise)
{
	const char *text = getenv(name);

	return text ? (unsigned)strtoul(text, NULL, 10) : otherwise;
}

static void test_every_rule_holds_for_ten_years(UNUSED void **state)
{
	static struct run run;
	unsigned first = from_environment("POLICY_SEED", 0);
	unsigned count = from_environment("POLICY_SEEDS", getenv("POLICY_SEED") ? 1 : SEEDS);
	unsigned rarest[11] = {0};

	for (unsigned seed = first; seed < first + count; seed++) {
		live(&run, seed);
		const unsigned *held = run.referee.seen.held;
		const unsigned seen[ARRAY_SIZE(rarest)] = {
			run.referee.seen.waveforms[WAVEFORM_FULL],
			run.referee.seen.waveforms[WAVEFORM_FAST],
			run.referee.seen.waveforms[WAVEFORM_PARTIAL],
			run.referee.seen.upkeep,
			run.referee.seen.urgent,
			run.referee.seen.marks_in_quiet,
			run.referee.seen.overtaken,
			held[HOLD_RATE],
			held[HOLD_QUIET],
			held[HOLD_TEMPERATURE],
			held[HOLD_FAULT],
		};
		for (size_t i = 0; i < ARRAY_SIZE(rarest); i++)
			rarest[i] += seen[i];
	}
	/* The rules were put to the test. */
	for (size_t i = 0; i < ARRAY_SIZE(rarest) && count >= SEEDS; i++)
		assert_in_range(rarest[i], 500, UINT32_MAX);
}

int main(void)
{
	const struct CMUnitTest tests[] = {cmocka_unit_test(test_every_rule_holds_for_ten_years)};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
