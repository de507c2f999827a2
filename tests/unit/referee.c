#include "unit/referee.h"

#include "support/unit.h"

#define RULE(condition, words)                                                                     \
	do {                                                                                       \
		if (!(condition))                                                                  \
			fail_msg("seed %u, at %.6f s: %s", referee->seed,                          \
				 (double)world->true_us / 1e6, words);                             \
	} while (0)

/* The longest that a back-off, a reading of the sensor and the wait for a clock may take. */
#define SLACK_US (15 * USEC_PER_MINUTE)

static struct allowance allowance(struct rate rate, struct rate extra)
{
	struct allowance made = {.burst = rate.burst + extra.burst};

	made.per_us = rate.interval_us ? 1 / (double)rate.interval_us : 0;
	if (extra.interval_us && rate.interval_us)
		made.per_us += 1 / (double)extra.interval_us;
	made.tokens = made.burst;
	return made;
}

static void refill(struct allowance *allowance, double span_us)
{
	allowance->tokens = MIN(allowance->tokens + span_us * allowance->per_us, allowance->burst);
}

static void refill_all(struct referee *referee, double span_us)
{
	for (int kind = REFRESH_FULL; kind < REFRESH_KIND_COUNT; kind++) {
		refill(&referee->plain[kind], span_us);
		refill(&referee->all[kind], span_us);
	}
	refill(&referee->in_quiet, span_us);
}

static bool spend(struct allowance *allowance)
{
	return allowance->per_us == 0 || --allowance->tokens > -1e-6;
}

static bool is_quiet(const struct world *world, uint64_t later_us)
{
	struct config_hours hours = world->policy.quiet_hours;
	int64_t wall_us = world_wall(world) + (int64_t)later_us;
	int64_t minute = (wall_us / 1000000 + world_utc_offset(wall_us)) / 60 % 1440;

	if (hours.start_minute <= hours.end_minute)
		return minute >= hours.start_minute && minute < hours.end_minute;
	return minute >= hours.start_minute || minute < hours.end_minute;
}

static uint64_t quiet_length(const struct world *world)
{
	struct config_hours hours = world->policy.quiet_hours;

	return (uint64_t)((hours.end_minute + 1440 - hours.start_minute) % 1440) * USEC_PER_MINUTE;
}

static bool too_hot_or_cold(const struct world *world)
{
	return world->sensor_works && world->policy.defer_out_of_range &&
	       (world->celsius < world->policy.min_celsius ||
		world->celsius > world->policy.max_celsius);
}

static bool job_is_owed(const struct referee *referee)
{
	if (!referee->touched)
		return referee->asked.active;
	return referee->spoilt || referee->asked.forced ||
	       (referee->asked.store && !referee->stored) ||
	       memcmp(referee->wanted, referee->glass, sizeof(referee->glass)) != 0;
}

static void check_waiting(struct referee *referee, struct world *world, uint64_t span_us)
{
	const struct policy *policy = &world->policy;
	bool upkept = referee->touched && !referee->stored && policy->refresh_every_us;
	uint64_t age_us = referee->age_uncertain ? referee->uptime_us
						 : world->true_us - referee->last_full_us;
	uint64_t limit_us = SLACK_US + MAX(policy->rates[BUDGET_FULL].interval_us,
					   policy->rates[BUDGET_PARTIAL].interval_us);

	if (upkept && !referee->disturbed &&
	    policy->refresh_every_us > quiet_length(world) + 2 * USEC_PER_HOUR)
		RULE(age_us + span_us <= policy->refresh_every_us, "the anti-ghosting is late");

	for (uint64_t at_us = 0; at_us < span_us; at_us += SLACK_US) {
		bool owed = job_is_owed(referee) ||
			    (upkept && age_us + at_us > policy->refresh_every_us);
		uint64_t step_us = MIN(SLACK_US, span_us - at_us);
		if (!owed || world->breakage || too_hot_or_cold(world) || is_quiet(world, at_us) ||
		    is_quiet(world, at_us + step_us))
			referee->waited_us = 0;
		else
			referee->waited_us += step_us;
		RULE(referee->waited_us <= limit_us, "a refresh is owed, and nothing happens");
	}
}

