/* A profile's text to its struct. */
#include "config/profile.h"

#include <stdio.h>
#include <string.h>

#include "base/ini.h"
#include "base/names.h"
#include "config/profile_check.h"
#include "config/profile_controller.h"
#include "config/profile_values.h"
#include "panel/catalog.h"

#define DEFAULT_SPEED_HZ 4000000
#define DEFAULT_REFRESH_MA 4

#define KEY(name, type, field, low, high)                                                          \
	{                                                                                          \
		name, offsetof(struct profile, field), low, high, type, false                      \
	}
#define NEED(name, type, field, low, high)                                                         \
	{                                                                                          \
		name, offsetof(struct profile, field), low, high, type, true                       \
	}

static const struct profile_key keys[] = {
	NEED("panel.format", TYPE_FORMAT, path, 0, 0),
	KEY("panel.title", TYPE_TEXT, title, 0, 0),
	KEY("panel.aliases", TYPE_ALIASES, aliases, 0, 0),
	KEY("panel.checked_against", TYPE_TEXT, checked_against, 0, 0),
	NEED("panel.controller", TYPE_CONTROLLER, controller, 0, 0),
	NEED("panel.width", TYPE_INT, width, 8, PROFILE_SIDE_MAX),
	NEED("panel.height", TYPE_INT, height, 8, PROFILE_SIDE_MAX),
	KEY("panel.rated_refreshes", TYPE_INT, rated_refreshes, 1, 1e9),
	KEY("panel.sleep_current_ua", TYPE_NUMBER, sleep_current_ua, 0, 1e6),
	KEY("panel.awake_current_ua", TYPE_NUMBER, awake_current_ua, 0, 1e6),
	KEY("inks.white", TYPE_INK, palette, 0, 0),
	KEY("inks.black", TYPE_INK, palette, 0, 0),
	KEY("inks.red", TYPE_INK, palette, 0, 0),
	KEY("glass.ram_width", TYPE_INT, glass.ram_width, 8, PROFILE_SIDE_MAX),
	KEY("glass.ram_height", TYPE_INT, glass.ram_height, 8, PROFILE_SIDE_MAX),
	KEY("glass.x_offset", TYPE_INT, glass.x_offset, 0, 63),
	KEY("glass.flip_x", TYPE_BOOL, glass.flip_x, 0, 0),
	KEY("glass.flip_y", TYPE_BOOL, glass.flip_y, 0, 0),
	KEY("glass.invert_black", TYPE_BOOL, glass.invert_black, 0, 0),
	KEY("glass.invert_red", TYPE_BOOL, glass.invert_red, 0, 0),
	KEY("glass.otp_waveform", TYPE_BOOL, glass.otp_waveform, 0, 0),
	KEY("glass.otp_partial_waveform", TYPE_BOOL, glass.otp_partial_waveform, 0, 0),
	KEY("bus.max_mhz", TYPE_MEGAHERTZ, max_speed_hz, 0.01, 100),
	KEY("bus.default_mhz", TYPE_MEGAHERTZ, default_speed_hz, 0.01, 100),
	KEY("bus.readable", TYPE_BOOL, readable, 0, 0),
	KEY("bus.reset_pulse", TYPE_DURATION, reset_pulse_us, 0.001, 2),
	KEY("bus.reset_wait", TYPE_DURATION, reset_wait_us, 0.001, 2),
	KEY("temperature.sensor", TYPE_SENSOR, sensor, 0, 0),
	KEY("temperature.min", TYPE_NUMBER, min_celsius, -55, 125),
	KEY("temperature.max", TYPE_NUMBER, max_celsius, -55, 125),
	KEY("temperature.partial_min", TYPE_NUMBER, waveforms[WAVEFORM_PARTIAL].min_celsius, -55,
	    125),
	KEY("policy.max_partials", TYPE_INT, max_partials, 0, 10000),
	KEY("policy.ghost_limit", TYPE_INT, ghost_limit, 0, 255),
	KEY("policy.sleep_after", TYPE_DURATION, sleep_after_us, 0, 3600),
	KEY("border.white", TYPE_BYTE, border.full[INK_WHITE], 0, 0),
	KEY("border.black", TYPE_BYTE, border.full[INK_BLACK], 0, 0),
	KEY("border.red", TYPE_BYTE, border.full[INK_RED], 0, 0),
	KEY("border.partial", TYPE_BYTE_AS_INT, border.partial, 0, 0),
	KEY("setup.cmd", TYPE_COMMAND, setup, 0, 0),
	NEED("full.time", TYPE_DURATION, waveforms[WAVEFORM_FULL].typical_us, 0.001, 120),
	KEY("full.timeout", TYPE_DURATION, waveforms[WAVEFORM_FULL].timeout_us, 0.001, 600),
	KEY("full.charge_mas", TYPE_NUMBER, waveforms[WAVEFORM_FULL].charge_mas, 0, 1e6),
	KEY("full.load", TYPE_BYTE, waveforms[WAVEFORM_FULL].load, 0, 0),
	KEY("full.cmd", TYPE_COMMAND, waveforms[WAVEFORM_FULL].commands, 0, 0),
	NEED("full.update", TYPE_BYTE, waveforms[WAVEFORM_FULL].update, 0, 0),
	NEED("partial.time", TYPE_DURATION, waveforms[WAVEFORM_PARTIAL].typical_us, 0.001, 120),
	KEY("partial.timeout", TYPE_DURATION, waveforms[WAVEFORM_PARTIAL].timeout_us, 0.001, 600),
	KEY("partial.charge_mas", TYPE_NUMBER, waveforms[WAVEFORM_PARTIAL].charge_mas, 0, 1e6),
	KEY("partial.after_reset", TYPE_NOT, full_after_reset, 0, 0),
	KEY("partial.load", TYPE_BYTE, waveforms[WAVEFORM_PARTIAL].load, 0, 0),
	KEY("partial.cmd", TYPE_COMMAND, waveforms[WAVEFORM_PARTIAL].commands, 0, 0),
	NEED("partial.update", TYPE_BYTE, waveforms[WAVEFORM_PARTIAL].update, 0, 0),
};

