/* Text in one bit: made once, then set at any size, measured and drawn. */
#pragma once

#include "render/draw/paint/painter.h"

/* The smallest size at which the default font is still legible. */
#define TEXT_SIZE_MIN 8
/* Hinting widens small letters by up to this much. */
#define TEXT_HINTED 1.04

/* What stands for a value that is missing. */
#define TEXT_NO_READING "–"

struct paragraph;

struct font_style {
	const char *font; /* or NULL */
	bool bold, mono, markup;
	double markup_size; /* the size that sizes in markup stand against; 0 for 16 */
};

struct setting {
	int size;
	int width, height; /* 0 for no bound */
	int max_lines;	   /* likewise */
	bool wrap;
	bool break_words;
	bool ellipsis;	 /* marks where text is cut */
	int spacing;	 /* added between lines */
	int line_height; /* from baseline to baseline; 0 for the font's own */
};

/* In pixels. Heights are counted up from the first baseline, or down from the last. */
struct text_extent {
	int size;
	int width; /* of the widest line */
	int lines;
	int span;		 /* from the first baseline to the last */
	int ascent, descent;	 /* the font's */
	int ink_top, ink_bottom; /* these glyphs' */
	int top, bottom;	 /* the ink, padded so that other digits or letters give the same */
	int cap_height;
	bool is_cut; /* some of the text is left out */
};

/* The text is cleaned as plain_text_append() does it. The caller frees *ret. */
int paragraph_new(struct painter *painter, const char *text, struct font_style style,
		  struct paragraph **ret);

/* From a string, a number, null for no reading, or an array of runs: any of those, or objects of
 * `text`, `color` and `bold`. */
int paragraph_from_json(struct painter *painter, const cJSON *value, struct font_style style,
			struct paragraph **ret);

enum look { LOOK_BOLD = 1, LOOK_ITALIC = 2, LOOK_MONO = 4, LOOK_STRUCK = 8 };

struct text_span {
	size_t start, end; /* bytes */
	unsigned looks;
};

/* From text that plain_text_append() has cleaned. */
int paragraph_from_spans(struct painter *painter, const char *text, const struct text_span *spans,
			 size_t count, struct paragraph **ret);

/* Lets words of so many letters, or more, be broken with a hyphen. False if there is none. */
bool paragraph_hyphenate(struct paragraph *paragraph, int letters);

void paragraph_free(struct paragraph *paragraph);
DEFINE_CLEANUP(struct paragraph *, paragraph_free)

const char *paragraph_text(const struct paragraph *paragraph);

/* About the width of the unwrapped text at size 1. Unlike setting it, this loads no font. */
double paragraph_em_width(struct paragraph *paragraph);

/* The same, with room for its numbers to grow: it stays as it is while a reading changes.
 * With `is_usual`, longer numbers get no more than that room, and text with no number is 0 wide. */
double paragraph_steady_em_width(struct paragraph *paragraph, bool is_usual);

bool paragraph_is_right_to_left(struct paragraph *paragraph);

/* Places the glyphs, leaving out what passes the bounds. The result lasts until the next call. */
const struct text_extent *paragraph_set(struct paragraph *paragraph, struct setting setting);

/* As it was last set. */
const struct text_extent *paragraph_extent(const struct paragraph *paragraph);

/* Sets it at the largest size from `min_size` to `setting.size` at which nothing is left out and no
 * word is broken. Failing that it breaks words, if it wraps; and failing that it cuts. */
const struct text_extent *paragraph_fit(struct paragraph *paragraph, struct setting setting,
					int min_size);

/* The same, for text that is to fill its box: rather than come out below `comfortable`, it breaks
 * very long words with a hyphen. */
const struct text_extent *paragraph_fill(struct paragraph *paragraph, struct setting setting,
					 int comfortable);

struct text_pen {
	struct color color; /* made an ink that shows where it lands */
	enum align align;   /* ALIGN_AUTO is the side that each line starts from */
	bool is_exact;	    /* the colour is an ink, and is not to be changed */
	int stroke_width;
	struct color stroke_color;
};

/* Draws it as last set, aligned between `x` and `x + width`. Warns of glyphs that no font has. */
int paragraph_draw(struct painter *painter, const struct paragraph *paragraph, int x, int width,
		   int baseline, struct text_pen pen);

/* Of the default font, without setting any text. */
static inline int text_cap_height(int size)
{
	return (size * 73 + 50) / 100;
}

static inline int text_line_height(int size)
{
	return size + (size + 3) / 5;
}

static inline int text_height(const struct text_extent *extent)
{
	return extent->top + extent->span + extent->bottom;
}

/* The first baseline of text that is centred in the height of `box`. Capitals look centred, unless
 * that would push their tails out. */
int text_centered_baseline(const struct text_extent *extent, struct rect box);
