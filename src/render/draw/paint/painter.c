#include "render/draw/paint/painter.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

int painter_init(struct painter *painter, struct canvas *canvas,
		 const struct render_context *context)
{
	CLEANUP(cairo_surface_destroy)
	cairo_surface_t *surface = cairo_image_surface_create_for_data(
		(unsigned char *)canvas->pixels, CAIRO_FORMAT_ARGB32, canvas->width, canvas->height,
		canvas->width * 4);

	*painter = (struct painter){
		.cr = cairo_create(surface),
		.canvas = canvas,
		.context = context,
		.error = context->error,
	};
	if (marks_init(&painter->marks, canvas, surface) < 0)
		return error_no_memory(painter->error);
	return painter_status(painter);
}

void painter_clear(struct painter *painter)
{
	marks_clear(&painter->marks);
	cairo_destroy(painter->cr);
	cairo_pattern_destroy(painter->pattern);
	for (size_t i = 0; i < painter->named_count; i++)
		cairo_pattern_destroy(painter->named[i].pattern);
}

void painter_warn(struct painter *painter, const char *format, ...)
{
	char message[sizeof(painter->context->warnings->messages[0])];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	warnings_add(painter->context->warnings, "%s: %s", painter->where, message);
}

int painter_status(struct painter *painter)
{
	cairo_status_t status = cairo_status(painter->cr);

	switch (status) {
	case CAIRO_STATUS_SUCCESS:
		return 0;
	case CAIRO_STATUS_NO_MEMORY:
		return error_set(
			painter->error, -E2BIG,
			"cairo ran out of memory or range; draw less, or nearer the canvas");
	case CAIRO_STATUS_NO_CURRENT_POINT:
		return error_set(painter->error, -EINVAL,
				 "there is no current point; begin with \"move_to\"");
	case CAIRO_STATUS_INVALID_MATRIX:
		return error_set(painter->error, -EINVAL,
				 "the matrix cannot be inverted; a scale must not be 0");
	case CAIRO_STATUS_INVALID_DASH:
		return error_set(painter->error, -EINVAL,
				 "dashes must not be negative, nor all 0; [] turns them off");
	default:
		return error_set(painter->error, -EINVAL, "%s", cairo_status_to_string(status));
	}
}

int painter_check_point(struct painter *painter, double x, double y)
{
	cairo_user_to_device(painter->cr, &x, &y);
	if (fabs(x) <= DRAW_COORDINATE_MAX && fabs(y) <= DRAW_COORDINATE_MAX)
		return 0;
	return error_set(painter->error, -E2BIG,
			 "it reaches pixel (%g, %g), beyond the limit of %.0f from the origin", x,
			 y, DRAW_COORDINATE_MAX);
}

int painter_check_box(struct painter *painter, struct rect box)
{
	int r = 0;

	for (int corner = 0; corner < 4 && r >= 0; corner++)
		r = painter_check_point(painter, box.x + (corner & 1 ? box.width : 0),
					box.y + (corner & 2 ? box.height : 0));
	return r;
}

int painter_spend(struct painter *painter, double segments)
{
	segments += painter->levels[painter->depth].clip_segments;
	painter->all_segments += segments;
	if (!(segments <= DRAW_SEGMENTS_MAX))
		return error_set(
			painter->error, -E2BIG,
			"the path and clip come to about %.0f segments, above the limit of "
			"%d; draw it in parts, or raise the tolerance",
			segments, DRAW_SEGMENTS_MAX);
	if (painter->all_segments > DRAW_ALL_SEGMENTS_MAX)
		return error_set(painter->error, -E2BIG,
				 "the drawing passes the limit of %d segments in all; a kept path "
				 "or a clip counts each time that it is used",
				 DRAW_ALL_SEGMENTS_MAX);
	return 0;
}

double painter_scale(const struct painter *painter)
{
	cairo_matrix_t m;

	/* The larger singular value. */
	cairo_get_matrix(painter->cr, &m);
	return (hypot(m.xx + m.yy, m.yx - m.xy) + hypot(m.xx - m.yy, m.yx + m.xy)) / 2;
}

struct rect painter_bounds(const struct painter *painter)
{
	return (struct rect){0, 0, painter->canvas->width, painter->canvas->height};
}

struct color painter_color(const struct painter *painter)
{
	struct color c = COLOR_BLACK;

	cairo_pattern_get_rgba(cairo_get_source(painter->cr), &c.red, &c.green, &c.blue, &c.alpha);
	return c;
}

void painter_begin_widget(struct painter *painter)
{
	cairo_t *cr = painter->cr;

	cairo_new_path(cr);
	painter->path_segments = 0;
	cairo_save(cr);
	cairo_set_antialias(cr, CAIRO_ANTIALIAS_NONE);
	cairo_set_dash(cr, NULL, 0, 0);
	cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
	cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
	cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
	cairo_set_tolerance(cr, 0.1);
}

void painter_end_widget(struct painter *painter)
{
	cairo_new_path(painter->cr);
	cairo_restore(painter->cr);
}

static void add_rounded(cairo_t *cr, struct rect box, int radius)
{
	double r = fmin(radius, MIN(box.width, box.height) / 2.0);
	double right = box.x + box.width;
	double bottom = box.y + box.height;

	if (rect_is_empty(box))
		return;
	if (r <= 0) {
		cairo_rectangle(cr, box.x, box.y, box.width, box.height);
		return;
	}
	cairo_new_sub_path(cr);
	cairo_arc(cr, right - r, box.y + r, r, -M_PI_2, 0);
	cairo_arc(cr, right - r, bottom - r, r, 0, M_PI_2);
	cairo_arc(cr, box.x + r, bottom - r, r, M_PI_2, M_PI);
	cairo_arc(cr, box.x + r, box.y + r, r, M_PI, 3 * M_PI_2);
	cairo_close_path(cr);
}

static void fill_path(struct painter *painter, struct color color)
{
	painter_use(painter, color);
	cairo_fill(painter->cr);
}

void painter_fill_rounded(struct painter *painter, struct rect box, int radius, struct color color)
{
	if (color.alpha <= 0)
		return;
	add_rounded(painter->cr, box, radius);
	fill_path(painter, color);
}

void painter_fill(struct painter *painter, struct rect box, struct color color)
{
	painter_fill_rounded(painter, box, 0, color);
}

void painter_outline(struct painter *painter, struct rect box, int radius, int thickness,
		     struct color color)
{
	if (color.alpha <= 0 || thickness <= 0)
		return;
	add_rounded(painter->cr, box, radius);
	add_rounded(painter->cr, rect_inset(box, thickness, thickness), radius - thickness);
	fill_path(painter, color);
}

void painter_dots(struct painter *painter, struct rect line, int step, struct color color)
{
	for (int y = 0; y < line.height; y += step)
		for (int x = 0; x < line.width; x += step)
			cairo_rectangle(painter->cr, line.x + x, line.y + y, 1, 1);
	fill_path(painter, color);
}

void painter_divider(struct painter *painter, struct rect line)
{
	int dot = screen_line_width(painter->canvas);

	for (int y = 0; y < line.height; y += 3 * dot)
		for (int x = 0; x < line.width; x += 3 * dot)
			cairo_rectangle(painter->cr, line.x + x, line.y + y, dot, dot);
	fill_path(painter, COLOR_BLACK);
}
