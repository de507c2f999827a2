/* The config and the panel's profile, as one set of rules. */
#pragma once

#include "config/config.h"
#include "config/profile.h"

/* Every waveform that flashes draws on the first. */
enum budget { BUDGET_FULL, BUDGET_PARTIAL, BUDGET_URGENT, BUDGET_COUNT };

/* A token bucket: at most `burst` + t / `interval_us` refreshes in any time t. */
struct rate {
	uint64_t interval_us; /* 0 for no limit */
	unsigned burst;
};

/* What the policy knows of a struct profile_waveform. */
struct waveform_traits {
	bool present, flashes, cleans;
	unsigned inks;
	double min_celsius;
	double charge_mas;
};

/* Plain data. It may be replaced at any time, as by a reload. */
struct policy {
	struct waveform_traits waveforms[WAVEFORM_COUNT];
	struct rate rates[BUDGET_COUNT];
	bool prefers_fast;
	unsigned max_fast;
	unsigned max_partials;
	unsigned ghost_limit;	      /* 0 for no limit */
	unsigned partial_max_percent; /* of the pixels, for `refresh: auto` */
	uint64_t refresh_every_us;    /* 0 for never */
	uint64_t sleep_after_us;
	bool full_after_sleep;
	struct config_hours quiet_hours;

	bool defer_out_of_range;
	double min_celsius, max_celsius;

	unsigned rated_refreshes;
};

/* Suits the rates that the config does not give to the glass, and to policy.interactive. */
void policy_fill_defaults(struct config *config, const struct profile *profile);

struct policy policy_resolve(const struct config_policy *config, const struct profile *profile);

/* The first waveform that draws so many inks and flashes, or does not, and cleans, or
 * does not; WAVEFORM_NONE if the panel has none. */
#define WAVEFORM_NONE WAVEFORM_COUNT
enum waveform_kind policy_find_waveform(const struct policy *policy, unsigned inks, bool flashes,
					bool cleans);

/* The protocol's `refresh`: "full", "partial" or "none". And its `waveform`. */
const char *policy_refresh_name(const struct policy *policy, enum waveform_kind waveform);
const char *policy_waveform_name(enum waveform_kind waveform);

/* The ink of the stale mark: the panel's accent, unless that would cost the mark a flash. */
uint8_t policy_mark_ink(const struct profile *profile);
