#include "policy/choice.h"

#include <string.h>

enum waveform_kind choose_cleaning(const struct question *q, unsigned inks)
{
	enum waveform_kind waveform = policy_find_waveform(q->policy, inks, true, true);

	return waveform == WAVEFORM_NONE ? WAVEFORM_FULL : waveform;
}

static const char *plural(unsigned count, const char *ending)
{
	return count == 1 ? "" : ending;
}

/* Quiet hours may hold the next flash for a night, so the partial refreshes that stale marks would
 * need then are kept in hand. */
static unsigned kept_for_marks(const struct question *q, unsigned limit)
{
	struct config_hours hours = q->policy->quiet_hours;

	if (hours.start_minute == hours.end_minute)
		return 0;
	return MIN(q->situation->work.watched, limit / 2);
}

static bool ghosts_are_due(const struct question *q, char reason[REASON_SIZE])
{
	const struct policy *policy = q->policy;
	const struct ledger *ledger = q->ledger;
	unsigned partials = ledger->partials;
	unsigned flips = ledger->worst_flips;

	if (policy_find_waveform(policy, 0, false, false) == WAVEFORM_NONE)
		return false;
	if (policy->max_partials > 0 &&
	    partials + kept_for_marks(q, policy->max_partials) >= policy->max_partials)
		SAY(reason, "clearing ghosts after %u %s refresh%s (policy.max_partials)", partials,
		    ledger->fasts > 0 ? "fast or partial" : "partial", plural(partials, "es"));
	else if (policy->ghost_limit > 0 &&
		 flips + (kept_for_marks(q, policy->ghost_limit) > 0) >= policy->ghost_limit)
		SAY(reason, "clearing ghosts: a pixel has flipped %u time%s (policy.ghost_limit)",
		    flips, plural(flips, "s"));
	else
		return false;
	return true;
}

/* The waveform that brings a picture of so many inks with no flash, ghosts apart. Or WAVEFORM_NONE,
 * with the reason. */
static enum waveform_kind find_flashless(const struct question *q, unsigned inks,
					 char reason[REASON_SIZE])
{
	const struct policy *policy = q->policy;
	double celsius = q->situation->temperature.celsius;

	inks = MAX(inks, q->situation->work.glass_inks);
	enum waveform_kind waveform = policy_find_waveform(policy, inks, false, false);

	if (policy_find_waveform(policy, 0, false, false) == WAVEFORM_NONE)
		SAY(reason, "this panel has no partial refresh");
	else if (waveform == WAVEFORM_NONE)
		SAY(reason, "%s a full refresh",
		    choose_cleaning(q, inks) == WAVEFORM_GREY ? "greys need"
							      : "coloured ink needs");
	else if (policy->max_partials == 0)
		SAY(reason, "policy.max_partials is 0");
	else if (q->ledger->next_must_be_full || !ledger_knows_glass(q->ledger))
		SAY(reason, "first refresh since a crash or reboot");
	else if (!q->situation->can_partial)
		SAY(reason, "this panel needs a full refresh after deep sleep");
	else if (celsius < policy->waveforms[waveform].min_celsius)
		SAY(reason, "too cold for a partial refresh: %.1f °C is below %g °C", celsius,
		    policy->waveforms[waveform].min_celsius);
	else
		return waveform;
	return WAVEFORM_NONE;
}

/* Likewise, for a picture that has to be within the limits on ghosts and on its size too. */
static enum waveform_kind try_flashless(const struct question *q, const struct difference *picture,
					char reason[REASON_SIZE])
{
	uint64_t pixels = q->situation->work.pixels;
	uint64_t small = pixels * q->policy->partial_max_percent / 100;
	enum waveform_kind waveform = find_flashless(q, picture->inks, reason);

	if (waveform == WAVEFORM_NONE || ghosts_are_due(q, reason))
		return WAVEFORM_NONE;
	if (picture->changed - picture->excused > small) {
		SAY(reason, "large change: %u%% of the pixels",
		    (unsigned)(((uint64_t)picture->changed * 100 + pixels - 1) / pixels));
		return WAVEFORM_NONE;
	}
	SAY(reason, "%s", picture->changed > small ? "partial refresh requested" : "small change");
	return waveform;
}

/* For a picture that has to flash: the short waveform if it may be used. If not, `reason` says why
 * to a job that asked for it. */
