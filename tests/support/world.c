#include "support/world.h"

#include <stdio.h>

#include "store/format.h"

#define YEAR_US ((int64_t)(365 * USEC_PER_DAY))
#define SPRING_US ((int64_t)(87 * USEC_PER_DAY + USEC_PER_HOUR))
#define AUTUMN_US ((int64_t)(297 * USEC_PER_DAY + USEC_PER_HOUR))

static void require(bool condition, const char *what)
{
	if (!condition) {
		fprintf(stderr, "world: %s\n", what);
		abort();
	}
}

int64_t world_wall(const struct world *world)
{
	return (int64_t)world->true_us + world->wall_error_us;
}

static int64_t into_year(int64_t wall_us)
{
	return (wall_us % YEAR_US + YEAR_US) % YEAR_US;
}

int world_utc_offset(int64_t wall_us)
{
	int64_t at_us = into_year(wall_us);

	return at_us >= SPRING_US && at_us < AUTUMN_US ? 7200 : 3600;
}

static struct moment read_clocks(const struct world *world)
{
	int64_t wall_us = world_wall(world);
	int offset_s = world_utc_offset(wall_us);
	int64_t change_in_us = into_year((offset_s == 3600 ? SPRING_US : AUTUMN_US) - wall_us);
	uint64_t now_us = STAMP_BOOT_US + world->true_us - world->booted_us;

	return (struct moment){
		.now_us = now_us,
		.wall_us = wall_us,
		.wall_synced = world->synced,
		.utc_offset_s = offset_s,
		.offset_changes_us = now_us + (uint64_t)change_in_us,
		.next_utc_offset_s = 3600 + 7200 - offset_s,
	};
}

static struct moment look(struct world *world)
{
	struct moment now = read_clocks(world);

	state_observe(&world->state, &now);
	return now;
}

static void save(struct world *world)
{
	if (!world->never_restarts)
		state_copy(&world->saved, &world->state);
}

static void compose(struct world *world, const struct moment *now)
{
	require(agenda_update(&world->agenda, &world->state.scene, &world->state.ledger,
			      &world->policy, now) == 0,
		"out of memory");
}

static void measure(struct world *world, const struct moment *now)
{
	struct probe_result result = {
		.error.number = world->sensor_works ? 0 : -ENOENT,
		.celsius = world->celsius,
		.live = true,
		.took_us = 750 * USEC_PER_MSEC,
	};

	sensor_note_file(&world->sensor, &result, now);
}

static void start_refresh(struct world *world, struct refresh_plan plan, const struct moment *now)
{
	struct state *state = &world->state;
	struct frame *picture =
		agenda_picture(&world->agenda, &state->scene, &state->ledger, plan, now);

	if (world->observer.starts)
		world->observer.starts(world, plan.waveform, picture);
	agenda_note_start(&world->agenda, &state->scene, &state->ledger, &world->policy, plan,
			  picture, now);
	save(world);
	world->awake = true;
	world->running_breakage = world->breakage;
	world->busy_until_us = world->true_us + (world->breakage == BROKEN_BEFORE_DRIVING
							 ? 1000
							 : world->refresh_us[plan.waveform]);
}

static void end_refresh(struct world *world, const struct moment *now)
{
	bool well = world->running_breakage == BROKEN_NOT;

	if (well)
		ledger_note_success(&world->state.ledger, now);
	else
		ledger_note_fault(&world->state.ledger, &world->policy,
				  world->running_breakage == BROKEN_WHILE_DRIVING, now);
	if (!well)
		compose(world, now);
	save(world);
	world->busy_until_us = 0;
	world->can_partial = well;
	if (world->observer.ends)
		world->observer.ends(world, well);
}

static void go_to_sleep(struct world *world, const struct moment *now)
{
	if (world->breakage == BROKEN_BEFORE_DRIVING) {
		ledger_note_fault(&world->state.ledger, &world->policy, false, now);
		return;
	}
	ledger_note_asleep(&world->state.ledger);
	world->awake = false;
	world->can_partial = false;
}

