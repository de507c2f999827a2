/* Readings for bars, sparklines and charts, as number_read() reads them. What is ambiguous brings
 * a warning. */
#pragma once

#include <math.h>

#include "render/draw/rows/reader.h"

struct range {
	double low, high;
};
#define RANGE_EMPTY ((struct range){INFINITY, -INFINITY})

/* What the numbers of some readings stand in. */
struct unit {
	char currency[8];
	char name[NUMBER_UNIT_SIZE];
	double scale; /* of the name's prefix, such as 1000 for "kW" */
	enum decimal_mark mark;
};

struct series {
	double *values; /* NaN where one is missing */
	size_t count;
	struct unit unit;
	const double *places; /* from 0 to 1, and not owned; NULL for even steps */
};

static inline void series_clear_cleanup(struct series *series)
{
	free(series->values);
}

/* Whether the value is null, or a word such as "unavailable" that a sensor gives for no reading. */
bool reading_is_missing(const cJSON *value);

/* A reading for people: no more digits than matter, and 12k for 12,000. Returns `out`. */
const char *reading_format(char out[JSON_SCRATCH_SIZE], double value);

/* From an array of readings, or a string of them between commas, semicolons, blanks or lines.
 * Like the next, it leaves *ret to be cleared even if it fails. */
int series_from_json(const struct reader *reader, const cJSON *value, struct series *ret);

/* From every `stride`th of `count` cells, which settle each other's decimal mark. Text that is no
 * number is an error, unless `is_lenient` makes it a gap with a warning. */
int series_from_cells(const struct reader *reader, const cJSON *const *cells, size_t count,
		      size_t stride, bool is_lenient, struct series *ret);

/* The decimal mark that most of the cells prove, if any does. */
enum decimal_mark cells_decimal_mark(const cJSON *const *cells, size_t count, size_t stride);

/* Whether each line of the text holds one reading or none. */
bool text_has_one_reading_a_line(const char *text);

/* An end of a scale, in the unit of its readings: "2G" is 2000 among readings in M. NaN for NULL.
 */
double reading_bound(const cJSON *bound, const struct unit *unit);

/* Checks such an end, and gives it as it is written. */
int reading_check_bound(const struct reader *reader, const cJSON *bound, double *ret);

/* One reading against its range. */
struct meter {
	double value;	 /* NaN if it is missing */
	double fraction; /* from 0 to 1 */
	struct unit unit;
};

/* The range is from `low` or 0, to `high`, or the whole of a value such as "3/5", or 100. Text may
 * follow the number. Any of the three may be NULL. `name` is the value's, for an error. */
int meter_from_json(const struct reader *reader, const char *name, const cJSON *value,
		    const cJSON *low, const cJSON *high, struct meter *ret);

/* Widens the range to hold every value. */
struct range series_range(const struct series *series, struct range range);

/* Replaces the ends that are given (not NaN), and leaves a range that is wider than nothing. */
struct range range_bound(struct range range, double low, double high);

/* Where the value lies in the range, from 0 to 1. A missing one is at 0. */
double range_fraction(struct range range, double value);