const char *const waveform_names[WAVEFORM_COUNT] = {"full", "fast", "grey", "partial"};

static const char *const sections[] = {"panel",	 "inks",   "glass", "bus",  "temperature",
				       "policy", "border", "setup", "full", "partial"};

struct reader {
	struct profile *profile;
	int lines[ARRAY_SIZE(keys)]; /* where each key was given, or 0 */
};

static int on_entry(void *userdata, const struct ini_entry *entry, struct error *error)
{
	struct reader *reader = userdata;
	char name[128];

	if (!entry->key) {
		if (names_lookup(NAMES(sections), entry->section, "a section of a profile", error) <
		    0)
			return -EINVAL;
		reader->profile->waveforms[WAVEFORM_PARTIAL].present |=
			name_equal(entry->section, "partial");
		return 0;
	}
	if (!entry->section[0])
		return error_set(error, -EINVAL, "\"%.60s\" stands before [panel]", entry->key);

	snprintf(name, sizeof(name), "%s.%s", entry->section, entry->key);
	int index = names_lookup(NAMES(keys), name, "a key of epaperd-panel(5)", error);
	if (index < 0)
		return index;

	const struct profile_key *key = &keys[index];
	if (reader->lines[index] && key->type != TYPE_COMMAND)
		return error_set(error, -EINVAL, "%s is already set in line %d", key->name,
				 reader->lines[index]);
	reader->lines[index] = entry->line;
	if (profile_set_value(reader->profile, key, entry->value, error) < 0)
		return error_prefix(error, -EINVAL, "%s", key->name);
	return 0;
}

static bool given(const struct reader *reader, const char *name)
{
	int index = names_find(NAMES(keys), name);

	return index >= 0 && reader->lines[index];
}

static bool loads_otp(const struct profile_waveform *refresh)
{
	return (refresh->update | refresh->load) & UPDATE_LOAD_OTP;
}

/* Cold glass takes several times as long. */
static uint64_t default_timeout(const struct profile_waveform *refresh)
{
	return 4 * refresh->typical_us + 5 * USEC_PER_SEC;
}

static double default_charge(const struct profile_waveform *refresh)
{
	return DEFAULT_REFRESH_MA * (double)refresh->typical_us / 1e6;
}

