/* Made-up glass for tests of the policy and the store. */
#pragma once

#include <string.h>

#include "config/profile.h"

/* `inks` is as for palette_standard(); `waveforms` has any of f(ast), g(rey) and p(artial). */
static inline struct profile profile_made_up(const char *inks, const char *waveforms)
{
	struct profile profile = {
		.model = "test",
		.palette = palette_standard(inks),
		.max_celsius = 40,
		.max_partials = 30,
		.ghost_limit = 20,
		.rated_refreshes = 1000000,
	};
	unsigned colors = palette_count_without_greys(&profile.palette);

	for (enum waveform_kind kind = 0; kind < WAVEFORM_COUNT; kind++) {
		struct profile_waveform *waveform = &profile.waveforms[kind];
		bool partial = kind == WAVEFORM_PARTIAL;

		waveform->present =
			kind == WAVEFORM_FULL || strchr(waveforms, waveform_names[kind][0]);
		waveform->inks = partial		 ? 2
				 : kind == WAVEFORM_GREY ? profile.palette.count
							 : colors;
		waveform->flashes = !partial;
		waveform->cleans = kind == WAVEFORM_FULL || kind == WAVEFORM_GREY;
		waveform->min_celsius = waveform->cleans ? -55 : 10;
		waveform->charge_mas = partial ? 1.5 : 8;
	}
	return profile;
}
