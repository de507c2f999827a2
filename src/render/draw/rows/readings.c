#include "render/draw/rows/readings.h"

#include <stdio.h>
#include <string.h>

#define READING_MAX 1e100

bool reading_is_missing(const cJSON *value)
{
	return !value || cJSON_IsNull(value) ||
	       (cJSON_IsString(value) && number_is_missing(value->valuestring));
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

/* A number or a string that starts with one. Its value is NaN if it is missing. */
static int read_one(const cJSON *value, enum decimal_mark mark, struct number *ret,
		    struct error *error)
{
	if (!cJSON_IsString(value) || !number_read(value->valuestring, mark, ret)) {
		*ret = (struct number){NAN, .scale = 1, .rest = ""};
		if (reading_is_missing(value))
			return 0;
		if (cJSON_IsString(value))
			return error_set(error, -EINVAL, "\"%.60s\" is not a number",
					 value->valuestring);
		if (json_number(value, &ret->value, error) < 0)
			return -EINVAL;
	}
	if (fabs(ret->value) > READING_MAX)
		return error_set(error, -E2BIG, "%g is beyond the limit of %g", ret->value,
				 READING_MAX);
	return 0;
}

static void warn_of_ambiguity(const struct reader *reader, const char *text, double value)
{
	struct number other;

	number_read(text, DECIMAL_COMMA, &other);
	reader_warn(reader,
		    "\"%.40s\" was read as %.10g, but could be %.10g; leave out the marks between "
		    "thousands, or add a digit after the decimals",
		    text, value, other.value);
}

static struct unit unit_of(const struct number *number)
{
	struct unit unit = {.scale = number->scale, .mark = number->mark};

	memcpy(unit.currency, number->currency, sizeof(unit.currency));
	memcpy(unit.name, number->unit, sizeof(unit.name));
	return unit;
}

enum decimal_mark cells_decimal_mark(const cJSON *const *cells, size_t count, size_t stride)
{
	size_t votes[3] = {0};
	struct number number;

	for (size_t i = 0; i < count; i++) {
		const cJSON *cell = cells[i * stride];

		if (cJSON_IsString(cell) &&
		    number_read_alone(cell->valuestring, DECIMAL_UNKNOWN, &number))
			votes[number.mark]++;
	}
	if (votes[DECIMAL_COMMA] > votes[DECIMAL_POINT])
		return DECIMAL_COMMA;
	return votes[DECIMAL_POINT] > 0 ? DECIMAL_POINT : DECIMAL_UNKNOWN;
}

/* Among 900M and 1.2G, all count in the first unit that is seen. */
static double convert(const struct reader *reader, const struct number *number,
		      struct number *first, bool *has_warned)
{
	if (isnan(number->value) || number->value == 0)
		return number->value;
	if (isnan(first->value))
		*first = *number;
	if (strcmp(number_base_unit(number->unit, number->scale),
		   number_base_unit(first->unit, first->scale)) == 0)
		return number->value * (number->scale / first->scale);

	if (number->unit[0] && first->unit[0] && !*has_warned) {
		reader_warn(reader, "readings in %s and in %s are drawn as if their units were one",
			    first->unit, number->unit);
		*has_warned = true;
	}
	return number->value;
}

int series_from_cells(const struct reader *reader, const cJSON *const *cells, size_t count,
		      size_t stride, bool is_lenient, struct series *ret)
{
	enum decimal_mark mark = cells_decimal_mark(cells, count, stride);
	struct number first = {NAN, .scale = 1};
	bool has_warned[3] = {false};

	*ret = (struct series){calloc(count + 1, sizeof(double)), .count = count};
	if (!ret->values)
		return error_no_memory(reader->error);
	if (mark == DECIMAL_UNKNOWN)
		mark = reader->mark;

	for (size_t i = 0; i < count; i++) {
		const cJSON *cell = cells[i * stride];
		struct number number = {0};

		int r = read_one(cell, mark, &number, reader->error);
		if (r >= 0 && *number.rest && !strchr("/(", *number.rest))
			r = error_set(reader->error, -EINVAL, "\"%.60s\" is not a number",
				      cell->valuestring);
		if (r < 0 && !is_lenient)
			return error_prefix(reader->error, r, "value %zu", i);
		if (r < 0 && !has_warned[0])
			reader_warn(reader, "row %zu is left as a gap: %.100s", i + 1,
				    reader->error->message);
		if (r >= 0 && number.is_ambiguous && !has_warned[1])
			warn_of_ambiguity(reader, cell->valuestring, number.value);
		has_warned[0] |= r < 0;
		has_warned[1] |= r >= 0 && number.is_ambiguous;
		ret->values[i] = r < 0 ? NAN : convert(reader, &number, &first, &has_warned[2]);
	}
	ret->unit = unit_of(&first);
	ret->unit.mark = mark;
	return 0;
}

double reading_bound(const cJSON *bound, const struct unit *unit)
{
	struct number number;

	if (read_one(bound, unit->mark, &number, NULL) < 0)
		return NAN;
	return number.scale == 1 && (!number.unit[0] || unit->scale == 1)
		       ? number.value
		       : number.value * number.scale / unit->scale;
}

int reading_check_bound(const struct reader *reader, const cJSON *bound, double *ret)
{
	struct number number;

	int r = read_one(bound, reader->mark, &number, reader->error);
	if (r < 0)
		return r;
	if (isnan(number.value) || *number.rest)
		return json_number(bound, ret, reader->error);
	if (number.is_ambiguous)
		warn_of_ambiguity(reader, bound->valuestring, number.value);
	*ret = number.value;
	return 0;
}

int meter_from_json(const struct reader *reader, const char *name, const cJSON *value,
		    const cJSON *low, const cJSON *high, struct meter *ret)
{
	struct number part;
	struct number whole;

	int r = read_one(value, reader->mark, &part, reader->error);
	if (r < 0)
		return error_prefix(reader->error, r, "%s", name);
	bool has_whole = !high && number_read_whole(&part, &whole);
	if (has_whole && part.is_ambiguous && whole.mark != DECIMAL_UNKNOWN)
		number_read(value->valuestring, whole.mark, &part);
	if (part.is_ambiguous || (has_whole && whole.is_ambiguous))
		warn_of_ambiguity(reader,
				  part.is_ambiguous ? value->valuestring
						    : part.rest + strcspn(part.rest, "0123456789"),
				  part.is_ambiguous ? part.value : whole.value);

	*ret = (struct meter){part.value, .unit = unit_of(&part)};
	struct range range = {low ? reading_bound(low, &ret->unit) : 0,
			      high ? reading_bound(high, &ret->unit) : 100};
	/* In "3/8 GB" the unit is that of both. */
	if (has_whole)
		range.high = whole.value * (part.unit[0] ? whole.scale / part.scale : 1);
	if (!(range.low < range.high))
		return error_set(reader->error, -EINVAL, "min (%g) must be below max (%g)",
				 range.low, range.high);

	/* A bare max is in the reading's unit, unless only the reading in full comes near it: 3.2
	 * kW is a third of 10, and two thirds of 5000. */
	bool is_in_full = high && part.scale > 1 && part.scale <= range.high &&
			  fabs(part.value) * part.scale <= 2 * range.high &&
			  range.high == reading_bound(high, &(struct unit){.scale = 1});
	ret->fraction = range_fraction(range, part.value * (is_in_full ? part.scale : 1));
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
