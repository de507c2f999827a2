#include "policy/settings.h"

#define URGENT_INTERVAL_US (15 * USEC_PER_MINUTE)
#define URGENT_BURST 5
/* A new picture altogether flips about a third of the pixels or more; new numbers flip far fewer.
 */
#define PARTIAL_MAX_PERCENT 25

const char *const refresh_kind_names[REFRESH_KIND_COUNT] = {"none", "full", "partial"};

static struct rate rate_of(uint64_t interval_us, int burst)
{
	return burst > 0 ? (struct rate){interval_us, (unsigned)burst} : (struct rate){0};
}

static unsigned count_of(int configured, int by_profile)
{
	int count = configured == CONFIG_UNSET ? by_profile : configured;

	return (unsigned)MAX(count, 0);
}

struct policy policy_resolve(const struct config_policy *config, const struct profile *profile)
{
	return (struct policy){
		.rates[BUDGET_FULL] = rate_of(config->full_interval_us, config->full_burst),
		.rates[BUDGET_PARTIAL] =
			rate_of(config->partial_interval_us, config->partial_burst),
		.rates[BUDGET_URGENT] = {URGENT_INTERVAL_US, URGENT_BURST},
		.has_partial = profile->waveforms[WAVEFORM_PARTIAL].present,
		.max_partials = count_of(config->max_partials, profile->max_partials),
		.ghost_limit = count_of(config->ghost_limit, profile->ghost_limit),
		.partial_max_percent = PARTIAL_MAX_PERCENT,
		.refresh_every_us = config->refresh_every_us,
		.sleep_after_us = config->sleep_after_us == CONFIG_UNSET_US
					  ? profile->sleep_after_us
					  : config->sleep_after_us,
		.quiet_hours = config->quiet_hours,
		.defer_out_of_range = config->out_of_range == OUT_OF_RANGE_DEFER,
		.min_celsius = profile->min_celsius,
		.max_celsius = profile->max_celsius,
		.partial_min_celsius = profile->waveforms[WAVEFORM_PARTIAL].min_celsius,
		.rated_refreshes = (unsigned)MAX(profile->rated_refreshes, 0),
		.charge_mas[REFRESH_FULL] = profile->waveforms[WAVEFORM_FULL].charge_mas,
		.charge_mas[REFRESH_PARTIAL] = profile->waveforms[WAVEFORM_PARTIAL].charge_mas,
	};
}
