/* The commands that put ink down or clip it. Each first reckons what it would cost cairo. */
#include "render/draw/cairo/ops.h"

#include <math.h>

#include "render/draw/cairo/crowded.h"

/* A tone needs this many pixels across to be dithered; a finer line would fall apart. */
#define TONE_WIDTH_MIN 3

int op_fill_preserve(struct painter *painter, UNUSED const struct args *args)
{
	int r = painter_spend(painter, painter->path_segments);
	if (r < 0)
		return r;
	marks_use(&painter->marks, pattern_source_hint(painter));
	painter->path_is_unused = false;
	return crowded_fill(painter);
}

int op_fill(struct painter *painter, const struct args *args)
{
	int r = op_fill_preserve(painter, args);

	return r < 0 ? r : op_new_path(painter, args);
}

/* In user space, as dashes are. */
static double path_length(cairo_t *cr)
{
	CLEANUP(cairo_path_destroy) cairo_path_t *path = cairo_copy_path_flat(cr);
	double length = 0;

	for (struct path_walk walk = {.path = path}; path_walk_next(&walk);)
		length += hypot(walk.to.x - walk.from.x, walk.to.y - walk.from.y);
	return length;
}

/* From the start of one dash to that of the next, on average. */
static double dash_pitch(cairo_t *cr, double *ret_offset)
{
	double dashes[DRAW_DASH_LENGTHS_MAX];
	double sum = 0;

	int count = cairo_get_dash_count(cr);
	cairo_get_dash(cr, dashes, ret_offset);
	for (int i = 0; i < count; i++)
		sum += dashes[i];
	return count > 0 ? 2 * sum / count : INFINITY;
}

static int spend_on_stroke(struct painter *painter, double width)
{
	cairo_t *cr = painter->cr;
	double miter = cairo_get_line_join(cr) == CAIRO_LINE_JOIN_MITER
			       ? fmax(fabs(cairo_get_miter_limit(cr)), 1)
			       : 1;

	if (width > DRAW_LENGTH_MAX || width * miter > 4 * DRAW_COORDINATE_MAX)
		return error_set(painter->error, -E2BIG,
				 "the line is %g pixels wide and its corners may reach %g, beyond "
				 "the limits of %d and %.0f; lower the width or the miter limit",
				 width, width * miter / 2, DRAW_LENGTH_MAX,
				 2 * DRAW_COORDINATE_MAX);

	double offset = 0;
	double pitch = dash_pitch(cr, &offset);
	double dashes = isinf(pitch) ? 0 : (path_length(cr) + fabs(offset)) / pitch;
	if (!(dashes <= DRAW_DASHES_MAX))
		return error_set(
			painter->error, -E2BIG,
			"the path would have %.3g dashes, above the limit of %d; make them "
			"longer or the path shorter",
			dashes, DRAW_DASHES_MAX);

	/* cairo's work grows with the number of caps that lie on top of each other. */
	if (cairo_get_line_cap(cr) != CAIRO_LINE_CAP_BUTT)
		dashes *= fmax(cairo_get_line_width(cr) / pitch / 4, 1);

	bool is_round = cairo_get_line_cap(cr) == CAIRO_LINE_CAP_ROUND ||
			cairo_get_line_join(cr) == CAIRO_LINE_JOIN_ROUND;
	double pen = is_round ? sqrt(width / cairo_get_tolerance(cr)) : 0;
	return painter_spend(painter, (painter->path_segments + dashes) * (2 + pen));
}

int op_stroke_preserve(struct painter *painter, UNUSED const struct args *args)
{
	double width = cairo_get_line_width(painter->cr) * painter_scale(painter);

	int r = spend_on_stroke(painter, width);
	if (r < 0)
		return r;

	int hint = pattern_source_hint(painter);
	if ((hint == HINT_TONE && width < TONE_WIDTH_MIN) || (hint == HINT_CRISP && width < 0.99))
		hint = HINT_NONE;
	marks_use(&painter->marks, hint);
	painter->path_is_unused = false;
	return crowded_stroke(painter);
}

int op_stroke(struct painter *painter, const struct args *args)
{
	int r = op_stroke_preserve(painter, args);

	return r < 0 ? r : op_new_path(painter, args);
}

int op_clip_preserve(struct painter *painter, UNUSED const struct args *args)
{
	int r = painter_spend(painter, painter->path_segments);
	if (r < 0)
		return r;
	painter->levels[painter->depth].clip_segments += painter->path_segments;
	painter->path_is_unused = false;
	return crowded_clip(painter);
}

int op_clip(struct painter *painter, const struct args *args)
{
	int r = op_clip_preserve(painter, args);

	return r < 0 ? r : op_new_path(painter, args);
}

int op_reset_clip(struct painter *painter, UNUSED const struct args *args)
{
	cairo_reset_clip(painter->cr);
	painter->levels[painter->depth].clip_segments = 0;
	return 0;
}

int op_paint(struct painter *painter, UNUSED const struct args *args)
{
	int r = painter_spend(painter, 4);
	if (r < 0)
		return r;
	marks_use(&painter->marks, pattern_source_hint(painter));
	cairo_paint(painter->cr);
	return 0;
}

int op_paint_with_alpha(struct painter *painter, const struct args *args)
{
	double alpha = args->numbers[0];
	int hint = pattern_source_hint(painter);

	int r = painter_spend(painter, 4);
	if (r < 0)
		return r;
	marks_use(&painter->marks, alpha >= 1 || hint == HINT_NONE ? hint : HINT_TONE);
	cairo_paint_with_alpha(painter->cr, alpha);
	return 0;
}
