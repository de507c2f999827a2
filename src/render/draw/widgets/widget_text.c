/* Text in a box, or at a point. */
#include "render/draw/widgets/widgets.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

#define SIZE_DEFAULT 16

/* In a layout, text up to SHORT_EMS wide is a reading or a name. It stays on one line. */
#define SHORT_EMS 6.0

int anchor_parse(const char *text, struct anchor *ret, struct error *error)
{
	char copy[16];

	text_copy_line(copy, sizeof(copy), text);
	text = text_trim(copy);
	if (strlen(text) != 2 || !strchr("lmrLMR", text[0]) || !strchr("atmsbdATMSBD", text[1]))
		return error_set(error, -EINVAL,
				 "anchor: \"%s\" is not l, m or r followed by a, t, m, s, b or d",
				 text);
	*ret = (struct anchor){(char)(text[0] | ' '), (char)(text[1] | ' ')};
	return 0;
}

int anchor_from_args(const struct args *args, struct anchor *ret, struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];

	*ret = (struct anchor){0};
	const char *text = arg_text(args, "anchor", scratch);
	return text ? anchor_parse(text, ret, error) : 0;
}

void anchor_apply(struct anchor anchor, const struct text_extent *extent, int *x, int *y)
{
	if (anchor.horizontal != 'l')
		*x -= anchor.horizontal == 'm' ? extent->width / 2 : extent->width;

	if (anchor.vertical == 'a')
		*y += extent->ascent;
	else if (anchor.vertical == 't')
		*y += extent->ink_top;
	else if (anchor.vertical == 'm')
		*y += (extent->ascent - extent->descent - extent->span + 1) / 2;
	else if (anchor.vertical == 'b')
		*y -= extent->span + extent->ink_bottom;
	else if (anchor.vertical == 'd')
		*y -= extent->span + extent->descent;
}

static void warn_of_cut(struct painter *painter, const struct paragraph *paragraph, int size)
{
	char start[32];

	text_copy_line(start, sizeof(start), paragraph_text(paragraph));
	painter_warn(painter, "\"%s%s\" does not fit at %d px and was cut", start,
		     strlen(start) < strlen(paragraph_text(paragraph)) ? "…" : "", size);
}

static int size_for_ems(const struct canvas *canvas, double ems, double width)
{
	const double word_ems = 3.7;
	double room = width / TEXT_HINTED;
	int size = (int)fmin(room / word_ems, DRAW_FONT_SIZE_MAX);

	/* No room is kept at the cost of being hard to read. */
	size = MAX(size, screen_text_size(canvas) - 1);
	if (size * ems > room)
		size = (int)(room / (ceil(4 * ems) / 4));
	return MAX(size, TEXT_SIZE_MIN);
}

int widget_steady_size(const struct canvas *canvas, struct paragraph *text, double width)
{
	return size_for_ems(canvas, text ? paragraph_steady_em_width(text, false) : 0, width);
}

int widget_usual_size(const struct canvas *canvas, struct paragraph *text, double width)
{
	double ems = paragraph_steady_em_width(text, true);

	return size_for_ems(canvas, ems <= SHORT_EMS ? ems : 0, width);
}

int widget_draw_text(struct painter *painter, const struct paragraph *text, const char *what,
		     struct rect line, struct text_pen pen)
{
	char start[40];

	text_copy_line(start, sizeof(start), paragraph_text(text));
	if (paragraph_extent(text)->is_cut)
		painter_warn(painter, "%s \"%s%s\" does not fit and was cut", what, start,
			     strlen(start) < strlen(paragraph_text(text)) ? "…" : "");
	return paragraph_draw(painter, text, line.x, line.width, line.y, pen);
}

int widget_label(struct painter *painter, const char *text, struct rect box, int size, bool bold,
		 struct text_pen pen)
{
	CLEANUP(paragraph_free) struct paragraph *paragraph = NULL;

	int r = paragraph_new(painter, text, (struct font_style){.bold = bold}, &paragraph);
	if (r < 0)
		return r;

	struct setting setting = {.size = MAX(size, TEXT_SIZE_MIN),
				  .width = MAX(box.width, 1),
				  .max_lines = 1,
				  .ellipsis = true};
	const struct text_extent *extent = paragraph_fit(paragraph, setting, TEXT_SIZE_MIN);
	if (extent->is_cut)
		warn_of_cut(painter, paragraph, extent->size);
	return paragraph_draw(painter, paragraph, box.x, box.width,
			      box.y + (box.height + extent->cap_height + 1) / 2, pen);
}

/* A text command, set and ready to draw. */
struct placed_text {
	struct paragraph *paragraph;
	struct anchor anchor;
	const struct text_extent *extent;
	struct rect frame; /* what `background` fills */
	int x, width, baseline;
	enum align align;
};

