/* What making, setting and drawing a paragraph share. */
#pragma once

#include "render/draw/text/fonts.h"
#include "render/draw/text/paragraph.h"

/* Glyphs of one font and look. */
struct glyph_run {
	cairo_scaled_font_t *font;
	int size;
	struct color color, background; /* COLOR_NONE if not given */
	bool underline, strikethrough;
};

struct glyph {
	unsigned id;
	unsigned run;
	int x, y; /* from the start of its line's baseline */
	int advance;
	uint32_t missing; /* the character, if no font has it */
	bool is_blank;
};

struct line {
	unsigned first, end; /* of its glyphs */
	int width;
	int baseline; /* below the first line's */
	bool is_right_to_left;
};

struct paragraph {
	PangoLayout *layout; /* at the reference size */
	PangoFont *font;     /* the main one */
	bool mono, bold;
	bool is_shortened; /* the text was far too long, and only its start is here */
	bool is_too_large; /* a size in its markup is */
	double em_width;   /* below 0 until it is known */
	double em_length;  /* of all lines together; known with it */

	GArray *runs, *glyphs, *lines;
	struct text_extent extent;
};

#define RUN(paragraph, i) (&g_array_index((paragraph)->runs, struct glyph_run, i))
#define GLYPH(paragraph, i) (&g_array_index((paragraph)->glyphs, struct glyph, i))
#define LINE(paragraph, i) (&g_array_index((paragraph)->lines, struct line, i))

/* Appends a line of the layout, hinted at `size`. */
void line_place(struct paragraph *paragraph, const PangoLayoutLine *source, int size);

/* Drops glyphs from the end of the last line until it fits `width`, with or without a "…". */
void line_shorten(struct paragraph *paragraph, int size, int width, bool ellipsis);
