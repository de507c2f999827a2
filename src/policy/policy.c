/*  is a refresh wanted? --> of which kind? --> when may it start? --> is the temperature right?
 *           |                                          |                       |
 *           +------------------------------------------+-----------------------+--> time to sleep?
 */
#include "policy/policy.h"

#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "policy/quiet.h"

/* How long before quiet hours an anti-ghosting refresh starts: time for the slowest panel. */
#define QUIET_LEAD_US (2 * USEC_PER_MINUTE)
/* How long after a boot the wall clock may take to tell the picture's age. */
#define CLOCK_GRACE_US (10 * USEC_PER_MINUTE)
#define MEASURE_EVERY_US USEC_PER_MINUTE
#define MEASURE_QUICK_EVERY_US (10 * USEC_PER_SEC)

#define SAY(text, ...) snprintf(text, REASON_SIZE, __VA_ARGS__)

struct question {
	const struct policy *policy;
	const struct ledger *ledger;
	const struct situation *situation;
	const struct moment *now;
};

/* When a refresh may start, and what keeps it until then. */
struct opening {
	uint64_t at_us;
	enum hold held;
	bool by_urgency;
};

static void wake_at(const struct question *q, struct decision *decision, uint64_t stamp_us)
{
	uint64_t in_us = usec_sub(stamp_us, q->now->now_us);

	decision->wake_in_us = MIN(decision->wake_in_us, MAX(in_us, 1));
}

static bool is_stored(const struct ledger *ledger)
{
	return ledger->stored || ledger->running.store;
}

static bool change_is_wanted(const struct question *q)
{
	const struct ledger *ledger = q->ledger;

	if (ledger->glass == GLASS_UNTOUCHED)
		return ledger->pending.active;
	return ledger->glass == GLASS_DIRTY || q->situation->diff.changed > 0 ||
	       ledger->pending.forced || (ledger->pending.store && !is_stored(ledger));
}

static bool is_urgent(const struct question *q)
{
	return q->ledger->pending.urgent || q->ledger->pending.store || q->situation->clearing;
}

/* The reasons for a full refresh that need no figure, or NULL. */
static const char *plain_reason_for_full(const struct question *q)
{
	const struct ledger *ledger = q->ledger;

	if (q->situation->clearing)
		return "clearing the panel at exit";
	if (ledger->pending.store)
		return "clearing the panel for storage";
	if (ledger->glass == GLASS_UNTOUCHED)
		return "first refresh";
	if (ledger->glass == GLASS_DIRTY)
		return ledger->failures > 0 ? "recovering from a fault"
					    : "restoring the picture after a crash or power cut";
	if (ledger->pending.forced || ledger->pending.wish == WISH_FULL)
		return "full refresh requested";
	if (!q->policy->has_partial)
		return "this panel has no partial refresh";
	if (q->situation->diff.red)
		return "red ink needs a full refresh";
	if (q->policy->max_partials == 0)
		return "policy.max_partials is 0";
	if (ledger->doubted)
		return "first refresh since a crash or reboot";
	if (!q->situation->can_partial)
		return "this panel needs a full refresh after deep sleep";
	return NULL;
}

static enum refresh_kind choose_kind(const struct question *q, char reason[REASON_SIZE])
{
	const struct policy *policy = q->policy;
	const struct ledger *ledger = q->ledger;
	const struct frame_diff *diff = &q->situation->diff;
	const char *plain = plain_reason_for_full(q);
	bool large =
		(uint64_t)diff->changed * 100 > (uint64_t)diff->total * policy->partial_max_percent;

	if (plain)
		SAY(reason, "%s", plain);
	else if (q->situation->temperature.celsius < policy->partial_min_celsius)
		SAY(reason, "too cold for a partial refresh: %.1f °C is below %g °C",
		    q->situation->temperature.celsius, policy->partial_min_celsius);
	else if (ledger->partials >= policy->max_partials)
		SAY(reason, "clearing ghosts after %u partial refresh%s (policy.max_partials)",
		    ledger->partials, ledger->partials == 1 ? "" : "es");
	else if (policy->ghost_limit > 0 && ledger->worst_flips >= policy->ghost_limit)
		SAY(reason, "clearing ghosts: a pixel has flipped %u time%s (policy.ghost_limit)",
		    ledger->worst_flips, ledger->worst_flips == 1 ? "" : "s");
	else if (large && ledger->pending.wish != WISH_PARTIAL)
		SAY(reason, "large change: %u%% of the pixels",
		    (unsigned)(((uint64_t)diff->changed * 100 + diff->total - 1) / diff->total));
	else {
		SAY(reason, "%s", large ? "partial refresh requested" : "small change");
		return REFRESH_PARTIAL;
	}
	return REFRESH_FULL;
}

