#include "policy/ledger.h"

#include <string.h>

#include "policy/wear.h"
#include "scene/compose.h"

#define BACK_OFF_FIRST_US USEC_PER_SEC
/* With only the BUSY wire loose, each try that seems to fail does drive the glass. So the tries end
 * up no closer than the vendors allow refreshes to be. */
#define BACK_OFF_MAX_US (180 * USEC_PER_SEC)
/* Whoever has just changed the setup is likely to send a picture next. */
#define NEW_SETUP_WAIT_US (5 * USEC_PER_SEC)

int ledger_init(struct ledger *ledger, int width, int height, const struct moment *now)
{
	*ledger = (struct ledger){
		.shown = frame_new(width, height),
		.last_clean_us = now->now_us,
		.usage.at_us = now->now_us,
	};
	return ledger->shown ? 0 : -ENOMEM;
}

void ledger_clear(struct ledger *ledger)
{
	frame_free(ledger->shown);
	frame_free(ledger->target);
	frame_free(ledger->flips);
	scene_clear(&ledger->showing);
	*ledger = (struct ledger){0};
}

void ledger_copy(struct ledger *to, const struct ledger *from)
{
	ledger_clear(to);
	*to = *from;
	frame_share(to->shown);
	frame_share(to->target);
	frame_share(to->flips);
	for (size_t i = 0; i < to->showing.count; i++)
		frame_share(to->showing.layers[i].frame);
}

