#include "config/profile_keys.h"

#include <stdio.h>
#include <string.h>

#include "config/profile_sequence.h"

#define KEY(name, type, field, low, high)                                                          \
	{                                                                                          \
		name,                                                                              \
		offsetof(struct profile, field),                                                   \
		sizeof(((struct profile *)NULL)->field),                                           \
		low,                                                                               \
		high,                                                                              \
		type}
#define WAVEFORM(section, kind)                                                                    \
	KEY(section ".time", TYPE_DURATION, waveforms[kind].typical_us, 0.001, 120),               \
		KEY(section ".timeout", TYPE_DURATION, waveforms[kind].timeout_us, 0.001, 600),    \
		KEY(section ".charge_mas", TYPE_NUMBER, waveforms[kind].charge_mas, 0, 1e6),       \
		KEY(section ".celsius", TYPE_INT, waveforms[kind].forced_celsius, 1, 127),         \
		KEY(section ".load", TYPE_BYTE, waveforms[kind].load, 0, 0),                       \
		KEY(section ".update", TYPE_BYTE, waveforms[kind].update, 0, 0)

static const struct profile_key keys[] = {
	KEY("panel.format", TYPE_ELSEWHERE, path, 0, 0),
	KEY("panel.base", TYPE_ELSEWHERE, path, 0, 0),
	KEY("panel.without", TYPE_ELSEWHERE, path, 0, 0),
	KEY("panel.title", TYPE_TEXT, title, 0, 0),
	KEY("panel.aliases", TYPE_ALIASES, aliases, 0, 0),
	KEY("panel.checked_against", TYPE_TEXT, checked_against, 0, 0),
	KEY("panel.maker", TYPE_TEXT, maker, 0, 0),
	KEY("panel.inches", TYPE_NUMBER, inches, 0.1, 100),
	KEY("panel.tell_by", TYPE_TEXT, tell_by, 0, 0),
	KEY("panel.eeprom_variants", TYPE_VARIANTS, eeprom_variants, 0, 0),
	KEY("panel.controller", TYPE_TEXT, controller_name, 0, 0),
	KEY("panel.width", TYPE_INT, width, 8, PROFILE_SIDE_MAX),
	KEY("panel.height", TYPE_INT, height, 8, PROFILE_SIDE_MAX),
	KEY("panel.rated_refreshes", TYPE_INT, rated_refreshes, 1, 1e9),
	KEY("panel.sleep_current_ua", TYPE_NUMBER, sleep_current_ua, 0, 1e6),
	KEY("panel.awake_current_ua", TYPE_NUMBER, awake_current_ua, 0, 1e6),
	KEY("glass.chips", TYPE_INT, glass.chips, 1, 2),
	KEY("glass.ram_width", TYPE_INT, glass.ram_width, 8, PROFILE_SIDE_MAX),
	KEY("glass.ram_height", TYPE_INT, glass.ram_height, 8, PROFILE_SIDE_MAX),
	KEY("glass.x_offset", TYPE_INT, glass.x_offset, 0, 63),
	KEY("glass.turned", TYPE_BOOL, glass.turned, 0, 0),
	KEY("glass.flip_x", TYPE_BOOL, glass.flip_x, 0, 0),
	KEY("glass.flip_y", TYPE_BOOL, glass.flip_y, 0, 0),
	KEY("glass.invert_black", TYPE_BOOL, glass.invert_black, 0, 0),
	KEY("glass.invert_red", TYPE_BOOL, glass.invert_red, 0, 0),
	KEY("glass.grey_bits", TYPE_GREY_BITS, glass.grey_bits, 0, 0),
	KEY("glass.grey_celsius", TYPE_INT, glass.grey_celsius, 1, 127),
	KEY("glass.otp_waveform", TYPE_BOOL, glass.otp_waveform, 0, 0),
	KEY("glass.otp_partial_waveform", TYPE_BOOL, glass.otp_partial_waveform, 0, 0),
	KEY("layout.row", TYPE_INT, layout.row, 4, PROFILE_SIDE_MAX),
	KEY("layout.skip", TYPE_INT, layout.skip, 0, PROFILE_SIDE_MAX),
	KEY("layout.flip_x", TYPE_BOOL, layout.flip_x, 0, 0),
	KEY("layout.flip_y", TYPE_BOOL, layout.flip_y, 0, 0),
	KEY("layout.folded", TYPE_BOOL, layout.folded, 0, 0),
	KEY("bus.board", TYPE_BOARD, board, 0, 0),
	KEY("bus.busy_level", TYPE_LEVEL, busy_low, 0, 0),
	KEY("bus.max_mhz", TYPE_MEGAHERTZ, max_speed_hz, 0.01, 100),
	KEY("bus.default_mhz", TYPE_MEGAHERTZ, default_speed_hz, 0.01, 100),
	KEY("bus.readable", TYPE_BOOL, readable, 0, 0),
	KEY("bus.power_wait", TYPE_DURATION, power_wait_us, 0.001, 2),
	KEY("bus.resets", TYPE_INT, resets, 1, PROFILE_RESETS_MAX),
	KEY("bus.reset_pulse", TYPE_DURATION, reset_pulse_us, 0.001, 2),
	KEY("bus.reset_wait", TYPE_DURATION, reset_wait_us, 0.001, 2),
	KEY("bus.command_delay", TYPE_DURATION, command_delay_us, 0, 2),
	KEY("temperature.sensor", TYPE_SENSOR, sensor, 0, 0),
	KEY("temperature.min", TYPE_NUMBER, min_celsius, -55, 125),
	KEY("temperature.max", TYPE_NUMBER, max_celsius, -55, 125),
	KEY("temperature.fast_min", TYPE_NUMBER, waveforms[WAVEFORM_FAST].min_celsius, -55, 125),
	KEY("temperature.grey_min", TYPE_NUMBER, waveforms[WAVEFORM_GREY].min_celsius, -55, 125),
	KEY("temperature.partial_min", TYPE_NUMBER, waveforms[WAVEFORM_PARTIAL].min_celsius, -55,
	    125),
	KEY("policy.full_interval", TYPE_DURATION, full_interval_us, 1, 86400),
	KEY("policy.max_fast", TYPE_INT, max_fast, 1, 10000),
	KEY("policy.max_partials", TYPE_INT, max_partials, 0, 10000),
	KEY("policy.ghost_limit", TYPE_INT, ghost_limit, 0, 255),
	KEY("policy.sleep_after", TYPE_DURATION, sleep_after_us, 0, 3600),
	KEY("border.grey", TYPE_BYTE_AS_INT, waveforms[WAVEFORM_GREY].border, 0, 0),
	KEY("border.partial", TYPE_BYTE_AS_INT, waveforms[WAVEFORM_PARTIAL].border, 0, 0),
	WAVEFORM("full", WAVEFORM_FULL),
	WAVEFORM("fast", WAVEFORM_FAST),
	WAVEFORM("grey", WAVEFORM_GREY),
	WAVEFORM("partial", WAVEFORM_PARTIAL),
	KEY("partial.after_reset", TYPE_NOT, full_after_reset, 0, 0),
};

