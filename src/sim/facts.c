#include "sim/facts.h"

#include "config/profile.h"

int facts_from_profile(const struct profile *profile, int x_offset, struct panel_facts *ret,
		       struct error *error)
{
	static const enum waveform_kind kinds[SIM_WAVEFORM_COUNT] = {
		[SIM_FULL] = WAVEFORM_FULL,
		[SIM_FAST] = WAVEFORM_FAST,
		[SIM_GREY] = WAVEFORM_GREY,
		[SIM_PARTIAL] = WAVEFORM_PARTIAL,
	};
	const struct profile_glass *glass = &profile->glass;

	*ret = (struct panel_facts){
		.type = chip_type_find(profile->controller_name),
		.chip_count = (unsigned)CLAMP(glass->chips, 1, PANEL_CHIPS_MAX),
		.width = profile->width,
		.height = profile->height,
		.palette = profile->palette,
		.ram_width = glass->ram_width,
		.ram_height = glass->ram_height,
		.first_source = 8 * (x_offset < 0 ? glass->x_offset : x_offset),
		.turned = glass->turned,
		.flip_x = glass->flip_x,
		.flip_y = glass->flip_y,
		.invert_black = glass->invert_black,
		.invert_red = glass->invert_red,
		.otp_waveform = glass->otp_waveform,
		.otp_partial_waveform = glass->otp_partial_waveform,
		.otp_grey_celsius = glass->grey_celsius,
		.readable = profile->readable,
		.write_hz_max = (uint32_t)profile->max_speed_hz,
	};
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (profile_has_waveform(profile, kinds[i]))
			ret->refresh_us[i] = profile->waveforms[kinds[i]].typical_us;
	if (!ret->type)
		return error_set(error, -EINVAL, "the simulator has no model of the %s",
				 profile->controller_name);
	return 0;
}
