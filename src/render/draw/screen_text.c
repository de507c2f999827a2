/* The contents `text` and `qr`. */
#include "render/draw/screens.h"

#include "render/draw/paragraph.h"
#include "render/draw/plain_text.h"
#include "render/draw/qr.h"

#include <math.h>

/* Longer text reads better from a straight edge. */
#define CENTERED_LINES_MAX 4
/* Columns are kept even where that takes a size that is hard to read. */
#define MONO_SIZE_MIN 7
#define MONO_SIZE_COMFORTABLE 10

static int read_color(struct painter *painter, struct color *ret)
{
	const char *name = painter->context->options->color;

	*ret = COLOR_BLACK;
	int r = name[0] ? color_parse(name, ret, painter->error) : 0;
	return r < 0 ? error_prefix(painter->error, r, "color") : 0;
}

static int set_text(struct painter *painter, const char *text, struct rect box,
		    struct paragraph **ret, const struct text_extent **ret_extent)
{
	const struct options *options = painter->context->options;
	struct font_style style = {
		.font = options->font[0] ? options->font : NULL,
		.mono = options->mono,
		.markup = options->markup,
		.markup_size = options->size,
	};
	struct setting setting = {
		.size = options->size > 0 ? (int)fmax(round(options->size), 1) : DRAW_FONT_SIZE_MAX,
		.width = box.width,
		.height = box.height,
		.wrap = !options->mono,
		.break_words = true,
		.ellipsis = true,
	};

	paragraph_free(TAKE_PTR(*ret));
	int r = paragraph_new(painter, text, style, ret);
	if (r < 0)
		return r;
	*ret_extent = options->size > 0
			      ? paragraph_set(*ret, setting)
			      : paragraph_fit(*ret, setting,
					      options->mono ? MONO_SIZE_MIN : TEXT_SIZE_MIN);
	return 0;
}

int screen_text(struct painter *painter, const cJSON *value)
{
	const struct options *options = painter->context->options;
	int margin = screen_margin(painter->canvas);
	struct rect box = rect_inset(painter_bounds(painter), margin, margin);
	CLEANUP(paragraph_free) struct paragraph *paragraph = NULL;
	CLEANUP(buffer_clear) struct buffer plain = {0};
	const struct text_extent *extent = NULL;
	struct text_pen pen = {.align = options->align};
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(painter->error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));
	int r = read_color(painter, &pen.color);
	if (r >= 0)
		r = set_text(painter, text, box, &paragraph, &extent);
	if (r < 0)
		return r;

	/* A table that is tight gives up its margins and the spare columns of its gaps. */
	if (options->mono && options->size == 0 && !options->markup &&
	    (extent->is_cut || extent->size < MONO_SIZE_COMFORTABLE)) {
		if (plain_text_append(&plain, text) < 0)
			return error_no_memory(painter->error);
		plain_text_squeeze(&plain);
		box = rect_inset(painter_bounds(painter), 0, MIN(margin, 1));
		r = set_text(painter, plain.data, box, &paragraph, &extent);
		if (r < 0)
			return r;
	}
	if (extent->is_cut)
		painter_warn(painter, "it does not fit %dx%d pixels at %d px, and was cut",
			     painter->canvas->width, painter->canvas->height, extent->size);
	if (pen.color.alpha > 0 && color_is_ink(pen.color) && color_lightness(pen.color) > 0.5)
		painter_fill(painter, painter_bounds(painter), COLOR_BLACK);

	bool is_listing = options->mono && extent->lines > 1;
	if (pen.align == ALIGN_AUTO && !is_listing && extent->lines <= CENTERED_LINES_MAX)
		pen.align = ALIGN_CENTER;
	return paragraph_draw(
		painter, paragraph, box.x, box.width,
		is_listing ? box.y + extent->top : text_centered_baseline(extent, box), pen);
}

int screen_qr(struct painter *painter, const cJSON *value)
{
	struct qr_style style = {.border = -1, .background = COLOR_WHITE};
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(painter->error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));
	int r = read_color(painter, &style.color);
	if (r < 0)
		return r;
	if (!color_is_reddish(style.color))
		style.color = COLOR_BLACK;
	return qr_draw(painter, text, painter_bounds(painter), style);
}