static void settle(struct world *world, bool stopping)
{
	struct ledger *ledger = &world->state.ledger;
	struct moment now = look(world);
	struct scene_changes changes;

	if (timeline_outdates(&world->state.timeline, &world->saved.timeline))
		save(world);
	if (!stopping && scene_advance(&world->state.scene, &now, &changes)) {
		compose(world, &now);
		save(world);
	}
	if (world->busy_until_us && world->true_us >= world->busy_until_us)
		end_refresh(world, &now);
	for (int round = 0;; round++) {
		struct situation situation = {
			.work = agenda_work(&world->agenda, ledger),
			.temperature = sensor_temperature(&world->sensor, &now),
			.busy = world->busy_until_us != 0,
			.awake = world->awake,
			.can_partial = world->can_partial || !world->policy.full_after_sleep,
			.stopping = stopping,
		};
		struct decision decision = policy_decide(&world->policy, ledger, &situation, &now);

		require(round < 8, "the policy goes round in circles");
		if (world->observer.decided)
			world->observer.decided(world, &decision);
		if (decision.unchanged)
			ledger_note_unchanged(ledger);
		world->wake_us = usec_add(
			world->true_us,
			MIN(decision.wake_in_us, scene_next_change_in(&world->state.scene, &now)));

		if (decision.action == ACTION_NONE)
			return;
		if (decision.action == ACTION_REFRESH) {
			start_refresh(world, decision_next(&decision)->plan, &now);
			return;
		}
		if (decision.action == ACTION_SLEEP)
			go_to_sleep(world, &now);
		else
			measure(world, &now);
	}
}

void world_poke(struct world *world)
{
	if (world->running)
		settle(world, false);
}

void world_run(struct world *world, uint64_t span_us)
{
	uint64_t end_us = world->true_us + span_us;

	while (world->true_us < end_us) {
		uint64_t next_us = !world->running	  ? USEC_NEVER
				   : world->busy_until_us ? world->busy_until_us
							  : world->wake_us;
		uint64_t step_us = usec_sub(MIN(next_us, end_us), world->true_us);

		if (world->observer.passes)
			world->observer.passes(world, step_us);
		world->true_us += step_us;
		if (world->true_us >= next_us)
			settle(world, false);
	}
}

static void take_job(struct world *world, struct demand demand, bool changed,
		     const struct moment *now)
{
	compose(world, now);
	ledger_note_job(&world->state.ledger, demand, changed ? "script" : NULL, now);
	save(world);
	settle(world, false);
}

void world_post(struct world *world, const struct post *post, struct frame *frame)
{
	struct scene *scene = &world->state.scene;
	struct moment now = look(world);
	bool changed = frame ? scene_post(scene, post, frame, &now, NULL) > 0
			     : scene_remove(scene, post->name);

	if (!frame)
		agenda_wish_removal(scene, &world->state.ledger, post->name, "", post->wishes);
	take_job(world, (struct demand){.wishes = post->wishes}, changed, &now);
}

void world_command(struct world *world, struct demand demand)
{
	struct moment now = look(world);

	take_job(world, demand, demand.store && scene_clear(&world->state.scene), &now);
}

void world_start(struct world *world)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	const struct setup setup = {.profile = &world->profile};
	struct state *state = &world->state;
	struct moment now = read_clocks(world);
	char boot_id[BOOT_ID_SIZE];
	struct piece piece;

	snprintf(boot_id, sizeof(boot_id), "boot-%u", world->boots);
	if (world->saved.ledger.shown) {
		require(encode_snapshot(&world->saved, &bytes, &piece) == 0 &&
				decode_snapshot(bytes.data, bytes.length, state, &piece, NULL) == 0,
			"cannot read the state back");
	} else {
		state->palette = world->profile.palette;
		require(state_begin_panel(state, &setup, &now) == 0, "out of memory");
		timeline_init(&state->timeline, boot_id, &now);
	}
	state_resume(state, boot_id, world->closed, &now);
	require(state_fit(state, &setup, &now) == 0, "out of memory");
	sensor_init(&world->sensor, &world->temperature, false);
	compose(world, &now);
	save(world);

	world->closed = false;
	world->running = true;
	world->awake = true;
	world->can_partial = false;
	settle(world, false);
}

void world_crash(struct world *world)
{
	state_clear(&world->state);
	world->running = false;
	world->busy_until_us = 0;
}

void world_stop(struct world *world)
{
	if (world->busy_until_us) {
		uint64_t left_us = usec_sub(world->busy_until_us, world->true_us);
		if (world->observer.passes)
			world->observer.passes(world, left_us);
		world->true_us += left_us;
	}
	settle(world, true);
	save(world);
	world->closed = true;
	world_crash(world);
}

void world_free(struct world *world)
{
	world_crash(world);
	agenda_clear(&world->agenda);
	state_clear(&world->saved);
}
