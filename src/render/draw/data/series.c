#include "render/draw/data/series.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define READING_MAX 1e100

static bool is_missing_word(const char *word)
{
	static const char *const words[] = {"",	   "-",	  "null",    "none",
					    "nan", "n/a", "unknown", "unavailable"};

	return names_find(NAMES(words), word) >= 0;
}

bool reading_is_missing(const cJSON *value)
{
	return !value || cJSON_IsNull(value) ||
	       (cJSON_IsString(value) && is_missing_word(value->valuestring));
}

static int check_reading(double value, struct error *error)
{
	if (fabs(value) > READING_MAX)
		return error_set(error, -E2BIG, "%g is beyond the limit of %g", value, READING_MAX);
	return 0;
}

static int parse_reading(const char *text, double *ret, struct error *error)
{
	char copy[64];

	*ret = NAN;
	if (is_missing_word(text))
		return 0;
	text_copy_line(copy, sizeof(copy), text);
	char *word = text_trim(copy);
	if (strlen(word) > 1 && word[strlen(word) - 1] == '%')
		word[strlen(word) - 1] = '\0';

	int r = parse_number(word, ret, error);
	return r < 0 ? r : check_reading(*ret, error);
}

int reading_from_json(const cJSON *value, double *ret, struct error *error)
{
	*ret = NAN;
	if (cJSON_IsString(value))
		return parse_reading(value->valuestring, ret, error);
	if (reading_is_missing(value))
		return 0;

	int r = json_number(value, ret, error);
	return r < 0 ? r : check_reading(*ret, error);
}

const char *reading_format(char out[JSON_SCRATCH_SIZE], double value)
{
	static const char *const prefixes[] = {"", "k", "M", "G", "T"};
	size_t prefix = 0;

	if (fabs(value) >= 9999.5)
		for (; fabs(value) >= 999.5 && prefix + 1 < ARRAY_SIZE(prefixes); prefix++)
			value /= 1000;
	if (isnan(value))
		snprintf(out, JSON_SCRATCH_SIZE, "–");
	else
		snprintf(out, JSON_SCRATCH_SIZE, "%.*g%s", fabs(value) >= 999.5 ? 4 : 3,
			 value + 0.0, prefixes[prefix]);
	return out;
}

static int series_from_text(const char *text, struct series *ret, struct error *error)
{
	CLEANUP(free) char *copy = strdup(text);
	bool has_commas = strchr(text, ',');

	ret->values = calloc(strlen(text) + 1, sizeof(double));
	if (!copy || !ret->values)
		return error_no_memory(error);

	char *rest = text_trim(copy);
	rest += *rest == '[';
	rest[strcspn(rest, "]")] = '\0';
	while (rest) {
		const char *word = strsep(&rest, has_commas ? "," : " \t\r\n");
		if (!has_commas && !*word)
			continue;
		int r = parse_reading(word, &ret->values[ret->count], error);
		if (r < 0)
			return error_prefix(error, r, "value %zu", ret->count);
		ret->count++;
	}
	return 0;
}

int series_from_json(const cJSON *value, struct series *ret, struct error *error)
{
	*ret = (struct series){0};
	if (cJSON_IsString(value) && strlen(value->valuestring) < LIMIT_JSON_VALUES)
		return series_from_text(value->valuestring, ret, error);
	if (!cJSON_IsArray(value))
		return error_set(error, -EINVAL, "expected an array of numbers, got %s",
				 json_type_name(value));

	ret->values = calloc((size_t)cJSON_GetArraySize(value) + 1, sizeof(double));
	if (!ret->values)
		return error_no_memory(error);
	for (const cJSON *item = value->child; item; item = item->next, ret->count++) {
		int r = reading_from_json(item, &ret->values[ret->count], error);
		if (r < 0)
			return error_prefix(error, r, "value %zu", ret->count);
	}
	return 0;
}

struct range series_range(const struct series *series, struct range range)
{
	for (size_t i = 0; i < series->count; i++) {
		range.low = fmin(range.low, series->values[i]);
		range.high = fmax(range.high, series->values[i]);
	}
	return range;
}

struct range range_bound(struct range range, double low, double high)
{
	if (range.low > range.high)
		range = (struct range){0, 1};
	range = (struct range){isnan(low) ? range.low : low, isnan(high) ? range.high : high};
	if (range.low < range.high)
		return range;

	double room = fmax(fmax(fabs(range.low), fabs(range.high)) / 100, 1);
	if (!isnan(low))
		return (struct range){low, low + room};
	return (struct range){range.high - room, isnan(high) ? range.high + room : high};
}

double range_fraction(struct range range, double value)
{
	return fmin(fmax((value - range.low) / (range.high - range.low), 0), 1);
}
