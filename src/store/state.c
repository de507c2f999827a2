#include "store/state.h"

void state_clear(struct state *state)
{
	scene_clear(&state->scene);
	ledger_clear(&state->ledger);
}

static void shift_all(struct state *state, struct shift shift)
{
	scene_shift(&state->scene, shift);
	ledger_shift(&state->ledger, shift);
}

void state_observe(struct state *state, struct moment *now)
{
	shift_all(state, timeline_observe(&state->timeline, now));
}

struct moment state_now(struct state *state)
{
	struct moment now = moment_read(state->timeline.settled);

	state_observe(state, &now);
	return now;
}

void state_resume(struct state *state, const char *boot_id, bool clean, struct moment *now)
{
	struct shift shift;
	uint64_t seen_us = state->timeline.seen_us;
	bool booted = timeline_resume(&state->timeline, boot_id, now, &shift);

	state->ledger.started_us = !booted && state->ledger.glass == GLASS_DRIVING ? seen_us : 0;
	shift_all(state, shift);
	state_observe(state, now);
	/* A power cut can lose the mark of a later run, so after a boot even `clean` is in doubt.
	 */
	ledger_resume(&state->ledger, booted || !clean);
	if (!clean)
		scene_restart_deadlines(&state->scene, now);
	/* A `store` whose removal of the layers was never saved did not happen. */
	if (state->scene.count > 0)
		state->ledger.pending.store = false;
}
