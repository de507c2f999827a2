#include "panel/settings.h"

#include <math.h>

#include "panel/registers.h"

int panel_check_settings(const struct profile *profile, const struct panel_settings *settings,
			 struct error *error)
{
	int most_offset = profile->glass.ram_width / 8 - plane_stride(profile);
	double volts = fabs(settings->vcom_volts);

	if (settings->border == INK_RED && !palette_has(&profile->palette, "red"))
		return error_set(error, -EINVAL, "panel.border: %s has no red; use white or black",
				 profile->model);
	if (settings->has_vcom && !(volts > VCOM_MIN_VOLTS - 1e-6 && volts < VCOM_MAX_VOLTS + 1e-6))
		return error_set(error, -EINVAL, "panel.vcom: -%g V is not from -%g to -%g V",
				 volts, VCOM_MIN_VOLTS, VCOM_MAX_VOLTS);
	if (settings->has_x_offset && (settings->x_offset < 0 || settings->x_offset > most_offset))
		return error_set(error, -EINVAL,
				 "panel.x_offset: %d puts the picture outside the RAM of %s; the "
				 "most is %d",
				 settings->x_offset, profile->model, most_offset);
	if (settings->speed_hz > profile->max_speed_hz)
		return error_set(error, -EINVAL, "bus.speed: %g MHz is above the %g MHz of %s",
				 settings->speed_hz / 1e6, profile->max_speed_hz / 1e6,
				 profile->model);
	return 0;
}

/* FNV-1a */
static void mix(uint32_t *hash, long value)
{
	*hash = (*hash ^ (uint32_t)value) * 16777619U;
}

static void mix_sequence(uint32_t *hash, const struct sequence *sequence)
{
	mix(hash, sequence->size);
	for (size_t i = 0; i < sequence->size; i++)
		mix(hash, sequence->bytes[i]);
}

uint32_t panel_fingerprint(const struct profile *profile, const struct panel_settings *settings)
{
	const struct profile_glass *glass = &profile->glass;
	const long values[] = {
		profile->width,
		profile->height,
		settings->has_x_offset ? settings->x_offset : glass->x_offset,
		glass->flip_x,
		glass->flip_y,
		glass->invert_black,
		glass->invert_red,
		profile->border.full[settings->border],
		profile->border.partial,
		settings->has_vcom ? lround(fabs(settings->vcom_volts) * 1000) : 0,
	};
	uint32_t hash = 2166136261U;

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		mix(&hash, values[i]);
	for (const char *letter = profile->controller_name; *letter; letter++)
		mix(&hash, *letter);
	mix_sequence(&hash, &profile->setup);
	for (size_t i = 0; i < WAVEFORM_COUNT; i++) {
		mix_sequence(&hash, &profile->waveforms[i].commands);
		mix(&hash, profile->waveforms[i].load);
		mix(&hash, profile->waveforms[i].update);
	}
	return hash;
}

int panel_settings_resolve(struct config *config, const struct profile *profile,
			   struct panel_settings *ret, struct error *error)
{
	if (config->bus.readback && !profile->readable)
		return error_set(error, -EINVAL, "bus.readback: %s cannot be read; set it to no",
				 profile->model);
	if (config->temperature.source == TEMPERATURE_PANEL && profile->sensor != SENSOR_INTERNAL)
		return error_set(error, -EINVAL,
				 "temperature.source: %s has no sensor of its own; use auto, fixed "
				 "or file",
				 profile->model);
	if (!config_given(config, "bus.speed"))
		config->bus.speed_hz = profile->default_speed_hz;

	*ret = (struct panel_settings){
		.border = config->panel.border,
		.has_vcom = config->panel.vcom_mv != 0,
		.vcom_volts = config->panel.vcom_mv / 1000.0,
		.has_x_offset = config->panel.x_offset != CONFIG_UNSET,
		.x_offset = config->panel.x_offset,
		.speed_hz = config->bus.speed_hz,
	};
	return panel_check_settings(profile, ret, error);
}