/* The stamp of the next anti-ghosting refresh, which may be past, or USEC_NEVER. */
static uint64_t upkeep_due(const struct question *q, char reason[REASON_SIZE])
{
	const struct ledger *ledger = q->ledger;
	struct config_hours hours = q->policy->quiet_hours;
	char every[DURATION_TEXT_SIZE];

	if (q->policy->refresh_every_us == 0 || is_stored(ledger) ||
	    ledger->glass == GLASS_UNTOUCHED) {
		SAY(reason, "%s",
		    q->policy->refresh_every_us == 0 ? "policy.refresh_every is 0"
		    : is_stored(ledger)		     ? "the panel is at rest for storage"
						     : "the glass is left alone until a job comes");
		return USEC_NEVER;
	}

	uint64_t due_us = ledger->last_full_us + q->policy->refresh_every_us;
	SAY(reason, "anti-ghosting refresh, every %s",
	    format_duration(every, q->policy->refresh_every_us));
	if (q->now->downtime_unknown && ledger->last_full_us <= STAMP_BOOT_US &&
	    due_us > STAMP_BOOT_US + CLOCK_GRACE_US) {
		SAY(reason, "anti-ghosting refresh: no clock tells how long the power was off");
		return STAMP_BOOT_US + CLOCK_GRACE_US;
	}

	uint64_t clash_us = quiet_at(hours, q->now, due_us) ? due_us : due_us + QUIET_LEAD_US;
	if (due_us <= q->now->now_us || !quiet_at(hours, q->now, clash_us))
		return due_us;
	uint64_t early_us = quiet_start(hours, q->now, clash_us) - QUIET_LEAD_US;
	/* With a period shorter than the quiet hours, once is enough. */
	if (early_us <= ledger->last_full_us + QUIET_LEAD_US)
		return due_us;
	SAY(reason, "anti-ghosting refresh, brought forward to before quiet hours");
	return early_us;
}

static void delay(struct opening *opening, uint64_t until_us, enum hold why)
{
	if (until_us > opening->at_us)
		*opening = (struct opening){.at_us = until_us, .held = why};
}

static enum budget budget_of(enum refresh_kind kind)
{
	return kind == REFRESH_FULL ? BUDGET_FULL : BUDGET_PARTIAL;
}

static uint64_t token_at(const struct question *q, enum budget budget)
{
	return bucket_ready_at(&q->ledger->buckets[budget], q->policy->rates[budget],
			       q->now->now_us);
}

static struct opening find_opening(const struct question *q, enum refresh_kind kind, bool urgent,
				   uint64_t from_us)
{
	struct opening plain = {.at_us = MAX(from_us, q->now->now_us)};

	delay(&plain, q->ledger->patience_us, HOLD_RATE);
	delay(&plain, q->ledger->retry_us, HOLD_FAULT);
	struct opening hurried = plain;

	delay(&plain, token_at(q, budget_of(kind)), HOLD_RATE);
	if (kind == REFRESH_FULL)
		delay(&plain, quiet_end(q->policy->quiet_hours, q->now, plain.at_us), HOLD_QUIET);
	delay(&hurried, token_at(q, BUDGET_URGENT), plain.held);
	hurried.by_urgency = true;
	return urgent && hurried.at_us < plain.at_us ? hurried : plain;
}

static void explain_hold(const struct question *q, struct decision *decision)
{
	struct config_hours hours = q->policy->quiet_hours;
	const char *kind = refresh_kind_names[decision->plan.kind];
	const char *spent = is_urgent(q) ? "; the urgent budget is spent too" : "";
	char every[DURATION_TEXT_SIZE];

	format_duration(every, q->policy->rates[budget_of(decision->plan.kind)].interval_us);
	if (decision->held == HOLD_FAULT)
		SAY(decision->reason, "waiting to try again after a panel fault");
	else if (decision->held == HOLD_QUIET)
		SAY(decision->reason, "quiet hours: no full refresh until %02d:%02d%s",
		    hours.end_minute / 60, hours.end_minute % 60, spent);
	else
		SAY(decision->reason, "rate limit: one %s refresh every %s (policy.%s_interval)%s",
		    kind, every, kind, spent);
}

/* The stamp from which the sensor is worth asking again, or USEC_NEVER. */
static uint64_t measurement_due(const struct question *q)
{
	const struct temperature *temperature = &q->situation->temperature;

	if (!temperature->measurable || q->situation->stopping)
		return USEC_NEVER;
	if (temperature->tried_us == 0 ||
	    (temperature->quick && temperature->tried_us < q->ledger->posted_us))
		return 0;
	return temperature->tried_us +
	       (temperature->quick ? MEASURE_QUICK_EVERY_US : MEASURE_EVERY_US);
}

static bool is_out_of_range(const struct question *q)
{
	const struct temperature *temperature = &q->situation->temperature;

	return temperature->origin != ORIGIN_ASSUMED &&
	       (temperature->celsius < q->policy->min_celsius ||
		temperature->celsius > q->policy->max_celsius);
}

