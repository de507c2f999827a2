/* A line that Pango shaped at the reference size, to hinted glyphs on whole pixels. */
#include "render/draw/text/paragraph_private.h"

#include <hb.h>
#include <math.h>
#include <string.h>

#include "render/draw/text/hyphenate.h"
#include "render/draw/text/plain_text.h"

#define ELLIPSIS 0x2026
/* Keeps sums of advances within an int. Nothing this far out is ever drawn. */
#define LINE_WIDTH_MAX (1 << 24)

static struct color attribute_color(const PangoAttribute *attribute)
{
	const PangoColor *color = &((const PangoAttrColor *)attribute)->color;

	return (struct color){color->red / 65535.0, color->green / 65535.0, color->blue / 65535.0,
			      1};
}

/* NULL if the font cannot be had at that size. */
static struct glyph_run *add_run(struct paragraph *paragraph, PangoFont *font, int size,
				 const GSList *attributes)
{
	struct glyph_run run = {.font = font ? fonts_scale(font, size) : NULL};
	cairo_matrix_t matrix;

	if (!run.font) {
		paragraph->is_too_large = true;
		return NULL;
	}
	cairo_scaled_font_get_font_matrix(run.font, &matrix);
	run.size = (int)lround(fabs(matrix.yy));
	for (; attributes; attributes = attributes->next) {
		const PangoAttribute *attribute = attributes->data;
		PangoAttrType type = attribute->klass->type;

		if (type == PANGO_ATTR_FOREGROUND)
			run.color = attribute_color(attribute);
		else if (type == PANGO_ATTR_BACKGROUND)
			run.background = attribute_color(attribute);
		else if (type == PANGO_ATTR_UNDERLINE)
			run.underline = ((const PangoAttrInt *)attribute)->value != 0;
		else if (type == PANGO_ATTR_STRIKETHROUGH)
			run.strikethrough = ((const PangoAttrInt *)attribute)->value != 0;
	}
	g_array_append_val(paragraph->runs, run);
	return RUN(paragraph, paragraph->runs->len - 1);
}

static int hinted_advance(cairo_scaled_font_t *font, unsigned id)
{
	cairo_text_extents_t extents;

	cairo_scaled_font_glyph_extents(font, &(cairo_glyph_t){.index = id}, 1, &extents);
	return (int)lround(extents.x_advance);
}

static int cell_width(const struct paragraph *paragraph, int size)
{
	CLEANUP(cairo_scaled_font_destroy)
	cairo_scaled_font_t *font = fonts_scale(paragraph->font, size);
	hb_codepoint_t id = 0;

	hb_font_get_nominal_glyph(pango_font_get_hb_font(paragraph->font), '0', &id);
	return font ? hinted_advance(font, id) : 0;
}

static int to_pixels(double reference_units, int size)
{
	return (int)lround(reference_units * size / (FONTS_REFERENCE_SIZE * PANGO_SCALE));
}

/* The hinted width, and whatever shaping added to the plain one. Hinted letters have no room to
 * spare, so kerning must come to most of a pixel before it counts. */
static int shaped_advance(const PangoGlyphInfo *info, PangoFont *font, const struct glyph_run *run,
			  int size)
{
	if (info->geometry.width == 0)
		return 0;
	if (info->glyph == PANGO_GLYPH_EMPTY)
		return to_pixels(info->geometry.width, size);
	if (info->glyph & PANGO_GLYPH_UNKNOWN_FLAG)
		return (run->size * 2 + 2) / 3;

	int plain = hb_font_get_glyph_h_advance(pango_font_get_hb_font(font), info->glyph);
	double kerning = ((double)info->geometry.width - plain) * size /
			 (FONTS_REFERENCE_SIZE * PANGO_SCALE);
	return hinted_advance(run->font, info->glyph) + (int)(kerning + copysign(0.2, kerning));
}

static void place_run(struct paragraph *paragraph, struct line *line, const PangoGlyphItem *source,
		      int size, int cell)
{
	const PangoAnalysis *analysis = &source->item->analysis;
	const char *text = paragraph_text(paragraph) + source->item->offset;

	const struct glyph_run *run =
		add_run(paragraph, analysis->font, size, analysis->extra_attrs);
	for (int i = 0; run && i < source->glyphs->num_glyphs && line->width < LINE_WIDTH_MAX;
	     i++) {
		const PangoGlyphInfo *info = &source->glyphs->glyphs[i];
		uint32_t character = g_utf8_get_char(text + source->glyphs->log_clusters[i]);
		bool is_empty = info->glyph == PANGO_GLYPH_EMPTY;
		struct glyph glyph = {
			.id = info->glyph,
			.run = paragraph->runs->len - 1,
			.x = line->width + to_pixels(info->geometry.x_offset, size),
			.y = to_pixels((double)info->geometry.y_offset - source->y_offset, size),
			.advance = shaped_advance(info, analysis->font, run, size),
			.missing =
				!is_empty && info->glyph & PANGO_GLYPH_UNKNOWN_FLAG ? character : 0,
			.is_blank = is_empty || (character == ' ' && info->geometry.width != 0),
		};

		/* A glyph from a fallback font must keep to the columns too. */
		if (cell > 0 && glyph.advance > 0 && run->size == size) {
			int columns = cell * MAX(plain_text_columns(character), 1);
			glyph.x += (columns - glyph.advance) / 2;
			glyph.advance = columns;
		}
		line->width += glyph.advance;
		g_array_append_val(paragraph->glyphs, glyph);
	}
}