static void clear_text(struct view *view)
{
	paragraph_free(((struct placed_text *)view->state)->paragraph);
}

static int read_text(struct painter *painter, struct view *view)
{
	const struct args *args = &view->args;
	struct placed_text *text = view->state;
	int size = arg_int(args, "size", 0);
	char scratch[JSON_SCRATCH_SIZE];
	struct font_style style = {
		.font = arg_text(args, "font", scratch),
		.bold = arg_bool(args, "bold", false),
		.mono = arg_bool(args, "mono", false),
		.markup = arg_bool(args, "markup", false),
		.markup_size = size,
	};

	if (size < 0 || (size == 0 && arg_value(args, "size")))
		return error_set(painter->error, -EINVAL, "size: expected 1 pixel or more");
	if (size > DRAW_FONT_SIZE_MAX)
		return error_set(painter->error, -E2BIG, "size: %d is above the limit of %d", size,
				 DRAW_FONT_SIZE_MAX);
	int r = anchor_from_args(args, &text->anchor, painter->error);
	return r < 0 ? r
		     : paragraph_from_json(painter, arg_value(args, "text"), style,
					   &text->paragraph);
}

static void place_at_point(const struct args *args, struct placed_text *text)
{
	const struct text_extent *extent = text->extent;
	int padding = arg_int(args, "padding", 0);

	text->x = arg_int(args, "x", 0);
	text->baseline = arg_int(args, "y", 0);
	text->width = extent->width;
	anchor_apply(text->anchor, extent, &text->x, &text->baseline);
	text->frame = rect_inset((struct rect){text->x, text->baseline - extent->top, extent->width,
					       text_height(extent)},
				 -padding, -padding);
}

static void place_in_box(struct view *view, struct rect box, bool is_centered)
{
	const struct args *args = &view->args;
	struct placed_text *text = view->state;
	const struct text_extent *extent = text->extent;
	enum valign valign = (enum valign)arg_int(args, "valign", VALIGN_AUTO);

	text->x = box.x;
	text->width = box.width;
	if (text->align == ALIGN_AUTO && is_centered && !arg_bool(args, "mono", false) &&
	    (view->place == VIEW_COMMAND || extent->lines <= CENTERED_LINES_MAX))
		text->align = ALIGN_CENTER;
	if (valign == VALIGN_MIDDLE || (valign == VALIGN_AUTO && is_centered))
		text->baseline = text_centered_baseline(extent, box);
	else if (valign == VALIGN_BOTTOM)
		text->baseline = box.y + box.height - extent->span - extent->bottom;
	else
		text->baseline = box.y + extent->top;
}

static void place_text(struct painter *painter, struct view *view, struct rect frame)
{
	const struct args *args = &view->args;
	struct placed_text *text = view->state;
	struct anchor anchor = text->anchor;
	bool is_node = view->place == VIEW_NODE;
	int size = arg_int(args, "size", 0);
	int padding = arg_int(
		args, "padding",
		is_node && arg_value(args, "background") ? MIN(frame.width, frame.height) / 8 : 0);

	text->frame = frame;
	text->align = (enum align)arg_int(args, "align", ALIGN_AUTO);
	struct rect box =
		anchor.horizontal ? text->frame : rect_inset(text->frame, padding, padding);
	bool has_width = view_has_length(view, "width");
	bool has_height = view_has_length(view, "height");
	bool has_place = anchor.horizontal || arg_value(args, "x") || arg_value(args, "y");
	bool is_fitted = size == 0 && (has_height || !has_place);
	struct setting setting = {
		.size = size > 0 ? size : SIZE_DEFAULT,
		.width = has_width || !anchor.horizontal ? MAX(box.width, 1) : 0,
		.height = has_height || !anchor.horizontal ? MAX(box.height, 1) : 0,
		.max_lines = arg_int(args, "max_lines", 0),
		.wrap = arg_bool(args, "wrap", !arg_bool(args, "mono", false)),
		.break_words = true,
		.ellipsis = arg_bool(args, "ellipsis", true),
		.spacing = arg_int(args, "spacing", 0),
		.line_height = arg_int(args, "line_height", 0),
	};

	if (is_fitted)
		setting.size = size_within(MAX(arg_int(args, "max_size", DRAW_FONT_SIZE_MAX), 1),
					   view->limit.display);
	/* Then a letter with a tail does not change the size. */
	if (is_fitted && is_node)
		setting.size = MIN(setting.size, MAX(box.height * 9 / 10, TEXT_SIZE_MIN));

	if (!is_fitted)
		text->extent = paragraph_set(text->paragraph, setting);
	else if (is_node)
		text->extent =
			paragraph_fill(text->paragraph, setting, screen_text_size(painter->canvas));
	else
		text->extent = paragraph_fit(text->paragraph, setting, TEXT_SIZE_MIN);

	if (anchor.horizontal)
		place_at_point(args, text);
	else
		place_in_box(view, box, is_fitted || is_node);
	if (!anchor.horizontal && !has_height && !is_fitted && !arg_value(args, "valign"))
		text->frame.height = text_height(text->extent) + 2 * padding;
}

