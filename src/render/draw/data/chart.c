/* Series as lines, shaded areas or bars, with their scale. */
#include "render/draw/data/series.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

#define SERIES_MAX 8
#define TICKS_MAX 6
#define LABEL_BYTES 48

const char *const chart_type_names[CHART_TYPE_COUNT] = {"line", "area", "bars", "bar"};

struct plot {
	struct series series;
	bool is_bars;
	struct line_style style;
};

struct chart {
	struct plot plots[SERIES_MAX];
	int count;
	int bar_plots;
	size_t slots;
	struct range range;
	double step; /* between the lines of the scale */
	int size;    /* of its text */
	struct color ink;
	struct rect area;
};

static void chart_clear_cleanup(struct chart *chart)
{
	for (int i = 0; i < chart->count; i++)
		series_clear_cleanup(&chart->plots[i].series);
}

/* Series that are given no colour still differ: red where there is red, then dashes or shades. */
static void style_plot(const struct painter *painter, const struct chart *chart, struct plot *plot,
		       struct color given)
{
	int index = chart->count - 1;
	bool has_red = painter_color_count(painter) > 0;
	struct color *color = &plot->style.color;

	*color = given.alpha > 0 ? given : (index % 2 == 1 ? COLOR_RED : chart->ink);
	bool is_told_apart = index == 0 || (has_red && index == 1 && color_is_reddish(*color)) ||
			     (has_red && color_is_reddish(chart->plots[0].style.color) &&
			      !color_is_reddish(*color) && index == 1);
	if (plot->is_bars) {
		if (!is_told_apart && painter_is_ink(painter, *color) && chart->bar_plots > 0)
			*color = chart->bar_plots % 2 == 1 ? COLOR_WHITE
							   : (struct color){0.6, 0.6, 0.6, 1};
		return;
	}
	plot->style.is_dashed = !is_told_apart && index > chart->bar_plots;
	if (plot->style.is_dashed && index % 2 == 1)
		plot->style.width = MAX(plot->style.width / 2, 1);
	*color = painter_ink(painter, *color, painter->extent);
}

/* `own` is the series' arguments, and `shared` the chart's. */
static int add_plot(struct painter *painter, struct chart *chart, const struct args *own,
		    const struct args *shared)
{
	if (chart->count == SERIES_MAX)
		return error_set(painter->error, -E2BIG, "more series than the limit of %d",
				 SERIES_MAX);

	struct plot *plot = &chart->plots[chart->count++];
	int r = series_from_json(arg_value(own, "values"), &plot->series, painter->error);
	if (r < 0)
		return error_prefix(painter->error, r, "values");

	int type = arg_int(own, "type", arg_int(shared, "type", CHART_LINE));
	bool is_roomy = painter->extent.height >= 40 &&
			plot->series.count < (size_t)painter->extent.width / 2;
	int width = arg_int(own, "line_width", arg_int(shared, "line_width", is_roomy ? 2 : 1));
	plot->is_bars = type == CHART_BARS || type == CHART_BAR;
	plot->style =
		(struct line_style){.width = CLAMP(width, 1, 32), .is_filled = type == CHART_AREA};
	style_plot(
		painter, chart, plot,
		arg_color(own, "color",
			  chart->count == 1 ? arg_color(shared, "color", COLOR_NONE) : COLOR_NONE));
	chart->bar_plots += plot->is_bars;
	chart->slots = MAX(chart->slots, plot->series.count);
	chart->range = series_range(&plot->series, chart->range);
	return painter_spend(
		painter,
		4.0 * MAX(painter->extent.width, 0) *
			(plot->style.is_filled ? 1 + abs(painter->extent.height) / 8.0 : 1));
}

static int read_plots(struct painter *painter, struct chart *chart, const struct args *args)
{
	static const struct param params[] = {
		NEEDS("values", ANY, OR("data")),
		TAKES("type", CHOICE, AMONG(chart_type_names), OR("kind")),
		TAKES("color", COLOR, OR("colour")),
		TAKES("line_width", NUMBER),
	};
	const cJSON *list = arg_value(args, "series");
	int index = 0;

	if (!list && !arg_value(args, "values"))
		return error_set(painter->error, -EINVAL, "\"values\" is missing");
	int r = arg_value(args, "values") ? add_plot(painter, chart, args, args) : 0;
	for (const cJSON *item = list ? list->child : NULL; item && r >= 0; item = item->next) {
		struct args own = {.params = params, .count = ARRAY_SIZE(params)};

		if (cJSON_IsObject(item))
			r = args_bind_members(&own, item, NULL, painter->error);
		else
			own.values[0] = item;
		if (r >= 0)
			r = args_check(&own, painter);
		if (r >= 0)
			r = add_plot(painter, chart, &own, args);
		if (r < 0)
			return error_prefix(painter->error, r, "series[%d]", index);
		index++;
	}
	return r;
}

