/* Lines into a box, and the search for a size. */
#include "render/draw/text/paragraph_private.h"

#include <hb-ot.h>
#include <limits.h>
#include <math.h>
#include <string.h>

/* In ems. Digits, capitals and ascenders all stay below TOP, and round letters above OVERSHOOT. */
#define TOP 0.76
#define OVERSHOOT 0.02
#define TAIL 0.21
#define CAP_HEIGHT 0.73
#define SPACE 0.7

/* Hinting changes the width of a line by up to this many pixels an em. */
#define HINTING_SLACK 1.0
#define REWRAPS_MAX 6

/* The width in digits that is kept for a number alone, such as -10.5 or 1,240, and for one among
 * others. */
#define LONE_NUMBER_ROOM 4.6
#define NUMBER_ROOM 2

/* Words of so many letters are hyphenated always, and where text would otherwise be small. */
#define ENDLESS_WORD 28
#define LONG_WORD 16

static double reference_pixels(int units)
{
	return (double)units / (FONTS_REFERENCE_SIZE * PANGO_SCALE);
}

static double line_ems(const PangoLayoutLine *line)
{
	double ems = 0;

	for (const GSList *run = line->runs; run; run = run->next)
		ems += reference_pixels(
			pango_glyph_string_get_width(((PangoGlyphItem *)run->data)->glyphs));
	return ems;
}

/* Breaks lines at `ems`, or at line ends only for 0. Returns the widest line in ems. */
static double wrap_at(struct paragraph *paragraph, double ems, bool break_words)
{
	PangoLayout *layout = paragraph->layout;
	double widest = 0;

	pango_layout_set_wrap(layout, break_words ? PANGO_WRAP_WORD_CHAR : PANGO_WRAP_WORD);
	pango_layout_set_width(layout,
			       ems > 0 ? (int)(ems * FONTS_REFERENCE_SIZE * PANGO_SCALE) : -1);
	for (GSList *item = pango_layout_get_lines_readonly(layout); item; item = item->next)
		widest = fmax(widest, line_ems(item->data));
	return widest;
}

double paragraph_em_width(struct paragraph *paragraph)
{
	if (paragraph->em_width >= 0)
		return paragraph->em_width;

	paragraph->em_width = wrap_at(paragraph, 0, false);
	for (GSList *item = pango_layout_get_lines_readonly(paragraph->layout); item;
	     item = item->next)
		paragraph->em_length += line_ems(item->data);
	return paragraph->em_width;
}

double paragraph_steady_em_width(struct paragraph *paragraph, bool is_usual)
{
	/* In digits, as the default font has them. */
	const double point = 0.5;
	const double minus = 0.57;
	double digit = paragraph->bold && !paragraph->mono ? 0.696 : 0.636;
	double least = is_usual ? -INFINITY : 0;
	double lone_spare = 0;
	double spare = 0;
	int numbers = 0;

	for (const char *c = paragraph_text(paragraph); *c;) {
		double digits = *c == '-' ? minus : 0;

		c += *c == '-';
		if (!g_ascii_isdigit(*c)) {
			c += digits == 0;
			continue;
		}
		for (; g_ascii_isdigit(*c) || (*c && strchr(".,", *c) && g_ascii_isdigit(c[1]));
		     c++)
			digits += g_ascii_isdigit(*c) ? 1 : point;
		lone_spare = fmax(LONE_NUMBER_ROOM - digits, least);
		spare += fmax(NUMBER_ROOM - digits, least);
		numbers++;
	}
	if (is_usual && numbers == 0)
		return 0;
	return paragraph_em_width(paragraph) + digit * (numbers == 1 ? lone_spare : spare);
}

bool paragraph_is_right_to_left(struct paragraph *paragraph)
{
	return pango_layout_get_line_readonly(paragraph->layout, 0)->resolved_dir ==
	       PANGO_DIRECTION_RTL;
}

struct font_metrics {
	double ascent, descent; /* in ems */
};

static struct font_metrics font_metrics(const struct paragraph *paragraph)
{
	hb_font_extents_t extents = {0};

	hb_font_get_h_extents(pango_font_get_hb_font(paragraph->font), &extents);
	return (struct font_metrics){reference_pixels(extents.ascender),
				     reference_pixels(-extents.descender)};
}

static int line_pitch(struct font_metrics metrics, const struct setting *setting, int size_above,
		      int size)
{
	int natural = (int)ceil(metrics.descent * size_above + metrics.ascent * size - 0.1);

	return MAX((setting->line_height > 0 ? setting->line_height : natural) + setting->spacing,
		   1);
}

struct line_ink {
	int size; /* the largest */
	int top, bottom;
};