#define SEQUENCE(field) offsetof(struct profile, field)

static const struct section {
	const char *name;
	size_t sequence; /* its offset, or 0 for none */
	bool has_inks;	 /* keys may be named after inks */
} sections[] = {
	{"panel", 0, false},
	{"inks", 0, true},
	{"glass", 0, false},
	{"layout", 0, false},
	{"bus", 0, false},
	{"temperature", 0, false},
	{"policy", 0, false},
	{"border", 0, true},
	{"setup", SEQUENCE(setup), false},
	{"full", SEQUENCE(waveforms[WAVEFORM_FULL].commands), false},
	{"fast", SEQUENCE(waveforms[WAVEFORM_FAST].commands), false},
	{"grey", SEQUENCE(waveforms[WAVEFORM_GREY].commands), false},
	{"partial", SEQUENCE(waveforms[WAVEFORM_PARTIAL].commands), false},
	{"power_off", SEQUENCE(power_off), false},
	{"sleep", SEQUENCE(sleep), false},
};

const struct profile_key *profile_key_find(const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (strcmp(keys[i].name, key) == 0)
			return &keys[i];
	return NULL;
}

static int refuse(const struct section *section, const char *name, struct error *error)
{
	const char *nearest =
		section->sequence ? names_nearest(NAMES(instruction_keys), strchr(name, '.') + 1)
				  : NULL;

	if (nearest)
		return error_set(error, -EINVAL,
				 "\"%s\" is not a key of epaperd-panel(5); did you mean \"%s.%s\"?",
				 name, section->name, nearest);
	(void)names_lookup(NAMES(keys), name, "a key of epaperd-panel(5)", error);
	return -EINVAL;
}

int profile_key_spell(const char *section_name, const char *key, char ret[PROFILE_KEY_SIZE],
		      struct error *error)
{
	int index = names_lookup(NAMES(sections), section_name, "a section of a profile", error);
	if (index < 0)
		return -EINVAL;

	const struct section *section = &sections[index];
	snprintf(ret, PROFILE_KEY_SIZE, "%s.%s", section->name, key ? key : "");
	if (!key || profile_key_find(ret) ||
	    (section->sequence && names_find(NAMES(instruction_keys), key) >= 0))
		return 0;
	if (!section->has_inks || !key[0] || strlen(key) >= INK_NAME_SIZE ||
	    key[strspn(key, "abcdefghijklmnopqrstuvwxyz0123456789_")])
		return refuse(section, ret, error);
	/* The INI reader has made "dark_grey" of "dark-grey". */
	for (char *letter = ret; (letter = strchr(letter, '_'));)
		*letter = '-';
	return 0;
}

static const struct section *section_of(const char *key)
{
	const struct section *section = sections;

	while (strncmp(section->name, key, strlen(section->name)) != 0 ||
	       key[strlen(section->name)] != '.')
		section++;
	return section;
}

bool profile_key_is_instruction(const char *key)
{
	return section_of(key)->sequence &&
	       names_find(NAMES(instruction_keys), strchr(key, '.') + 1) >= 0;
}

struct sequence *profile_key_sequence(struct profile *profile, const char *key)
{
	return (void *)((char *)profile + section_of(key)->sequence);
}
