/* Lines and bars on whole pixels. However many values there are, each column is drawn once. */
#include "render/draw/data/series.h"

#include <math.h>

struct point {
	int x, y;
};

/* Collects the pixels of a line column by column, as a pen of `style.width` would leave them. */
struct trace {
	struct painter *painter;
	struct line_style style;
	struct rect box;
	int x, top, bottom; /* the open column; x is below the box's while there is none */
};

static void fill_pixels(cairo_t *cr, int x, int y, int width, int height)
{
	cairo_rectangle(cr, x, y, width, height);
	cairo_fill(cr);
}

/* Dots on a fixed grid, so that the shading stays put when the line moves. */
static void shade_column(const struct trace *trace)
{
	int floor = trace->box.y + trace->box.height;

	if (trace->x % 2 != 0)
		return;
	for (int y = floor - 1 - (trace->x / 2 % 2 != 0 ? 2 : 0);
	     y > trace->bottom + trace->style.width; y -= 4)
		cairo_rectangle(trace->painter->cr, trace->x, y, 1, 1);
	cairo_fill(trace->painter->cr);
}

static void close_column(struct trace *trace)
{
	int width = trace->style.width;

	if (trace->x < trace->box.x)
		return;
	if (!trace->style.is_dashed || (trace->x - trace->box.x) % (2 + 3 * width) < 1 + 2 * width)
		fill_pixels(trace->painter->cr, trace->x, trace->top, width,
			    trace->bottom - trace->top + width);
	if (trace->style.is_filled)
		shade_column(trace);
}

static void trace_span(struct trace *trace, int x, int from_y, int to_y)
{
	if (x != trace->x) {
		close_column(trace);
		trace->x = x;
		trace->top = trace->bottom = from_y;
	}
	trace->top = MIN(trace->top, MIN(from_y, to_y));
	trace->bottom = MAX(trace->bottom, MAX(from_y, to_y));
}

static void trace_segment(struct trace *trace, struct point from, struct point to)
{
	int run = to.x - from.x;
	double slope = (double)(to.y - from.y) / MAX(run, 1);

	if (run == 0)
		trace_span(trace, to.x, from.y, to.y);
	for (int i = 0; run > 0 && i <= run; i++) {
		double enter = from.y + slope * fmax(i - 0.5, 0);
		double leave = from.y + slope * fmin(i + 0.5, run);
		int top = (int)ceil(fmin(enter, leave) - 1e-6);
		int bottom = (int)floor(fmax(enter, leave) - 1e-6);

		if (fabs(slope) <= 1 || top > bottom)
			top = bottom = (int)lround(from.y + slope * i);
		trace_span(trace, from.x + i, top, bottom);
	}
	trace_span(trace, to.x, to.y, to.y);
}

static void draw_dot(struct painter *painter, struct point at, const struct line_style *style,
		     int reach)
{
	struct rect pen = {at.x, at.y, style->width, style->width};

	painter_fill_rounded(painter, rect_inset(pen, -reach, -reach), reach > 1 ? reach + 1 : 0,
			     style->color);
}

void series_draw_line(struct painter *painter, const struct series *series, size_t slots,
		      struct range range, struct rect box, struct line_style style)
{
	const double *values = series->values;
	int reach = box.height >= 20 ? 2 : 1;
	struct rect area = style.marks_last ? (struct rect){box.x, box.y + reach, box.width - reach,
							    box.height - 2 * reach}
					    : box;
	struct trace trace = {.painter = painter, .style = style, .box = box, .x = box.x - 1};
	struct point last = {0};

