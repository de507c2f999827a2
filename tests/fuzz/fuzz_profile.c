/* Any profile that loads must drive a panel safely. */
#include <assert.h>

#include "panel/catalog.h"
#include "panel/family.h"
#include "support/fake_bus.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool is_limited(const struct sequence *sequence)
{
	struct instruction instruction;

	for (size_t offset = 0; sequence_next(sequence, &offset, &instruction);)
		if (instruction.kind == DO_WAIT && instruction.duration_us)
			return true;
	return false;
}

static bool has_limited_wait(const struct profile *profile)
{
	bool found = is_limited(&profile->setup) || is_limited(&profile->power_off);

	for (size_t i = 0; i < WAVEFORM_COUNT; i++)
		found |= is_limited(&profile->waveforms[i].commands);
	return found;
}

static void drive(const struct profile *profile, bool extras)
{
	CLEANUP(frame_free) struct frame *frame = frame_new(profile->width, profile->height);
	CLEANUP(panel_free) struct panel *panel = NULL;
	struct panel_settings settings = {.has_vcom = extras && !profile->written_out,
					  .vcom_volts = -2};
	struct fake_bus fake;

	fake_bus_init(&fake);
	fake.bus.can_read = extras;
	fake.uc81xx = family_of(profile) == &uc81xx_family;
	int r = panel_new(profile, &settings, &fake.bus, &panel, NULL);
	assert(r == 0);

	for (enum waveform_kind kind = 0; kind < WAVEFORM_COUNT; kind++) {
		struct panel_refresh refresh = {kind, frame, frame, 20, false};

		if (!profile_has_waveform(profile, kind))
			continue;
		fake.refresh_us = profile->waveforms[kind].typical_us;
		r = panel_start_refresh(panel, &refresh, NULL);
		assert(r == 0);
		r = fake_bus_run(&fake, panel, NULL);
		/* A wait with a limit may end before this bus's BUSY does. */
		assert((r == 0 && fake.breaches == 0) || has_limited_wait(profile));
		assert(!fake.analog_on || r < 0);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct profile profile;
	struct error error = {0};

	if (profile_parse("fuzz.conf", data, size, &profile, &error) < 0) {
		assert(error.message[0]);
		return 0;
	}
	drive(&profile, false);
	drive(&profile, true);
	return 0;
}
