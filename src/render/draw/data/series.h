/* Readings over time, and the bars and lines that show readings. Cards and widgets share them. */
#pragma once

#include "render/draw/paint/painter.h"
#include "render/draw/data/data_widgets.h"

struct series {
	double *values; /* NaN where one is missing */
	size_t count;
};

struct range {
	double low, high;
};
#define RANGE_EMPTY ((struct range){INFINITY, -INFINITY})

/* Whether the value is null, or a word such as "unavailable" that a sensor gives for no reading. */
bool reading_is_missing(const cJSON *value);

/* A number, also as a string and with "%" after it. NaN if it is missing. */
int reading_from_json(const cJSON *value, double *ret, struct error *error);

/* A reading for people: no more digits than matter, and 12k for 12,000. Returns `out`. */
const char *reading_format(char out[JSON_SCRATCH_SIZE], double value);

/* From an array of readings, or a string of them between commas or blanks. */
int series_from_json(const cJSON *value, struct series *ret, struct error *error);

static inline void series_clear_cleanup(struct series *series)
{
	free(series->values);
}

/* Widens the range to hold every value. */
struct range series_range(const struct series *series, struct range range);

/* Replaces the ends that are given (not NaN), and leaves a range that is wider than nothing. */
struct range range_bound(struct range range, double low, double high);

/* Where the value lies in the range, from 0 to 1. A missing one is at 0. */
double range_fraction(struct range range, double value);

struct line_style {
	struct color color;
	int width;
	bool is_dashed;
	bool is_filled; /* shaded below */
	bool marks_last;
};

/* Values are spread evenly over `slots` places; a missing one leaves a gap. */
void series_draw_line(struct painter *painter, const struct series *series, size_t slots,
		      struct range range, struct rect box, struct line_style style);

/* Bars from zero, or from the range's nearer end. Each place holds `shares` bars side by side. */
void series_draw_bars(struct painter *painter, const struct series *series, size_t slots,
		      struct range range, struct rect box, struct color color, int share,
		      int shares);

struct bar_style {
	struct color color, outline, background;
	int line_width;
	int gap; /* between the outline and the filling */
	int radius;
	enum direction direction;
};

/* Returns the part that is filled. */
struct rect bar_draw(struct painter *painter, struct rect box, double fraction,
		     struct bar_style style);