static enum waveform_kind try_fast(const struct question *q, unsigned inks, bool asked,
				   char reason[REASON_SIZE])
{
	const struct policy *policy = q->policy;
	double celsius = q->situation->temperature.celsius;
	enum waveform_kind waveform = policy_find_waveform(policy, inks, true, false);
	unsigned fasts = q->ledger->fasts;

	if (waveform == WAVEFORM_NONE) {
		if (asked)
			SAY(reason, "this panel has no fast refresh%s",
			    policy_find_waveform(policy, 0, true, false) == WAVEFORM_NONE
				    ? ""
				    : " for these inks");
	} else if (celsius < policy->waveforms[waveform].min_celsius) {
		SAY(reason, "too cold for a fast refresh: %.1f °C is below %g °C", celsius,
		    policy->waveforms[waveform].min_celsius);
	} else if (fasts >= policy->max_fast) {
		SAY(reason, "clearing ghosts after %u fast refresh%s (policy.max_fast)", fasts,
		    plural(fasts, "es"));
	} else if (!ghosts_are_due(q, reason)) {
		return waveform;
	}
	return choose_cleaning(q, inks);
}

/* Why only a waveform that cleans will do, whatever has changed; or NULL. */
static const char *reason_to_clean(const struct question *q, enum wish wish)
{
	const struct ledger *ledger = q->ledger;

	if (q->situation->clearing)
		return "clearing the panel at exit";
	if (ledger->pending.store)
		return "clearing the panel for storage";
	if (ledger->glass == GLASS_UNTOUCHED && wish != WISH_FAST)
		return "first refresh";
	if (ledger->glass == GLASS_DIRTY && ledger->setup_is_new)
		return "the panel's profile or settings have changed";
	if (ledger->glass == GLASS_DIRTY)
		return ledger->failures > 0 ? "recovering from a fault"
					    : "restoring the picture after a crash or power cut";
	return wish == WISH_FULL ? "full refresh requested" : NULL;
}

/* The stronger of what the changes and the commands ask for. */
static enum wish whole_wish(const struct question *q)
{
	const struct demand *pending = &q->ledger->pending;
	enum wish own = q->situation->work.whole.wishes.refresh;
	enum wish general = pending->wishes.refresh;

	if (own == WISH_FULL || general == WISH_FULL || (pending->forced && general != WISH_FAST))
		return WISH_FULL;
	return general == WISH_FAST ? general : own;
}

struct refresh_plan choose_for_whole(const struct question *q, char reason[REASON_SIZE])
{
	const struct difference *picture = &q->situation->work.whole;
	const struct demand *pending = &q->ledger->pending;
	enum wish wish = whole_wish(q);
	const char *to_clean = reason_to_clean(q, wish);
	struct refresh_plan plan = {
		.waveform = choose_cleaning(q, picture->inks),
		.urgent = picture->wishes.urgent || pending->wishes.urgent || pending->store ||
			  q->situation->clearing,
	};

	if (to_clean) {
		SAY(reason, "%s", to_clean);
	} else if (wish == WISH_FAST) {
		SAY(reason, "fast refresh requested");
		plan.waveform = try_fast(q, picture->inks, true, reason);
	} else {
		enum waveform_kind flashless = try_flashless(q, picture, reason);
		if (flashless != WAVEFORM_NONE)
			plan.waveform = flashless;
		else if (q->policy->prefers_fast)
			plan.waveform = try_fast(q, picture->inks, false, reason);
	}
	return plan;
}

struct refresh_plan choose_for_ahead(const struct question *q, char reason[REASON_SIZE])
{
	const struct difference *picture = &q->situation->work.ahead;
	const struct refresh_plan plan = {
		.waveform = picture->changed ? try_flashless(q, picture, reason) : WAVEFORM_NONE,
		.scope = SCOPE_AHEAD,
		.urgent = picture->wishes.urgent,
	};

	return plan;
}

/* A mark flips no pixel twice, so only the count of partial refreshes can stand in its way. */
struct refresh_plan choose_for_marks(const struct question *q, char reason[REASON_SIZE])
{
	const struct ledger *ledger = q->ledger;
	unsigned inks = MAX(q->situation->work.glass_inks, ledger->showing.mark_ink + 1U);
	enum waveform_kind waveform = find_flashless(q, inks, reason);

	if (waveform == WAVEFORM_NONE || !ledger->showing_is_exact ||
	    ledger->partials >= q->policy->max_partials ||
	    (q->policy->ghost_limit > 0 && ledger->worst_flips > q->policy->ghost_limit))
		waveform = choose_cleaning(q, MAX(inks, q->situation->work.whole.inks));
	SAY(reason, "marking a layer that is overdue on the glass");
	return (struct refresh_plan){.waveform = waveform, .scope = SCOPE_MARKS, .urgent = true};
}