static struct line_ink measure_line(const struct paragraph *paragraph, const struct line *line,
				    int size)
{
	struct line_ink ink = {.size = line->first < line->end ? 1 : size};

	for (unsigned i = line->first; i < line->end; i++) {
		const struct glyph *glyph = GLYPH(paragraph, i);
		const struct glyph_run *run = RUN(paragraph, glyph->run);
		cairo_text_extents_t box = {.y_bearing = -CAP_HEIGHT * run->size};

		ink.size = MAX(ink.size, run->size);
		if (glyph->is_blank)
			continue;
		if (glyph->missing)
			box.height = -box.y_bearing;
		else
			cairo_scaled_font_glyph_extents(
				run->font, &(cairo_glyph_t){.index = glyph->id}, 1, &box);
		ink.top = MAX(ink.top, (int)lround(-box.y_bearing) - glyph->y);
		ink.bottom = MAX(ink.bottom, (int)lround(box.y_bearing + box.height) + glyph->y);
		if (run->underline)
			ink.bottom = MAX(ink.bottom, (int)lround(TAIL * run->size));
	}
	return ink;
}

static int padded_bottom(struct line_ink ink)
{
	int overshoot = (int)lround(OVERSHOOT * ink.size);

	return ink.bottom <= overshoot ? overshoot : MAX(ink.bottom, (int)lround(TAIL * ink.size));
}

/* Takes the line just placed into the extent. False if it lies below the box. */
static bool stack_line(struct paragraph *paragraph, const struct setting *setting, int *size_above)
{
	struct text_extent *extent = &paragraph->extent;
	struct line *line = LINE(paragraph, paragraph->lines->len - 1);
	struct line_ink ink = measure_line(paragraph, line, setting->size);
	struct font_metrics metrics = font_metrics(paragraph);

	if (extent->lines == 0) {
		extent->ascent = (int)ceil(metrics.ascent * ink.size);
		extent->ink_top = ink.top;
		extent->top = MAX(ink.top, (int)lround(TOP * ink.size));
		extent->cap_height = (int)lround(CAP_HEIGHT * ink.size);
	} else {
		line->baseline = extent->span + line_pitch(metrics, setting, *size_above, ink.size);
	}

	bool is_below = setting->height > 0 &&
			extent->top + line->baseline + padded_bottom(ink) > setting->height;
	if (extent->lines > 0 && (is_below || line->baseline > DRAW_LENGTH_MAX))
		return false;
	extent->is_cut |= is_below;
	extent->lines++;
	extent->span = line->baseline;
	extent->descent = (int)ceil(metrics.descent * ink.size);
	extent->ink_bottom = ink.bottom;
	extent->bottom = padded_bottom(ink);
	*size_above = ink.size;
	return true;
}

/* Places the layout's lines as they are broken now. Returns the widest before any was cut. */
static int place_lines(struct paragraph *paragraph, const struct setting *setting)
{
	struct text_extent *extent = &paragraph->extent;
	int width = setting->width > 0 ? setting->width : INT_MAX;
	int size_above = 0;
	int widest = 0;

	g_array_set_size(paragraph->runs, 0);
	g_array_set_size(paragraph->glyphs, 0);
	g_array_set_size(paragraph->lines, 0);
	*extent = (struct text_extent){.size = setting->size};
	paragraph->is_too_large = false;

	bool is_marked = false;
	GSList *item = pango_layout_get_lines_readonly(paragraph->layout);
	for (; item && (setting->max_lines <= 0 || extent->lines < setting->max_lines);
	     item = item->next) {
		line_place(paragraph, item->data, setting->size);
		if (!stack_line(paragraph, setting, &size_above)) {
			g_array_set_size(paragraph->lines, paragraph->lines->len - 1);
			break;
		}
		int line_width = LINE(paragraph, paragraph->lines->len - 1)->width;
		widest = MAX(widest, line_width);
		is_marked = line_width > width;
		if (is_marked)
			line_shorten(paragraph, setting->size, width, setting->ellipsis);
	}

	bool has_more = item || paragraph->is_shortened;
	if (has_more && !is_marked && extent->lines > 0)
		line_shorten(paragraph, setting->size, width, setting->ellipsis);
	extent->is_cut |= has_more || widest > width || paragraph->is_too_large;
	for (unsigned i = 0; i < paragraph->lines->len; i++)
		extent->width = MAX(extent->width, LINE(paragraph, i)->width);
	return widest;
}

/* Whether so many ems may come to `pixels` or fewer once they are hinted. */
static bool may_fit(double ems, int size, int pixels)
{
	return ems * (size - fmin(HINTING_SLACK, size * 0.12)) <= pixels;
}

static bool wraps(const struct setting *setting)
{
	return setting->wrap && setting->width > 0 && setting->max_lines != 1;
}

