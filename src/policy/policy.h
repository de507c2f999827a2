/* What the panel should do next, and why. Pure: the same inputs give the same decision.
 *
 * The daemon asks after every job, every end of a refresh, sleep or measurement, every change of
 * the scene, temperature or config, when `wake_in_us` has passed (on CLOCK_BOOTTIME), and when the
 * wall clock is set (a timerfd with TFD_TIMER_CANCEL_ON_SET; quiet hours depend on it):
 *
 *	now = state_now(&state);
 *	if (scene_advance(&state.scene, &now, &changes)) agenda_update();
 *	situation.work = agenda_work(&agenda, &state.ledger);
 *	decision = policy_decide(&policy, &state.ledger, &situation, &now);
 *	if (decision.unchanged) ledger_note_unchanged(), and tell the waiting jobs `unchanged`;
 *	if (decision.whole.held) tell them `queued`, with `reason` and `eta_us`;
 *	do decision.action;
 *	set the timer to MIN(decision.wake_in_us, scene_next_change_in());
 *
 * It may ask at any other time too, as for `status`, and do nothing about the answer. */
#pragma once

#include "policy/ledger.h"
#include "policy/temperature.h"
#include "policy/work.h"

struct situation {
	struct work work;
	struct temperature temperature;
	bool busy;	   /* a refresh, sleep or measurement is under way */
	bool awake;	   /* !panel_is_asleep() */
	bool can_partial;  /* panel_can_partial() */
	bool sleep_wanted; /* the `sleep` command; the daemon drops it once the panel sleeps */
	/* The process is about to exit, and the action is ACTION_SLEEP until the panel sleeps, then
	 * ACTION_NONE. For policy.on_stop = clear, give the work for an empty scene, and
	 * set `clearing` too: one ACTION_REFRESH comes first, if the rules allow it now.
	 */
	bool stopping;
	bool clearing;
};

enum action {
	ACTION_NONE, /* always while `busy` */
	ACTION_REFRESH,
	ACTION_SLEEP,
	ACTION_MEASURE, /* see sensor.h */
};

enum hold {
	HOLD_NONE,
	HOLD_RATE,
	HOLD_QUIET,
	HOLD_TEMPERATURE,
	HOLD_FAULT,
	HOLD_START, /* see ledger.no_refresh_before_us */
};

#define REASON_SIZE 160

/* A refresh that is wanted: to start now, after what is under way, or after the hold. */
struct outlook {
	struct refresh_plan plan; /* of WAVEFORM_NONE if there is none */
	enum hold held;
	uint64_t eta_us; /* until the hold ends; for the temperature, the next look at it */
	char reason[REASON_SIZE]; /* why it is held; else why it is of its kind, or there is none */
};

struct decision {
	enum action action;
	uint64_t wake_in_us; /* when to ask again if nothing happens: above 0, or USEC_NEVER */

	struct outlook whole;
	/* While that is held, one of another scope may come sooner: see agenda.h. */
	struct outlook interim;
	/* The pending jobs need no refresh of their own. While one is running, that means that
	 * their picture is the one on its way: they share its fate. */
	bool unchanged;
	/* For the reply's and `status`'s warnings: the temperature is out of range. Or empty. */
	char warning[REASON_SIZE];

	/* For `status`: the wanted refresh or else the next anti-ghosting one, or USEC_NEVER. */
	uint64_t next_refresh_in_us;
	char next_refresh_reason[REASON_SIZE];
};

struct decision policy_decide(const struct policy *policy, const struct ledger *ledger,
			      const struct situation *situation, const struct moment *now);

/* The refresh that comes first, which is the one that ACTION_REFRESH means. */
static inline const struct outlook *decision_next(const struct decision *decision)
{
	return decision->interim.plan.waveform != WAVEFORM_NONE ? &decision->interim
								: &decision->whole;
}
