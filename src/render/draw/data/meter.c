/* One reading against its range: bar and gauge. */
#include "render/draw/data/series.h"

#include <math.h>
#include <stdio.h>

/* The dial leaves a quarter open at the bottom. */
#define DIAL_START (0.75 * M_PI)
#define DIAL_SWEEP (1.5 * M_PI)
#define DIAL_HEIGHT (1 + M_SQRT1_2) /* in radii */

static int read_meter(struct painter *painter, struct view *view)
{
	const struct args *args = &view->args;
	const struct reader reader = reader_of(painter);

	return meter_from_json(&reader, "value", arg_value(args, "value"), arg_value(args, "min"),
			       arg_value(args, "max"), view->state);
}

/* The text changes ink where it crosses the end of the filling. */
static int draw_bar_text(struct painter *painter, const char *text, struct rect inside,
			 struct rect filled, const struct bar_style *style)
{
	cairo_t *cr = painter->cr;
	int r = 0;

	for (int on_filling = 0; on_filling < 2 && r >= 0; on_filling++) {
		struct color behind = on_filling ? style->color : style->background;
		struct text_pen pen = {
			.color = COLOR_BLACK, .align = ALIGN_CENTER, .is_exact = true};

		if (behind.alpha <= 0)
			pen.color = style->outline.alpha > 0 ? style->outline : style->color;
		else if (color_lightness(behind) < 0.4)
			pen.color = COLOR_WHITE;

		cairo_save(cr);
		if (!on_filling)
			cairo_rectangle(cr, inside.x, inside.y, inside.width, inside.height);
		if (!rect_is_empty(filled))
			cairo_rectangle(cr, filled.x, filled.y, filled.width, filled.height);
		cairo_clip(cr);
		r = widget_label(painter, text, inside, inside.height * 9 / 10, true, pen);
		cairo_restore(cr);
	}
	return r;
}

static int draw_bar(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	char scratch[JSON_SCRATCH_SIZE];
	int thickness = MIN(box.width, box.height);
	bool is_upright = view->place == VIEW_COMMAND && box.height > box.width;
	struct color pen = painter_color(painter);
	const struct meter *meter = view->state;

	struct bar_style style = {
		.color = arg_color(args, "color", pen),
		.outline = arg_color(args, "outline", pen),
		.background = arg_color(args, "background", COLOR_NONE),
		.line_width = MAX(arg_int(args, "line_width", thickness >= 24 ? 2 : 1), 0),
		.gap = MAX(arg_int(args, "gap", thickness >= 7), 0),
		.radius = arg_int(args, "radius", thickness >= 7 ? MIN(thickness / 3, 5) : 0),
		.direction = (enum direction)arg_int(args, "direction",
						     is_upright ? DIRECTION_UP : DIRECTION_RIGHT),
	};
	struct rect filled = bar_draw(painter, box, meter->fraction, style);

	const char *text = arg_text(args, "text", scratch);
	int inset = style.line_width + style.gap;
	return text ? draw_bar_text(painter, text, rect_inset(box, inset, inset), filled, &style)
		    : 0;
}

/* A bar that lies down is as high as a line of text needs. */
static struct text_sizes measure_bar(struct painter *painter, struct view *view, struct rect box)
{
	int direction = arg_int(&view->args, "direction", DIRECTION_RIGHT);

	if (direction == DIRECTION_RIGHT || direction == DIRECTION_LEFT)
		view->height = MIN(screen_text_size(painter->canvas) * 8 / 5, box.height);
	return (struct text_sizes){0};
}

static const char *const directions[] = {"right", "left", "up", "down"};

const struct view_type bar_view = {
	.name = "bar",
	PARAMS(TAKES("value", ANY), BOX, RANGE, INK, TAKES("outline", COLOR),
	       TAKES("background", COLOR), TAKES("line_width", NUMBER), TAKES("gap", NUMBER),
	       TAKES("radius", NUMBER), TAKES("direction", CHOICE, AMONG(directions)),
	       TAKES("text", TEXT)),
	.state_size = sizeof(struct meter),
	.read = read_meter,
	.measure = measure_bar,
	.draw = draw_bar,
};

struct dial {
	double x, y, radius, thickness;
	bool has_reading_beside; /* as its hole is too small */
};

/* The ring from the dial's start to `fraction`, made `inset` smaller all round. */
static void add_ring(struct painter *painter, const struct dial *dial, double fraction,
		     double inset)
{
	double outer = dial->radius - inset;
	double inner = dial->radius - dial->thickness + inset;
	double end = DIAL_START + fraction * DIAL_SWEEP;

	cairo_new_sub_path(painter->cr);
	cairo_arc(painter->cr, dial->x, dial->y, outer, DIAL_START + inset / outer,
		  end - inset / outer);
	cairo_arc_negative(painter->cr, dial->x, dial->y, inner, end - inset / inner,
			   DIAL_START + inset / inner);
	cairo_close_path(painter->cr);
}

