/* Any profile that loads must drive a panel safely. */
#include <assert.h>

#include "panel/catalog.h"
#include "support/fake_bus.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void drive(const struct profile *profile, bool extras)
{
	CLEANUP(frame_free) struct frame *frame = frame_new(profile->width, profile->height);
	CLEANUP(panel_free) struct panel *panel = NULL;
	struct panel_settings settings = {.has_vcom = extras, .vcom_volts = -2};
	struct fake_bus fake;

	fake_bus_init(&fake);
	fake.bus.can_read = extras;
	int r = panel_new(profile, &settings, &fake.bus, &panel, NULL);
	assert(r == 0);

	for (int i = 0; i < 2; i++) {
		struct panel_refresh refresh = {i && profile->waveforms[WAVEFORM_PARTIAL].present
							? WAVEFORM_PARTIAL
							: WAVEFORM_FULL,
						frame, frame, 20, false};

		fake.refresh_us = profile->waveforms[refresh.waveform].typical_us;
		r = panel_start_refresh(panel, &refresh, NULL);
		assert(r == 0);
		r = fake_bus_run(&fake, panel, NULL);
		assert(r == 0 && !fake.analog_on && fake.breaches == 0);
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
