#include "render/draw/icons/icons.h"

#include <cairo-ft.h>
#include <math.h>

#include "base/text.h"
#include "protocol/icon_names.h"
#include "render/draw/text/fonts.h"

/* The font's em is the icons' grid of 24, with the baseline this far down. */
#define BASELINE (21.0 / 24)

/* Loaded on first use, for the life of the process. */
static cairo_font_face_t *face;

static int load(struct error *error)
{
	char path[PATH_MAX];

	int r = icon_font_path(path, error);
	if (r < 0)
		return r;

	/* A pattern that names its file needs none of fontconfig's setting up. */
	FcPattern *pattern =
		FcPatternBuild(NULL, FC_FILE, FcTypeString, path, FC_INDEX, FcTypeInteger, 0, NULL);
	face = cairo_ft_font_face_create_for_pattern(pattern);
	FcPatternDestroy(pattern);
	return 0;
}

int icon_find(const char *name, uint32_t *ret, struct error *error)
{
	int r = face ? 0 : load(error);

	return r < 0 ? r : icon_name_find(name, ret, error);
}

int icon_baseline(int size)
{
	return (int)lround(BASELINE * size);
}

/* The glyph is placed as in a square at the origin. */
static cairo_scaled_font_t *scale_icon(uint32_t icon, int size, cairo_glyph_t *ret)
{
	cairo_matrix_t matrix;
	cairo_glyph_t *glyphs = ret;
	char text[4];
	int count = 1;

	cairo_matrix_init_scale(&matrix, size, size);
	cairo_scaled_font_t *font = fonts_scale_face(face, &matrix, false);
	*ret = (cairo_glyph_t){0};
	cairo_scaled_font_text_to_glyphs(font, 0, icon_baseline(size), text,
					 (int)text_put(text, icon), &glyphs, &count, NULL, NULL,
					 NULL);
	return font;
}

struct rect icon_ink(uint32_t icon, int size)
{
	cairo_glyph_t glyph;
	cairo_text_extents_t box;

	CLEANUP(cairo_scaled_font_destroy)
	cairo_scaled_font_t *font = scale_icon(icon, size, &glyph);
	cairo_scaled_font_glyph_extents(font, &glyph, 1, &box);
	return (struct rect){(int)lround(box.x_bearing), (int)lround(glyph.y + box.y_bearing),
			     (int)lround(box.width), (int)lround(box.height)};
}

int icon_draw(struct painter *painter, uint32_t icon, int x, int y, int size, struct color color,
	      int stroke_width, struct color stroke_color)
{
	struct rect box = {x, y, size, size};
	bool has_rim = stroke_width > 0 && stroke_color.alpha > 0;
	cairo_t *cr = painter->cr;
	cairo_glyph_t glyph;

	if (size <= 0)
		return 0;
	if ((size + 2 * stroke_width) * painter_scale(painter) > DRAW_FONT_SIZE_MAX)
		return error_set(painter->error, -E2BIG,
				 "the icon is larger than the limit of %d pixels",
				 DRAW_FONT_SIZE_MAX);

	CLEANUP(cairo_scaled_font_destroy)
	cairo_scaled_font_t *font = scale_icon(icon, size, &glyph);
	if (!has_rim || !painter_is_ink(painter, color))
		color = painter_ink(painter, color, box);
	glyph.x += x;
	glyph.y += y;
	cairo_set_scaled_font(cr, font);
	if (has_rim) {
		painter_use(painter, stroke_color);
		cairo_glyph_path(cr, &glyph, 1);
		cairo_set_line_width(cr, 2 * stroke_width);
		cairo_stroke(cr);
	}
	painter_use(painter, color);
	cairo_show_glyphs(cr, &glyph, 1);
	return 0;
}
