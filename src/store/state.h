/* All that outlives the process. */
#pragma once

#include "policy/ledger.h"
#include "timeline/timeline.h"

/* What the daemon has been set up to drive. */
struct setup {
	const struct profile *profile;
	struct mounting mounting;
	bool simulated;
	uint32_t fingerprint; /* of the profile and the settings, as far as the glass shows them */
};

struct state {
	/* The setup that the frames are for. The fingerprint is 0 if that is not known. */
	char model[PROFILE_NAME_SIZE];
	bool simulated;
	uint32_t fingerprint;
	struct mounting mounting;
	struct palette palette;

	struct timeline timeline;
	struct scene scene;
	struct ledger ledger;
	uint64_t next_job; /* from 1; the daemon counts it up */
};

void state_clear(struct state *state);

static inline void state_clear_cleanup(struct state *state)
{
	state_clear(state);
}

/* Shares the frames. `to` is a state already, or {0}. */
void state_copy(struct state *to, const struct state *from);

/* Whether the ledger is that of this panel. */
bool state_is_of_panel(const struct state *state, const struct setup *setup);

/* Gives it the ledger of a panel that has never been used, and keeps the layers. 0 or -ENOMEM. */
int state_begin_panel(struct state *state, const struct setup *setup, const struct moment *now);

/* Brings a state of this panel in line with the setup's inks, mounting and fingerprint. Likewise.
 */
int state_fit(struct state *state, const struct setup *setup, const struct moment *now);

/* Likewise for the mounting alone, which may change while the daemon runs. */
int state_remount(struct state *state, struct mounting mounting);

/* The only way for the daemon to get a moment: it reads the clocks, and lets the state learn from
 * them how long the machine was off. */
struct moment state_now(struct state *state);

/* The pure half of state_now(). */
void state_observe(struct state *state, struct moment *now);

/* For a state that was just read: brings its stamps into this boot. `clean`: the last run ended in
 * good order. ledger.started_us is 0 unless a refresh of that run may still be under way. Pure. */
void state_resume(struct state *state, const char *boot_id, bool clean, struct moment *now);
