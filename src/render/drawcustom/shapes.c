/* Lines and shapes. The format draws with Pillow, so coordinates name whole pixels, a box includes
 * its far corner, and an outline grows inwards. */
#include "render/drawcustom/elements.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

#define ALL_CORNERS 0xFU

struct shape_style {
	struct color fill, outline;
	int width;
	int radius;
	unsigned corners; /* a bit each, clockwise from the top left */
};

static struct shape_style read_style(struct layout *layout)
{
	return (struct shape_style){
		.fill = layout_color(layout, "fill", COLOR_NONE),
		.outline = layout_color(layout, "outline", COLOR_BLACK),
		.width = layout_int(layout, "width", 1),
	};
}

/* A piece of a line as a thin rectangle around the centres of its pixels. */
static void add_stroke(struct layout *layout, struct point from, struct point unit, double length,
		       int width)
{
	/* The width is counted along the shorter axis, so a sloping line is a little thinner. */
	double half = width * fmax(fabs(unit.x), fabs(unit.y)) / 2;
	double centre = width % 2 == 0 ? 1 : 0.5;
	double x = from.x + (unit.y != 0 ? centre : 0.5) - unit.x / 2;
	double y = from.y + (unit.x != 0 ? centre : 0.5) - unit.y / 2;

	LAYOUT_RUN(layout, "move_to", x + unit.y * half, y - unit.x * half);
	LAYOUT_RUN(layout, "rel_line_to", unit.x * (length + 1), unit.y * (length + 1));
	LAYOUT_RUN(layout, "rel_line_to", -2 * unit.y * half, 2 * unit.x * half);
	LAYOUT_RUN(layout, "rel_line_to", -unit.x * (length + 1), -unit.y * (length + 1));
}

void shape_line(struct layout *layout, struct point from, struct point to, struct line_style style)
{
	double length = hypot(to.x - from.x, to.y - from.y);
	struct point unit = {1, 0};
	int period = style.dash + style.space;

	if (length > 0)
		unit = (struct point){(to.x - from.x) / length, (to.y - from.y) / length};
	if (period == 0)
		add_stroke(layout, from, unit, length, style.width);
	for (int at = 0; period > 0 && at < length && layout->status >= 0; at += period)
		add_stroke(layout, (struct point){from.x + unit.x * at, from.y + unit.y * at}, unit,
			   fmin(style.dash, length - at), style.width);
	layout_fill(layout, style.width > 0 ? style.color : COLOR_NONE);
}

void shape_read_dashes(struct layout *layout, bool dashed, int dash, int space,
		       struct line_style *style)
{
	if (!layout_bool(layout, "dashed", dashed))
		return;
	style->dash = layout_int(layout, "dash_length", dash);
	style->space = layout_int(layout, "space_length", space);
	if (style->dash < 0 || style->space < 0 || style->dash + style->space == 0)
		layout_fail(layout, -EINVAL,
			    "dash_length and space_length cannot be negative, or both 0");
}

void element_line(struct layout *layout)
{
	struct line_style style = {.color = layout_pen(layout, "fill"),
				   .width = layout_int(layout, "width", 1)};
	int y_start = layout_length(layout, "y_start", AXIS_Y,
				    layout->cursor + layout_int(layout, "y_padding", 0));
	int y_end = layout_length(layout, "y_end", AXIS_Y, y_start);

	shape_read_dashes(layout, false, 5, 3, &style);
	shape_line(layout, (struct point){layout_length(layout, "x_start", AXIS_X, 0), y_start},
		   (struct point){layout_length(layout, "x_end", AXIS_X, 0), y_end}, style);
	layout->cursor = MAX(y_start, y_end);
}

typedef void outline_fn(struct layout *layout, struct box box, int inset,
			const struct shape_style *style);

