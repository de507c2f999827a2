/* cairo's path commands. Each checks its points, and counts the straight pieces that it will be
 * flattened to. */
#include "render/draw/cairo/ops.h"

#include <math.h>

int path_add_segments(struct painter *painter, double segments)
{
	painter->path_is_unused = true;
	painter->path_segments += segments;
	if (painter->path_segments <= DRAW_SEGMENTS_MAX)
		return 0;
	return error_set(painter->error, -E2BIG,
			 "the path passes the limit of %d segments; fill or stroke it in parts",
			 DRAW_SEGMENTS_MAX);
}

/* About how many pieces a bend of this size is flattened to. */
static double bend_segments(const struct painter *painter, double size)
{
	return 1 + sqrt(size * painter_scale(painter) / cairo_get_tolerance(painter->cr));
}

/* One point for a line, or three for a curve. */
static int check_points(struct painter *painter, const struct args *args, bool relative)
{
	const double *n = args->numbers;
	double x = 0;
	double y = 0;
	double size = 0;

	cairo_get_current_point(painter->cr, &x, &y);
	for (size_t i = 0; i < args->count; i += 2) {
		double to_x = n[i] + (relative ? x : 0);
		double to_y = n[i + 1] + (relative ? y : 0);

		int r = painter_check_point(painter, to_x, to_y);
		if (r < 0)
			return r;
		size = fmax(size, fmax(fabs(to_x - x), fabs(to_y - y)));
	}
	return path_add_segments(painter, args->count > 2 ? bend_segments(painter, size) : 1);
}

static int add_point(struct painter *painter, const struct args *args, bool relative,
		     void (*add)(cairo_t *, double, double))
{
	int r = check_points(painter, args, relative);

	if (r >= 0)
		add(painter->cr, args->numbers[0], args->numbers[1]);
	return r;
}

int op_move_to(struct painter *painter, const struct args *args)
{
	return add_point(painter, args, false, cairo_move_to);
}

int op_line_to(struct painter *painter, const struct args *args)
{
	return add_point(painter, args, false, cairo_line_to);
}

int op_rel_move_to(struct painter *painter, const struct args *args)
{
	return add_point(painter, args, true, cairo_rel_move_to);
}

int op_rel_line_to(struct painter *painter, const struct args *args)
{
	return add_point(painter, args, true, cairo_rel_line_to);
}

static int add_curve(struct painter *painter, const struct args *args, bool relative)
{
	const double *n = args->numbers;

	int r = check_points(painter, args, relative);
	if (r >= 0)
		(relative ? cairo_rel_curve_to : cairo_curve_to)(painter->cr, n[0], n[1], n[2],
								 n[3], n[4], n[5]);
	return r;
}

int op_curve_to(struct painter *painter, const struct args *args)
{
	return add_curve(painter, args, false);
}

int op_rel_curve_to(struct painter *painter, const struct args *args)
{
	return add_curve(painter, args, true);
}

static int check_corners(struct painter *painter, double x, double y, double width, double height)
{
	int r = 0;

	for (int corner = 0; corner < 4 && r >= 0; corner++)
		r = painter_check_point(painter, x + (corner & 1 ? width : 0),
					y + (corner & 2 ? height : 0));
	return r;
}

int op_rectangle(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	int r = check_corners(painter, n[0], n[1], n[2], n[3]);
	if (r >= 0)
		r = path_add_segments(painter, 4);
	if (r >= 0)
		cairo_rectangle(painter->cr, n[0], n[1], n[2], n[3]);
	return r;
}

static int add_arc(struct painter *painter, const struct args *args, bool negative)
{
	const double *n = args->numbers;
	double radius = fmax(n[2], 0);
	/* cairo brings an end that lies before the start to within one turn after it. */
	double turns = (negative ? n[3] - n[4] : n[4] - n[3]) / (2 * M_PI);

	if (turns > DRAW_TURNS_MAX)
		return error_set(painter->error, -E2BIG,
				 "the angles are %g turns apart, above the limit of %d; angles are "
				 "in radians",
				 turns, DRAW_TURNS_MAX);
	if (turns < 0)
		turns = 1;

	int r = check_corners(painter, n[0] - radius, n[1] - radius, 2 * radius, 2 * radius);
	if (r >= 0)
		r = path_add_segments(painter, 2 + 3 * turns * bend_segments(painter, radius));
	if (r >= 0)
		(negative ? cairo_arc_negative : cairo_arc)(painter->cr, n[0], n[1], n[2], n[3],
							    n[4]);
	return r;
}

int op_arc(struct painter *painter, const struct args *args)
{
	return add_arc(painter, args, false);
}

int op_arc_negative(struct painter *painter, const struct args *args)
{
	return add_arc(painter, args, true);
}

int op_new_path(struct painter *painter, UNUSED const struct args *args)
{
	cairo_new_path(painter->cr);
	painter->path_segments = 0;
	return 0;
}

int op_new_sub_path(struct painter *painter, UNUSED const struct args *args)
{
	cairo_new_sub_path(painter->cr);
	return 0;
}

int op_close_path(struct painter *painter, UNUSED const struct args *args)
{
	cairo_close_path(painter->cr);
	painter->path_segments++;
	return 0;
}
