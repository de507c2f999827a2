/* The range of the readings, and the scale beside it. */
#include "render/draw/data/chart.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

#define STEPS_MAX 6
#define TICKS_MAX (2 * STEPS_MAX + 4)
/* The ends are rounded to this part of a step: little room is wasted, and most new readings leave
 * the scale still. */
#define PARTS_OF_STEP 5

struct tick {
	double value;
	bool is_threshold;
	struct paragraph *text;
};

struct scale {
	struct tick ticks[TICKS_MAX];
	int count;
	double step;
};

static void scale_clear_cleanup(struct scale *scale)
{
	for (int i = 0; i < scale->count; i++)
		paragraph_free(scale->ticks[i].text);
}

const char *scale_format(char out[CHART_TEXT_SIZE], const struct chart *chart, double value,
			 double step)
{
	const struct unit *unit = &chart->plots[0].series.unit;
	const char *name = chart->is_unit_above && step > 0 ? "" : chart->unit;
	char number[JSON_SCRATCH_SIZE];
	double size = fabs(value) < step / 1e6 ? 0 : fabs(value);

	/* A prefix such as k would run into the unit's. */
	if (step > 0 && step < size / 100)
		snprintf(number, sizeof(number), "%.9g", size);
	else if ((step == 0 && size >= 10 && size < 1e6) || (unit->scale > 1 && size < 1e9))
		snprintf(number, sizeof(number), "%.*g",
			 size < 100   ? 4
			 : size < 1e4 ? 5
				      : 9,
			 size < 1e4 ? size : round(size));
	else
		reading_format(number, size);
	if (unit->mark == DECIMAL_COMMA && strchr(number, '.'))
		*strchr(number, '.') = ',';

	bool is_spaced = step == 0 && g_utf8_strlen(name, -1) > 1 && !g_str_has_prefix(name, "°");
	snprintf(out, CHART_TEXT_SIZE, "%s%s%.20s%s%.24s", value < 0 && size > 0 ? "−" : "",
		 unit->currency, number, is_spaced ? " " : "", name);
	return out;
}

/* The least of 1, 2, 5, 10, 20 and so on that is not below `least`. */
static double round_step(double least)
{
	double power = pow(10, floor(log10(least)));
	double digit = least / power;

	return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static struct range readings_range(const struct chart *chart)
{
	struct range range = {fmin(INFINITY, fmin(chart->above, chart->below)),
			      fmax(-INFINITY, fmax(chart->above, chart->below))};

	for (int i = 0; i < chart->count; i++)
		range = series_range(&chart->plots[i].series, range);
	if (chart->bar_plots > 0)
		range = (struct range){fmin(range.low, 0), fmax(range.high, 0)};
	return range_bound(range, chart->low, chart->high);
}

static bool are_whole(const struct chart *chart)
{
	for (const struct plot *plot = chart->plots; plot < chart->plots + chart->count; plot++)
		for (size_t i = 0; i < plot->series.count; i++)
			if (plot->series.values[i] - floor(plot->series.values[i]) > 0)
				return false;
	return true;
}

static double count_ticks(struct range range, double step)
{
	return floor(range.high / step + 1e-9) - ceil(range.low / step - 1e-9) + 1;
}

/* Sets the range, and returns the step between its ticks. */
static double choose_step(struct chart *chart)
{
	struct range range = readings_range(chart);
	double span = range.high - range.low;
	double steps = CLAMP(chart->area.height / (1.6 * chart->size), 1, STEPS_MAX);
	double step = round_step(fmax(span / steps, 1e-100));

	if (span >= 1 && are_whole(chart))
		step = fmax(step, 1);
	for (int tries = 0;; tries++) {
		double part = step / PARTS_OF_STEP;

		chart->range = range_bound((struct range){floor(range.low / part + 1e-9) * part,
							  ceil(range.high / part - 1e-9) * part},
					   chart->low, chart->high);
		if (count_ticks(chart->range, step) >= 2 || tries == 2)
			return step;
		step = round_step(step / 2.6);
	}
}

/* Earlier ticks win over one that would touch them. */
static void add_tick(const struct chart *chart, struct scale *scale, double value,
		     bool is_threshold)
{
	double slack = (chart->range.high - chart->range.low) * 1e-9;

	if (!(value >= chart->range.low - slack && value <= chart->range.high + slack) ||
	    scale->count == TICKS_MAX)
		return;
	for (int i = 0; i < scale->count; i++)
		if (abs(chart_y(chart, value) - chart_y(chart, scale->ticks[i].value)) <
		    chart->size)
			return;
	scale->ticks[scale->count++] = (struct tick){value, .is_threshold = is_threshold};
}

static void list_ticks(const struct chart *chart, struct scale *scale)
{
	double first = ceil(chart->range.low / scale->step - 1e-9);

	add_tick(chart, scale, chart->above, true);
	add_tick(chart, scale, chart->below, true);
	add_tick(chart, scale, chart->low, false);
	add_tick(chart, scale, chart->high, false);
	add_tick(chart, scale, 0, false);
	for (int i = 0; i < 2 * STEPS_MAX; i++)
		add_tick(chart, scale, (first + i) * scale->step, false);
	if (scale->count < 2) {
		add_tick(chart, scale, chart->range.high, false);
		add_tick(chart, scale, chart->range.low, false);
	}
}

static void draw_grid_line(struct painter *painter, const struct chart *chart, int y)
{
	struct rect line = {chart->area.x, y, chart->area.width, 1};

	if (color_is_near(chart->ink, COLOR_BLACK) && screen_line_width(painter->canvas) > 1)
		painter_divider(painter, line);
	else
		painter_dots(painter, line, chart->size < 14 ? 3 : 4, chart->ink);
}

int scale_draw(struct painter *painter, struct chart *chart, bool has_axes)
{
	CLEANUP(scale_clear) struct scale scale = {0};
	struct rect *area = &chart->area;
	int line = screen_line_width(painter->canvas);
	int left = area->x;
	int widest = 0;
	int r = 0;

	chart->range = readings_range(chart);
	if (!has_axes)
		return 0;
	scale.step = choose_step(chart);
	list_ticks(chart, &scale);
	for (struct tick *tick = scale.ticks; tick < scale.ticks + scale.count; tick++) {
		char text[CHART_TEXT_SIZE];

		r = paragraph_new(painter, scale_format(text, chart, tick->value, scale.step),
				  (struct font_style){.bold = tick->is_threshold}, &tick->text);
		if (r < 0)
			return r;
		int width = paragraph_set(tick->text, (struct setting){.size = chart->size})->width;
		widest = MAX(widest, width);
	}
	area->x += widest + chart->size / 3;
	area->width -= widest + chart->size / 3;
	if (area->width < 2)
		return 0;

	for (struct tick *tick = scale.ticks; tick < scale.ticks + scale.count && r >= 0; tick++) {
		int y = chart_y(chart, tick->value);
		bool is_colored = tick->is_threshold && color_lightness(chart->accent) < 0.6;

		if (!tick->is_threshold)
			draw_grid_line(painter, chart, y);
		r = paragraph_draw(
			painter, tick->text, left, widest, y + (chart_cap_height(chart) + 1) / 2,
			(struct text_pen){.color = is_colored ? chart->accent : chart->ink,
					  .align = ALIGN_RIGHT});
	}

	/* Bars stand on zero. */
	int base = chart_y(chart, chart->bar_plots > 0 ? 0 : chart->range.low);
	painter_fill(painter, (struct rect){area->x, base - line + 1, area->width, line},
		     chart->ink);
	return r;
}