static struct text_sizes measure_text(struct painter *painter, struct view *view, struct rect box)
{
	struct placed_text *text = view->state;

	place_text(painter, view, box);
	int size = text->extent->size;
	int lines = text->extent->lines;
	if (!*paragraph_text(text->paragraph) || arg_value(&view->args, "size"))
		return (struct text_sizes){0};

	view->usual = MIN(widget_usual_size(painter->canvas, text->paragraph, text->width),
			  MAX(box.height * 9 / 10, TEXT_SIZE_MIN));
	if (paragraph_em_width(text->paragraph) <= SHORT_EMS &&
	    !strchr(paragraph_text(text->paragraph), '\n')) {
		size = MIN(size, widget_steady_size(painter->canvas, text->paragraph, text->width));
		lines = 1;
	}
	if (!arg_value(&view->args, "background") && !arg_value(&view->args, "valign") &&
	    !arg_value(&view->args, "padding"))
		view->height = MAX(lines * size * 6 / 5, lines > 1 ? text_height(text->extent) : 0);
	return (struct text_sizes){.display = size};
}

static int draw_text(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	struct placed_text *text = view->state;
	struct color background = arg_color(args, "background", COLOR_NONE);
	struct color color = painter_color(painter);

	place_text(painter, view, box);
	if (text->extent->is_cut)
		warn_of_cut(painter, text->paragraph, text->extent->size);

	if (background.alpha > 0.5 &&
	    color_is_near(painter_ink_on(painter, background), COLOR_WHITE))
		color = COLOR_WHITE;
	/* With no coloured ink a red background is black, and only white shows on it. */
	if (painter_color_count(painter) > 0 || !color_is_near(background, COLOR_RED))
		color = arg_color(args, "color", color);
	/* Letters drown in the dots of a ground that is no ink, so they get a rim. */
	bool has_rim = view->place == VIEW_NODE && background.alpha > 0 &&
		       !painter_is_ink(painter, background);
	int rim = MAX(arg_int(args, "stroke_width", has_rim ? 2 + text->extent->size / 24 : 0), 0);
	struct color rim_color = has_rim ? painter_ink_on(painter, color) : COLOR_WHITE;

	painter->extent = text->frame;
	painter_fill_rounded(painter, text->frame, arg_int(args, "radius", 0), background);
	return paragraph_draw(painter, text->paragraph, text->x, text->width, text->baseline,
			      (struct text_pen){
				      .color = color,
				      .align = text->align,
				      .stroke_width = rim,
				      .stroke_color = arg_color(args, "stroke_color", rim_color),
			      });
}

static const char *const aligns[] = {"auto", "left", "center", "right"};
static const char *const valigns[] = {"auto", "top", "middle", "bottom"};

const struct view_type text_view = {
	.name = "text",
	PARAMS(NEEDS("text", ANY, OR("value"), .keeps_null = true), BOX, TAKES("size", Y),
	       TAKES("max_size", Y), TAKES("font", TEXT), TAKES("bold", BOOL), TAKES("mono", BOOL),
	       TAKES("markup", BOOL), INK, TAKES("background", COLOR), TAKES("padding", NUMBER),
	       TAKES("radius", NUMBER), TAKES("align", CHOICE, AMONG(aligns)),
	       TAKES("valign", CHOICE, AMONG(valigns)), TAKES("anchor", TEXT), TAKES("wrap", BOOL),
	       TAKES("ellipsis", BOOL), TAKES("max_lines", NUMBER), TAKES("spacing", NUMBER),
	       TAKES("line_height", NUMBER), STROKE),
	.state_size = sizeof(struct placed_text),
	.read = read_text,
	.measure = measure_text,
	.draw = draw_text,
	.clear = clear_text,
};

int widget_measure_text(struct painter *painter, struct view *view, struct text_measure *ret)
{
	int r = view_read(painter, view);
	if (r < 0)
		return r;
	place_text(painter, view, arg_box(&view->args, painter->canvas));

	const struct placed_text *text = view->state;
	int spare = text->width - text->extent->width;
	*ret = (struct text_measure){*text->extent, text->x, text->baseline};
	if (text->align == ALIGN_CENTER || text->align == ALIGN_RIGHT)
		ret->x += text->align == ALIGN_CENTER ? spare / 2 : spare;
	return 0;
}
