#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/parse.h"
#include "base/text.h"
#include "config/boards.h"
#include "config/config_keys.h"

#define DIGITS "0123456789"
#define SAFE_SPEED_HZ 2000000
#define MINUTES_PER_DAY (24 * 60)

/* What may follow a number of each type. A suffix stands before any that it ends in. */
static const struct {
	enum value_type type;
	const char *suffix;
	double factor;
} units[] = {
	{VALUE_HERTZ, "MHz", 1e6},     {VALUE_HERTZ, "kHz", 1e3},    {VALUE_HERTZ, "Hz", 1},
	{VALUE_HERTZ, "M", 1e6},       {VALUE_HERTZ, "k", 1e3},	     {VALUE_MEBIBYTES, "MiB", 1},
	{VALUE_MEBIBYTES, "MB", 1},    {VALUE_MEBIBYTES, "M", 1},    {VALUE_MEBIBYTES, "GiB", 1024},
	{VALUE_MEBIBYTES, "GB", 1024}, {VALUE_MEBIBYTES, "G", 1024}, {VALUE_MILLIVOLTS, "mV", 1e-3},
	{VALUE_MILLIVOLTS, "V", 1},    {VALUE_CELSIUS, "°C", 1},     {VALUE_CELSIUS, "°", 1},
	{VALUE_CELSIUS, "C", 1},       {VALUE_ROTATION, "°", 1},     {VALUE_ROTATION, "deg", 1},
};

static bool is_digits(const char *text)
{
	return *text && text[strspn(text, DIGITS)] == '\0';
}

static int parse_quantity(enum value_type type, char *text, double *ret, struct error *error)
{
	size_t length = strlen(text);
	double factor = 1;

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		size_t suffix = strlen(units[i].suffix);
		if (units[i].type == type && length > suffix &&
		    strcasecmp(text + length - suffix, units[i].suffix) == 0) {
			text[length - suffix] = '\0';
			factor = units[i].factor;
			break;
		}
	}
	int r = parse_number(text, ret, error);
	*ret *= factor;
	return r;
}

static int store_quantity(const struct config_key *key, char *text, void *field,
			  struct error *error)
{
	double number = 0;

	int r = parse_quantity(key->type, text, &number, error);
	if (r < 0)
		return r;

	switch (key->type) {
	case VALUE_ROTATION:
		if (fabs(number) > 360 || fmod(number, 90) != 0)
			return error_set(error, -EINVAL, "%g is not 0, 90, 180 or 270", number);
		*(int *)field = ((int)number + 360) % 360;
		return 0;
	case VALUE_HERTZ:
		if (!(number >= key->low && number <= key->high))
			return error_set(
				error, -EINVAL,
				"%.10g Hz is not from %g kHz to %g MHz; write it as 2MHz or "
				"2000000",
				number, key->low / 1e3, key->high / 1e6);
		*(int *)field = (int)lround(number);
		return 0;
	case VALUE_MILLIVOLTS:
		/* VCOM is always below ground, and some stickers leave the sign out. */
		if (!(-fabs(number) >= key->low && -fabs(number) <= key->high))
			return error_set(error, -EINVAL, "%g V is not from %g V to %g V", number,
					 key->low, key->high);
		*(int *)field = (int)lround(-fabs(number) * 1000);
		return 0;
	case VALUE_NUMBER:
	case VALUE_CELSIUS:
		if (!(number >= key->low && number <= key->high))
			return error_set(error, -EINVAL, "%.10g is not from %.10g to %.10g", number,
					 key->low, key->high);
		*(double *)field = number;
		return 0;
	default:
		return number_to_int(number, (int)key->low, (int)key->high, field, error);
	}
}

static int store_string(const char *text, char *field, size_t size, struct error *error)
{
	if (strlen(text) >= size)
		return error_set(error, -EINVAL, "the value is longer than %zu bytes", size - 1);
	snprintf(field, size, "%s", text);
	return 0;
}

static int store_mode(const char *text, int *field, struct error *error)
{
	const char *digits = strncasecmp(text, "0o", 2) == 0 ? text + 2 : text;
	char *end = NULL;

	long mode = strtol(digits, &end, 8);
	if (!is_digits(digits) || *end || mode > 0777)
		return error_set(error, -EINVAL, "\"%.60s\" is not a mode in octal, such as 0660",
				 text);
	*field = (int)mode;
	return 0;
}

static int store_duration(const struct config_key *key, const char *text, uint64_t *field,
			  struct error *error)
{
	uint64_t duration_us = 0;