static void passes(struct world *world, uint64_t span_us)
{
	struct referee *referee = world->context;

	refill_all(referee, (double)span_us);
	if (world->breakage || too_hot_or_cold(world))
		referee->disturbed = true;
	if (!world->running)
		return;
	if (!world->busy_until_us) {
		check_waiting(referee, world, span_us);
		referee->idle_us = world->awake ? referee->idle_us + span_us : 0;
		if (world->breakage || referee->failures)
			referee->idle_us = 0;
		RULE(referee->idle_us <= world->policy.sleep_after_us +
						 (referee->disturbed ? 180 * USEC_PER_SEC : 0),
		     "the panel is left awake");
		RULE(!referee->promise_us || world->true_us + span_us <= referee->promise_us,
		     "the eta has passed");
	}
	referee->uptime_us += span_us;
}

static void decided(struct world *world, const struct decision *decision)
{
	struct referee *referee = world->context;

	referee->seen.held[decision->held]++;
	if (referee->verbose)
		print_message("%.6f s, boot %u: action %d, eta %.6f s: %s\n",
			      (double)world->true_us / 1e6, world->boots, decision->action,
			      (double)decision->eta_us / 1e6, decision->reason);
	RULE(decision->reason[0] && decision->next_refresh_reason[0], "a decision has no reason");
	RULE(decision->wake_in_us > 0, "the daemon would spin");
	RULE(!decision->held || decision->eta_us > 0, "a held job has no eta");
	RULE(!decision->held || decision->action != ACTION_REFRESH, "a held job starts");
	if (decision->unchanged) {
		RULE(world->busy_until_us || !job_is_owed(referee), "a job is wrongly unchanged");
		if (world->busy_until_us && referee->asked.urgent)
			referee->serving.urgent = true;
		referee->asked = (struct demand){0};
	}

	/* A fault moves the eta, and so does a temperature that changes the kind of refresh. */
	if (decision->held == HOLD_TEMPERATURE || world->sensor_works ||
	    decision->held == HOLD_FAULT || referee->failures ||
	    world->true_us < referee->steady_us + USEC_PER_HOUR)
		referee->promise_us = 0;
	else if (decision->held && !referee->promise_us && !world->busy_until_us &&
		 !world->full_after_sleep)
		referee->promise_us = world->true_us + decision->eta_us;
}

static void check_partial(struct referee *referee, struct world *world)
{
	const struct policy *policy = &world->policy;
	unsigned changed = 0;

	RULE(policy->has_partial, "a partial refresh on a panel that has none");
	RULE(referee->touched && !referee->spoilt && !referee->doubted,
	     "a partial refresh of glass that is in doubt");
	RULE(world->can_partial || !world->full_after_sleep, "a partial refresh after deep sleep");
	RULE(!referee->asked.forced && !referee->asked.store && referee->asked.wish != WISH_FULL,
	     "a partial refresh where a full one was asked for");
	RULE(++referee->partials <= policy->max_partials, "too many partial refreshes in a row");
	RULE(!world->sensor_works || world->true_us < referee->steady_us + USEC_PER_MINUTE ||
		     world->celsius >= policy->partial_min_celsius,
	     "a partial refresh in the cold");
	for (int i = 0; i < PIXELS; i++) {
		RULE(referee->wanted[i] != INK_RED && referee->glass[i] != INK_RED,
		     "a partial refresh with red");
		if (referee->wanted[i] == referee->glass[i])
			continue;
		changed++;
		RULE(++referee->flips[i] <= policy->ghost_limit || !policy->ghost_limit,
		     "a pixel has flipped too often");
	}
	RULE(changed <= PIXELS / 4 || referee->asked.wish == WISH_PARTIAL,
	     "a partial refresh of a large change");
}

static void check_cause(struct referee *referee, struct world *world, enum refresh_kind kind)
{
	const struct policy *policy = &world->policy;
	uint64_t lead_us = quiet_length(world) ? quiet_length(world) + USEC_PER_HOUR + SLACK_US : 0;

	if (job_is_owed(referee))
		return;
	referee->seen.upkeep++;
	RULE(referee->touched, "a refresh before the first job");
	RULE(!referee->stored, "a refresh of a stored panel");
	RULE(kind == REFRESH_FULL && policy->refresh_every_us, "a refresh of an unchanged picture");
	RULE(referee->age_uncertain ||
		     world->true_us + lead_us >= referee->last_full_us + policy->refresh_every_us,
	     "the anti-ghosting is early");
	RULE(referee->age_uncertain || world->true_us > referee->last_full_us + USEC_PER_MINUTE,
	     "the anti-ghosting repeats itself");
}

