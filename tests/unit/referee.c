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

/* The longest that an urgent job may wait for its budget. */
#define URGENT_US (15 * USEC_PER_MINUTE)
/* After a fault, the longest back-off. */
#define RETRY_US (180 * USEC_PER_SEC)

const struct rect script_regions[SCRIPT_COUNT] = {{0, 0, 8, 6}, {0, 6, 4, 2}, {4, 6, 4, 2}};

static enum script owner_of(int pixel)
{
	if (pixel / SIDE < script_regions[SCRIPT_CLOCK].y)
		return SCRIPT_MAIN;
	return pixel % SIDE < script_regions[SCRIPT_BELL].x ? SCRIPT_CLOCK : SCRIPT_BELL;
}

static unsigned differences(const uint8_t *a, const uint8_t *b, enum script script)
{
	const struct rect at = script_regions[script];
	unsigned count = 0;

	for (int y = at.y; y < at.y + at.height; y++)
		for (int i = y * SIDE + at.x; i < y * SIDE + at.x + at.width; i++)
			count += a[i] != b[i];
	return count;
}

static bool is_marked(const uint8_t *picture, enum script script)
{
	const struct rect at = script_regions[script];

	return picture[(at.y + at.height - 1) * SIDE + at.x + at.width - 1] != INK_WHITE;
}

static bool has_color(const uint8_t *picture)
{
	return memchr(picture, INK_BLACK + 1, PIXELS);
}

static bool has_lapsed(const struct sent *sent, uint64_t from_us, uint64_t true_us)
{
	return sent->post.stale_after_us > 0 && true_us >= from_us + sent->post.stale_after_us;
}

/* Whether the glass lacks the script's last post. With a mark, one that has lapsed is as it should
 * be, or will be once it may flash. */