static void add_rectangle(struct layout *layout, struct box box, int inset,
			  const struct shape_style *style)
{
	const double xs[] = {box.left + inset, box.right + 1 - inset};
	const double ys[] = {box.top + inset, box.bottom + 1 - inset};
	double radius = fmin(style->radius > 0 ? style->radius + 0.5 - inset : 0,
			     fmin(xs[1] - xs[0], ys[1] - ys[0]) / 2);

	if (radius <= 0) {
		LAYOUT_RUN(layout, "rectangle", xs[0], ys[0], xs[1] - xs[0], ys[1] - ys[0]);
		return;
	}
	layout_run_word(layout, "new_sub_path", NULL);
	for (unsigned corner = 0; corner < 4; corner++) {
		bool right = corner == 1 || corner == 2;
		bool bottom = corner >= 2;
		double r = style->corners >> corner & 1 ? radius : 0;
		double angle = M_PI + corner * M_PI_2;

		LAYOUT_RUN(layout, "arc", right ? xs[1] - r : xs[0] + r,
			   bottom ? ys[1] - r : ys[0] + r, r, angle, angle + M_PI_2);
	}
}

static void add_ellipse(struct layout *layout, struct box box, int inset,
			const struct shape_style *style UNUSED)
{
	layout_run_word(layout, "save", NULL);
	LAYOUT_RUN(layout, "translate", (box.left + box.right + 1) / 2.0,
		   (box.top + box.bottom + 1) / 2.0);
	LAYOUT_RUN(layout, "scale", (box.right + 1 - box.left) / 2.0 - inset,
		   (box.bottom + 1 - box.top) / 2.0 - inset);
	layout_run_word(layout, "new_sub_path", NULL);
	LAYOUT_RUN(layout, "arc", 0, 0, 1, 0, 2 * M_PI);
	layout_run_word(layout, "restore", NULL);
}

/* The outline is the shape less a smaller one, by the even-odd rule. */
static void draw_shape(struct layout *layout, outline_fn *add, struct box box,
		       const struct shape_style *style)
{
	if (style->fill.alpha > 0) {
		add(layout, box, 0, style);
		layout_fill(layout, style->fill);
	}
	if (style->outline.alpha > 0 && style->width > 0) {
		add(layout, box, 0, style);
		if (2 * style->width <= MIN(box.right - box.left, box.bottom - box.top))
			add(layout, box, style->width, style);
		layout_fill(layout, style->outline);
	}
	layout->cursor = box.bottom;
}

void shape_rectangle(struct layout *layout, struct box box, struct color fill, struct color outline,
		     int width)
{
	draw_shape(layout, add_rectangle, box,
		   &(struct shape_style){.fill = fill, .outline = outline, .width = width});
}

static struct shape_style read_rectangle_style(struct layout *layout)
{
	static const char *const names[] = {"top_left", "top_right", "bottom_right", "bottom_left",
					    "all"};
	struct shape_style style = read_style(layout);
	bool has_corners = layout_value(layout, "corners");
	char scratch[JSON_SCRATCH_SIZE];
	char list[128];
	char *rest = NULL;

	style.radius = layout_int(layout, "radius", has_corners ? 10 : 0);
	style.corners = has_corners ? 0 : ALL_CORNERS;
	text_copy_line(list, sizeof(list), layout_text(layout, "corners", scratch));
	for (char *word = strtok_r(list, ", ", &rest); word; word = strtok_r(NULL, ", ", &rest)) {
		struct error error = {0};
		int index = names_lookup(NAMES(names), word, "a corner", &error);
		if (index < 0)
			painter_warn(layout->painter, "corners: %s", error.message);
		else
			style.corners |= index == 4 ? ALL_CORNERS : 1U << index;
	}
	return style;
}

void element_rectangle(struct layout *layout)
{
	const struct shape_style style = read_rectangle_style(layout);

	draw_shape(layout, add_rectangle, layout_box(layout), &style);
}

void element_rectangle_pattern(struct layout *layout)
{
	const struct shape_style style = read_rectangle_style(layout);
	int left = layout_length(layout, "x_start", AXIS_X, 0);
	int top = layout_length(layout, "y_start", AXIS_Y, 0);
	int width = abs(layout_length(layout, "x_size", AXIS_X, 0));
	int height = abs(layout_length(layout, "y_size", AXIS_Y, 0));
	int x_pitch = width + layout_length(layout, "x_offset", AXIS_X, 0);
	int y_pitch = height + layout_length(layout, "y_offset", AXIS_Y, 0);
	int columns = layout_int(layout, "x_repeat", 0);
	int rows = layout_int(layout, "y_repeat", 0);

	layout->cursor = top;
	if (columns <= 0 || rows <= 0 ||
	    (style.fill.alpha == 0 && (style.outline.alpha == 0 || style.width <= 0)))
		return;
	for (int i = 0; i < columns * rows && layout->status >= 0; i++) {
		int x = left + i / rows * x_pitch;
		int y = top + i % rows * y_pitch;
		draw_shape(layout, add_rectangle, (struct box){x, y, x + width, y + height},
			   &style);
	}
}

