/* The widgets that are pictures: icon, image and qr. */
#include "render/draw/widgets/widgets.h"

#include <math.h>

#include "render/draw/cairo/ops.h"
#include "render/draw/icons/icons.h"
#include "render/draw/widgets/qr.h"
#include "render/image/image.h"
#include "render/image/white_art.h"

#define ICON_SIZE_DEFAULT 24

static int icon_size(const struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	bool has_width = arg_value(args, "width");
	bool has_height = arg_value(args, "height");

	if (has_width != has_height)
		return arg_int(args, "size", has_width ? box.width : box.height);
	if (has_width || !(arg_value(args, "x") || arg_value(args, "y")))
		return arg_int(args, "size",
			       size_within(MIN(box.width, box.height), view->limit.display));
	return arg_int(args, "size", ICON_SIZE_DEFAULT);
}

static struct text_sizes measure_square(UNUSED struct painter *painter, struct view *view,
					struct rect box)
{
	view->height = MIN(box.width, box.height);
	return (struct text_sizes){.display = view->height};
}

static int draw_icon(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	char scratch[JSON_SCRATCH_SIZE];
	int size = icon_size(view, box);
	struct anchor anchor;
	uint32_t icon = 0;

	int r = anchor_from_args(args, &anchor, painter->error);
	if (r >= 0)
		r = icon_find(arg_text(args, "name", scratch), &icon, painter->error);
	if (r < 0 && view->place == VIEW_NODE) {
		painter_warn(painter, "%.200s", painter->error->message);
		*painter->error = (struct error){0};
		return 0;
	}
	if (r < 0)
		return r;
	if (size < 1)
		return error_set(painter->error, -EINVAL, "size: expected 1 pixel or more");

	if (anchor.horizontal) {
		struct rect ink = icon_ink(icon, MIN(size, DRAW_FONT_SIZE_MAX));
		int baseline = icon_baseline(size);
		struct text_extent extent = {.width = size,
					     .ascent = baseline,
					     .descent = size - baseline,
					     .ink_top = baseline - ink.y,
					     .ink_bottom = ink.y + ink.height - baseline};
		anchor_apply(anchor, &extent, &box.x, &box.y);
		box.y -= baseline;
	} else {
		bool is_alone = !arg_value(args, "x") && !arg_value(args, "y");
		box.x += is_alone || arg_value(args, "width") ? (box.width - size) / 2 : 0;
		box.y += is_alone || arg_value(args, "height") ? (box.height - size) / 2 : 0;
	}
	painter->extent = (struct rect){box.x, box.y, size, size};
	return icon_draw(painter, icon, box.x, box.y, size,
			 arg_color(args, "color", painter_color(painter)),
			 MAX(arg_int(args, "stroke_width", 0), 0),
			 arg_color(args, "stroke_color", COLOR_WHITE));
}

const struct view_type icon_view = {
	.name = "icon",
	PARAMS(NEEDS("name", TEXT, OR("icon")), BOX, TAKES("size", Y), INK, TAKES("anchor", TEXT),
	       STROKE),
	.measure = measure_square,
	.draw = draw_icon,
};

static bool lies_on_paper(const struct canvas *canvas, struct rect box)
{
	int x = CLAMP(box.x + box.width / 2, 0, canvas->width - 1);
	int y = CLAMP(box.y + box.height / 2, 0, canvas->height - 1);

	return canvas->pixels[y * canvas->width + x] == CANVAS_WHITE;
}

/* Paints the source, which is the picture with its corner at the origin. Its photos keep their
 * hint. */
