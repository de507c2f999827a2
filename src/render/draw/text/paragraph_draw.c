#include "render/draw/text/paragraph_private.h"

#include <math.h>

#include "base/text.h"

#define BATCH 64

static int line_start(const struct line *line, int x, int width, enum align align)
{
	if (align == ALIGN_CENTER)
		return x + (width - line->width) / 2;
	if (align == ALIGN_RIGHT || (align == ALIGN_AUTO && line->is_right_to_left))
		return x + width - line->width;
	return x;
}

struct font_package {
	const char *name, *family;
};

static struct font_package package_for(uint32_t character)
{
	GUnicodeScript script = g_unichar_get_script(character);

	if (script == G_UNICODE_SCRIPT_HAN || script == G_UNICODE_SCRIPT_HIRAGANA ||
	    script == G_UNICODE_SCRIPT_KATAKANA || script == G_UNICODE_SCRIPT_HANGUL)
		return (struct font_package){"fonts-wqy-microhei", "WenQuanYi Micro Hei"};
	if (g_unichar_isalpha(character))
		return (struct font_package){"fonts-noto-core", "Noto Sans"};
	return (struct font_package){"fonts-symbola", "Symbola"};
}

static void warn_of_missing(struct painter *painter, const struct paragraph *paragraph)
{
	for (unsigned i = 0; i < paragraph->glyphs->len; i++) {
		uint32_t character = GLYPH(paragraph, i)->missing;
		char bytes[5] = {0};

		if (!character)
			continue;
		text_put(bytes, character);

		struct font_package package = package_for(character);
		bool may_help = fonts_lack_family(package.family);
		painter_warn(painter,
			     "no installed font has \"%s\" (U+%04X), so a box stands for it; %s%s",
			     bytes, character,
			     may_help ? "try apt install " : "leave it out, or use an icon",
			     may_help ? package.name : "");
		return;
	}
}

/* Glyphs of one run of one line, and where that line starts. */
struct stretch {
	const struct glyph_run *run;
	const struct glyph *first, *end;
	int x, baseline;
};

static struct rect stretch_box(const struct stretch *stretch)
{
	const struct glyph *last = stretch->end - 1;
	int size = stretch->run->size;

	return (struct rect){stretch->x + stretch->first->x,
			     stretch->baseline - (size * 15 + 8) / 16,
			     last->x + last->advance - stretch->first->x, (size * 19 + 8) / 16};
}

static void each_batch(cairo_t *cr, const struct stretch *stretch,
		       void (*use)(cairo_t *, const cairo_glyph_t *, int))
{
	cairo_glyph_t batch[BATCH];
	int count = 0;

	cairo_set_scaled_font(cr, stretch->run->font);
	for (const struct glyph *glyph = stretch->first; glyph < stretch->end; glyph++) {
		if (!glyph->is_blank && !glyph->missing && glyph->x < DRAW_LENGTH_MAX)
			batch[count++] = (cairo_glyph_t){glyph->id, stretch->x + glyph->x,
							 stretch->baseline + glyph->y};
		if (count == BATCH || (count > 0 && glyph + 1 == stretch->end)) {
			use(cr, batch, count);
			count = 0;
		}
	}
}

static void draw_behind(struct painter *painter, const struct stretch *stretch,
			const struct text_pen *pen)
{
	painter_fill(painter, stretch_box(stretch), stretch->run->background);
	if (pen->stroke_width <= 0 || pen->stroke_color.alpha <= 0)
		return;
	painter_use(painter, pen->stroke_color);
	each_batch(painter->cr, stretch, cairo_glyph_path);
	cairo_set_line_width(painter->cr, 2 * pen->stroke_width);
	cairo_stroke(painter->cr);
}

static void draw_letters(struct painter *painter, const struct stretch *stretch,
			 const struct text_pen *pen)
{
	const struct glyph_run *run = stretch->run;
	struct rect box = stretch_box(stretch);
	int weight = MAX(run->size / 14, 1);
	struct color color = run->color.alpha > 0 ? run->color : pen->color;

	/* Within a rim of another ink, letters show whatever lies further out. */
	bool has_rim = pen->stroke_width > 0 && pen->stroke_color.alpha > 0;
	bool is_exact = (has_rim || pen->is_exact) && painter_is_ink(painter, color);
	struct color ink = is_exact ? color : painter_ink(painter, color, box);
	if (ink.alpha <= 0)
		return;

	painter_use(painter, ink);
	each_batch(painter->cr, stretch, cairo_show_glyphs);
	if (run->underline)
		painter_fill(painter,
			     (struct rect){box.x, stretch->baseline + weight, box.width, weight},
			     ink);
	if (run->strikethrough)
		painter_fill(
			painter,
			(struct rect){box.x, stretch->baseline - run->size / 3, box.width, weight},
			ink);
	for (const struct glyph *glyph = stretch->first; glyph < stretch->end; glyph++) {
		int height = (run->size * 3 + 2) / 4;
		if (glyph->missing)
			painter_outline(painter,
					(struct rect){stretch->x + glyph->x + weight,
						      stretch->baseline - height,
						      glyph->advance - 2 * weight, height},
					0, weight, ink);
	}
}

typedef void stretch_fn(struct painter *, const struct stretch *, const struct text_pen *);

static void each_stretch(struct painter *painter, const struct paragraph *paragraph,
			 struct rect origin, const struct text_pen *pen, stretch_fn *draw)
{
	for (unsigned i = 0; i < paragraph->lines->len; i++) {
		const struct line *line = LINE(paragraph, i);
		struct stretch stretch = {.x = line_start(line, origin.x, origin.width, pen->align),
					  .baseline = origin.y + line->baseline};

		for (unsigned first = line->first, end = first; first < line->end; first = end) {
			unsigned run = GLYPH(paragraph, first)->run;
			while (end < line->end && GLYPH(paragraph, end)->run == run)
				end++;
			stretch.run = RUN(paragraph, run);
			stretch.first = GLYPH(paragraph, first);
			stretch.end = stretch.first + (end - first);
			draw(painter, &stretch, pen);
		}
	}
}

static int check_limits(struct painter *painter, const struct paragraph *paragraph,
			struct rect origin, const struct text_pen *pen)
{
	int size = 0;

	for (unsigned i = 0; i < paragraph->runs->len; i++)
		size = MAX(size, RUN(paragraph, i)->size);
	if (paragraph->is_too_large ||
	    (size + 2 * pen->stroke_width) * painter_scale(painter) > DRAW_FONT_SIZE_MAX)
		return error_set(painter->error, -E2BIG,
				 "the text is larger than the limit of %d pixels",
				 DRAW_FONT_SIZE_MAX);

	int r = painter_check_box(painter, rect_inset(origin, -paragraph->extent.width, 0));
	if (r >= 0 && pen->stroke_width > 0)
		r = painter_spend(painter,
				  paragraph->glyphs->len * (100.0 + size + pen->stroke_width));
	return r;
}

int paragraph_draw(struct painter *painter, const struct paragraph *paragraph, int x, int width,
		   int baseline, struct text_pen pen)
{
	struct rect origin = {x, baseline, width, paragraph->extent.span};

	int r = check_limits(painter, paragraph, origin, &pen);
	if (r < 0)
		return r;
	warn_of_missing(painter, paragraph);
	each_stretch(painter, paragraph, origin, &pen, draw_behind);
	each_stretch(painter, paragraph, origin, &pen, draw_letters);
	return 0;
}
