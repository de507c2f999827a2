#include "config/profile_values.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "config/boards.h"
#include "config/profile_sequence.h"

static const char *const levels[] = {"high", "low"};
static const char *const sensors[] = {
	[SENSOR_NONE] = "none",
	[SENSOR_HOST] = "host",
	[SENSOR_INTERNAL] = "internal",
};

static int set_text(char *out, size_t size, const char *text, size_t length, struct error *error)
{
	if (length >= size)
		return error_set(error, -EINVAL, "longer than %zu bytes", size - 1);
	memcpy(out, text, length);
	out[length] = '\0';
	return 0;
}

static int set_aliases(struct profile *profile, const char *text, struct error *error)
{
	while (*(text += strspn(text, ", \t"))) {
		size_t length = strcspn(text, ", \t");

		if (profile->alias_count == PROFILE_ALIASES_MAX)
			return error_set(error, -EINVAL, "more than %d", PROFILE_ALIASES_MAX);
		if (set_text(profile->aliases[profile->alias_count++], PROFILE_NAME_SIZE, text,
			     length, error) < 0)
			return -EINVAL;
		text += length;
	}
	return 0;
}

static int set_variants(struct profile *profile, const char *text, struct error *error)
{
	while (*(text += strspn(text, ", \t"))) {
		size_t length = strcspn(text, ", \t");
		char word[PROFILE_NAME_SIZE];
		int variant = 0;

		if (profile->eeprom_variant_count == PROFILE_VARIANTS_MAX)
			return error_set(error, -EINVAL, "more than %d", PROFILE_VARIANTS_MAX);
		if (set_text(word, sizeof(word), text, length, error) < 0 ||
		    parse_int(word, 1, UINT8_MAX, &variant, error) < 0)
			return -EINVAL;
		profile->eeprom_variants[profile->eeprom_variant_count++] = (uint8_t)variant;
		text += length;
	}
	return 0;
}

static int set_grey_bits(uint8_t bits[4], const char *text, struct error *error)
{
	unsigned seen = 0;

	if (parse_hex_bytes(text, bits, 4, NULL) == 4)
		for (size_t i = 0; i < 4 && !(bits[i] & ~0x11); i++) {
			bits[i] = (uint8_t)(bits[i] >> 3 | (bits[i] & 1));
			seen |= 1U << bits[i];
		}
	return seen == 0xf ? 0
			   : error_set(error, -EINVAL,
				       "\"%.40s\" is not 00, 01, 10 and 11, in the order of black, "
				       "dark grey, light grey and white",
				       text);
}

static int read_color(const char *text, uint32_t *ret, struct error *error)
{
	uint8_t rgb[3] = {0};

	if (parse_hex_bytes(text + (text[0] == '#'), rgb, sizeof(rgb), NULL) != 3)
		return error_set(error, -EINVAL, "\"%.40s\" is not a colour such as #b01c1c", text);
	*ret = (uint32_t)rgb[0] << 16 | (uint32_t)rgb[1] << 8 | rgb[2];
	return 0;
}

static int check_unlike(const struct palette *palette, const struct ink *ink, struct error *error)
{
	for (const struct ink *other = palette->inks; other < palette->inks + palette->count;
	     other++)
		if (!name_equal(other->name, ink->name) &&
		    (other->letter == ink->letter || other->pure == ink->pure))
			return error_set(error, -EINVAL,
					 "its letter or its pure colour is that of %s",
					 other->name);
	return 0;
}