int ledger_remount(struct ledger *ledger, struct mounting from, struct mounting to)
{
	struct frame **frames[] = {&ledger->shown, &ledger->target, &ledger->flips};
	struct frame *turned[ARRAY_SIZE(frames)] = {0};
	bool failed = false;

	if (from.rotate == to.rotate && from.mirror == to.mirror)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		CLEANUP(frame_free)
		struct frame *native = *frames[i] ? frame_mount(*frames[i], from) : NULL;
		turned[i] = native ? frame_unmount(native, to) : NULL;
		failed = failed || (*frames[i] && !turned[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		frame_free(failed ? turned[i] : *frames[i]);
		*frames[i] = failed ? *frames[i] : turned[i];
	}
	return failed ? -ENOMEM : 0;
}

static struct demand merge(struct demand older, struct demand newer)
{
	if (!older.active || !newer.active)
		return newer.active ? newer : older;
	return (struct demand){
		.active = true,
		.wishes.refresh =
			newer.forced || !older.forced ? newer.wishes.refresh : older.wishes.refresh,
		.wishes.urgent = older.wishes.urgent || newer.wishes.urgent,
		.forced = older.forced || newer.forced,
		.store = newer.store || (older.store && newer.forced),
	};
}

void ledger_note_job(struct ledger *ledger, struct demand demand, const char *client,
		     const struct moment *now)
{
	bool for_all = demand.store || demand.forced;

	/* If the running refresh fails, a job that needed none of its own is as urgent as it was.
	 */
	if (ledger->glass == GLASS_DRIVING && demand.wishes.urgent)
		ledger->running.active = ledger->running.wishes.urgent = true;
	/* Where the glass is owed a whole picture, no job has a part of its own in that. */
	if (!for_all && ledger->showing_is_exact)
		demand.wishes = (struct wishes){0};
	demand.active = true;
	ledger->pending = merge(ledger->pending, demand);
	ledger->posted_us = now->now_us;
	ledger->no_refresh_before_us = 0;
	if (!for_all) {
		ledger->stored = false;
		ledger->running.store = false;
	}
	if (client && *client)
		usage_add_post(&ledger->usage, client, now);
}

void ledger_note_unchanged(struct ledger *ledger)
{
	ledger->pending = (struct demand){0};
}

static void count_flips(struct ledger *ledger)
{
	const uint8_t *old = ledger->shown->inks;
	const uint8_t *new = ledger->target->inks;
	size_t width = (size_t)ledger->shown->width;
	size_t pixels = frame_pixels(ledger->shown);

	struct frame *flips = ledger->flips
				      ? frame_copy(ledger->flips)
				      : frame_new(ledger->shown->width, ledger->shown->height);
	if (!flips) {
		ledger->next_must_be_full = true;
		return;
	}
	for (size_t row = 0; row < pixels; row += width) {
		if (memcmp(old + row, new + row, width) == 0)
			continue;
		for (size_t i = row; i < row + width; i++) {
			if (old[i] == new[i] || flips->inks[i] == UINT8_MAX)
				continue;
			flips->inks[i]++;
			ledger->worst_flips = MAX(ledger->worst_flips, flips->inks[i]);
		}
	}
	frame_free(ledger->flips);
	ledger->flips = flips;
}

/* Counted at the start, as if it will succeed: if it does not, one that cleans follows anyway. */
static void count_ghosts(struct ledger *ledger, const struct waveform_traits *waveform,
			 const struct moment *now)
{
	if (waveform->flashes)
		ledger->next_must_be_full = false;
	else
		count_flips(ledger);
	if (!waveform->cleans) {
		ledger->partials++;
		ledger->fasts += waveform->flashes;
		return;
	}
	frame_free(TAKE_PTR(ledger->flips));
	ledger->worst_flips = ledger->partials = ledger->fasts = 0;
	ledger->last_clean_us = now->now_us;
}

void ledger_note_start(struct ledger *ledger, const struct policy *policy, struct refresh_plan plan,
		       struct frame *target, const struct moment *now)
{
	for (int i = 0; i < BUDGET_COUNT; i++)
		if (plan.pays[i])
			bucket_take(&ledger->buckets[i], policy->rates[i], now->now_us);
	ledger->wear++;
	ledger->charge_mas += policy->waveforms[plan.waveform].charge_mas;
	usage_add_refreshes(&ledger->usage, 1, now);

	if (ledger->glass == GLASS_UNTOUCHED)
		ledger->last_clean_us = now->now_us;
	ledger->glass = GLASS_DRIVING;
	ledger->target = target;
	ledger->plan = plan;
	ledger->started_us = now->now_us;
	ledger->running = (struct demand){0};
	if (plan.scope == SCOPE_WHOLE) {
		ledger->running = ledger->pending;
		ledger->pending = (struct demand){0};
	}
	if (plan.urgent)
		ledger->running.active = ledger->running.wishes.urgent = true;
	ledger->sleep_failed = ledger->setup_is_new = false;
	count_ghosts(ledger, &policy->waveforms[plan.waveform], now);
}

void ledger_note_success(struct ledger *ledger, const struct moment *now)
{
	frame_free(ledger->shown);
	ledger->shown = TAKE_PTR(ledger->target);
	ledger->glass = GLASS_KNOWN;
	ledger->stored = ledger->stored || ledger->running.store;
	ledger->running = (struct demand){0};
	ledger->active_us = now->now_us;
	ledger->failures = 0;
	ledger->retry_us = 0;
	ledger->counters.partial += ledger->plan.waveform == WAVEFORM_PARTIAL;
	ledger->counters.full += ledger->plan.waveform != WAVEFORM_PARTIAL;
}

static void abandon_refresh(struct ledger *ledger)
{
	frame_free(TAKE_PTR(ledger->target));
	ledger->glass = GLASS_DIRTY;
	ledger->showing_is_exact = false;
	ledger->pending = merge(ledger->running, ledger->pending);
	ledger->running = (struct demand){0};
}

static void refund(struct ledger *ledger, const struct policy *policy, const struct moment *now)
{
	for (int i = 0; i < BUDGET_COUNT; i++)
		if (ledger->plan.pays[i])
			bucket_give_back(&ledger->buckets[i], policy->rates[i]);
	ledger->wear--;
	ledger->charge_mas =
		MAX(ledger->charge_mas - policy->waveforms[ledger->plan.waveform].charge_mas, 0);
	usage_add_refreshes(&ledger->usage, -1, now);
}

void ledger_note_fault(struct ledger *ledger, const struct policy *policy, bool drove,
		       const struct moment *now)
{
	if (ledger->glass == GLASS_DRIVING) {
		if (!drove)
			refund(ledger, policy, now);
		abandon_refresh(ledger);
	} else {
		bool same_fault = ledger->failures > 0 && !ledger->sleep_failed;
		ledger->sleep_failed = true;
		if (same_fault) {
			ledger->retry_us = MAX(ledger->retry_us, now->now_us + BACK_OFF_FIRST_US);
			return;
		}
	}
	uint64_t back_off_us = BACK_OFF_FIRST_US << MIN(ledger->failures, 16);
	ledger->retry_us = now->now_us + MIN(back_off_us, BACK_OFF_MAX_US);
	ledger->failures++;
	ledger->counters.faults++;
}

void ledger_note_asleep(struct ledger *ledger)
{
	ledger->sleep_failed = false;
	if (ledger->glass != GLASS_DIRTY) {
		ledger->failures = 0;
		ledger->retry_us = 0;
	}
}

void ledger_shift(struct ledger *ledger, struct shift shift)
{
	for (int i = 0; i < BUDGET_COUNT; i++)
		stamp_shift(&ledger->buckets[i].at_us, shift);
	stamp_shift(&ledger->last_clean_us, shift);
	stamp_shift(&ledger->usage.at_us, shift);
	scene_shift(&ledger->showing, shift);
}

void ledger_resume(struct ledger *ledger, bool in_doubt)
{
	if (ledger->glass == GLASS_DRIVING)
		abandon_refresh(ledger);
	ledger->next_must_be_full = ledger->next_must_be_full || in_doubt;
}

void ledger_check_showing(struct ledger *ledger)
{
	CLEANUP(frame_free) struct frame *composed = scene_compose(&ledger->showing);

	ledger->showing_is_exact = ledger_knows_glass(ledger) && composed &&
				   frame_equal(composed, ledger_picture(ledger));
}

void ledger_note_new_setup(struct ledger *ledger, const struct moment *now)
{
	if (ledger->glass == GLASS_UNTOUCHED || ledger->stored) {
		ledger->glass = GLASS_UNTOUCHED;
	} else {
		ledger->glass = GLASS_DIRTY;
		ledger->setup_is_new = true;
		ledger->no_refresh_before_us = now->now_us + NEW_SETUP_WAIT_US;
	}
	ledger->showing_is_exact = false;
}

void ledger_distrust(struct ledger *ledger, const struct policy *policy, const struct moment *now)
{
	if (ledger->glass == GLASS_KNOWN)
		ledger->glass = GLASS_UNTOUCHED;
	ledger->showing_is_exact = false;
	ledger->no_refresh_before_us = now->now_us + policy->rates[BUDGET_FULL].interval_us;
}
