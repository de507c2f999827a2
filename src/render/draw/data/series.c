/* Lines and bars on whole pixels. However many values there are, each column is drawn once. */
#include "render/draw/data/series.h"

#include <math.h>

struct point {
	int x, y;
};

/* Collects the pixels of a line column by column, as a pen of `style.width` would leave them. */
struct trace {
	cairo_t *cr;
	struct line_style style;
	struct rect box;
	const int *ground;  /* if set, what lies between the line and this row becomes the path */
	int x, top, bottom; /* the open column; x is below the box's while there is none */
};

/* A tile of 4 by 4 for each, row by row from the lowest bit. */
static const uint16_t tiles[] = {
	[TEXTURE_SOLID] = 0xFFFF, [TEXTURE_HALF] = 0xA5A5, [TEXTURE_BLANK] = 0,
	[TEXTURE_HATCH] = 0x1248, [TEXTURE_DOTS] = 0x0A05, [TEXTURE_FAINT] = 0x0401};

void texture_fill(struct painter *painter, enum texture texture, struct color color)
{
	enum { SIDE = 4, REPEATS = 8 }; /* cairo is slow with tiny tiles */
	CLEANUP(cairo_surface_destroy)
	cairo_surface_t *tile =
		cairo_image_surface_create(CAIRO_FORMAT_A8, SIDE * REPEATS, SIDE * REPEATS);
	unsigned char *pixels = cairo_image_surface_get_data(tile);
	int stride = cairo_image_surface_get_stride(tile);
	int dot = screen_line_width(painter->canvas) > 1 && texture != TEXTURE_HALF ? 2 : 1;
	cairo_t *cr = painter->cr;

	for (int y = 0; pixels && y < SIDE * REPEATS; y++)
		for (int x = 0; x < SIDE * REPEATS; x++)
			pixels[y * stride + x] =
				tiles[texture] >> (y / dot % SIDE * SIDE + x / dot % SIDE) & 1 ? 255
											       : 0;
	cairo_surface_mark_dirty(tile);

	CLEANUP(cairo_pattern_destroy)
	cairo_pattern_t *mask = cairo_pattern_create_for_surface(tile);
	cairo_pattern_set_extend(mask, CAIRO_EXTEND_REPEAT);
	cairo_pattern_set_filter(mask, CAIRO_FILTER_NEAREST);
	painter_use(painter, color);
	cairo_save(cr);
	cairo_clip(cr);
	cairo_mask(cr, mask);
	cairo_restore(cr);
}

/* Where the pen is down. It adds its width to each dash. */
static bool is_in_dash(const struct line_style *style, int along)
{
	int width = style->width;

	if (style->dashes == DASHES_SHORT)
		return along % (1 + 2 * width) < 1;
	return style->dashes == DASHES_NONE || along % (2 + 4 * width) < 1 + 2 * width;
}

/* Dashes are counted across where the line is flat, and down where it is steep. */
static void draw_column(const struct trace *trace)
{
	const struct line_style *style = &trace->style;
	bool is_steep = style->dashes != DASHES_NONE && trace->bottom > trace->top;

	for (int y = trace->top; y <= trace->bottom; y++) {
		int from = y;

		while (y <= trace->bottom &&
		       is_in_dash(style, is_steep ? y - trace->box.y : trace->x - trace->box.x))
			y++;
		if (y > from)
			cairo_rectangle(trace->cr, trace->x, from, style->width,
					y - 1 - from + style->width);
	}
	cairo_fill(trace->cr);
}

static void close_column(struct trace *trace)
{
	int width = trace->style.width;

	if (trace->x < trace->box.x)
		return;
	if (trace->ground) {
		/* Loose dots that touch the line would make it look ragged. */
		int top = trace->bottom + width + (trace->style.is_filled ? 1 : 0);
		int middle = trace->x + width / 2;
		int from = MIN(top, *trace->ground);
		int to = MAX(trace->top, *trace->ground);

		cairo_rectangle(trace->cr, middle, from, 1, to - from);
	} else {
		draw_column(trace);
	}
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

static void trace_series(struct painter *painter, const struct series *series, size_t slots,
			 struct range range, struct rect box, struct line_style style,
			 const int *ground)
{
	const double *values = series->values;
	int reach = box.height >= 20 ? 2 : 1;
	struct rect area = style.marks_last ? (struct rect){box.x, box.y + reach, box.width - reach,
							    box.height - 2 * reach}
					    : box;
	struct trace trace = {painter->cr, style, box, ground, .x = box.x - 1};
	struct point last = {0};

	if (area.width < style.width || area.height < style.width)
		return;
	painter_use(painter, style.color);
	for (size_t i = 0; i < series->count; i++) {
		double along = series->places ? series->places[i]
			       : slots > 1    ? (double)i / (double)(slots - 1)
					      : 1;
		double down = 1 - range_fraction(range, values[i]);
		struct point point = {area.x + (int)lround(along * (area.width - style.width)),
				      area.y + (int)lround(down * (area.height - style.width))};
		bool follows = i > 0 && !isnan(values[i - 1]);
		bool is_last = i + 1 == series->count;

		if (isnan(values[i]))
			continue;
		trace_segment(&trace, follows ? last : point, point);
		last = point;
		if (ground)
			continue;
		if (is_last && style.marks_last)
			draw_dot(painter, point, &style, reach);
		else if (!follows && (is_last || isnan(values[i + 1])) && (int)slots < box.width)
			draw_dot(painter, point, &style, 1);
	}
	close_column(&trace);
}

void series_draw_line(struct painter *painter, const struct series *series, size_t slots,
		      struct range range, struct rect box, struct line_style style)
{
	if (style.is_filled)
		series_draw_shade(painter, series, slots, range, box, style, box.y + box.height,
				  TEXTURE_FAINT);
	trace_series(painter, series, slots, range, box, style, NULL);
}

void series_draw_shade(struct painter *painter, const struct series *series, size_t slots,
		       struct range range, struct rect box, struct line_style style, int ground,
		       enum texture texture)
{
	style.is_filled = texture > TEXTURE_HALF;
	trace_series(painter, series, slots, range, box, style, &ground);
	texture_fill(painter, texture, style.color);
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
