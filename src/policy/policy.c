/*  is a refresh wanted? --> of which kind? --> when may it start? --> is the temperature right?
 *           |                                          |                       |
 *           +------------------------------------------+-----------------------+--> time to sleep?
 */
#include "policy/policy.h"

#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "policy/choice.h"
#include "policy/quiet.h"

/* How long before quiet hours an anti-ghosting refresh starts: time for the slowest panel. */
#define QUIET_LEAD_US (2 * USEC_PER_MINUTE)
/* How long after a boot the wall clock may take to tell the picture's age. */
#define CLOCK_GRACE_US (10 * USEC_PER_MINUTE)
#define MEASURE_EVERY_US USEC_PER_MINUTE
#define MEASURE_QUICK_EVERY_US (10 * USEC_PER_SEC)
/* The longest that a panel stays awake so that a stale mark needs no flash. */
#define MARK_VIGIL_US (15 * USEC_PER_MINUTE)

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
	return ledger->glass == GLASS_DIRTY || q->situation->work.whole.changed > 0 ||
	       ledger->pending.forced || (ledger->pending.store && !is_stored(ledger));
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

	uint64_t due_us = ledger->last_clean_us + q->policy->refresh_every_us;
	SAY(reason, "anti-ghosting refresh, every %s",
	    format_duration(every, q->policy->refresh_every_us));
	if (q->now->downtime_unknown && ledger->last_clean_us <= STAMP_BOOT_US &&
	    due_us > STAMP_BOOT_US + CLOCK_GRACE_US) {
		SAY(reason, "anti-ghosting refresh: no clock tells how long the power was off");
		return STAMP_BOOT_US + CLOCK_GRACE_US;
	}

	uint64_t clash_us = quiet_at(hours, q->now, due_us) ? due_us : due_us + QUIET_LEAD_US;
	if (due_us <= q->now->now_us || !quiet_at(hours, q->now, clash_us))
		return due_us;
	uint64_t early_us = quiet_start(hours, q->now, clash_us) - QUIET_LEAD_US;
	/* With a period shorter than the quiet hours, once is enough. */
	if (early_us <= ledger->last_clean_us + QUIET_LEAD_US)
		return due_us;
	SAY(reason, "anti-ghosting refresh, brought forward to before quiet hours");
	return early_us;
}

static void delay(struct opening *opening, uint64_t until_us, enum hold why)
{
	if (until_us > opening->at_us)
		*opening = (struct opening){.at_us = until_us, .held = why};
}

static enum budget budget_of(const struct question *q, enum waveform_kind waveform)
{
	return q->policy->waveforms[waveform].flashes ? BUDGET_FULL : BUDGET_PARTIAL;
}

static uint64_t token_at(const struct question *q, enum budget budget)
{
	return bucket_ready_at(&q->ledger->buckets[budget], q->policy->rates[budget],
			       q->now->now_us);
}

static struct opening find_opening(const struct question *q, struct refresh_plan plan,
				   uint64_t from_us)
{
	enum budget budget = budget_of(q, plan.waveform);
	struct opening plain = {.at_us = MAX(from_us, q->now->now_us)};

	delay(&plain, q->ledger->no_refresh_before_us, HOLD_START);
	delay(&plain, q->ledger->retry_us, HOLD_FAULT);
	if (plan.scope == SCOPE_MARKS)
		return plain;
	struct opening hurried = plain;

	delay(&plain, token_at(q, budget), HOLD_RATE);
	if (budget == BUDGET_FULL)
		delay(&plain, quiet_end(q->policy->quiet_hours, q->now, plain.at_us), HOLD_QUIET);
	delay(&hurried, token_at(q, BUDGET_URGENT), plain.held);
	hurried.by_urgency = true;
	return plan.urgent && hurried.at_us < plain.at_us ? hurried : plain;
}

