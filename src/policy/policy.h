/* What the panel should do next, and why. Pure: the same inputs give the same decision.
 *
 * The daemon asks after every job, every end of a refresh, sleep or measurement, every change of
 * the scene, temperature or config, when `wake_in_us` has passed (on CLOCK_BOOTTIME), and when the
 * wall clock is set (a timerfd with TFD_TIMER_CANCEL_ON_SET; quiet hours depend on it):
 *
 *	now = state_now(&state);
 *	if (scene_advance(&state.scene, &now, &changes)) compose and mount `wanted` anew;
 *	situation.diff = frame_diff(ledger_picture(&state.ledger), wanted);
 *	decision = policy_decide(&policy, &state.ledger, &situation, &now);
 *	if (decision.unchanged) ledger_note_unchanged(), and tell the waiting jobs `unchanged`;
 *	if (decision.held) tell them `queued`, with `reason` and `eta_us`;
 *	do decision.action;
 *	set the timer to MIN(decision.wake_in_us, scene_next_change_in());
 *
 * It may ask at any other time too, as for `status`, and do nothing about the answer. */
#pragma once

#include "policy/ledger.h"
#include "policy/temperature.h"
#include "scene/diff.h"

struct situation {
	struct frame_diff diff; /* from ledger_picture() to the wanted picture */
	struct temperature temperature;
	bool busy;	   /* a refresh, sleep or measurement is under way */
	bool awake;	   /* !panel_is_asleep() */
	bool can_partial;  /* panel_can_partial() */
	bool sleep_wanted; /* the `sleep` command; the daemon drops it once the panel sleeps */
	/* The process is about to exit, and the action is ACTION_SLEEP until the panel sleeps, then
	 * ACTION_NONE. For policy.on_stop = clear, give the diff to a white frame, leave the scene
	 * alone and set `clearing` too: one ACTION_REFRESH comes first, if the rules allow it now.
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
};

#define REASON_SIZE 160

struct decision {
	enum action action;
	uint64_t wake_in_us; /* when to ask again if nothing happens: above 0, or USEC_NEVER */

	/* The refresh that is wanted: to start now, after what is under way, or after the hold.
	 * REFRESH_NONE if there is none. */
	struct plan plan;
	/* The pending jobs need no refresh of their own. While one is running, that means that
	 * their picture is the one on its way: they share its fate. */
	bool unchanged;
	enum hold held;
	uint64_t eta_us; /* until a held refresh may start; for the temperature, the next look at it
			  */
	/* Why it is held; else why it is of its kind; else why there is none. Never empty. */
	char reason[REASON_SIZE];
	/* For the reply's and `status`'s warnings: the temperature is out of range. Or empty. */
	char warning[REASON_SIZE];

	/* For `status`: the wanted refresh or else the next anti-ghosting one, or USEC_NEVER. */
	uint64_t next_refresh_in_us;
	char next_refresh_reason[REASON_SIZE];
};

struct decision policy_decide(const struct policy *policy, const struct ledger *ledger,
			      const struct situation *situation, const struct moment *now);