void element_ellipse(struct layout *layout)
{
	const struct shape_style style = read_style(layout);

	draw_shape(layout, add_ellipse, layout_box(layout), &style);
}

static struct box read_circle(struct layout *layout)
{
	int x = layout_length(layout, "x", AXIS_X, 0);
	int y = layout_length(layout, "y", AXIS_Y, 0);
	int radius = abs(layout_length(layout, "radius", AXIS_X, 0));

	return (struct box){x - radius, y - radius, x + radius, y + radius};
}

void element_circle(struct layout *layout)
{
	const struct shape_style style = read_style(layout);

	draw_shape(layout, add_ellipse, read_circle(layout), &style);
}

static void fill_sector(struct layout *layout, struct point centre, double radius, double width,
			const double angles[2], struct color color)
{
	double x = centre.x + 0.5;
	double y = centre.y + 0.5;

	LAYOUT_RUN(layout, "arc", x, y, radius + 0.5, angles[0], angles[1]);
	LAYOUT_RUN(layout, "arc_negative", x, y, fmax(radius + 0.5 - width, 0), angles[1],
		   angles[0]);
	layout_fill(layout, color);
}

void element_arc(struct layout *layout)
{
	const struct shape_style style = read_style(layout);
	const struct box box = read_circle(layout);
	const struct point centre = {(box.left + box.right) / 2.0, (box.top + box.bottom) / 2.0};
	double radius = box.right - centre.x;
	double start = layout_number(layout, "start_angle", 0);
	double sweep = layout_number(layout, "end_angle", 0) - start;
	bool is_pie = style.fill.alpha > 0;

	sweep = sweep >= 360 ? 360 : fmod(fmod(sweep, 360) + 360, 360);
	start = fmod(start, 360);
	const double angles[] = {start * M_PI / 180, (start + sweep) * M_PI / 180};

	if (is_pie)
		fill_sector(layout, centre, radius, radius + 1, angles, style.fill);
	fill_sector(layout, centre, radius, is_pie ? 1 : MAX(style.width, 0), angles,
		    style.outline);
	for (int i = 0; is_pie && sweep > 0 && sweep < 360 && i < 2; i++)
		shape_line(layout, centre,
			   (struct point){centre.x + round(radius * cos(angles[i])),
					  centre.y + round(radius * sin(angles[i]))},
			   (struct line_style){.color = style.outline, .width = 1});
	layout->cursor = box.bottom;
}

static struct point read_point(struct layout *layout, const cJSON *pair)
{
	if (!pair || !cJSON_IsArray(pair) || cJSON_GetArraySize(pair) != 2) {
		layout_fail(layout, -EINVAL,
			    "points: expected pairs, as in [[10, 10], [50, 10], [30, 40]]");
		return (struct point){0, 0};
	}
	return (struct point){layout_length_of(layout, pair->child, "points", AXIS_X),
			      layout_length_of(layout, pair->child->next, "points", AXIS_Y)};
}

void element_polygon(struct layout *layout)
{
	const struct shape_style style = read_style(layout);
	const cJSON *points = layout_value(layout, "points");
	const cJSON *first = points && cJSON_IsArray(points) ? points->child : NULL;
	/* Pillow's fill covers the edge too. */
	const struct line_style edge = {
		.color = style.outline.alpha > 0 ? style.outline : style.fill, .width = 1};

	layout->cursor = (int)read_point(layout, first).y;
	for (const cJSON *pair = first; pair && layout->status >= 0; pair = pair->next) {
		struct point point = read_point(layout, pair);
		LAYOUT_RUN(layout, "line_to", point.x + 0.5, point.y + 0.5);
		layout->cursor = MAX(layout->cursor, (int)point.y);
	}
	layout_fill(layout, style.fill);
	for (const cJSON *pair = first; pair && layout->status >= 0; pair = pair->next)
		shape_line(layout, read_point(layout, pair),
			   read_point(layout, pair->next ? pair->next : first), edge);
}