/* The defaults that depend on other keys. */
static void fill_in(const struct reader *reader)
{
	struct profile *profile = reader->profile;
	const struct controller_facts *facts = controller_facts(profile->controller);

#define DEFAULT(name, field, value) profile->field = given(reader, name) ? profile->field : (value)
	DEFAULT("glass.ram_width", glass.ram_width, facts->ram_width);
	DEFAULT("glass.ram_height", glass.ram_height, facts->ram_height);
	DEFAULT("glass.otp_waveform", glass.otp_waveform,
		loads_otp(&profile->waveforms[WAVEFORM_FULL]));
	DEFAULT("glass.otp_partial_waveform", glass.otp_partial_waveform,
		loads_otp(&profile->waveforms[WAVEFORM_PARTIAL]));
	DEFAULT("bus.default_mhz", default_speed_hz, MIN(profile->max_speed_hz, DEFAULT_SPEED_HZ));
	DEFAULT("bus.readable", readable, profile_has(profile, HAS_STATUS));
	DEFAULT("temperature.sensor", sensor,
		profile_has(profile, HAS_SENSOR)		? SENSOR_INTERNAL
		: loads_otp(&profile->waveforms[WAVEFORM_FULL]) ? SENSOR_HOST
								: SENSOR_NONE);
	DEFAULT("border.white", border.full[INK_WHITE], facts->border.full[INK_WHITE]);
	DEFAULT("border.black", border.full[INK_BLACK], facts->border.full[INK_BLACK]);
	DEFAULT("border.red", border.full[INK_RED], facts->border.full[INK_RED]);
	DEFAULT("border.partial", border.partial, facts->border.partial);
	DEFAULT("full.timeout", waveforms[WAVEFORM_FULL].timeout_us,
		default_timeout(&profile->waveforms[WAVEFORM_FULL]));
	DEFAULT("partial.timeout", waveforms[WAVEFORM_PARTIAL].timeout_us,
		default_timeout(&profile->waveforms[WAVEFORM_PARTIAL]));
	DEFAULT("full.charge_mas", waveforms[WAVEFORM_FULL].charge_mas,
		default_charge(&profile->waveforms[WAVEFORM_FULL]));
	DEFAULT("partial.charge_mas", waveforms[WAVEFORM_PARTIAL].charge_mas,
		default_charge(&profile->waveforms[WAVEFORM_PARTIAL]));
	DEFAULT("partial.after_reset", full_after_reset,
		profile->waveforms[WAVEFORM_PARTIAL].present &&
			!profile_has(profile, HAS_SECOND_RAM));
	DEFAULT("policy.sleep_after", sleep_after_us,
		profile->full_after_reset ? 90 * USEC_PER_SEC : 0);
#undef DEFAULT

	if (!profile->waveforms[WAVEFORM_PARTIAL].present)
		profile->max_partials = 0;
	profile->waveforms[WAVEFORM_FULL].inks = profile->palette.count;
	snprintf(profile->controller_name, sizeof(profile->controller_name), "%s", facts->name);
	if (!profile->title[0])
		memcpy(profile->title, profile->model, sizeof(profile->model));
}

static void begin(struct profile *profile, const char *path)
{
	const char *slash = strrchr(path, '/');

	*profile = (struct profile){
		.checked_against = "nothing",
		.palette = palette_standard(""),
		.reset_pulse_us = 2 * USEC_PER_MSEC,
		.reset_wait_us = 20 * USEC_PER_MSEC,
		.max_speed_hz = DEFAULT_SPEED_HZ,
		.max_celsius = 40,
		.glass.chips = 1,
		.board = "waveshare-hat",
		.waveforms[WAVEFORM_FULL] = {.present = true,
					     .flashes = true,
					     .cleans = true,
					     .min_celsius = -55},
		.waveforms[WAVEFORM_PARTIAL] = {.inks = 2, .min_celsius = 10},
		.max_partials = 30,
		.ghost_limit = 20,
		.rated_refreshes = 1000000,
		.sleep_current_ua = 2,
		.awake_current_ua = 20,
	};
	snprintf(profile->path, sizeof(profile->path), "%s", path);
	snprintf(profile->model, sizeof(profile->model), "%s", slash ? slash + 1 : path);

	char *dot = strrchr(profile->model, '.');
	if (dot && dot != profile->model)
		*dot = '\0';
	/* A file's name need not be UTF-8, and the model goes into JSON. */
	for (char *letter = profile->model; *letter; letter++)
		if ((unsigned char)*letter < ' ' || (unsigned char)*letter > '~')
			*letter = '_';
}

static int finish(const struct reader *reader, struct error *error)
{
	const struct profile *profile = reader->profile;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (keys[i].required && !reader->lines[i] &&
		    (profile->waveforms[WAVEFORM_PARTIAL].present ||
		     strncmp(keys[i].name, "partial.", 8) != 0))
			return error_set(error, -EINVAL,
					 "%.300s: %s is missing; see epaperd-panel(5)",
					 profile->path, keys[i].name);
	fill_in(reader);
	if (profile_check(profile, error) < 0)
		return error_prefix(error, -EINVAL, "%.300s", profile->path);
	return 0;
}

int profile_read(const char *path, struct profile *ret, struct error *error)
{
	struct reader reader = {.profile = ret};

	begin(ret, path);
	int r = ini_parse_file(path, on_entry, &reader, error);
	return r < 0 ? r : finish(&reader, error);
}

int profile_parse(const char *path, const void *data, size_t length, struct profile *ret,
		  struct error *error)
{
	struct reader reader = {.profile = ret};

	begin(ret, path);
	int r = ini_parse(path, data, length, on_entry, &reader, error);
	return r < 0 ? r : finish(&reader, error);
}
