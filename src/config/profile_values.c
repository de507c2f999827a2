#include "config/profile_values.h"

#include <string.h>

#include "base/parse.h"
#include "config/profile_controller.h"
#include "config/profile_sequence.h"

static const char *const sensors[] = {
	[SENSOR_NONE] = "none",
	[SENSOR_HOST] = "host",
	[SENSOR_INTERNAL] = "internal",
};

static int set_format(const char *text, struct error *error)
{
	int format = 0;

	if (parse_int(text, 1, INT_MAX, &format, error) < 0)
		return -EINVAL;
	if (format > PROFILE_FORMAT)
		return error_set(error, -EINVAL,
				 "this epaperd reads format %d, and %d needs a newer one",
				 PROFILE_FORMAT, format);
	return 0;
}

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

static int set_ink(struct palette *palette, const char *name, const char *text, struct error *error)
{
	struct ink ink = {0};
	uint8_t rgb[3] = {0};

	if (parse_hex_bytes(text + (text[0] == '#'), rgb, sizeof(rgb), NULL) != 3)
		return error_set(error, -EINVAL, "\"%.40s\" is not a colour such as #b01c1c", text);
	ink_standard(name, &ink);
	ink.real = (uint32_t)rgb[0] << 16 | (uint32_t)rgb[1] << 8 | rgb[2];
	return palette_put(palette, &ink);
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
	case TYPE_FORMAT:
		return set_format(text, error);
	case TYPE_TEXT:
		return set_text(field, PROFILE_TEXT_SIZE, text, strlen(text), error);
	case TYPE_ALIASES:
		return set_aliases(profile, text, error);
	case TYPE_CONTROLLER:
		r = names_lookup(controller_names(), text, "a known controller", error);
		profile->controller = (enum controller)MAX(r, 0);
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
	case TYPE_INK:
		return set_ink(field, strchr(key->name, '.') + 1, text, error);
	case TYPE_BYTE:
		return parse_hex_bytes(text, field, 1, error);
	case TYPE_BYTE_AS_INT:
		r = parse_hex_bytes(text, &byte, 1, error);
		*(int *)field = byte;
		return r;
	case TYPE_COMMAND:
		return sequence_append(field, text, error);
	}
	return r;
}
