/* cairo's own text commands: one font, no shaping and no wrapping. */
#include "render/draw/cairo/ops.h"

#include <math.h>
#include <string.h>

#include "render/draw/text/fonts.h"

/* The pieces of a typical letter's outline at a usual size. */
#define GLYPH_SEGMENTS 40

DEFINE_CLEANUP(cairo_glyph_t *, cairo_glyph_free)

int op_select_font_face(struct painter *painter, const struct args *args)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *family = arg_text(args, "family", scratch);
	if (strlen(family) >= FONT_NAME_SIZE)
		return error_set(painter->error, -E2BIG,
				 "family: longer than the limit of %d bytes", FONT_NAME_SIZE - 1);
	cairo_select_font_face(painter->cr, family, (cairo_font_slant_t)args->numbers[1],
			       (cairo_font_weight_t)args->numbers[2]);
	return 0;
}

int op_set_font_size(struct painter *painter, const struct args *args)
{
	cairo_set_font_size(painter->cr, args->numbers[0]);
	return 0;
}

int op_set_font_matrix(struct painter *painter, const struct args *args)
{
	cairo_matrix_t matrix = args_matrix(args);

	cairo_set_font_matrix(painter->cr, &matrix);
	return 0;
}

int op_set_font_options(struct painter *painter, const struct args *args)
{
	cairo_font_options_t *options = cairo_font_options_create();

	cairo_font_options_set_antialias(options, (cairo_antialias_t)args->numbers[0]);
	cairo_font_options_set_hint_style(options, (cairo_hint_style_t)args->numbers[1]);
	cairo_font_options_set_hint_metrics(options, (cairo_hint_metrics_t)args->numbers[2]);
	cairo_set_font_options(painter->cr, options);
	cairo_font_options_destroy(options);
	return 0;
}

static int check_font(struct painter *painter, double *ret_size)
{
	cairo_matrix_t font;
	cairo_matrix_t user;
	cairo_matrix_t m;

	cairo_get_font_matrix(painter->cr, &font);
	cairo_get_matrix(painter->cr, &user);
	cairo_matrix_multiply(&m, &font, &user);
	*ret_size = fmax(hypot(m.xx, m.yx), hypot(m.xy, m.yy));
	if (*ret_size > DRAW_FONT_SIZE_MAX)
		return error_set(painter->error, -E2BIG,
				 "the font is %g pixels high, above the limit of %d", *ret_size,
				 DRAW_FONT_SIZE_MAX);
	return fonts_require(painter->error);
}

/* Checks where the glyphs would go, and warns of those that the font lacks. */
static int check_glyphs(struct painter *painter, const char *text, int *ret_count)
{
	CLEANUP(cairo_glyph_free) cairo_glyph_t *glyphs = NULL;
	cairo_matrix_t font;
	double x = 0;
	double y = 0;

	cairo_get_current_point(painter->cr, &x, &y);
	cairo_get_font_matrix(painter->cr, &font);
	cairo_status_t status = cairo_scaled_font_text_to_glyphs(
		cairo_get_scaled_font(painter->cr), x + font.x0, y + font.y0, text, -1, &glyphs,
		ret_count, NULL, NULL, NULL);
	if (status != CAIRO_STATUS_SUCCESS)
		return error_set(painter->error, -EINVAL, "%s", cairo_status_to_string(status));

	bool lacks = false;
	for (int i = 0; i < *ret_count; i++) {
		int r = painter_check_point(painter, glyphs[i].x, glyphs[i].y);
		if (r < 0)
			return r;
		lacks |= glyphs[i].index == 0;
	}
	if (lacks)
		painter_warn(painter,
			     "the font lacks some of these characters; the \"text\" widget "
			     "falls back to other fonts, and breaks lines");
	return 0;
}

static int prepare_text(struct painter *painter, const char *text, double *ret_segments)
{
	double size = 0;
	int count = 0;

	if (strlen(text) > DRAW_TEXT_BYTES_MAX)
		return error_set(painter->error, -E2BIG, "utf8: longer than the limit of %d bytes",
				 DRAW_TEXT_BYTES_MAX);
	int r = check_font(painter, &size);
	if (r >= 0)
		r = check_glyphs(painter, text, &count);
	*ret_segments = count * (GLYPH_SEGMENTS + sqrt(size / cairo_get_tolerance(painter->cr)));
	return r;
}

int op_show_text(struct painter *painter, const struct args *args)
{
	char scratch[JSON_SCRATCH_SIZE];
	const char *text = arg_text(args, "utf8", scratch);
	double segments = 0;

	int r = prepare_text(painter, text, &segments);
	if (r >= 0)
		r = painter_spend(painter, segments / GLYPH_SEGMENTS);
	if (r < 0)
		return r;

	/* The nearest ink to pale text is white, so the quantiser must find that for itself. */
	struct color color = painter_color(painter);
	bool is_solid = color.alpha > 0.9 &&
			(painter_is_ink(painter, color) || color_lightness(color) < 0.25);
	marks_use(&painter->marks, is_solid ? HINT_CRISP : HINT_NONE);
	cairo_show_text(painter->cr, text);
	return 0;
}

int op_text_path(struct painter *painter, const struct args *args)
{
	char scratch[JSON_SCRATCH_SIZE];
	const char *text = arg_text(args, "utf8", scratch);
	double segments = 0;

	int r = prepare_text(painter, text, &segments);
	if (r >= 0)
		r = path_add_segments(painter, segments);
	if (r >= 0)
		cairo_text_path(painter->cr, text);
	return r;
}