	if (area.width < style.width || area.height < style.width)
		return;
	painter_use(painter, style.color);
	for (size_t i = 0; i < series->count; i++) {
		double along = slots > 1 ? (double)i / (double)(slots - 1) : 1;
		double down = 1 - range_fraction(range, values[i]);
		struct point point = {area.x + (int)lround(along * (area.width - style.width)),
				      area.y + (int)lround(down * (area.height - style.width))};
		bool follows = i > 0 && !isnan(values[i - 1]);
		bool is_last = i + 1 == series->count;

		if (isnan(values[i]))
			continue;
		trace_segment(&trace, follows ? last : point, point);
		if (is_last && style.marks_last)
			draw_dot(painter, point, &style, reach);
		else if (!follows && (is_last || isnan(values[i + 1])) && (int)slots < box.width)
			draw_dot(painter, point, &style, 1);
		last = point;
	}
	close_column(&trace);
}

/* Of the values from `first` up to `end`, the one furthest from `base`; NaN if all are missing. */
static double most_extreme(const struct series *series, size_t first, size_t end, double base)
{
	double extreme = NAN;

	for (size_t i = first; i < MIN(end, series->count); i++)
		if (isnan(extreme) || fabs(series->values[i] - base) > fabs(extreme - base))
			extreme = series->values[i];
	return extreme;
}

void series_draw_bars(struct painter *painter, const struct series *series, size_t slots,
		      struct range range, struct rect box, struct color color, int share,
		      int shares)
{
	if (rect_is_empty(box) || slots == 0)
		return;

	int places = (int)MIN(slots, (size_t)MAX(box.width / shares, 1));
	int pitch = box.width / places;
	int gap = pitch >= 3 * shares ? MAX(pitch / 5, 1) : 0;
	int width = MAX((pitch - gap) / shares, 1);
	int floor = box.y + box.height;
	int zero = floor - (int)lround(range_fraction(range, 0) * box.height);

	for (int i = 0; i < places; i++) {
		double value =
			most_extreme(series, (size_t)((uint64_t)slots * (size_t)i / (size_t)places),
				     (size_t)((uint64_t)slots * (size_t)(i + 1) / (size_t)places),
				     CLAMP(0, range.low, range.high));
		int y = floor - (int)lround(range_fraction(range, value) * box.height);
		struct rect bar = {box.x + i * box.width / places + gap / 2 + share * width,
				   MIN(y, zero), width, abs(y - zero)};

		if (isnan(value))
			continue;
		/* A reading of nothing must differ from no reading. */
		if (bar.height == 0)
			bar = (struct rect){bar.x, MAX(zero - 1, box.y), width, 1};
		painter_fill(painter, bar, color);
		if (!painter_is_ink(painter, color) || color_lightness(color) > 0.9)
			painter_outline(painter, bar, 0, 1, painter_ink(painter, COLOR_BLACK, box));
	}
}

struct rect bar_draw(struct painter *painter, struct rect box, double fraction,
		     struct bar_style style)
{
	int inset = style.line_width + style.gap;
	struct rect inside = rect_inset(box, inset, inset);
	struct rect filled = inside;
	bool is_upright = style.direction == DIRECTION_UP || style.direction == DIRECTION_DOWN;
	int *length = is_upright ? &filled.height : &filled.width;

	/* Only 0 looks empty, and only the whole looks full. */
	int whole = *length;
	*length = (int)lround(whole * fraction);
	if (fraction > 0 && fraction < 1 && whole > 2)
		*length = CLAMP(*length, 1, whole - 1);
	if (style.direction == DIRECTION_LEFT)
		filled.x += inside.width - filled.width;
	if (style.direction == DIRECTION_UP)
		filled.y += inside.height - filled.height;

	painter_fill_rounded(painter, box, style.radius, style.background);
	painter_outline(painter, box, style.radius, style.line_width, style.outline);
	if (rect_is_empty(filled))
		return filled;
	cairo_save(painter->cr);
	cairo_rectangle(painter->cr, filled.x, filled.y, filled.width, filled.height);
	cairo_clip(painter->cr);
	painter_fill_rounded(painter, inside, style.radius - inset, style.color);
	cairo_restore(painter->cr);
	return filled;
}
