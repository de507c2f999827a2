#include "config/profile_fill.h"

#include <stdio.h>
#include <string.h>

#include "config/boards.h"
#include "config/profile_keys.h"

#define DEFAULT_SPEED_HZ 4000000
#define DEFAULT_REFRESH_MA 4

const char *const waveform_names[WAVEFORM_COUNT] = {"full", "fast", "grey", "partial"};

static void begin(struct profile *profile, const char *path)
{
	const char *slash = strrchr(path, '/');

	*profile = (struct profile){
		.checked_against = "nothing",
		.palette = palette_standard(""),
		.glass = {.chips = 1, .otp_waveform = true, .otp_partial_waveform = true},
		.waveforms =
			{
				[WAVEFORM_FULL] = {.flashes = true,
						   .cleans = true,
						   .min_celsius = -55},
				[WAVEFORM_FAST] = {.flashes = true, .min_celsius = 10},
				[WAVEFORM_GREY] = {.flashes = true,
						   .cleans = true,
						   .min_celsius = 10},
				[WAVEFORM_PARTIAL] = {.min_celsius = 10},
			},
		.power_wait_us = 20 * USEC_PER_MSEC,
		.resets = 1,
		.reset_pulse_us = 2 * USEC_PER_MSEC,
		.reset_wait_us = 20 * USEC_PER_MSEC,
		.max_speed_hz = DEFAULT_SPEED_HZ,
		.max_celsius = 40,
		.max_partials = 30,
		.ghost_limit = 20,
		.rated_refreshes = 1000000,
		.sleep_current_ua = 2,
		.awake_current_ua = 20,
	};
	for (size_t i = 0; i < PALETTE_MAX; i++)
		profile->border[i] = BORDER_NONE;
	for (size_t i = 0; i < WAVEFORM_COUNT; i++)
		profile->waveforms[i].border = BORDER_NONE;
	snprintf(profile->board, sizeof(profile->board), "%s", boards[0].name);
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

static bool gives(const struct profile_text *text, const char *section, const char *name)
{
	char key[PROFILE_KEY_SIZE];

	snprintf(key, sizeof(key), "%s.%s", section, name);
	return profile_text_find(text, key);
}

static int need(const struct profile_text *text, const char *section, const char *name,
		struct error *error)
{
	return gives(text, section, name)
		       ? 0
		       : error_set(error, -EINVAL, "%s.%s is missing; see epaperd-panel(5)",
				   section, name);
}

/* The name after the dot, if the line's key is named after an ink in that section. */
static const char *ink_of(const struct profile_line *line, const char *section)
{
	const char *name = strchr(line->key, '.') + 1;

	return *name && strncmp(line->key, section, strlen(section)) == 0 &&
			       !profile_key_find(line->key)
		       ? name
		       : NULL;
}

static int read_values(const struct profile_text *text, struct profile *profile,
		       struct error *error)
{
	for (size_t i = 0; i < text->count; i++) {
		const struct profile_line *line = &text->lines[i];
		const struct profile_key *key = profile_key_find(line->key);
		const char *ink = ink_of(line, "inks.");

		if ((key && profile_set_value(profile, key, line->value, error) < 0) ||
		    (ink && profile_set_ink(&profile->palette, ink, line->value, error) < 0))
			return error_prefix(error, -EINVAL, "%s: %s", line->place, line->key);
	}
	return 0;
}

static uint32_t blend(uint32_t dark, uint32_t light, uint32_t thirds)
{
	uint32_t color = 0;

	for (int shift = 0; shift < 24; shift += 8)
		color |=
			((dark >> shift & 0xff) * (3 - thirds) + (light >> shift & 0xff) * thirds) /
				3
			<< shift;
	return color;
}

static int add_greys(struct profile *profile, struct error *error)
{
	static const char *const names[] = {"dark-grey", "light-grey"};
	struct palette *palette = &profile->palette;

	if (!profile_has_waveform(profile, WAVEFORM_GREY))
		return palette_count_without_greys(palette) == palette->count
			       ? 0
			       : error_set(error, -EINVAL,
					   "[inks] has a grey, which needs a [grey] section");
	for (uint32_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct ink ink;

		ink_standard(names[i], &ink);
		ink.real =
			blend(palette->inks[INK_BLACK].real, palette->inks[INK_WHITE].real, i + 1);
		if (!palette_has(palette, names[i]) && palette_put(palette, &ink) < 0)
			return error_set(error, -EINVAL, "more than %d inks, with the greys",
					 PALETTE_MAX);
	}
	return 0;
}

static int read_panel(const struct profile_text *text, struct profile *profile, struct error *error)
{
	static const char *const needed[] = {"format", "controller", "width", "height"};

	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (need(text, "panel", needed[i], error) < 0)
			return -EINVAL;
	for (size_t i = 0; i < WAVEFORM_COUNT; i++)
		profile->waveforms[i].present =
			i == WAVEFORM_FULL || gives(text, waveform_names[i], "");
	profile->written_out = gives(text, "full", "frame");
	return add_greys(profile, error);
}

/* As in a frame's line, an ink that the panel lacks is passed over. */
static int read_border(struct profile *profile, const char *name, const char *text,
		       struct error *error)
{
	int ink = palette_find(&profile->palette, name);
	uint8_t byte = 0;

	if (parse_hex_bytes(text, &byte, 1, error) < 0)
		return -EINVAL;
	if (ink < 0)
		return names_lookup(standard_ink_names, name, "an ink", error);
	profile->border[ink] = byte;
	return 0;
}

static int read_instruction(struct profile *profile, const struct profile_line *line,
			    instruction_check *check, struct error *error)
{
	struct sequence *sequence = profile_key_sequence(profile, line->key);
	size_t offset = sequence->size;
	struct instruction instruction;

	if (sequence_append(sequence, strchr(line->key, '.') + 1, line->value, &profile->palette,
			    error) < 0 ||
	    !sequence_next(sequence, &offset, &instruction))
		return -EINVAL;
	profile->two_selects |= instruction.kind == DO_SELECT;
	return check(profile, sequence, &instruction, error);
}

/* These name inks, so they wait until the palette is whole. */
static int read_sequences(const struct profile_text *text, struct profile *profile,
			  instruction_check *check, struct error *error)
{
	for (size_t i = 0; i < text->count; i++) {
		const struct profile_line *line = &text->lines[i];
		const char *ink = ink_of(line, "border.");

		if ((ink && read_border(profile, ink, line->value, error) < 0) ||
		    (profile_key_is_instruction(line->key) &&
		     read_instruction(profile, line, check, error) < 0))
			return error_prefix(error, -EINVAL, "%s: %s", line->place, line->key);
	}
	return 0;
}

static int finish_waveform(const struct profile_text *text, struct profile *profile,
			   enum waveform_kind kind, struct error *error)
{
	struct profile_waveform *waveform = &profile->waveforms[kind];
	const char *name = waveform_names[kind];

	if (need(text, name, "time", error) < 0)
		return -EINVAL;
	waveform->inks = kind == WAVEFORM_PARTIAL ? 2
			 : kind == WAVEFORM_GREY  ? profile->palette.count
						  : palette_count_without_greys(&profile->palette);
	/* Cold glass takes several times as long. */
	if (!gives(text, name, "timeout"))
		waveform->timeout_us = 4 * waveform->typical_us + 5 * USEC_PER_SEC;
	if (!gives(text, name, "charge_mas"))
		waveform->charge_mas = DEFAULT_REFRESH_MA * (double)waveform->typical_us / 1e6;
	if (waveform->timeout_us <= waveform->typical_us)
		return error_set(error, -EINVAL, "[%s]: \"timeout\" must be longer than \"time\"",
				 name);
	return 0;
}

static int finish(const struct profile_text *text, struct profile *profile, struct error *error)
{
	for (enum waveform_kind kind = 0; kind < WAVEFORM_COUNT; kind++)
		if (profile_has_waveform(profile, kind) &&
		    finish_waveform(text, profile, kind, error) < 0)
			return -EINVAL;
	if (!profile_has_waveform(profile, WAVEFORM_PARTIAL))
		profile->max_partials = 0;
	if (!profile->title[0])
		memcpy(profile->title, profile->model, sizeof(profile->model));
	if (!profile->default_speed_hz)
		profile->default_speed_hz = MIN(profile->max_speed_hz, DEFAULT_SPEED_HZ);
	if (profile->default_speed_hz > profile->max_speed_hz)
		return error_set(error, -EINVAL, "bus.default_mhz is above bus.max_mhz");
	if (profile->min_celsius >= profile->max_celsius)
		return error_set(error, -EINVAL, "temperature.min must be below temperature.max");
	return 0;
}

/* FNV-1a, with the NUL. */
static void digest_string(uint64_t *digest, const char *string)
{
	do
		*digest = (*digest ^ (unsigned char)*string) * UINT64_C(0x100000001b3);
	while (*string++);
}

int profile_fill(const struct profile_text *text, const char *path, instruction_check *check,
		 struct profile *ret, struct error *error)
{
	begin(ret, path);
	for (size_t i = 0; i < text->count; i++) {
		digest_string(&ret->digest, text->lines[i].key);
		digest_string(&ret->digest, text->lines[i].value);
	}
	if (read_values(text, ret, error) < 0)
		return -EINVAL;
	if (read_panel(text, ret, error) < 0)
		return error_prefix(error, -EINVAL, "%.300s", path);
	if (read_sequences(text, ret, check, error) < 0)
		return -EINVAL;
	return finish(text, ret, error) < 0 ? error_prefix(error, -EINVAL, "%.300s", path) : 0;
}