static void explain_hold(const struct question *q, struct outlook *outlook)
{
	struct config_hours hours = q->policy->quiet_hours;
	const char *kind = policy_refresh_name(q->policy, outlook->plan.waveform);
	const char *spent = outlook->plan.urgent ? "; the urgent budget is spent too" : "";
	char every[DURATION_TEXT_SIZE];

	format_duration(every, q->policy->rates[budget_of(q, outlook->plan.waveform)].interval_us);
	if (outlook->held == HOLD_FAULT)
		SAY(outlook->reason, "waiting to try again after a panel fault");
	else if (outlook->held == HOLD_QUIET)
		SAY(outlook->reason, "quiet hours: no full refresh until %02d:%02d%s",
		    hours.end_minute / 60, hours.end_minute % 60, spent);
	else if (outlook->held == HOLD_RATE)
		SAY(outlook->reason, "rate limit: one %s refresh every %s (policy.%s_interval)%s",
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

/* Takes the refresh in outlook->plan as far as the rules let it go now. */
static void apply_holds(const struct question *q, struct decision *decision,
			struct outlook *outlook)
{
	uint64_t now_us = q->now->now_us;
	uint64_t expires_us = q->situation->temperature.expires_us;
	uint64_t measure_us = measurement_due(q);
	struct refresh_plan *plan = &outlook->plan;
	enum budget budget = budget_of(q, plan->waveform);
	struct opening opening = find_opening(q, *plan, now_us);

	if (opening.held) {
		outlook->held = opening.held;
		outlook->eta_us = opening.at_us - now_us;
		explain_hold(q, outlook);
		wake_at(q, decision, MIN(opening.at_us, expires_us));
	} else if (measure_us <= now_us) {
		decision->action = ACTION_MEASURE;
	} else if (is_out_of_range(q) && q->policy->defer_out_of_range) {
		uint64_t look_us = MIN(measure_us, expires_us);
		outlook->held = HOLD_TEMPERATURE;
		outlook->eta_us = look_us == USEC_NEVER ? USEC_PER_HOUR : usec_sub(look_us, now_us);
		SAY(outlook->reason, "%s", decision->warning);
		wake_at(q, decision, look_us);
	} else {
		decision->action = ACTION_REFRESH;
		plan->pays[budget] = plan->scope == SCOPE_MARKS || token_at(q, budget) == now_us;
		plan->pays[BUDGET_URGENT] = opening.by_urgency;
	}
}

/* Old content must not pass for current, and one layer's hold is not another's. */
static void consider_interim(const struct question *q, struct decision *decision)
{
	const struct work *work = &q->situation->work;
	const struct outlook *whole = &decision->whole;
	struct outlook *interim = &decision->interim;
	uint64_t now_us = q->now->now_us;

	if (work->overdue_us <= now_us) {
		interim->plan = choose_for_marks(q, interim->reason);
		interim->plan.marks_until_us = budget_of(q, interim->plan.waveform) == BUDGET_FULL
						       ? now_us + whole->eta_us
						       : now_us;
	} else {
		wake_at(q, decision, work->overdue_us);
		struct refresh_plan plan = choose_for_ahead(q, interim->reason);
		if (plan.waveform == WAVEFORM_NONE ||
		    find_opening(q, plan, now_us).at_us >= now_us + whole->eta_us)
			return;
		interim->plan = plan;
	}
	apply_holds(q, decision, interim);
}

static void consider_refresh(const struct question *q, struct decision *decision)
{
	struct outlook *whole = &decision->whole;
	const struct refresh_plan upkeep = {
		.waveform = choose_cleaning(q, q->situation->work.whole.inks)};
	uint64_t now_us = q->now->now_us;
	uint64_t upkeep_us = upkeep_due(q, decision->next_refresh_reason);

	if (upkeep_us != USEC_NEVER)
		upkeep_us = find_opening(q, upkeep, upkeep_us).at_us;
	decision->next_refresh_in_us = usec_sub(upkeep_us, now_us);
	bool upkeep_now = upkeep_us == now_us && !q->situation->stopping;
	if (!upkeep_now)
		wake_at(q, decision, upkeep_us);

	if (change_is_wanted(q)) {
		whole->plan = choose_for_whole(q, whole->reason);
	} else if (q->ledger->pending.active) {
		decision->unchanged = true;
		SAY(whole->reason, "the picture is unchanged");
		wake_at(q, decision, upkeep_us);
		return;
	} else if (!upkeep_now) {
		return;
	}
	if (upkeep_now && (whole->plan.waveform == WAVEFORM_NONE ||
			   !q->policy->waveforms[whole->plan.waveform].cleans)) {
		whole->plan.waveform = upkeep.waveform;
		memcpy(whole->reason, decision->next_refresh_reason, REASON_SIZE);
	}
	apply_holds(q, decision, whole);
	decision->next_refresh_in_us = whole->eta_us;
	memcpy(decision->next_refresh_reason, whole->reason, REASON_SIZE);
	if ((whole->held == HOLD_RATE || whole->held == HOLD_QUIET) && !q->situation->stopping &&
	    q->ledger->glass != GLASS_UNTOUCHED)
		consider_interim(q, decision);
}

/* Whether deep sleep would turn a stale mark that is about to be due into a flash in quiet hours.
 */
static bool mark_needs_vigil(const struct question *q, const struct decision *decision)
{
	uint64_t overdue_us = q->situation->work.overdue_us;
	char reason[REASON_SIZE];

	return q->policy->full_after_sleep && decision->whole.held == HOLD_QUIET &&
	       overdue_us > q->now->now_us && overdue_us <= q->ledger->active_us + MARK_VIGIL_US &&
	       budget_of(q, choose_for_marks(q, reason).waveform) == BUDGET_PARTIAL;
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
	else if (mark_needs_vigil(q, decision))
		sleep_us = MAX(sleep_us, q->situation->work.overdue_us);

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
	struct decision decision = {
		.wake_in_us = USEC_NEVER,
		.whole = {.plan.waveform = WAVEFORM_NONE, .reason = "nothing to show"},
		.interim.plan.waveform = WAVEFORM_NONE,
	};

	if (is_out_of_range(&q))
		SAY(decision.warning,
		    "the temperature, %.1f °C, is outside the panel's range of %g to %g °C",
		    temperature->celsius, policy->min_celsius, policy->max_celsius);
	consider_refresh(&q, &decision);
	if (!decision.warning[0] &&
	    situation->work.whole.inks > policy->waveforms[WAVEFORM_FULL].inks &&
	    temperature->celsius < policy->waveforms[WAVEFORM_GREY].min_celsius)
		SAY(decision.warning,
		    "the greys that were posted may come out wrong at %.1f °C; post them again",
		    temperature->celsius);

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