	int r = parse_duration(text, &duration_us, error);
	if (r < 0)
		return r;
	if ((double)duration_us < key->low * (double)USEC_PER_SEC)
		return error_set(error, -EINVAL, "%.60s is too short; the default is %s", text,
				 key->fallback);
	*field = duration_us;
	return 0;
}

/* Reads 7, 07:00, 7.30, 07:00:00 or 7pm and moves *text past it. Minutes after midnight, or -1. */
static int read_time(const char **text)
{
	const char *at = *text + strspn(*text, " ");
	size_t length = strspn(at, DIGITS);
	if (length < 1 || length > 2)
		return -1;

	int hour = (int)strtol(at, NULL, 10);
	int minute = 0;
	at += length;
	if ((*at == ':' || *at == '.') && strspn(at + 1, DIGITS) == 2) {
		minute = (int)strtol(at + 1, NULL, 10);
		at += strncmp(at + 3, ":00", 3) == 0 ? 6 : 3;
	}
	at += strspn(at, " ");
	bool pm = strncasecmp(at, "pm", 2) == 0;
	if (pm || strncasecmp(at, "am", 2) == 0) {
		if (hour < 1 || hour > 12)
			return -1;
		hour = hour % 12 + (pm ? 12 : 0);
		at += 2;
	}
	*text = at + strspn(at, " ");
	if (minute > 59 || hour * 60 + minute > MINUTES_PER_DAY)
		return -1;
	return (hour * 60 + minute) % MINUTES_PER_DAY;
}

static bool is_none(const char *text)
{
	static const char *const words[] = {"", "none", "no", "off"};

	return names_find(NAMES(words), text) >= 0;
}

static int store_hours(const char *text, struct config_hours *field, struct error *error)
{
	static const char *const dashes[] = {"-", "–", "—", "−", "to"};
	struct config_hours hours = {0, 0};

	if (!is_none(text)) {
		const char *at = text;
		hours = (struct config_hours){read_time(&at), -1};
		for (size_t i = 0; i < ARRAY_SIZE(dashes); i++)
			if (strncasecmp(at, dashes[i], strlen(dashes[i])) == 0) {
				at += strlen(dashes[i]);
				hours.end_minute = read_time(&at);
				break;
			}
		if (hours.start_minute < 0 || hours.end_minute < 0 || *at)
			return error_set(
				error, -EINVAL,
				"\"%.60s\" is not a span of hours; write it as 22:00-07:00, "
				"or none",
				text);
		if (hours.start_minute == hours.end_minute)
			return error_set(
				error, -EINVAL,
				"\"%.60s\" ends when it starts; write none for no quiet hours",
				text);
	}
	*field = hours;
	return 0;
}

static int store_pin(char *text, struct config_pin *field, struct error *error)
{
	struct config_pin pin = {.kind = PIN_OFFSET};
	char *colon = strrchr(text, ':');
	int offset = 0;
	int r = 0;

	if (is_none(text) || strcmp(text, "-1") == 0) {
		pin.kind = PIN_NONE;
	} else if (colon && colon != text) {
		*colon = '\0';
		r = store_string(text_trim(text), pin.chip, sizeof(pin.chip), error);
		if (r >= 0)
			r = parse_int(colon + 1, 0, 65535, &offset, error);
	} else if (isalpha((unsigned char)*text) && !name_equal(text, "nan")) {
		pin.kind = PIN_NAME;
		r = store_string(text, pin.name, sizeof(pin.name), error);
	} else {
		r = parse_int(text, 0, 65535, &offset, error);
	}
	if (r < 0)
		return error_prefix(error, r, "write a pin as 17, GPIO17 or gpiochip0:17");
	pin.offset = (unsigned)offset;
	*field = pin;
	return 0;
}

static int unset_int(enum value_type type)
{
	if (type == VALUE_HERTZ)
		return SAFE_SPEED_HZ;
	return type == VALUE_MILLIVOLTS ? 0 : CONFIG_UNSET;
}

static int store(const struct config_key *key, char *text, void *field, struct error *error)
{
	int index = 0;

	switch (key->type) {
	case VALUE_WORD:
	case VALUE_PATH:
	case VALUE_MODEL:
		return store_string(text, field, key->size, error);
	case VALUE_BOARD:
		index = names_lookup(board_names, text, "a board", error);
		return index < 0 ? index
				 : store_string(boards[index].name, field, key->size, error);
	case VALUE_CHOICE:
		index = *text ? names_lookup(key->choices, text, "a choice", error) : 0;
		if (index >= 0)
			memcpy(field, &index, sizeof(index));
		return MIN(index, 0);
	case VALUE_BOOL:
		return parse_bool(text, field, error);
	case VALUE_MODE:
		return store_mode(text, field, error);
	case VALUE_HOURS:
		return store_hours(text, field, error);
	case VALUE_PIN:
		return store_pin(text, field, error);
	case VALUE_DURATION:
		if (*text)
			return store_duration(key, text, field, error);
		*(uint64_t *)field = CONFIG_UNSET_US;
		return 0;
	default:
		if (*text)
			return store_quantity(key, text, field, error);
		*(int *)field = unset_int(key->type);
		return 0;
	}
}

