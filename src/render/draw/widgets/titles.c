#include "render/draw/widgets/titles.h"

#include <string.h>

#include "base/text.h"
#include "render/draw/icons/icons.h"

#define TWO_LINES_FROM 20 /* pixels of height */

int arg_paragraph(struct painter *painter, const struct args *args, const char *name, bool bold,
		  struct paragraph **ret)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = arg_text(args, name, scratch);
	if (!text)
		return 0;

	CLEANUP(free) char *copy = strdup(text);
	if (!copy)
		return error_no_memory(painter->error);
	return paragraph_new(painter, text_trim(copy), (struct font_style){.bold = bold}, ret);
}

uint32_t arg_icon(struct painter *painter, const struct args *args)
{
	char scratch[JSON_SCRATCH_SIZE];
	struct error error = {0};
	uint32_t icon = 0;

	const char *name = arg_text(args, "icon", scratch);
	if (name && icon_find(name, &icon, &error) < 0)
		painter_warn(painter, "%.250s", error.message);
	return icon;
}

int titles_read(struct painter *painter, const struct args *args, struct titles *titles)
{
	titles->icon = arg_icon(painter, args);
	titles->alert = arg_bool(args, "alert", false);

	int r = arg_paragraph(painter, args, "title", true, &titles->title);
	return r < 0 ? r : arg_paragraph(painter, args, "footer", false, &titles->footer);
}

void titles_clear(struct titles *titles)
{
	paragraph_free(titles->title);
	paragraph_free(titles->footer);
}

static const struct text_extent *fit(struct paragraph *text, struct rect box, int size)
{
	struct setting setting = {.size = MAX(size, TEXT_SIZE_MIN),
				  .width = MAX(box.width, 1),
				  .height = box.height >= TWO_LINES_FROM ? box.height : 0,
				  .max_lines = box.height >= TWO_LINES_FROM ? 0 : 1,
				  .wrap = true,
				  .ellipsis = true};

	return paragraph_fit(text, setting, TEXT_SIZE_MIN);
}

/* One line stands on the same baseline whatever its letters are. */
static int baseline_in(const struct text_extent *extent, struct rect box)
{
	if (extent->lines > 1)
		return text_centered_baseline(extent, box);
	return box.y +
	       MIN((box.height + extent->cap_height + 1) / 2, box.height - (extent->size + 2) / 5);
}

/* Draws the rule or the band, and returns the room that is left for the title. */
static struct rect draw_ground(struct painter *painter, struct strip strip, bool alert)
{
	struct rect all = strip.box;
	struct rect box = rect_inset(all, strip.padding, 0);
	int rule = all.height >= 40 ? 2 + all.height / 40 : all.height >= 18 ? 2 : 1;

	if (alert) {
		painter_fill_rounded(painter, all, all.height >= 18 ? all.height / 7 : 0,
				     COLOR_RED);
		return rect_inset(all,
				  strip.is_label ? 1
						 : MAX(strip.padding,
						       size_within(all.height / 5, strip.size / 3)),
				  0);
	}
	if (strip.is_label)
		return box;
	painter_fill(painter, (struct rect){all.x, all.y + all.height - rule, all.width, rule},
		     COLOR_BLACK);
	box.height -= rule + (rule > 1);
	return box;
}

int titles_draw_header(struct painter *painter, const struct titles *titles, struct strip strip)
{
	struct rect box = draw_ground(painter, strip, titles->alert);
	struct text_pen pen = {.color = titles->alert ? painter_ink_on(painter, COLOR_RED)
						      : COLOR_BLACK,
			       .is_exact = true};
	bool is_mirrored = titles->title && paragraph_is_right_to_left(titles->title);
	int icon = strip.size > 0 ? MIN(box.height, strip.size * 3 / 2) : box.height;

	icon = !titles->icon ? 0 : icon >= 24 ? icon / 6 * 6 : icon / 2 * 2;
	int indent = icon > 0 && titles->title ? icon + MAX(icon * 2 / 9, 2) : icon;
	struct rect line = {box.x, box.y, box.width - indent, box.height};
	const struct text_extent *extent =
		titles->title ? fit(titles->title, line,
				    strip.size > 0 ? strip.size : box.height * 7 / 10 + 2)
			      : NULL;

	if (strip.is_label) {
		line.width = extent ? extent->width : 0;
		box.x += (box.width - indent - line.width) / 2;
		box.width = indent + line.width;
		pen.align = ALIGN_CENTER;
	}
	line.x = box.x + (is_mirrored ? 0 : indent);
	int r = icon_draw(painter, titles->icon, is_mirrored ? box.x + box.width - icon : box.x,
			  box.y + (box.height - icon) / 2, icon, pen.color, 0, COLOR_NONE);
	if (r < 0 || !extent)
		return r;
	line.y = baseline_in(extent, line);
	return widget_draw_text(painter, titles->title, "the title", line, pen);
}

int titles_draw_footer(struct painter *painter, const struct titles *titles, struct strip strip)
{
	struct rect box = rect_inset(strip.box, strip.padding, 0);
	struct text_pen pen = {.color = COLOR_BLACK, .align = ALIGN_CENTER};

	if (!strip.is_label) {
		strip.box.height = screen_line_width(painter->canvas);
		painter_fill(painter, strip.box, COLOR_BLACK);
		box.y += strip.box.height + 1;
		box.height -= strip.box.height + 1;
		pen.align = paragraph_is_right_to_left(titles->footer) ? ALIGN_LEFT : ALIGN_RIGHT;
	}
	box.y = baseline_in(
		fit(titles->footer, box, strip.size > 0 ? strip.size : box.height * 3 / 5 + 3),
		box);
	return widget_draw_text(painter, titles->footer, "the footer", box, pen);
}
