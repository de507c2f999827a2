/* A stroke is drawn by cairo, in parts whose coverage is added up. A part ends in the middle of a
 * straight piece, so that each join is drawn, and drawn once. */
#include <math.h>

#include "render/draw/cairo/crowded.h"

#define PART_PIECES 256

struct pen {
	cairo_t *cr; /* on the mask, in device space between strokes */
	cairo_t *model;
	double dashes[DRAW_DASH_LENGTHS_MAX];
	int dash_count;
	double dash_offset, dash_period;

	int pieces;	 /* in the part */
	bool is_cut;	 /* the part starts within a sub-path */
	double distance; /* along the sub-path to the last point, in user space */
	double cut_at;	 /* and to the part's start */
};

static void copy_settings(struct pen *pen)
{
	cairo_set_operator(pen->cr, CAIRO_OPERATOR_ADD);
	cairo_set_antialias(pen->cr, cairo_get_antialias(pen->model));
	cairo_set_tolerance(pen->cr, cairo_get_tolerance(pen->model));
	cairo_set_line_width(pen->cr, cairo_get_line_width(pen->model));
	cairo_set_line_join(pen->cr, cairo_get_line_join(pen->model));
	cairo_set_miter_limit(pen->cr, cairo_get_miter_limit(pen->model));

	pen->dash_count = cairo_get_dash_count(pen->model);
	cairo_get_dash(pen->model, pen->dashes, &pen->dash_offset);
	for (int i = 0; i < pen->dash_count; i++)
		pen->dash_period += 2 * pen->dashes[i]; /* an odd count repeats after two rounds */
}

/* `has_end`: the part holds a true end of a line, and not just cuts. */
static void stroke_part(struct pen *pen, bool has_end)
{
	cairo_matrix_t matrix;

	cairo_set_line_cap(pen->cr, has_end || pen->dash_count > 0 ? cairo_get_line_cap(pen->model)
								   : CAIRO_LINE_CAP_BUTT);
	if (pen->dash_count > 0)
		cairo_set_dash(pen->cr, pen->dashes, pen->dash_count,
			       fmod(pen->dash_offset + pen->cut_at, pen->dash_period));
	cairo_get_matrix(pen->model, &matrix);
	cairo_set_matrix(pen->cr, &matrix);
	cairo_stroke(pen->cr);
	cairo_identity_matrix(pen->cr);
	pen->pieces = 0;
	pen->is_cut = false;
	pen->cut_at = 0;
}

static void add_move(struct pen *pen, struct point to)
{
	/* After a cut the dashes have an offset, which the next sub-path must not get. */
	if (pen->is_cut || pen->pieces >= PART_PIECES)
		stroke_part(pen, true);
	cairo_move_to(pen->cr, to.x, to.y);
	pen->distance = 0;
}

static void add_line(struct pen *pen, struct point from, struct point to)
{
	struct point step = {to.x - from.x, to.y - from.y};

	cairo_device_to_user_distance(pen->model, &step.x, &step.y);
	double length = hypot(step.x, step.y);

	/* Twice the usual size, so that a short sub-path is never cut. */
	if (++pen->pieces > 2 * PART_PIECES) {
		struct point middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};

		cairo_line_to(pen->cr, middle.x, middle.y);
		stroke_part(pen, !pen->is_cut);
		cairo_move_to(pen->cr, middle.x, middle.y);
		pen->is_cut = true;
		pen->cut_at = pen->distance + length / 2;
	}
	cairo_line_to(pen->cr, to.x, to.y);
	pen->distance += length;
}

/* cairo cannot close a sub-path that has been cut. Going on along its first piece makes the join.
 */
static void close_cut(struct pen *pen, const struct path_walk *closing, struct point second)
{
	add_line(pen, closing->from, closing->to);
	if (pen->dash_count == 0)
		cairo_line_to(pen->cr, second.x, second.y);
	stroke_part(pen, false);
}

bool coverage_of_stroke(cairo_t *cr, const cairo_path_t *path, cairo_surface_t *mask)
{
	struct pen pen = {.cr = cairo_create(mask), .model = cr};
	struct point second = {0}; /* point of the sub-path */

	copy_settings(&pen);
	for (struct path_walk walk = {.path = path}; path_walk_next(&walk);) {
		if (pen.distance <= 0)
			second = walk.to;
		if (walk.type == CAIRO_PATH_MOVE_TO)
			add_move(&pen, walk.to);
		else if (walk.type == CAIRO_PATH_LINE_TO)
			add_line(&pen, walk.from, walk.to);
		else if (pen.is_cut)
			close_cut(&pen, &walk, second);
		else
			cairo_close_path(pen.cr);
	}
	stroke_part(&pen, true);

	bool done = cairo_status(pen.cr) == CAIRO_STATUS_SUCCESS;
	cairo_destroy(pen.cr);
	return done;
}