/* "#2a7f7f 008080 t": the real colour, the pure one and the letter. */
static int read_own_ink(const char *name, const char *text, struct ink *ret, struct error *error)
{
	const struct palette standard = palette_standard("rybgodl");
	const char *nearest = names_nearest(standard_ink_names, name);
	char real[16], pure[16], letter[3];

	if (sscanf(text, "%15s %15s %2s", real, pure, letter) != 3 || letter[1] ||
	    !isalnum((unsigned char)letter[0]))
		return nearest ? error_set(error, -EINVAL, "no such ink; did you mean \"%s\"?",
					   nearest)
			       : error_set(error, -EINVAL,
					   "an ink of the profile's own needs its real colour, its "
					   "pure one and a letter, such as \"#2a7f7f 008080 t\"");
	*ret = (struct ink){.letter = letter[0]};
	snprintf(ret->name, sizeof(ret->name), "%s", name);
	if (read_color(real, &ret->real, error) < 0 || read_color(pure, &ret->pure, error) < 0)
		return -EINVAL;
	return check_unlike(&standard, ret, error);
}

int profile_set_ink(struct palette *palette, const char *name, const char *text,
		    struct error *error)
{
	struct ink ink = {0};

	int r = ink_standard(name, &ink) ? read_color(text, &ink.real, error)
					 : read_own_ink(name, text, &ink, error);
	if (r >= 0)
		r = check_unlike(palette, &ink, error);
	if (r >= 0 && palette_put(palette, &ink) < 0)
		return error_set(error, -EINVAL, "more than %d inks", PALETTE_MAX);
	return r;
}

static int set_measure(const struct profile_key *key, void *field, const char *text,
		       struct error *error)
{
	uint64_t duration_us = 0;
	double number = 0;

	int r = key->type == TYPE_DURATION ? parse_duration(text, &duration_us, error)
					   : parse_number(text, &number, error);
	if (r < 0)
		return r;
	if (key->type == TYPE_DURATION)
		number = (double)duration_us / 1e6;
	if (number < key->low || number > key->high)
		return error_set(error, -EINVAL, "%.40s is not from %g to %g%s", text, key->low,
				 key->high, key->type == TYPE_DURATION ? " seconds" : "");

	if (key->type == TYPE_DURATION)
		*(uint64_t *)field = duration_us;
	else if (key->type == TYPE_MEGAHERTZ)
		*(int *)field = (int)(number * 1e6 + 0.5);
	else
		*(double *)field = number;
	return 0;
}

int profile_set_value(struct profile *profile, const struct profile_key *key, const char *text,
		      struct error *error)
{
	void *field = (char *)profile + key->offset;
	uint8_t byte = 0;
	int r = 0;

	switch (key->type) {
	case TYPE_ELSEWHERE:
		break;
	case TYPE_TEXT:
		return set_text(field, key->size, text, strlen(text), error);
	case TYPE_ALIASES:
		return set_aliases(profile, text, error);
	case TYPE_VARIANTS:
		return set_variants(profile, text, error);
	case TYPE_BOARD:
		r = names_lookup(board_names, text, "a board", error);
		snprintf(field, key->size, "%s", boards[MAX(r, 0)].name);
		return r;
	case TYPE_LEVEL:
		r = names_lookup(NAMES(levels), text, "a level", error);
		*(bool *)field = r == 1;
		return r;
	case TYPE_SENSOR:
		r = names_lookup(NAMES(sensors), text, "a kind of sensor", error);
		profile->sensor = (enum profile_sensor)MAX(r, 0);
		return r;
	case TYPE_INT:
		return parse_int(text, (int)key->low, (int)key->high, field, error);
	case TYPE_NUMBER:
	case TYPE_MEGAHERTZ:
	case TYPE_DURATION:
		return set_measure(key, field, text, error);
	case TYPE_BOOL:
		return parse_bool(text, field, error);
	case TYPE_NOT:
		r = parse_bool(text, field, error);
		*(bool *)field = !*(bool *)field;
		return r;
	case TYPE_GREY_BITS:
		return set_grey_bits(field, text, error);
	case TYPE_BYTE:
		return parse_hex_bytes(text, field, 1, error);
	case TYPE_BYTE_AS_INT:
		r = parse_hex_bytes(text, &byte, 1, error);
		*(int *)field = byte;
		return r;
	}
	return r;
}
