#include "policy/settings.h"

#define URGENT_INTERVAL_US (15 * USEC_PER_MINUTE)
#define URGENT_BURST 5
/* A new picture altogether flips about a third of the pixels or more; new numbers flip far fewer.
 */
#define PARTIAL_MAX_PERCENT 25
#define MAX_FAST 5
/* On slower glass, the usual burst would be many minutes of flashing on end. */
#define SLOW_GLASS_US (20 * USEC_PER_SEC)
#define SLOW_GLASS_BURST 5
#define INTERACTIVE_FULL_INTERVAL_US (30 * USEC_PER_SEC)

static uint64_t default_full_interval(const struct config *config, const struct profile *profile)
{
	bool colored = palette_accent(&profile->palette) != INK_BLACK;

	if (config->policy.interactive && !colored)
		return profile_has_waveform(profile, WAVEFORM_PARTIAL)
			       ? 0
			       : INTERACTIVE_FULL_INTERVAL_US;
	return profile->full_interval_us ? profile->full_interval_us
					 : config->policy.full_interval_us;
}

void policy_fill_defaults(struct config *config, const struct profile *profile)
{
	struct config_policy *policy = &config->policy;

	if (!config_given(config, "policy.full_interval"))
		policy->full_interval_us = default_full_interval(config, profile);
	if (!config_given(config, "policy.full_burst") &&
	    profile->waveforms[WAVEFORM_FULL].typical_us > SLOW_GLASS_US)
		policy->full_burst = SLOW_GLASS_BURST;
	if (!config_given(config, "policy.partial_interval") && policy->interactive)
		policy->partial_interval_us = 0;
}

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
	struct policy policy = {
		.rates[BUDGET_FULL] = rate_of(config->full_interval_us, config->full_burst),
		.rates[BUDGET_PARTIAL] =
			rate_of(config->partial_interval_us, config->partial_burst),
		.rates[BUDGET_URGENT] = {URGENT_INTERVAL_US, URGENT_BURST},
		.prefers_fast = config->fast,
		.max_fast = count_of(config->max_fast,
				     profile->max_fast ? profile->max_fast : MAX_FAST),
		.max_partials = count_of(config->max_partials, profile->max_partials),
		.ghost_limit = count_of(config->ghost_limit, profile->ghost_limit),
		.partial_max_percent = PARTIAL_MAX_PERCENT,
		.refresh_every_us = config->refresh_every_us,
		.sleep_after_us = config->sleep_after_us == CONFIG_UNSET_US
					  ? profile->sleep_after_us
					  : config->sleep_after_us,
		.full_after_sleep = profile->full_after_reset,
		.quiet_hours = config->quiet_hours,
		.defer_out_of_range = config->out_of_range == OUT_OF_RANGE_DEFER,
		.min_celsius = profile->min_celsius,
		.max_celsius = profile->max_celsius,
		.rated_refreshes = (unsigned)MAX(profile->rated_refreshes, 0),
	};

	for (int i = 0; i < WAVEFORM_COUNT; i++) {
		const struct profile_waveform *from = &profile->waveforms[i];
		policy.waveforms[i] = (struct waveform_traits){
			from->present, from->flashes,	  from->cleans,
			from->inks,    from->min_celsius, from->charge_mas,
		};
	}
	return policy;
}

enum waveform_kind policy_find_waveform(const struct policy *policy, unsigned inks, bool flashes,
					bool cleans)
{
	for (enum waveform_kind kind = 0; kind < WAVEFORM_COUNT; kind++) {
		const struct waveform_traits *traits = &policy->waveforms[kind];
		if (traits->present && traits->inks >= inks && traits->flashes == flashes &&
		    traits->cleans == cleans)
			return kind;
	}
	return WAVEFORM_NONE;
}

const char *policy_refresh_name(const struct policy *policy, enum waveform_kind waveform)
{
	if (waveform == WAVEFORM_NONE)
		return "none";
	return policy->waveforms[waveform].flashes ? "full" : "partial";
}

const char *policy_waveform_name(enum waveform_kind waveform)
{
	return waveform == WAVEFORM_NONE ? "none" : waveform_names[waveform];
}

uint8_t policy_mark_ink(const struct profile *profile)
{
	const struct profile_waveform *partial = &profile->waveforms[WAVEFORM_PARTIAL];
	uint8_t accent = palette_accent(&profile->palette);

	return partial->present && partial->inks <= accent ? INK_BLACK : accent;
}
