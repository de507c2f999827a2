#include "base/parse.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/names.h"
#include "base/text.h"

#define VALUE_SIZE 128
#define DURATION_MAX_S (100.0 * 365 * 86400)

/* A copy without the blanks around it, and with '-' for the minus sign of word processors. */
static char *clean_value(char copy[VALUE_SIZE], const char *text)
{
	static const char minus_sign[] = "\xE2\x88\x92";

	text_copy_line(copy, VALUE_SIZE, text);
	char *value = text_trim(copy);
	if (strncmp(value, minus_sign, 3) == 0) {
		value += 2;
		*value = '-';
	}
	return value;
}

int parse_number(const char *text, double *ret, struct error *error)
{
	char copy[VALUE_SIZE];
	char *end = NULL;

	const char *value = clean_value(copy, text);
	double number = strtod(value, &end);
	if (end != value && *end == ',')
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a number; write it without commas, and with a "
				 "point for decimals",
				 value);
	if (end == value || *end || !isfinite(number) || strlen(text) >= VALUE_SIZE)
		return error_set(error, -EINVAL, "\"%.60s\" is not a number", value);
	*ret = number;
	return 0;
}

int number_to_int(double number, int low, int high, int *ret, struct error *error)
{
	if (!(number >= low && number <= high) || number != (int)number)
		return error_set(error, -EINVAL, "%.10g is not a whole number from %d to %d",
				 number, low, high);
	*ret = (int)number;
	return 0;
}

int parse_int(const char *text, int low, int high, int *ret, struct error *error)
{
	double number = 0;

	int r = parse_number(text, &number, error);
	return r < 0 ? r : number_to_int(number, low, high, ret, error);
}

int parse_bool(const char *text, bool *ret, struct error *error)
{
	static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
	char copy[VALUE_SIZE];

	const char *value = clean_value(copy, text);
	int index = names_find(NAMES(words), value);
	if (index < 0)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is neither yes nor no; use yes, no, true or false",
				 value);
	*ret = index % 2 == 1;
	return 0;
}

int seconds_to_duration(double seconds, uint64_t *ret_us, struct error *error)
{
	if (!(seconds >= 0 && seconds <= DURATION_MAX_S))
		return error_set(error, -EINVAL, "%.10g s is not a duration from 0 to 100 years",
				 seconds);
	*ret_us = (uint64_t)(seconds * (double)USEC_PER_SEC + 0.5);
	return 0;
}

/* Seconds in the unit that the `length` letters name, or 0. */
static double unit_seconds(const char *letters, size_t length)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{"us", 1e-6},	 {"ms", 1e-3},	  {"s", 1},	  {"sec", 1},	   {"secs", 1},
		{"second", 1},	 {"seconds", 1},  {"m", 60},	  {"min", 60},	   {"mins", 60},
		{"minute", 60},	 {"minutes", 60}, {"h", 3600},	  {"hr", 3600},	   {"hour", 3600},
		{"hours", 3600}, {"d", 86400},	  {"day", 86400}, {"days", 86400}, {"w", 604800},
	};

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (strlen(units[i].name) == length &&
		    strncasecmp(units[i].name, letters, length) == 0)
			return units[i].seconds;
	return 0;
}

/* "1h 30m" in seconds, or a negative number. */
static double sum_of_terms(const char *text)
{
	double total = 0;

	do {
		char *end = NULL;
		double number = strtod(text, &end);
		if (end == text || !(number >= 0))
			return -1;
		text = end + strspn(end, " ");
		size_t length = strcspn(text, " 0123456789");
		double unit = unit_seconds(text, length);
		if (unit == 0)
			return -1;
		total += number * unit;
		text += length + strspn(text + length, " ");
	} while (*text);
	return total;
}

/* "01:30:00", as Home Assistant writes durations, in seconds; or a negative number. */
static double clock_form(const char *text)
{
	double total = 0;

	for (int field = 0; field < 3; field++) {
		char *end = NULL;
		double number = strtod(text, &end);
		if (end == text || !(number >= 0) || *end != (field < 2 ? ':' : '\0'))
			return -1;
		total = total * 60 + number;
		text = end + 1;
	}
	return total;
}

int parse_duration(const char *text, uint64_t *ret_us, struct error *error)
{
	char copy[VALUE_SIZE];
	double seconds = 0;

	const char *value = clean_value(copy, text);
	if (parse_number(value, &seconds, NULL) < 0)
		seconds = strchr(value, ':') ? clock_form(value) : sum_of_terms(value);
	if (seconds < 0)
		return error_set(
			error, -EINVAL,
			"\"%.60s\" is not a duration; write it as 500ms, 30s, 5m, 24h or 7d",
			value);
	return seconds_to_duration(seconds, ret_us, error);
}

const char *format_duration(char out[DURATION_TEXT_SIZE], uint64_t duration_us)
{
	double seconds = (double)duration_us / (double)USEC_PER_SEC;

	if (seconds < 10)
		snprintf(out, DURATION_TEXT_SIZE, "%.2g s", seconds);
	else if (seconds < 120)
		snprintf(out, DURATION_TEXT_SIZE, "%.0f s", seconds);
	else if (seconds < 2 * 3600)
		snprintf(out, DURATION_TEXT_SIZE, "%.0f min", seconds / 60);
	else if (seconds < 2 * 86400)
		snprintf(out, DURATION_TEXT_SIZE, "%.0f h", seconds / 3600);
	else
		snprintf(out, DURATION_TEXT_SIZE, "%.0f days", seconds / 86400);
	return out;
}
