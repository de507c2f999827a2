/* The config and the panel's profile, as one set of rules. */
#pragma once

#include "config/config.h"
#include "config/profile.h"

enum refresh_kind { REFRESH_NONE, REFRESH_FULL, REFRESH_PARTIAL, REFRESH_KIND_COUNT };
extern const char *const refresh_kind_names[REFRESH_KIND_COUNT];

enum budget { BUDGET_FULL, BUDGET_PARTIAL, BUDGET_URGENT, BUDGET_COUNT };

/* A token bucket: at most `burst` + t / `interval_us` refreshes in any time t. */
struct rate {
	uint64_t interval_us; /* 0 for no limit */
	unsigned burst;
};

/* Plain data. It may be replaced at any time, as by a reload. */
struct policy {
	struct rate rates[BUDGET_COUNT];
	bool has_partial;
	unsigned max_partials;
	unsigned ghost_limit;	      /* 0 for no limit */
	unsigned partial_max_percent; /* of the pixels, for `refresh: auto` */
	uint64_t refresh_every_us;    /* 0 for never */
	uint64_t sleep_after_us;
	struct config_hours quiet_hours;

	bool defer_out_of_range;
	double min_celsius, max_celsius, partial_min_celsius;

	unsigned rated_refreshes;
	double charge_mas[REFRESH_KIND_COUNT];
};

struct policy policy_resolve(const struct config_policy *config, const struct profile *profile);
