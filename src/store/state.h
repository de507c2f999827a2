/* All that outlives the process. */
#pragma once

#include "policy/ledger.h"
#include "scene/scene.h"
#include "timeline/timeline.h"

struct state {
	char model[PROFILE_NAME_SIZE];
	bool simulated;
	struct timeline timeline;
	struct scene scene;
	struct ledger ledger;
	uint64_t next_job; /* from 1; the daemon counts it up */
};

void state_clear(struct state *state);

/* The only way for the daemon to get a moment: it reads the clocks, and lets the state learn from
 * them how long the machine was off. */
struct moment state_now(struct state *state);

/* The pure half of state_now(). */
void state_observe(struct state *state, struct moment *now);

/* For a state that was just read: brings its stamps into this boot. `clean`: the last run ended in
 * good order. ledger.started_us is 0 unless a refresh of that run may still be under way. Pure. */
void state_resume(struct state *state, const char *boot_id, bool clean, struct moment *now);