static bool is_behind(const struct referee *referee, const struct world *world, enum script script)
{
	const struct sent *last = &referee->clients[script].last;

	if (is_marked(referee->glass, script) && has_lapsed(last, last->at_us, world->true_us))
		return false;
	return differences(referee->wanted, referee->glass, script) > 0;
}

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
	for (int flashes = 0; flashes < 2; flashes++) {
		refill(&referee->plain[flashes], span_us);
		refill(&referee->all[flashes], span_us);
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

static bool job_is_owed(const struct referee *referee, const struct world *world)
{
	bool owed = referee->spoilt || referee->refresh_asked ||
		    (referee->store_asked && !referee->stored);

	if (!referee->touched)
		return referee->has_job;
	for (enum script script = 0; script < SCRIPT_COUNT; script++)
		owed = owed || is_behind(referee, world, script);
	return owed;
}

/* A mark may have borrowed some tokens. */
static uint64_t longest_hold(const struct world *world, enum budget budget)
{
	return SLACK_US + 5 * world->policy.rates[budget].interval_us;
}

static void check_waiting(struct referee *referee, struct world *world, uint64_t span_us)
{
	const struct policy *policy = &world->policy;
	bool upkept = referee->touched && !referee->stored && policy->refresh_every_us;
	uint64_t age_us = referee->age_uncertain ? referee->uptime_us
						 : world->true_us - referee->last_clean_us;
	uint64_t limit_us =
		MAX(longest_hold(world, BUDGET_FULL), longest_hold(world, BUDGET_PARTIAL));
	bool job_owed = job_is_owed(referee, world);

	if (upkept && !referee->disturbed &&
	    policy->refresh_every_us > quiet_length(world) + 2 * USEC_PER_HOUR)
		RULE(age_us + span_us <= policy->refresh_every_us, "the anti-ghosting is late");

	for (uint64_t at_us = 0; at_us < span_us; at_us += SLACK_US) {
		bool owed = job_owed || (upkept && age_us + at_us > policy->refresh_every_us);
		uint64_t step_us = MIN(SLACK_US, span_us - at_us);
		if (!owed || world->breakage || too_hot_or_cold(world) || is_quiet(world, at_us) ||
		    is_quiet(world, at_us + step_us))
			referee->waited_us = 0;
		else
			referee->waited_us += step_us;
		RULE(referee->waited_us <= limit_us, "a refresh is owed, and nothing happens");
	}
}

/* Whether nobody could object to a partial refresh of a few black and white pixels. */
static bool partial_is_safe(const struct referee *referee, const struct world *world)
{
	const struct policy *policy = &world->policy;
	unsigned most_flips = 0;

	for (int i = 0; i < PIXELS; i++)
		most_flips = MAX(most_flips, referee->flips[i]);
	return policy->waveforms[WAVEFORM_PARTIAL].present && !policy->full_after_sleep &&
	       referee->touched && !referee->spoilt && !referee->doubted &&
	       !has_color(referee->glass) && !world->sensor_works &&
	       world->true_us > referee->steady_us + 2 * USEC_PER_HOUR &&
	       referee->partials + SCRIPT_COUNT < policy->max_partials &&
	       (policy->ghost_limit == 0 || most_flips + 2 < policy->ghost_limit);
}

static uint64_t lengthen(uint64_t so_far_us, bool goes_on, uint64_t span_us)
{
	return goes_on ? so_far_us + span_us : 0;
}

/* What each script is promised, whatever the others do and at any hour. */
static void check_client(struct referee *referee, struct world *world, enum script script,
			 uint64_t span_us)
{
	struct client *client = &referee->clients[script];
	const struct sent *shown = &client->on_glass;
	bool can = !world->breakage && !too_hot_or_cold(world);
	bool behind = is_behind(referee, world, script);
	bool may_lack_time = world->true_us < world->booted_us + USEC_PER_MINUTE;
	uint64_t grace_us = referee->failures || referee->troubled || may_lack_time ? SLACK_US : 0;
	uint64_t end_us = world->true_us + span_us;

	client->waited_us =
		lengthen(client->waited_us,
			 can && behind && script == SCRIPT_CLOCK && client->wish != WISH_FULL &&
				 client->wish != WISH_FAST && client->last.at_us &&
				 partial_is_safe(referee, world),
			 span_us);
	RULE(client->waited_us <= longest_hold(world, BUDGET_PARTIAL),
	     "a small change is held by somebody else's");

	client->hurried_us =
		lengthen(client->hurried_us, can && behind && client->hurries, span_us);
	RULE(client->hurried_us <= URGENT_US + grace_us, "an urgent change does not come");

	uint64_t lapse_us = shown->counted_from_us + shown->post.stale_after_us;
	client->misled_us =
		lengthen(client->misled_us,
			 can && !referee->spoilt && !is_marked(referee->glass, script) &&
				 has_lapsed(shown, shown->counted_from_us, end_us),
			 MIN(span_us, usec_sub(end_us, lapse_us)));
	RULE(client->misled_us <= grace_us, "old content passes for current");
}

static void withdraw(struct referee *referee, enum script script, struct wishes wishes)
{
	struct client *client = &referee->clients[script];

	for (int i = 0; i < PIXELS; i++)
		if (owner_of(i) == script)
			referee->wanted[i] = INK_WHITE;
	client->last = (struct sent){0};
	client->wish = wishes.refresh;
	client->hurries = wishes.urgent || client->on_glass.post.wishes.urgent;
}

/* A script whose picture the glass has is owed nothing more. */
static void note_arrivals(struct referee *referee)
{
	for (enum script script = 0; script < SCRIPT_COUNT && !referee->spoilt; script++) {
		struct client *client = &referee->clients[script];

		if (!referee->touched || differences(referee->wanted, referee->glass, script) > 0)
			continue;
		client->last.post.wishes.urgent |= client->hurries && client->last.at_us;
		client->on_glass = client->last;
		client->hurries = false;
		client->waited_us = client->hurried_us = 0;
	}
}

static void expire(struct referee *referee, const struct world *world)
{
	const struct sent *bell = &referee->clients[SCRIPT_BELL].last;

	if (bell->post.ttl_us && world->true_us >= bell->at_us + bell->post.ttl_us) {
		withdraw(referee, SCRIPT_BELL, (struct wishes){0});
		note_arrivals(referee);
	}
}

static void passes(struct world *world, uint64_t span_us)
{
	struct referee *referee = world->context;

	refill_all(referee, (double)span_us);
	if (world->breakage || too_hot_or_cold(world))
		referee->disturbed = referee->troubled = true;
	if (!world->running)
		return;
	if (!world->busy_until_us) {
		check_waiting(referee, world, span_us);
		for (enum script script = 0; script < SCRIPT_COUNT; script++)
			check_client(referee, world, script, span_us);
		referee->idle_us =
			lengthen(referee->idle_us,
				 world->awake && !world->breakage && !referee->failures, span_us);
		bool may_watch = world->policy.full_after_sleep && quiet_length(world) > 0;
		RULE(referee->idle_us <= world->policy.sleep_after_us + (may_watch ? SLACK_US : 0) +
						 (referee->disturbed ? RETRY_US : 0),
		     "the panel is left awake");
		RULE(!referee->promise_us || world->true_us + span_us <= referee->promise_us,
		     "the eta has passed");
	}
	referee->uptime_us += span_us;
}

static bool has_deadlines(const struct referee *referee)
{
	for (const struct client *at = referee->clients; at < referee->clients + SCRIPT_COUNT; at++)
		if (at->last.post.ttl_us || at->last.post.stale_after_us)
			return true;
	return false;
}

static void decided(struct world *world, const struct decision *decision)
{
	struct referee *referee = world->context;
	const struct outlook *whole = &decision->whole;

	expire(referee, world);
	referee->seen.held[whole->held]++;
	if (referee->verbose)
		print_message("%.6f s, boot %u: action %d, eta %.6f s: %s | %s\n",
			      (double)world->true_us / 1e6, world->boots, decision->action,
			      (double)whole->eta_us / 1e6, whole->reason, decision->interim.reason);
	RULE(whole->reason[0] && decision->next_refresh_reason[0], "a decision has no reason");
	RULE(decision->wake_in_us > 0, "the daemon would spin");
	RULE(!whole->held || whole->eta_us > 0, "a held job has no eta");
	RULE(!decision_next(decision)->held || decision->action != ACTION_REFRESH,
	     "a held job starts");
	if (decision->unchanged) {
		RULE(world->busy_until_us || !job_is_owed(referee, world),
		     "a job is wrongly unchanged");
		referee->store_asked = referee->any_hurries = false;
	}

	/* A fault moves the eta, and so do deadlines and a temperature that change the waveform. */
	if (whole->held == HOLD_TEMPERATURE || world->sensor_works || whole->held == HOLD_FAULT ||
	    referee->failures || has_deadlines(referee) || decision->unchanged || !whole->held ||
	    world->true_us < referee->steady_us + USEC_PER_HOUR)
		referee->promise_us = 0;
	else if (!referee->promise_us && !world->busy_until_us && !world->policy.full_after_sleep)
		referee->promise_us = world->true_us + whole->eta_us;
}

/* What a new picture does for each script. */
struct news {
	bool marks;	  /* a layer gets its mark */
	bool hurried;	  /* an urgent change comes */
	bool complete;	  /* nobody is left behind */
	unsigned unasked; /* changed pixels, less those of scripts that asked for a partial refresh
			   */
	bool flash_asked, slow_asked;
};

static struct news read_news(struct referee *referee, struct world *world, const uint8_t *picture)
{
	struct news news = {.complete = true};

	for (enum script script = 0; script < SCRIPT_COUNT; script++) {
		const struct client *client = &referee->clients[script];
		const struct sent *shown = &client->on_glass;
		unsigned changed = differences(picture, referee->glass, script);
		bool fresh = differences(picture, referee->wanted, script) == 0;
		bool lapsed = has_lapsed(&client->last, client->last.at_us, world->true_us);

		if (is_marked(picture, script)) {
			news.marks |= !is_marked(referee->glass, script) || referee->spoilt;
			RULE(changed == 0 || lapsed || referee->spoilt ||
				     has_lapsed(shown, shown->at_us, world->true_us) ||
				     (shown->post.stale_after_us &&
				      is_behind(referee, world, script)),
			     "a mark on a layer that is up to date");
			news.hurried |= client->hurries;
			news.complete &= lapsed;
			continue;
		}
		RULE(fresh || changed == 0 || referee->spoilt, "a picture that nobody posted");
		news.complete &= fresh;
		news.hurried |= client->hurries && fresh;
		news.unasked += client->wish == WISH_PARTIAL ? 0 : changed;
		if (changed > 0 && !is_marked(referee->glass, script)) {
			news.slow_asked |= client->wish == WISH_FULL;
			news.flash_asked |= client->wish == WISH_FULL || client->wish == WISH_FAST;
		}
	}
	return news;
}

static void check_short_waveform(struct referee *referee, struct world *world,
				 enum waveform_kind waveform, const struct news *news)
{
	const struct policy *policy = &world->policy;

	RULE(!referee->spoilt, "a short waveform on glass that a fault has spoilt");
	RULE(!news->slow_asked, "a short waveform for a job that asked for the full one");
	RULE(!world->sensor_works || world->true_us < referee->steady_us + USEC_PER_MINUTE ||
		     world->celsius >= policy->waveforms[waveform].min_celsius,
	     "a short waveform in the cold");
	if (policy->waveforms[WAVEFORM_PARTIAL].present && policy->max_partials > 0)
		RULE(referee->partials < policy->max_partials, "too many short waveforms in a row");
	referee->partials++;
	if (waveform != WAVEFORM_FAST)
		return;
	RULE(++referee->fasts <= policy->max_fast, "too many fast refreshes in a row");
	/* It may have taken the token that the anti-ghosting needs. */
	referee->disturbed = true;
	if (!referee->touched)
		referee->last_clean_us = world->true_us;
}

static void check_partial(struct referee *referee, struct world *world, const uint8_t *picture,
			  const struct news *news)
{
	const struct policy *policy = &world->policy;

	RULE(policy->max_partials > 0, "a partial refresh where there should be none");
	RULE(referee->touched && !referee->doubted, "a partial refresh of glass that is in doubt");
	RULE(world->can_partial || !policy->full_after_sleep, "a partial refresh after deep sleep");
	RULE(!news->flash_asked, "a partial refresh for a job that asked for a flash");
	RULE(!has_color(picture) && !has_color(referee->glass), "a partial refresh with colour");
	RULE(news->unasked <= PIXELS / 4, "a partial refresh of a large change");
	for (int i = 0; i < PIXELS; i++) {
		if (picture[i] == referee->glass[i])
			continue;
		referee->flips[i]++;
		RULE(!policy->ghost_limit || referee->flips[i] <= policy->ghost_limit + news->marks,
		     "a pixel has flipped too often");
	}
}

static void check_upkeep(struct referee *referee, struct world *world, enum waveform_kind waveform)
{
	const struct policy *policy = &world->policy;
	uint64_t lead_us = quiet_length(world) ? quiet_length(world) + USEC_PER_HOUR + SLACK_US : 0;

	referee->seen.upkeep++;
	RULE(referee->touched, "a refresh before the first job");
	RULE(!referee->stored, "a refresh of a stored panel");
	RULE(waveform == WAVEFORM_FULL && policy->refresh_every_us,
	     "a refresh of an unchanged picture");
	RULE(referee->age_uncertain ||
		     world->true_us + lead_us >= referee->last_clean_us + policy->refresh_every_us,
	     "the anti-ghosting is early");
	RULE(referee->age_uncertain || world->true_us > referee->last_clean_us + USEC_PER_MINUTE,
	     "the anti-ghosting repeats itself");
}

static void check_timing(struct referee *referee, struct world *world, bool flashes,
			 const struct news *news)
{
	bool urgent = news->hurried || referee->any_hurries || referee->store_asked;
	bool quiet = flashes && is_quiet(world, 0);

	RULE(urgent || news->marks || !quiet, "a flash in quiet hours");
	RULE(!too_hot_or_cold(world) || world->true_us < referee->steady_us + USEC_PER_MINUTE,
	     "a refresh outside the temperature range");
	RULE(!referee->failures ||
		     world->true_us >=
			     referee->failed_us + (USEC_PER_SEC << MIN(referee->failures - 1, 7)),
	     "a retry comes too soon");
	/* Marks need no budget, for a layer gets only one between two other refreshes. */
	if (world->breakage != BROKEN_BEFORE_DRIVING && !news->marks) {
		RULE(urgent || spend(&referee->plain[flashes]), "the rate limit is broken");
		RULE(spend(&referee->all[flashes]), "urgent jobs break the rate limit");
		RULE(!quiet || spend(&referee->in_quiet), "too many urgent flashes in quiet hours");
	}
	referee->running_hurried = urgent || news->marks;
	referee->seen.urgent += quiet && urgent;
	referee->seen.marks_in_quiet += news->marks && is_quiet(world, 0);
}

static void starts(struct world *world, enum waveform_kind waveform, const struct frame *frame)
{
	struct referee *referee = world->context;
	const uint8_t *picture = frame->inks;
	const struct news news = read_news(referee, world, picture);

	RULE(world->policy.waveforms[waveform].present, "a waveform that the panel does not have");
	if (!job_is_owed(referee, world) && memcmp(picture, referee->glass, PIXELS) == 0 &&
	    !referee->may_repeat)
		check_upkeep(referee, world, waveform);
	check_timing(referee, world, waveform != WAVEFORM_PARTIAL, &news);
	if (waveform != WAVEFORM_FULL)
		check_short_waveform(referee, world, waveform, &news);
	if (waveform == WAVEFORM_PARTIAL)
		check_partial(referee, world, picture, &news);
	else
		referee->doubted = false;
	if (waveform == WAVEFORM_FULL) {
		memset(referee->flips, 0, sizeof(referee->flips));
		referee->partials = referee->fasts = 0;
		referee->last_clean_us = world->true_us;
		referee->uptime_us = 0;
		referee->disturbed = referee->troubled = referee->age_uncertain = false;
	}
	if (waveform == WAVEFORM_FULL && news.complete) {
		referee->storing = referee->store_asked;
		referee->may_repeat = news.marks && (referee->refresh_asked || referee->may_repeat);
		referee->refresh_asked = referee->store_asked = referee->any_hurries = false;
	}
	referee->seen.waveforms[waveform]++;
	referee->seen.overtaken += !news.complete && !news.marks;
	memcpy(referee->glass, picture, PIXELS);
	referee->touched = true;
	referee->spoilt = false;
	referee->waited_us = referee->idle_us = referee->promise_us = 0;
	for (enum script script = 0; script < SCRIPT_COUNT; script++)
		if (is_marked(picture, script) && !is_behind(referee, world, script))
			referee->clients[script].hurried_us = 0;
	note_arrivals(referee);
}

static void spoil(struct referee *referee)
{
	referee->spoilt = referee->disturbed = referee->troubled = true;
	referee->store_asked |= referee->storing;
	referee->any_hurries |= referee->running_hurried;
	referee->storing = false;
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
	referee->stored |= referee->storing;
	referee->storing = false;
	referee->failures = 0;
}

void referee_init(struct referee *referee, struct world *world, unsigned seed)
{
	const struct rate *rates = world->policy.rates;
	const struct rate urgent = {URGENT_US, 5};

	*referee = (struct referee){
		.seed = seed,
		.verbose = getenv("POLICY_SEED"),
		.plain = {allowance(rates[BUDGET_PARTIAL], (struct rate){0}),
			  allowance(rates[BUDGET_FULL], (struct rate){0})},
		.all = {allowance(rates[BUDGET_PARTIAL], urgent),
			allowance(rates[BUDGET_FULL], urgent)},
		.in_quiet = allowance(urgent, (struct rate){0}),
	};
	world->observer = (struct observer){passes, decided, starts, ends};
	world->context = referee;
}

static void note_job(struct referee *referee, const struct world *world, bool urgent)
{
	referee->has_job = true;
	referee->promise_us = 0;
	referee->running_hurried |= urgent && world->busy_until_us;
	note_arrivals(referee);
}

void referee_post(struct world *world, enum script script, const struct post *post,
		  const struct frame *frame)
{
	struct referee *referee = world->context;
	struct client *client = &referee->clients[script];
	const uint8_t *ink = frame ? frame->inks : NULL;

	if (referee->verbose)
		print_message("%s %s: wish %d, urgent %d\n", frame ? "show" : "clear", post->name,
			      post->wishes.refresh, post->wishes.urgent);
	if (frame) {
		for (int i = 0; i < PIXELS; i++)
			if (owner_of(i) == script)
				referee->wanted[i] = *ink++;
		client->hurries = post->wishes.urgent || (client->hurries && client->last.at_us);
		client->last = (struct sent){*post, world->true_us, world->true_us};
		client->wish = post->wishes.refresh;
	} else {
		withdraw(referee, script, post->wishes);
	}
	referee->any_hurries |= post->wishes.urgent && (referee->spoilt || !referee->touched);
	referee->disturbed |= referee->stored || referee->storing;
	referee->stored = referee->storing = referee->store_asked = false;
	note_job(referee, world, post->wishes.urgent);
}

void referee_command(struct world *world, struct demand demand)
{
	struct referee *referee = world->context;

	for (enum script script = 0; demand.store && script < SCRIPT_COUNT; script++)
		withdraw(referee, script, (struct wishes){0});
	referee->store_asked |= demand.store;
	referee->refresh_asked |= demand.forced;
	referee->any_hurries |= demand.wishes.urgent;
	note_job(referee, world, demand.wishes.urgent);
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

void referee_lose_time(struct referee *referee, const struct world *world)
{
	referee->age_uncertain = true;
	for (struct client *at = referee->clients; at < referee->clients + SCRIPT_COUNT; at++)
		at->last.counted_from_us = at->on_glass.counted_from_us = world->true_us;
}