const struct text_extent *paragraph_set(struct paragraph *paragraph, struct setting setting)
{
	if (!wraps(&setting) ||
	    may_fit(paragraph_em_width(paragraph), setting.size, setting.width)) {
		if (pango_layout_get_width(paragraph->layout) >= 0)
			wrap_at(paragraph, 0, false);
		if (place_lines(paragraph, &setting) <= setting.width || !wraps(&setting))
			return &paragraph->extent;
	}

	/* Pango breaks by unhinted widths. Where a hinted line is wider, it breaks again, sooner.
	 */
	double ems = (double)setting.width / setting.size;
	for (int i = 0; i < REWRAPS_MAX; i++) {
		double widest_ems = wrap_at(paragraph, ems, setting.break_words);
		int widest = place_lines(paragraph, &setting);
		if (widest <= setting.width || widest_ems > ems)
			break;
		ems = fmin(ems * 0.99, widest_ems * setting.width / widest);
	}
	return &paragraph->extent;
}

/* The most lines that the bounds could hold. */
static double room_in_lines(const struct paragraph *paragraph, const struct setting *setting)
{
	int size = setting->size;
	int pitch = line_pitch(font_metrics(paragraph), setting, size, size);
	double first = round(TOP * size) + round(OVERSHOOT * size);
	double lines =
		setting->height > 0 ? floor((setting->height - first) / pitch) + 1 : INFINITY;

	return setting->max_lines > 0 ? fmin(lines, setting->max_lines) : lines;
}

/* False only if the text cannot fit at that size. Unlike setting it, this loads no font. */
static bool is_worth_trying(struct paragraph *paragraph, const struct setting *setting)
{
	double ems = paragraph_em_width(paragraph);
	double lines = room_in_lines(paragraph, setting);

	if (lines < 1)
		return false;
	if (setting->width > 0 && !may_fit(ems, setting->size, setting->width)) {
		/* Each break takes a space with it. */
		if (!wraps(setting) ||
		    !may_fit(paragraph->em_length / lines - SPACE, setting->size, setting->width))
			return false;
		ems = wrap_at(paragraph, (double)setting->width / setting->size,
			      setting->break_words);
		if (!may_fit(ems, setting->size, setting->width))
			return false;
	} else if (pango_layout_get_width(paragraph->layout) >= 0) {
		wrap_at(paragraph, 0, false);
	}
	return pango_layout_get_line_count(paragraph->layout) <= lines;
}

static bool fits(struct paragraph *paragraph, struct setting setting, int size)
{
	setting.size = size;
	return !paragraph_set(paragraph, setting)->is_cut;
}

/* Leaves the text set at the largest size that fits, if one does. */
static bool search(struct paragraph *paragraph, struct setting setting, int min_size)
{
	int low = min_size - 1;
	int high = setting.size;

	while (low < high) {
		setting.size = (low + high + 1) / 2;
		if (is_worth_trying(paragraph, &setting))
			low = setting.size;
		else
			high = setting.size - 1;
	}

	/* The answer is seldom far below that bound: gallop down, then bisect. */
	int step = 1;
	for (; low >= min_size && !fits(paragraph, setting, low); step *= 2) {
		high = low - 1;
		low = low == min_size ? min_size - 1 : MAX(low - step, min_size);
	}
	if (low < min_size)
		return false;
	while (low < high) {
		int middle = (low + high + 1) / 2;
		if (fits(paragraph, setting, middle))
			low = middle;
		else
			high = middle - 1;
	}
	return paragraph->extent.size == low || fits(paragraph, setting, low);
}

const struct text_extent *paragraph_fit(struct paragraph *paragraph, struct setting setting,
					int min_size)
{
	setting.size = MIN(setting.size, DRAW_FONT_SIZE_MAX);
	min_size = MIN(min_size, setting.size);
	setting.break_words = false;
	if (!paragraph->is_shortened && search(paragraph, setting, min_size))
		return &paragraph->extent;

	setting.break_words = true;
	if (!paragraph->is_shortened && wraps(&setting) && search(paragraph, setting, min_size))
		return &paragraph->extent;
	setting.size = min_size;
	return paragraph_set(paragraph, setting);
}

const struct text_extent *paragraph_fill(struct paragraph *paragraph, struct setting setting,
					 int comfortable)
{
	if (wraps(&setting))
		paragraph_hyphenate(paragraph, ENDLESS_WORD);
	if (paragraph_fit(paragraph, setting, TEXT_SIZE_MIN)->size <
		    MIN(comfortable, setting.size) &&
	    wraps(&setting) && paragraph_hyphenate(paragraph, LONG_WORD))
		paragraph_fit(paragraph, setting, TEXT_SIZE_MIN);
	return &paragraph->extent;
}

int text_centered_baseline(const struct text_extent *extent, struct rect box)
{
	int baseline = (box.height - extent->span + extent->cap_height + 1) / 2;

	baseline = MIN(baseline, box.height - extent->span - extent->bottom);
	return box.y + MAX(baseline, extent->top);
}