/* `character` in the font and look of the last run, or else its full stop. */
static struct glyph make_mark(struct paragraph *paragraph, PangoFont *font, uint32_t character)
{
	hb_codepoint_t id = 0;
	unsigned run = paragraph->runs->len - 1;

	if (!hb_font_get_nominal_glyph(pango_font_get_hb_font(font), character, &id))
		hb_font_get_nominal_glyph(pango_font_get_hb_font(font), '.', &id);
	return (struct glyph){
		.id = id, .run = run, .advance = hinted_advance(RUN(paragraph, run)->font, id)};
}

static void add_hyphen(struct paragraph *paragraph, struct line *line,
		       const PangoLayoutLine *source)
{
	const char *end = paragraph_text(paragraph) + source->start_index + source->length;
	size_t length = strlen(SOFT_HYPHEN);

	if (line->is_right_to_left || paragraph->is_too_large || (size_t)source->length < length ||
	    !*end || *end == '\n' || memcmp(end - length, SOFT_HYPHEN, length) != 0)
		return;

	const PangoGlyphItem *last = g_slist_last(source->runs)->data;
	struct glyph hyphen = make_mark(paragraph, last->item->analysis.font, '-');
	hyphen.x = line->width;
	line->width += hyphen.advance;
	g_array_append_val(paragraph->glyphs, hyphen);
}

/* A mark with no advance of its own, such as the frame of a keycap, may stand far out of the line.
 * The line is widened to hold it. */
static void include_marks(struct paragraph *paragraph, struct line *line)
{
	int left = 0;
	int right = line->width;

	for (unsigned i = line->first; i < line->end; i++) {
		const struct glyph *glyph = GLYPH(paragraph, i);
		cairo_text_extents_t ink;

		if (glyph->advance != 0 || glyph->is_blank || glyph->missing)
			continue;
		cairo_scaled_font_glyph_extents(RUN(paragraph, glyph->run)->font,
						&(cairo_glyph_t){.index = glyph->id}, 1, &ink);
		left = MIN(left, glyph->x + (int)floor(ink.x_bearing));
		right = MAX(right, glyph->x + (int)ceil(ink.x_bearing + ink.width));
	}
	for (unsigned i = line->first; i < line->end; i++)
		GLYPH(paragraph, i)->x -= left;
	line->width = right - left;
}

void line_place(struct paragraph *paragraph, const PangoLayoutLine *source, int size)
{
	int cell = paragraph->mono ? cell_width(paragraph, size) : 0;
	struct line line = {
		.first = paragraph->glyphs->len,
		.is_right_to_left = source->resolved_dir == PANGO_DIRECTION_RTL,
	};

	for (const GSList *item = source->runs; item; item = item->next)
		place_run(paragraph, &line, item->data, size, cell);
	add_hyphen(paragraph, &line, source);
	line.end = paragraph->glyphs->len;
	include_marks(paragraph, &line);
	g_array_append_val(paragraph->lines, line);
}

void line_shorten(struct paragraph *paragraph, int size, int width, bool ellipsis)
{
	struct line *line = LINE(paragraph, paragraph->lines->len - 1);
	struct glyph mark = ellipsis && add_run(paragraph, paragraph->font, size, NULL)
				    ? make_mark(paragraph, paragraph->font, ELLIPSIS)
				    : (struct glyph){0};
	int before = line->width;

	if (mark.advance > width)
		mark.advance = 0;

	/* Glyphs are in visual order, so a right-to-left line ends at its first one. */
	while (line->first < line->end) {
		const struct glyph *last =
			GLYPH(paragraph, line->is_right_to_left ? line->first : line->end - 1);
		if (line->width + mark.advance <= width && !last->is_blank)
			break;
		line->width -= last->advance;
		if (line->is_right_to_left)
			line->first++;
		else
			line->end--;
	}
	g_array_set_size(paragraph->glyphs, line->end);

	if (line->is_right_to_left)
		for (unsigned i = line->first; i < line->end; i++)
			GLYPH(paragraph, i)->x += mark.advance - (before - line->width);
	else
		mark.x = line->width;
	if (mark.advance > 0) {
		g_array_append_val(paragraph->glyphs, mark);
		line->end++;
		line->width += mark.advance;
	}
}
