/* policy-days MODEL clock|sensor
 *
 * Runs a script's posts through the real policy with its default settings, in simulated time, and
 * prints what a day of them costs, for bench_policy.py. */
#include <stdio.h>
#include <string.h>

#include "base/rect.h"
#include "panel/catalog.h"
#include "support/world.h"

#define WARM_UP_DAYS 1
#define DAYS 1

struct tally {
	uint64_t awake_us, asleep_us;
};

static void passes(struct world *world, uint64_t span_us)
{
	struct tally *tally = world->context;

	if (!world->busy_until_us)
		*(world->awake ? &tally->awake_us : &tally->asleep_us) += span_us;
}

/* Four seven-segment digits across the panel. */
static struct frame *draw_number(const struct world *world, unsigned number)
{
	static const uint8_t lit[] = {0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f};
	static const struct rect segments[] = {{0, 0, 5, 1}, {4, 0, 1, 5}, {4, 4, 1, 5},
					       {0, 8, 5, 1}, {0, 4, 1, 5}, {0, 0, 1, 5},
					       {0, 4, 5, 1}};
	struct frame *frame = frame_new(world->profile.width, world->profile.height);
	int unit = world->profile.width / 25;

	for (int digit = 3; frame && digit >= 0; digit--, number /= 10) {
		for (size_t i = 0; i < ARRAY_SIZE(segments); i++) {
			struct rect at = segments[i];
			for (int y = 0; lit[number % 10] >> i & 1 && y < at.height * unit; y++)
				memset(frame->inks + frame_index(frame,
								 (1 + 6 * digit + at.x) * unit,
								 (4 + at.y) * unit + y),
				       INK_BLACK, (size_t)at.width * (size_t)unit);
		}
	}
	return frame;
}

/* The sensor's last digit is noise, so that two posts in three differ from the one before. */
static void run_days(struct world *world, bool clock, unsigned days)
{
	uint64_t period_us = clock ? USEC_PER_MINUTE : USEC_PER_SEC;
	uint32_t random = 1;

	for (unsigned i = 0; i < days * (USEC_PER_DAY / period_us); i++) {
		random = random * 1664525 + 1013904223;
		unsigned number = clock ? i / 60 % 24 * 100 + i % 60
					: 2000 + (unsigned)abs((int)(i % 86400) - 43200) / 200 +
						  (random >> 16) % 3;
		world_post(world, &(struct post){0}, draw_number(world, number));
		world_run(world, period_us);
	}
}

int main(int argc, char **argv)
{
	static struct world world;
	static struct profile profile;
	struct config config;
	struct error error;
	struct tally tally = {0};

	if (argc != 3 || profile_load(argv[1], &profile, &error) < 0) {
		fprintf(stderr, "%s\n",
			argc != 3 ? "usage: policy-days MODEL clock|sensor" : error.message);
		return 2;
	}
	config_init(&config);
	policy_fill_defaults(&config, &profile);
	world = (struct world){
		.policy = policy_resolve(&config.policy, &profile),
		.temperature = config.temperature,
		.profile = profile,
		.observer.passes = passes,
		.context = &tally,
		.true_us = USEC_PER_DAY,
		.never_restarts = true,
	};
	bool clock = strcmp(argv[2], "clock") == 0;
	const struct ledger *ledger = &world.state.ledger;

	for (int i = 0; i < WAVEFORM_COUNT; i++)
		world.refresh_us[i] = profile.waveforms[i].typical_us;
	world_start(&world);
	run_days(&world, clock, WARM_UP_DAYS);
	const struct ledger before = *ledger;
	tally = (struct tally){0};
	run_days(&world, clock, DAYS);

	double idle_mas = ((double)tally.awake_us * profile.awake_current_ua +
			   (double)tally.asleep_us * profile.sleep_current_ua) /
			  1e9;
	printf("{\"full\":%g,\"partial\":%g,\"charge_mas\":%g,\"full_mas\":%g,\"full_s\":%g,"
	       "\"sleep_ua\":%g,\"rated\":%d}\n",
	       (double)(ledger->counters.full - before.counters.full) / DAYS,
	       (double)(ledger->counters.partial - before.counters.partial) / DAYS,
	       (ledger->charge_mas - before.charge_mas + idle_mas) / DAYS,
	       profile.waveforms[WAVEFORM_FULL].charge_mas,
	       (double)profile.waveforms[WAVEFORM_FULL].typical_us / 1e6, profile.sleep_current_ua,
	       profile.rated_refreshes);
	world_free(&world);
	return 0;
}