int config_value_parse(const struct config_key *key, const char *text, struct config *config,
		       struct error *error)
{
	char copy[CONFIG_PATH_SIZE];

	int r = store_string(text, copy, sizeof(copy), error);
	if (r < 0)
		return r;
	/* Only a string can hold these, so elsewhere a comment needs no blank before it. */
	if (key->type != VALUE_WORD && key->type != VALUE_PATH && key->type != VALUE_MODEL && *copy)
		copy[1 + strcspn(copy + 1, "#;")] = '\0';
	return store(key, text_trim(copy), (char *)config + key->offset, error);
}

const char *config_format_pin(char out[CONFIG_PIN_TEXT_SIZE], const struct config_pin *pin)
{
	if (pin->kind == PIN_OFFSET)
		snprintf(out, CONFIG_PIN_TEXT_SIZE, "%s%s%u", pin->chip, *pin->chip ? ":" : "",
			 pin->offset);
	else
		snprintf(out, CONFIG_PIN_TEXT_SIZE, "%s",
			 pin->kind == PIN_NAME ? pin->name : "none");
	return out;
}

static void format_exact_duration(char out[CONFIG_PATH_SIZE], uint64_t duration_us)
{
	static const struct {
		uint64_t us;
		const char *name;
	} steps[] = {{USEC_PER_HOUR, "h"},
		     {USEC_PER_MINUTE, "m"},
		     {USEC_PER_SEC, "s"},
		     {USEC_PER_MSEC, "ms"},
		     {1, "us"}};

	size_t i = 0;
	while (duration_us % steps[i].us != 0)
		i++;
	snprintf(out, CONFIG_PATH_SIZE, "%ju%s", (uintmax_t)(duration_us / steps[i].us),
		 duration_us ? steps[i].name : "");
}

static void format_int(const struct config_key *key, int value, char out[CONFIG_PATH_SIZE])
{
	if (key->type == VALUE_CHOICE && names_at(key->choices, (size_t)value))
		snprintf(out, CONFIG_PATH_SIZE, "%s", names_at(key->choices, (size_t)value));
	else if (key->type == VALUE_MILLIVOLTS && value != 0)
		snprintf(out, CONFIG_PATH_SIZE, "%g", value / 1000.0);
	else if (key->type == VALUE_MODE)
		snprintf(out, CONFIG_PATH_SIZE, "%04o", (unsigned)value);
	else if (key->type != VALUE_CHOICE && key->type != VALUE_MILLIVOLTS &&
		 value != CONFIG_UNSET)
		snprintf(out, CONFIG_PATH_SIZE, "%d", value);
}

const char *config_value_format(const struct config_key *key, const struct config *config,
				char out[CONFIG_PATH_SIZE])
{
	const void *field = (const char *)config + key->offset;
	const struct config_hours *hours = &config->policy.quiet_hours;

	out[0] = '\0';
	switch (key->type) {
	case VALUE_WORD:
	case VALUE_PATH:
	case VALUE_MODEL:
	case VALUE_BOARD:
		snprintf(out, CONFIG_PATH_SIZE, "%s", (const char *)field);
		break;
	case VALUE_BOOL:
		snprintf(out, CONFIG_PATH_SIZE, "%s", *(const bool *)field ? "yes" : "no");
		break;
	case VALUE_NUMBER:
	case VALUE_CELSIUS:
		snprintf(out, CONFIG_PATH_SIZE, "%.10g", *(const double *)field);
		break;
	case VALUE_DURATION:
		if (*(const uint64_t *)field != CONFIG_UNSET_US)
			format_exact_duration(out, *(const uint64_t *)field);
		break;
	case VALUE_HOURS:
		if (hours->start_minute == hours->end_minute)
			snprintf(out, CONFIG_PATH_SIZE, "none");
		else
			snprintf(out, CONFIG_PATH_SIZE, "%02d:%02d-%02d:%02d",
				 hours->start_minute / 60, hours->start_minute % 60,
				 hours->end_minute / 60, hours->end_minute % 60);
		break;
	case VALUE_PIN:
		config_format_pin(out, field);
		break;
	default:
		format_int(key, *(const int *)field, out);
	}
	return out;
}
