#include "panel/settings.h"

#include <math.h>
#include <stdio.h>

#include "panel/catalog.h"
#include "panel/family.h"

static bool takes_border(const struct profile *profile, unsigned ink)
{
	return ink == INK_WHITE ||
	       (ink < profile->palette.count && profile->border[ink] != BORDER_NONE);
}

int panel_check_settings(const struct profile *profile, const struct panel_settings *settings,
			 struct error *error)
{
	if (!takes_border(profile, settings->border))
		return error_set(error, -EINVAL, "panel.border: %s has no such border",
				 profile->model);
	if (profile->written_out &&
	    (settings->has_vcom ||
	     (settings->has_x_offset && settings->x_offset != profile->glass.x_offset)))
		return error_set(
			error, -EINVAL,
			"panel.%s: %s sends its maker's commands as they stand; remove the key, or "
			"change them in a profile of your own with \"base = %s\"",
			settings->has_vcom ? "vcom" : "x_offset", profile->model, profile->model);
	if (settings->speed_hz > profile->max_speed_hz)
		return error_set(error, -EINVAL, "bus.speed: %g MHz is above the %g MHz of %s",
				 settings->speed_hz / 1e6, profile->max_speed_hz / 1e6,
				 profile->model);
	return profile->written_out ? 0
				    : family_of(profile)->check_settings(profile, settings, error);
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
	const struct profile_layout *layout = &profile->layout;
	const long values[] = {
		profile->width,
		profile->height,
		settings->has_x_offset ? settings->x_offset : glass->x_offset,
		glass->flip_x,
		glass->flip_y,
		glass->invert_black,
		glass->invert_red,
		glass->turned,
		glass->chips,
		glass->ram_width,
		glass->ram_height,
		(long)profile->command_delay_us,
		(long)profile->power_wait_us,
		(long)profile->reset_pulse_us,
		(long)profile->reset_wait_us,
		profile->resets,
		layout->row,
		layout->skip,
		layout->flip_x,
		layout->flip_y,
		layout->folded,
		profile->border[settings->border],
		settings->has_vcom ? lround(fabs(settings->vcom_volts) * 1000) : 0,
	};
	uint32_t hash = 2166136261U;

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		mix(&hash, values[i]);
	for (const char *letter = profile->controller_name; *letter; letter++)
		mix(&hash, *letter);
	for (size_t i = 0; i < ARRAY_SIZE(glass->grey_bits); i++)
		mix(&hash, glass->grey_bits[i]);
	for (unsigned i = 0; i < profile->palette.count; i++)
		mix(&hash, profile->palette.inks[i].letter);
	mix_sequence(&hash, &profile->setup);
	mix_sequence(&hash, &profile->power_off);
	for (size_t i = 0; i < WAVEFORM_COUNT; i++) {
		mix_sequence(&hash, &profile->waveforms[i].commands);
		mix(&hash, profile->waveforms[i].load);
		mix(&hash, profile->waveforms[i].update);
		mix(&hash, profile->waveforms[i].border);
		mix(&hash, profile->waveforms[i].forced_celsius);
	}
	return hash;
}

static int find_border(const struct profile *profile, const char *name, struct error *error)
{
	const struct palette *palette = &profile->palette;
	const char *names[PALETTE_MAX];
	char known[PALETTE_MAX * (INK_NAME_SIZE + 2)];
	size_t count = 0;

	/* On glass whose one colour is yellow, red is yellow. */
	int ink = name_equal(name, "red") && palette_count_without_greys(palette) == 3
			  ? palette_accent(palette)
			  : palette_find(palette, name);
	if (ink >= 0 && takes_border(profile, (unsigned)ink))
		return ink;
	for (unsigned i = 0; i < palette->count; i++)
		if (takes_border(profile, i))
			names[count++] = palette->inks[i].name;
	names_join((struct names){names, count, sizeof(names[0])}, known, sizeof(known));
	return error_set(error, -EINVAL, "panel.border: the border of %s cannot be \"%s\"; use %s",
			 profile->model, name, known);
}

static int resolve(const struct config *config, const struct profile *profile,
		   struct panel_settings *ret, struct error *error)
{
	int border = find_border(profile, config->panel.border, error);

	if (border < 0)
		return border;
	if (profile->two_selects &&
	    (config->bus.cs.kind == PIN_NONE || config->bus.cs2.kind == PIN_NONE))
		return error_set(
			error, -EINVAL,
			"%s has two chip selects; set bus.cs and bus.cs2, or bus.board = %s",
			profile->model, profile->board);
	if (config->bus.readback && !profile->readable)
		return error_set(error, -EINVAL, "bus.readback: %s cannot be read; set it to no",
				 profile->model);
	if (config->temperature.source == TEMPERATURE_PANEL &&
	    (profile->sensor != SENSOR_INTERNAL || profile->written_out))
		return error_set(
			error, -EINVAL,
			"temperature.source: %s has no sensor that can be read; use auto, fixed "
			"or file",
			profile->model);

	*ret = (struct panel_settings){
		.border = (unsigned)border,
		.has_vcom = config->panel.vcom_mv != 0,
		.vcom_volts = config->panel.vcom_mv / 1000.0,
		.has_x_offset = config->panel.x_offset != CONFIG_UNSET,
		.x_offset = config->panel.x_offset,
		.speed_hz = config->bus.speed_hz,
	};
	return panel_check_settings(profile, ret, error);
}

static void take_defaults(struct config *config, const struct profile *profile)
{
	struct config_bus *bus = &config->bus;

	if (!config_given(config, "bus.board"))
		snprintf(bus->board, sizeof(bus->board), "%s", profile->board);
	if (!config_given(config, "bus.speed"))
		bus->speed_hz = profile->default_speed_hz;
	if (!config_given(config, "bus.busy_level"))
		bus->busy_level = profile->busy_low ? BUSY_LOW : BUSY_HIGH;
	/* So that a loose wire reads as idle, and shows as a refresh that never began. */
	if (!config_given(config, "bus.busy_bias"))
		bus->busy_bias = profile->busy_low && bus->busy_level == BUSY_LOW ? BIAS_PULL_UP
										  : BIAS_PULL_DOWN;
}

int panel_configure(struct config *config, struct profile *ret_profile, struct panel_settings *ret,
		    struct error *error)
{
	/* config_finish() has the words for a model that is not set. */
	if (!config->panel.model[0])
		return MIN(config_finish(config, error), -EINVAL);

	int r = profile_load(config->panel.model, ret_profile, error);
	if (r < 0) {
		(void)config_finish(config, NULL);
		return r;
	}
	take_defaults(config, ret_profile);
	r = config_finish(config, error);
	return r < 0 ? r : resolve(config, ret_profile, ret, error);
}
