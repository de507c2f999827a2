/* The contents `text` and `qr`. */
#include "render/draw/screens/screens.h"

#include <math.h>

#include "render/draw/text/paragraph.h"
#include "render/draw/text/plain_text.h"
#include "render/draw/text/tiny_font.h"
#include "render/draw/widgets/qr.h"

/* Longer text reads better from a straight edge. */
#define CENTERED_LINES_MAX 4
#define MONO_SIZE_COMFORTABLE 10

static int read_color(struct painter *painter, struct color *ret)
{
	const char *name = painter->context->options->color;

	*ret = COLOR_BLACK;
	int r = name[0] ? color_parse(name, ret, painter->error) : 0;
	return r < 0 ? error_prefix(painter->error, r, "color") : 0;
}

static void warn_of_cut(struct painter *painter)
{
	const struct canvas *canvas = painter->canvas;
	bool could_turn = painter->context->options->mono && canvas->height > canvas->width;

	painter_warn(painter, "it does not fit %dx%d pixels and was cut%s", canvas->width,
		     canvas->height, could_turn ? "; longer lines fit if it is rotated by 90" : "");
}

/* Sets it at the size that was asked for, or at the largest that fits. */
static int set_text(struct painter *painter, const char *text, struct rect box,
		    struct paragraph **ret)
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

	int r = paragraph_new(painter, text, style, ret);
	if (r < 0)
		return r;
	if (options->size > 0)
		paragraph_set(*ret, setting);
	else
		paragraph_fit(*ret, setting, TEXT_SIZE_MIN);
	return 0;
}

static int draw_text(struct painter *painter, const struct paragraph *paragraph, struct rect box,
		     struct color color)
{
	const struct options *options = painter->context->options;
	const struct text_extent *extent = paragraph_extent(paragraph);
	struct text_pen pen = {.color = color, .align = options->align};
	bool is_listing = options->mono && extent->lines > 1;

	if (extent->is_cut)
		warn_of_cut(painter);
	if (pen.align == ALIGN_AUTO && !is_listing && extent->lines <= CENTERED_LINES_MAX)
		pen.align = ALIGN_CENTER;
	return paragraph_draw(
		painter, paragraph, box.x, box.width,
		is_listing ? box.y + extent->top : text_centered_baseline(extent, box), pen);
}

/* A table gives up its margins, the spare columns of its gaps, and then its font. */
static int draw_tight_table(struct painter *painter, const char *text, struct color color)
{
	struct rect box = rect_inset(painter_bounds(painter), 0, painter->canvas->height > 36);
	CLEANUP(paragraph_free) struct paragraph *paragraph = NULL;
	CLEANUP(buffer_clear) struct buffer plain = {0};

	if (plain_text_append(&plain, text) < 0)
		return error_no_memory(painter->error);
	plain_text_trim(&plain);
	plain_text_squeeze(&plain);

	int r = set_text(painter, plain.data, box, &paragraph);
	if (r < 0)
		return r;
	const struct text_extent *extent = paragraph_extent(paragraph);
	int margin = MIN(screen_margin(painter->canvas), (box.width - extent->width) / 2);
	if (!extent->is_cut || !tiny_font_covers(plain.data))
		return draw_text(painter, paragraph, rect_inset(box, margin, 0), color);
	if (!tiny_font_draw(painter, plain.data, box, color))
		warn_of_cut(painter);
	return 0;
}

int screen_text(struct painter *painter, const cJSON *value)
{
	const struct options *options = painter->context->options;
	int margin = screen_margin(painter->canvas);
	struct rect box = rect_inset(painter_bounds(painter), margin, margin);
	CLEANUP(paragraph_free) struct paragraph *paragraph = NULL;
	char scratch[JSON_SCRATCH_SIZE];
	struct color color;

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(painter->error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));
	int r = read_color(painter, &color);
	if (r >= 0)
		r = set_text(painter, text, box, &paragraph);
	if (r < 0)
		return r;

	/* White text can only mean a black screen. */
	if (painter_is_ink(painter, color) && color_lightness(color) > 0.5)
		painter_fill(painter, painter_bounds(painter), COLOR_BLACK);

	const struct text_extent *extent = paragraph_extent(paragraph);
	if (options->mono && options->size == 0 && !options->markup &&
	    (extent->is_cut || extent->size < MONO_SIZE_COMFORTABLE))
		return draw_tight_table(painter, text, color);
	return draw_text(painter, paragraph, box, color);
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
