#include "sim/facts.h"

#include "config/profile.h"

static const enum chip_id chip_ids[CONTROLLER_COUNT] = {
	[CONTROLLER_IL3829] = CHIP_IL3829,   [CONTROLLER_IL3895] = CHIP_IL3895,
	[CONTROLLER_SSD1675] = CHIP_SSD1675, [CONTROLLER_SSD1675_LIKE] = CHIP_DEE,
	[CONTROLLER_SSD1680] = CHIP_SSD1680, [CONTROLLER_SSD1681] = CHIP_SSD1681,
	[CONTROLLER_SSD1683] = CHIP_SSD1683,
};

struct panel_facts facts_from_profile(const struct profile *profile, int x_offset)
{
	const struct profile_glass *glass = &profile->glass;

	return (struct panel_facts){
		.chip = chip_ids[profile->controller],
		.ram_width = glass->ram_width,
		.ram_height = glass->ram_height,
		.width = profile->width,
		.height = profile->height,
		.x_offset = x_offset < 0 ? glass->x_offset : x_offset,
		.flip_x = glass->flip_x,
		.flip_y = glass->flip_y,
		.has_red = palette_has(&profile->palette, "red"),
		.invert_black = glass->invert_black,
		.invert_red = glass->invert_red,
		.otp_waveform = glass->otp_waveform,
		.otp_partial_waveform = glass->otp_partial_waveform,
		.readable = profile->readable,
		.write_hz_max = (uint32_t)profile->max_speed_hz,
		.full_us = profile->waveforms[WAVEFORM_FULL].typical_us,
		.partial_us = profile->waveforms[WAVEFORM_PARTIAL].present
				      ? profile->waveforms[WAVEFORM_PARTIAL].typical_us
				      : profile->waveforms[WAVEFORM_FULL].typical_us,
	};
}