static int draw_gauge_text(struct painter *painter, const struct args *args,
			   const struct dial *dial, const struct meter *meter, struct color color,
			   struct color label_color)
{
	char scratch[JSON_SCRATCH_SIZE];
	char number[JSON_SCRATCH_SIZE];
	char reading[3 * JSON_SCRATCH_SIZE];
	struct text_pen pen = {.color = color, .align = ALIGN_CENTER};
	double hole = dial->radius - dial->thickness;
	int width = (int)(1.6 * hole);
	struct rect place = {(int)lround(dial->x - width / 2.0), (int)dial->y, width, 0};
	struct rect box = painter->extent;
	int size = (int)(0.75 * hole);

	if (dial->has_reading_beside) {
		place.x = (int)(dial->x + dial->radius) + 2;
		place.y = box.y + box.height / 2;
		place.width = box.x + box.width - place.x;
		size = MIN(screen_text_size(painter->canvas), box.height);
	}

	const char *unit = arg_text(args, "unit", scratch);
	snprintf(reading, sizeof(reading), "%s%s%s", meter->unit.currency,
		 reading_format(number, meter->value),
		 isnan(meter->value) ? ""
		 : unit		     ? unit
				     : meter->unit.name);
	const char *text = arg_text(args, "text", scratch);
	int r = widget_label(painter, text ? text : reading, place, size, true, pen);

	const char *label = arg_text(args, "label", scratch);
	if (r < 0 || !label)
		return r;

	/* Below the dial's ends, where it has the whole width. */
	int top = (int)ceil(dial->y + dial->radius * M_SQRT1_2) + 2;
	size = MAX((int)(dial->radius * 0.3), 9);
	pen.color = label_color;
	return widget_label(painter, label, (struct rect){box.x, top, box.width, size * 3 / 4},
			    size, false, pen);
}

static double gauge_height(const struct view *view, double radius)
{
	return radius * DIAL_HEIGHT +
	       (arg_value(&view->args, "label") ? 3 + fmax(radius * 0.3, 9) : 0);
}

static struct text_sizes measure_gauge(struct painter *painter UNUSED, struct view *view,
				       struct rect box)
{
	view->height = MIN((int)ceil(gauge_height(view, box.width / 2.0)), box.height);
	return (struct text_sizes){0};
}

static int draw_gauge(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	struct color pen = painter_color(painter);
	struct color color = arg_color(args, "color", pen);
	const struct meter *meter = view->state;

	bool has_label = arg_value(args, "label");
	double tallest = has_label ? fmin((box.height - 3) / (DIAL_HEIGHT + 0.3),
					  (box.height - 12) / DIAL_HEIGHT)
				   : box.height / DIAL_HEIGHT;
	struct dial dial = {.radius = floor(fmin(box.width / 2.0, tallest))};
	if (dial.radius < 6)
		return error_set(painter->error, -ENOSPC, "%dx%d pixels are too few for a gauge",
				 box.width, box.height);

	double height = gauge_height(view, dial.radius);
	dial.has_reading_beside =
		view->place == VIEW_NODE && dial.radius < 20 && box.width >= 2 * dial.radius + 26;
	dial.x = box.x + (dial.has_reading_beside ? dial.radius : floor(box.width / 2.0));
	dial.y = box.y + floor((box.height - height) / 2) + dial.radius;
	dial.thickness = arg_number(args, "thickness", round(dial.radius / 4));
	dial.thickness = CLAMP(dial.thickness, 3, dial.radius - 2);

	painter_use(painter, painter_ink(painter, pen, box));
	add_ring(painter, &dial, 1, 0);
	add_ring(painter, &dial, 1, dial.thickness >= 16 ? 2 : 1.1);
	cairo_fill(painter->cr);
	if (meter->fraction > 0) {
		painter_use(painter, color);
		add_ring(painter, &dial, meter->fraction, 0);
		cairo_fill(painter->cr);
	}
	return draw_gauge_text(painter, args, &dial, meter, color, pen);
}

const struct view_type gauge_view = {
	.name = "gauge",
	PARAMS(TAKES("value", ANY), BOX, RANGE, INK, TAKES("thickness", NUMBER),
	       TAKES("text", TEXT), TAKES("unit", TEXT), TAKES("label", TEXT)),
	.state_size = sizeof(struct meter),
	.read = read_meter,
	.measure = measure_gauge,
	.draw = draw_gauge,
};
