#include "policy/ledger.h"

#include <string.h>

#include "policy/wear.h"

#define BACK_OFF_FIRST_US USEC_PER_SEC
/* With only the BUSY wire loose, each try that seems to fail does drive the glass. So the tries end
 * up no closer than the vendors allow refreshes to be. */
#define BACK_OFF_MAX_US (180 * USEC_PER_SEC)

int ledger_init(struct ledger *ledger, int width, int height, const struct moment *now)
{
	*ledger = (struct ledger){
		.shown = frame_new(width, height),
		.last_full_us = now->now_us,
		.usage.at_us = now->now_us,
	};
	return ledger->shown ? 0 : -ENOMEM;
}

void ledger_clear(struct ledger *ledger)
{
	frame_free(ledger->shown);
	frame_free(ledger->target);
	free(ledger->flips);
	*ledger = (struct ledger){0};
}

/* The picture holds the work of all the jobs, so what one of them needs goes for all. */
static struct demand merge(struct demand older, struct demand newer)
{
	if (!older.active || !newer.active)
		return newer.active ? newer : older;
	return (struct demand){
		.active = true,
		.wish = older.wish == WISH_FULL ? WISH_FULL : newer.wish,
		.urgent = older.urgent || newer.urgent,
		.forced = older.forced || newer.forced,
		.store = newer.store || (older.store && newer.forced),
	};
}

static bool demand_equal(struct demand a, struct demand b)
{
	return a.active == b.active && a.wish == b.wish && a.urgent == b.urgent &&
	       a.forced == b.forced && a.store == b.store;
}

bool ledger_note_job(struct ledger *ledger, struct demand demand, const char *client,
		     const struct moment *now)
{
	struct demand before = ledger->pending;

	demand.active = true;
	ledger->pending = merge(before, demand);
	ledger->posted_us = now->now_us;
	ledger->patience_us = 0;
	if (!demand.store && !demand.forced) {
		ledger->stored = false;
		ledger->running.store = false;
	}
	if (client && *client)
		usage_add_post(&ledger->usage, client, now);
	return !demand_equal(before, ledger->pending);
}

void ledger_note_unchanged(struct ledger *ledger)
{
	/* If the running refresh fails, the job that rode on it is as urgent as it was. */
	if (ledger->glass == GLASS_DRIVING && ledger->pending.urgent)
		ledger->running.active = ledger->running.urgent = true;
	ledger->pending = (struct demand){0};
}

static void count_flips(struct ledger *ledger)
{
	const uint8_t *old = ledger->shown->inks;
	const uint8_t *new = ledger->target->inks;
	size_t width = (size_t)ledger->shown->width;
	size_t pixels = frame_pixels(ledger->shown);

	if (!ledger->flips)
		ledger->flips = calloc(pixels, sizeof(ledger->flips[0]));
	if (!ledger->flips) {
		/* With no memory to count in, the next refresh is a full one. */
		ledger->doubted = true;
		return;
	}
	for (size_t row = 0; row < pixels; row += width) {
		if (memcmp(old + row, new + row, width) == 0)
			continue;
		for (size_t i = row; i < row + width; i++)
			if (old[i] != new[i] && ledger->flips[i] < UINT16_MAX &&
			    ++ledger->flips[i] > ledger->worst_flips)
				ledger->worst_flips = ledger->flips[i];
	}
}

void ledger_note_start(struct ledger *ledger, const struct policy *policy, struct plan plan,
		       struct frame *target, const struct moment *now)
{
	for (int i = 0; i < BUDGET_COUNT; i++)
		if (plan.pays[i])
			bucket_take(&ledger->buckets[i], policy->rates[i], now->now_us);
	ledger->wear++;
	ledger->charge_mas += policy->charge_mas[plan.kind];
	usage_add_refreshes(&ledger->usage, 1, now);

	ledger->glass = GLASS_DRIVING;
	ledger->target = target;
	ledger->plan = plan;
	ledger->started_us = now->now_us;
	ledger->running = ledger->pending;
	ledger->pending = (struct demand){0};
	ledger->sleep_failed = false;

	/* Counted now, as if it will succeed: if it does not, a full refresh follows anyway. */
	if (plan.kind == REFRESH_PARTIAL) {
		ledger->partials++;
		count_flips(ledger);
		return;
	}
	free(TAKE_PTR(ledger->flips));
	ledger->worst_flips = 0;
	ledger->partials = 0;
	ledger->last_full_us = now->now_us;
	ledger->doubted = false;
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
	if (ledger->plan.kind == REFRESH_PARTIAL)
		ledger->counters.partial++;
	else
		ledger->counters.full++;
}

static void abandon_refresh(struct ledger *ledger)
{
	frame_free(TAKE_PTR(ledger->target));
	ledger->glass = GLASS_DIRTY;
	ledger->pending = merge(ledger->running, ledger->pending);
	ledger->running = (struct demand){0};
}

static void refund(struct ledger *ledger, const struct policy *policy, const struct moment *now)
{
	for (int i = 0; i < BUDGET_COUNT; i++)
		if (ledger->plan.pays[i])
			bucket_give_back(&ledger->buckets[i], policy->rates[i]);
	ledger->wear--;
	ledger->charge_mas = MAX(ledger->charge_mas - policy->charge_mas[ledger->plan.kind], 0);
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
	stamp_shift(&ledger->last_full_us, shift);
	stamp_shift(&ledger->usage.at_us, shift);
}

void ledger_resume(struct ledger *ledger, bool doubted)
{
	if (ledger->glass == GLASS_DRIVING)
		abandon_refresh(ledger);
	ledger->doubted = ledger->doubted || doubted;
}

void ledger_distrust(struct ledger *ledger, const struct policy *policy, const struct moment *now)
{
	if (ledger->glass == GLASS_KNOWN)
		ledger->glass = GLASS_UNTOUCHED;
	ledger->patience_us = now->now_us + policy->rates[BUDGET_FULL].interval_us;
}