/* The least of 1, 2, 5, 10, 20 and so on that is not below `least`. */
static double round_step(double least)
{
	double power = pow(10, floor(log10(least)));
	double digit = least / power;

	return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* Round ends keep the scale still while readings come and go. */
static void choose_scale(struct chart *chart, double low, double high, bool has_axes)
{
	struct range range = chart->range;

	if (chart->bar_plots > 0)
		range = (struct range){fmin(range.low, 0), fmax(range.high, 0)};
	range = range_bound(range, low, high);

	int steps = CLAMP(chart->area.height / (2 * chart->size), 1, TICKS_MAX - 2);
	chart->step = round_step(fmax((range.high - range.low) / steps, 1e-100));
	if (has_axes)
		range = range_bound((struct range){floor(range.low / chart->step) * chart->step,
						   ceil(range.high / chart->step) * chart->step},
				    low, high);
	chart->range = range;
}

struct tick {
	double value;
	struct paragraph *text;
};

struct scale {
	struct tick ticks[TICKS_MAX + 2];
	int count;
};

static void scale_clear_cleanup(struct scale *scale)
{
	for (int i = 0; i < scale->count; i++)
		paragraph_free(scale->ticks[i].text);
}

/* Both ends, and the round values that stand clear of them. */
static void list_ticks(const struct chart *chart, struct scale *scale)
{
	double clearance = (chart->size + 1.0) / chart->area.height;
	double first = ceil(chart->range.low / chart->step);
	double below = 0;

	scale->ticks[scale->count++].value = chart->range.low;
	for (int i = 0; i < TICKS_MAX; i++) {
		double value = (first + i) * chart->step;
		double fraction = range_fraction(chart->range, value);
		if (fraction - below >= clearance && 1 - fraction >= clearance) {
			scale->ticks[scale->count++].value = value;
			below = fraction;
		}
	}
	scale->ticks[scale->count++].value = chart->range.high;
}

static int draw_scale(struct painter *painter, struct chart *chart, const char *unit)
{
	CLEANUP(scale_clear) struct scale scale = {0};
	struct rect *area = &chart->area;
	int widest = 0;
	int cap_height = 0;

	list_ticks(chart, &scale);
	for (int i = 0; i < scale.count; i++) {
		char number[JSON_SCRATCH_SIZE];
		char text[LABEL_BYTES];
		double value = scale.ticks[i].value;

		if (chart->step < fabs(value) / 100)
			snprintf(number, sizeof(number), "%.7g", value);
		else
			reading_format(number, value);
		snprintf(text, sizeof(text), "%s%s", number, unit ? unit : "");
		int r = paragraph_new(painter, text, (struct font_style){0}, &scale.ticks[i].text);
		if (r < 0)
			return r;
		const struct text_extent *extent =
			paragraph_set(scale.ticks[i].text, (struct setting){.size = chart->size});
		widest = MAX(widest, extent->width);
		cap_height = extent->cap_height;
	}

	int left = area->x;
	area->x += widest + 3;
	area->width -= widest + 3;
	int r = 0;
	for (int i = 0; i < scale.count && r >= 0; i++) {
		double down = 1 - range_fraction(chart->range, scale.ticks[i].value);
		int y = area->y + (int)lround(down * (area->height - 1));
		struct rect line = {area->x, y, area->width, 1};

		painter_dots(painter, line, i == 0 ? 1 : 3, chart->ink);
		r = paragraph_draw(painter, scale.ticks[i].text, left, widest,
				   y + (cap_height + 1) / 2,
				   (struct text_pen){.color = chart->ink, .align = ALIGN_RIGHT});
	}
	return r;
}

/* Under their bars, or spread from end to end. One that would touch the last is left out. */
static int draw_labels(struct painter *painter, const struct chart *chart, const cJSON *labels)
{
	struct rect area = chart->area;
	int count = cJSON_GetArraySize(labels);
	bool are_centered = chart->bar_plots > 0 && (size_t)count == chart->slots;
	int every = 1;

	for (int pass = 0; pass < 2; pass++) {
		int index = 0;
		int free_from = area.x;

		for (const cJSON *item = labels->child; item; item = item->next, index++) {
			CLEANUP(paragraph_free) struct paragraph *text = NULL;
			if (cJSON_IsNull(item) || index % every != 0)
				continue;
			int r = paragraph_from_json(painter, item, (struct font_style){0}, &text);
			if (r < 0)
				return error_prefix(painter->error, r, "labels[%d]", index);

			const struct text_extent *extent = paragraph_set(
				text, (struct setting){.size = chart->size, .max_lines = 1});
			double along = are_centered ? (index + 0.5) / count
						    : (double)index / MAX(count - 1, 1);
			int x = area.x + (int)lround(along * area.width) - extent->width / 2;
			x = MAX(MIN(x, area.x + area.width - extent->width), area.x);
			if (pass == 0)
				every = MAX(every, (int)MIN(ceil((extent->width + 3.0) * count /
								 area.width),
							    count));
			if (pass == 0 || x < free_from || extent->width == 0)
				continue;
			free_from = x + extent->width + 2;
			r = paragraph_draw(painter, text, x, extent->width,
					   area.y + area.height + 2 + extent->top,
					   (struct text_pen){.color = chart->ink});
			if (r < 0)
				return r;
		}
	}
	return 0;
}

static void draw_plots(struct painter *painter, const struct chart *chart)
{
	int share = 0;

	for (const struct plot *plot = chart->plots; plot < chart->plots + chart->count; plot++)
		if (plot->is_bars)
			series_draw_bars(painter, &plot->series, chart->slots, chart->range,
					 chart->area, plot->style.color, share++, chart->bar_plots);

	/* Among bars, a line runs from the middle of the first to the middle of the last. */
	int inset = share > 0 ? chart->area.width / (int)MIN(2 * MAX(chart->slots, 1), INT_MAX) : 0;
	struct rect area = rect_inset(chart->area, inset, 0);
	for (const struct plot *plot = chart->plots; plot < chart->plots + chart->count; plot++) {
		struct line_style rim = {.color = COLOR_WHITE, .width = plot->style.width + 2};
		if (plot->is_bars)
			continue;
		if (share > 0)
			series_draw_line(painter, &plot->series, chart->slots, chart->range,
					 rect_inset(area, -1, -1), rim);
		series_draw_line(painter, &plot->series, chart->slots, chart->range, area,
				 plot->style);
	}
}

static int draw_chart(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	char scratch[JSON_SCRATCH_SIZE];
	const cJSON *labels = arg_value(args, "labels");
	bool has_axes = arg_bool(args, "axes", box.width >= 80 && box.height >= 40);
	double low = arg_number(args, "min", NAN);
	double high = arg_number(args, "max", NAN);
	int size = arg_int(args, "size", CLAMP(box.height / 10, 9, 12));
	CLEANUP(chart_clear)
	struct chart chart = {
		.range = RANGE_EMPTY,
		.size = CLAMP(size, 1, DRAW_FONT_SIZE_MAX),
		.ink = painter_ink(painter, painter_color(painter), box),
		.area = box,
	};

	if (low >= high)
		return error_set(painter->error, -EINVAL, "min (%g) must be below max (%g)", low,
				 high);
	int r = read_plots(painter, &chart, args);
	if (r < 0)
		return r;

	int overhang = has_axes ? (chart.size * 3 + 7) / 8 : 0;
	chart.area.y += overhang;
	chart.area.height -= overhang + (labels ? chart.size + 2 : overhang);
	if (rect_is_empty(chart.area))
		return error_set(painter->error, -EINVAL, "%dx%d pixels are too few for this chart",
				 box.width, box.height);
	choose_scale(&chart, low, high, has_axes);
	if (has_axes)
		r = draw_scale(painter, &chart, arg_text(args, "unit", scratch));
	if (r >= 0 && chart.area.width < 2)
		r = error_set(painter->error, -EINVAL, "%dx%d pixels are too few for this chart",
			      box.width, box.height);
	if (r >= 0 && labels)
		r = draw_labels(painter, &chart, labels);
	if (r >= 0)
		draw_plots(painter, &chart);
	return r;
}

const struct view_type chart_view = {
	.name = "chart",
	PARAMS(TAKES("values", ANY, OR("data")), BOX, RANGE,
	       TAKES("type", CHOICE, AMONG(chart_type_names), OR("kind")), INK,
	       TAKES("line_width", NUMBER), TAKES("series", LIST), TAKES("labels", LIST),
	       TAKES("axes", BOOL), TAKES("unit", TEXT), TAKES("size", Y)),
	.wants_margin = true,
	.draw = draw_chart,
};
