/* The content `text`: one string on the whole screen, in the style that the options give. */
#include "render/draw/screens/screens.h"

#include <math.h>

#include "render/draw/text/paragraph.h"
#include "render/draw/text/plain_text.h"
#include "render/draw/text/tiny_font.h"

#define MONO_SIZE_COMFORTABLE 10

static void warn_of_cut(struct painter *painter)
{
	const struct canvas *canvas = painter->canvas;
	bool could_turn = painter->context->options->mono && canvas->height > canvas->width;

	painter_warn(painter, "it does not fit %dx%d pixels and was cut%s", canvas->width,
		     canvas->height, could_turn ? "; longer lines fit if it is rotated by 90" : "");
}

/* Sets it at the size that was asked for, or at the largest that fits. */
static int set_text(struct painter *painter, const char *text, struct rect box, int most,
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
		.size = options->size > 0 ? (int)fmax(round(options->size), 1)
					  : size_within(DRAW_FONT_SIZE_MAX, most),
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
		paragraph_fill(*ret, setting, screen_text_size(painter->canvas));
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
static int draw_tight_table(struct painter *painter, const char *text, struct rect room,
			    struct color color)
{
	struct rect box = rect_inset((struct rect){0, room.y, painter->canvas->width, room.height},
				     0, room.height > 36);
	CLEANUP(paragraph_free) struct paragraph *paragraph = NULL;
	CLEANUP(buffer_clear) struct buffer plain = {0};

	if (plain_text_append(&plain, text) < 0)
		return error_no_memory(painter->error);
	plain_text_trim(&plain);
	plain_text_squeeze(&plain);

	int r = set_text(painter, plain.data, box, 0, &paragraph);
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

static int draw_screen(struct painter *painter, struct view *view, struct rect room)
{
	const struct options *options = painter->context->options;
	int margin = screen_margin(painter->canvas);
	struct rect box = rect_intersect(room, rect_inset(painter_bounds(painter), margin, margin));
	struct color color = arg_color(&view->args, "color", COLOR_BLACK);
	const cJSON *value = arg_value(&view->args, "text");
	CLEANUP(paragraph_free) struct paragraph *paragraph = NULL;
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = value ? json_text(value, scratch) : "";
	if (!text)
		return error_set(painter->error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));

	/* White text can only mean a black screen. */
	bool is_inverted = color_is_near(color, COLOR_WHITE);
	if (is_inverted)
		painter_fill(painter, room, COLOR_BLACK);
	if (is_inverted && rect_equal(box, room))
		box = rect_inset(box, margin, margin);

	int r = set_text(painter, text, box, view->limit.display, &paragraph);
	if (r < 0)
		return r;

	const struct text_extent *extent = paragraph_extent(paragraph);
	if (options->mono && options->size == 0 && !options->markup &&
	    (extent->is_cut || extent->size < MONO_SIZE_COMFORTABLE))
		return draw_tight_table(painter, text, room, color);
	return draw_text(painter, paragraph, box, color);
}

const struct view_type text_screen_view = {
	.name = "text",
	PARAMS(TAKES("text", ANY), INK),
	.draw = draw_screen,
};