static void starts(struct world *world, enum refresh_kind kind)
{
	struct referee *referee = world->context;
	bool urgent = referee->asked.urgent || referee->asked.store;
	bool quiet = kind == REFRESH_FULL && is_quiet(world, 0);

	check_cause(referee, world, kind);
	RULE(urgent || !quiet, "a flash in quiet hours");
	RULE(!too_hot_or_cold(world) || world->true_us < referee->steady_us + USEC_PER_MINUTE,
	     "a refresh outside the temperature range");
	RULE(!referee->failures ||
		     world->true_us >=
			     referee->failed_us + (USEC_PER_SEC << MIN(referee->failures - 1, 7)),
	     "a retry comes too soon");
	if (world->breakage != BROKEN_BEFORE_DRIVING) {
		RULE(urgent || spend(&referee->plain[kind]), "the rate limit is broken");
		RULE(spend(&referee->all[kind]), "urgent jobs break the rate limit");
		RULE(!quiet || spend(&referee->in_quiet), "too many urgent flashes in quiet hours");
	}

	if (kind == REFRESH_PARTIAL) {
		check_partial(referee, world);
	} else {
		memset(referee->flips, 0, sizeof(referee->flips));
		referee->partials = 0;
		referee->last_full_us = world->true_us;
		referee->uptime_us = 0;
		referee->doubted = referee->disturbed = referee->age_uncertain = false;
	}
	memcpy(referee->target, referee->wanted, sizeof(referee->target));
	referee->seen.urgent += quiet;
	referee->kind = kind;
	referee->serving = referee->asked;
	referee->asked = (struct demand){0};
	referee->touched = true;
	referee->waited_us = referee->idle_us = referee->promise_us = 0;
}

static void spoil(struct referee *referee)
{
	struct demand *asked = &referee->asked;

	referee->spoilt = referee->disturbed = true;
	asked->store =
		asked->store || (referee->serving.store && (!asked->active || asked->forced));
	asked->urgent = asked->urgent || referee->serving.urgent;
	asked->active = asked->active || referee->serving.active;
	referee->serving = (struct demand){0};
}

static void ends(struct world *world, bool well)
{
	struct referee *referee = world->context;

	if (!well) {
		spoil(referee);
		referee->failed_us = world->true_us;
		referee->failures++;
		return;
	}
	memcpy(referee->glass, referee->target, sizeof(referee->glass));
	referee->stored = referee->stored || referee->serving.store;
	referee->serving = (struct demand){0};
	referee->spoilt = false;
	referee->failures = 0;
	if (referee->kind == REFRESH_FULL)
		referee->seen.full++;
	else
		referee->seen.partial++;
}

void referee_init(struct referee *referee, struct world *world, unsigned seed)
{
	const struct rate *rates = world->policy.rates;
	const struct rate urgent = {15 * USEC_PER_MINUTE, 5};

	*referee = (struct referee){
		.seed = seed,
		.verbose = getenv("POLICY_SEED"),
		.plain[REFRESH_FULL] = allowance(rates[BUDGET_FULL], (struct rate){0}),
		.plain[REFRESH_PARTIAL] = allowance(rates[BUDGET_PARTIAL], (struct rate){0}),
		.all[REFRESH_FULL] = allowance(rates[BUDGET_FULL], urgent),
		.all[REFRESH_PARTIAL] = allowance(rates[BUDGET_PARTIAL], urgent),
		.in_quiet = allowance(urgent, (struct rate){0}),
	};
	world->observer = (struct observer){passes, decided, starts, ends};
	world->context = referee;
}

void referee_job(struct referee *referee, const uint8_t *inks, struct demand demand)
{
	struct demand *asked = &referee->asked;

	if (demand.store)
		memset(referee->wanted, INK_WHITE, sizeof(referee->wanted));
	if (inks) {
		memcpy(referee->wanted, inks, sizeof(referee->wanted));
		referee->disturbed =
			referee->disturbed || referee->stored || referee->serving.store;
		referee->stored = referee->serving.store = asked->store = false;
	}
	asked->active = true;
	asked->wish = asked->wish == WISH_FULL ? WISH_FULL : demand.wish;
	asked->urgent = asked->urgent || demand.urgent;
	asked->forced = asked->forced || demand.forced;
	asked->store = asked->store || demand.store;
	referee->promise_us = 0;
}

void referee_disturb(struct referee *referee)
{
	referee->disturbed = true;
	referee->promise_us = referee->waited_us = referee->idle_us = 0;
}

void referee_crash(struct referee *referee, const struct world *world)
{
	if (world->busy_until_us)
		spoil(referee);
	referee->doubted = true;
}