/* Takes the refresh in decision->plan.kind as far as the rules let it go now. */
static void pursue(const struct question *q, struct decision *decision, bool urgent)
{
	uint64_t now_us = q->now->now_us;
	uint64_t expires_us = q->situation->temperature.expires_us;
	uint64_t measure_us = measurement_due(q);
	enum budget budget = budget_of(decision->plan.kind);
	struct opening opening = find_opening(q, decision->plan.kind, urgent, now_us);

	if (opening.held) {
		decision->held = opening.held;
		decision->eta_us = opening.at_us - now_us;
		explain_hold(q, decision);
		wake_at(q, decision, MIN(opening.at_us, expires_us));
	} else if (measure_us <= now_us) {
		decision->action = ACTION_MEASURE;
	} else if (is_out_of_range(q) && q->policy->defer_out_of_range) {
		uint64_t look_us = MIN(measure_us, expires_us);
		decision->held = HOLD_TEMPERATURE;
		decision->eta_us =
			look_us == USEC_NEVER ? USEC_PER_HOUR : usec_sub(look_us, now_us);
		SAY(decision->reason, "%s", decision->warning);
		wake_at(q, decision, look_us);
	} else {
		decision->action = ACTION_REFRESH;
		decision->plan.pays[budget] = token_at(q, budget) == now_us;
		decision->plan.pays[BUDGET_URGENT] = opening.by_urgency;
	}
	decision->next_refresh_in_us = decision->eta_us;
	memcpy(decision->next_refresh_reason, decision->reason, REASON_SIZE);
}

static void consider_refresh(const struct question *q, struct decision *decision)
{
	uint64_t now_us = q->now->now_us;
	uint64_t upkeep_us = upkeep_due(q, decision->next_refresh_reason);

	if (upkeep_us != USEC_NEVER)
		upkeep_us = find_opening(q, REFRESH_FULL, false, upkeep_us).at_us;
	decision->next_refresh_in_us = usec_sub(upkeep_us, now_us);
	bool upkeep_now = upkeep_us == now_us && !q->situation->stopping;
	if (!upkeep_now)
		wake_at(q, decision, upkeep_us);

	if (change_is_wanted(q)) {
		decision->plan.kind = choose_kind(q, decision->reason);
		if (decision->plan.kind == REFRESH_PARTIAL && upkeep_now) {
			decision->plan.kind = REFRESH_FULL;
			memcpy(decision->reason, decision->next_refresh_reason, REASON_SIZE);
		}
		pursue(q, decision, is_urgent(q));
	} else if (q->ledger->pending.active) {
		decision->unchanged = true;
		SAY(decision->reason, "the picture is unchanged");
		wake_at(q, decision, upkeep_us);
	} else if (upkeep_now) {
		decision->plan.kind = REFRESH_FULL;
		memcpy(decision->reason, decision->next_refresh_reason, REASON_SIZE);
		pursue(q, decision, false);
	}
}

static void consider_sleep(const struct question *q, struct decision *decision)
{
	const struct ledger *ledger = q->ledger;
	uint64_t sleep_us = ledger->active_us + q->policy->sleep_after_us;

	if (ledger->sleep_failed)
		sleep_us = ledger->retry_us;
	else if (ledger->active_us == 0 || ledger->failures > 0 || ledger->stored ||
		 q->situation->sleep_wanted || q->situation->stopping)
		sleep_us = 0;

	if (sleep_us <= q->now->now_us)
		decision->action = ACTION_SLEEP;
	else
		wake_at(q, decision, sleep_us);
}

struct decision policy_decide(const struct policy *policy, const struct ledger *ledger,
			      const struct situation *situation, const struct moment *now)
{
	const struct question q = {policy, ledger, situation, now};
	const struct temperature *temperature = &situation->temperature;
	struct decision decision = {.wake_in_us = USEC_NEVER, .reason = "nothing to show"};

	if (is_out_of_range(&q))
		SAY(decision.warning,
		    "the temperature, %.1f °C, is outside the panel's range of %g to %g °C",
		    temperature->celsius, policy->min_celsius, policy->max_celsius);
	consider_refresh(&q, &decision);

	if (situation->stopping && !situation->clearing)
		decision.action = ACTION_NONE;
	if (decision.action == ACTION_NONE && situation->awake)
		consider_sleep(&q, &decision);
	if (decision.action == ACTION_NONE && temperature->quick && temperature->tried_us == 0 &&
	    measurement_due(&q) != USEC_NEVER)
		decision.action = ACTION_MEASURE;

	if (situation->busy) {
		decision.action = ACTION_NONE;
		decision.wake_in_us = USEC_NEVER;
	}
	return decision;
}