static void paint_picture(struct painter *painter, const struct canvas *picture)
{
	cairo_t *cr = painter->cr;
	const struct rect *photos = picture->photos;

	if (picture->photo_count > 0) {
		cairo_save(cr);
		cairo_set_antialias(cr, CAIRO_ANTIALIAS_NONE);
		cairo_set_fill_rule(cr, CAIRO_FILL_RULE_WINDING);
		for (int i = 0; i < picture->photo_count; i++)
			cairo_rectangle(cr, photos[i].x, photos[i].y, photos[i].width,
					photos[i].height);
		marks_use(&painter->marks, HINT_PHOTO);
		cairo_fill(cr);
		cairo_restore(cr);
	}
	cairo_set_antialias(cr, CAIRO_ANTIALIAS_NONE);
	cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
	for (int i = 0; i < picture->photo_count; i++) {
		cairo_rectangle(cr, -1, -1, picture->width + 2, picture->height + 2);
		cairo_rectangle(cr, photos[i].x, photos[i].y, photos[i].width, photos[i].height);
		cairo_clip(cr);
	}
	marks_use(&painter->marks, HINT_NONE);
	cairo_paint(cr);
}

static int draw_image(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	double degrees = fmod(arg_number(args, "rotate", 0), 360);
	bool is_quarter = fmod(degrees, 90) == 0;
	bool is_sideways = is_quarter && fmod(degrees, 180) != 0;
	int width = is_sideways ? box.height : box.width;
	int height = is_sideways ? box.width : box.height;
	struct canvas *canvas = NULL;

	if (rect_is_empty(box))
		return error_set(painter->error, -EINVAL, "expected a width and height above 0");
	if (MAX(width, height) > LIMIT_PANEL_SIDE)
		return error_set(painter->error, -E2BIG,
				 "the box is larger than the limit of %d pixels a side",
				 LIMIT_PANEL_SIDE);

	int r = image_fit(arg_value(args, "image"), width, height,
			  (enum fit)arg_int(args, "fit", FIT_CONTAIN), painter->context, &canvas);
	if (r < 0)
		return r;
	if (lies_on_paper(painter->canvas, box))
		white_art_reveal(canvas);

	CLEANUP(cairo_surface_destroy)
	cairo_surface_t *surface = surface_from_canvas(painter, canvas);
	double sine = sin(degrees * M_PI / 180);
	double cosine = cos(degrees * M_PI / 180);
	if (is_quarter) {
		sine = round(sine);
		cosine = round(cosine);
	}
	cairo_transform(painter->cr,
			&(cairo_matrix_t){cosine, sine, -sine, cosine, box.x + box.width / 2.0,
					  box.y + box.height / 2.0});
	cairo_translate(painter->cr, -width / 2.0, -height / 2.0);
	cairo_set_source_surface(painter->cr, surface, 0, 0);
	cairo_new_path(painter->cr);
	paint_picture(painter, canvas);
	return 0;
}

const struct view_type image_view = {
	.name = "image",
	PARAMS(NEEDS("image", ANY, OR("data")), BOX, TAKES("fit", CHOICE, AMONG(fit_names)),
	       TAKES("rotate", NUMBER)),
	.draw = draw_image,
};

static int draw_qr(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	char scratch[JSON_SCRATCH_SIZE];
	struct qr_style style = {
		.level = (enum qr_level)arg_int(args, "level", QR_AUTO),
		.module = arg_int(args, "module", 0),
		.border = arg_int(args, "border", -1),
		.color = arg_color(args, "color", COLOR_BLACK),
		.background = arg_color(args, "background", COLOR_WHITE),
	};

	/* One side is enough to give for a square. */
	if (!arg_value(args, "height") && arg_value(args, "width"))
		box.height = box.width;
	else if (!arg_value(args, "width") && arg_value(args, "height"))
		box.width = box.height;
	return qr_draw(painter, arg_text(args, "text", scratch), box, style);
}

static const char *const levels[] = {"auto", "l", "m", "q", "h"};

const struct view_type qr_view = {
	.name = "qr",
	PARAMS(NEEDS("text", TEXT, OR("data")), BOX, TAKES("module", NUMBER),
	       TAKES("border", NUMBER), TAKES("level", CHOICE, AMONG(levels)), INK,
	       TAKES("background", COLOR)),
	.measure = measure_square,
	.draw = draw_qr,
};
