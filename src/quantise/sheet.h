/* What the steps of quantising work on: a picture as planes of bytes. */
#pragma once

#include "picture/canvas.h"
#include "protocol/options.h"
#include "quantise/mixer.h"

/* Each plane repeats its edge this far on all sides, so no step checks bounds, and a filter is one
 * loop over the whole plane. */
#define SHEET_MARGIN 8
#define SHEET_SCRATCH 8

/* What a pixel holds until it has an ink. The first four are in the order of enum hint. */
enum pixel_class {
	CLASS_GRAPHIC = PALETTE_MAX,
	CLASS_CRISP,
	CLASS_PATTERN,
	CLASS_PHOTO,
	CLASS_RED, /* pure red, on a panel that has no colour */
	CLASS_FILL,
};

/* Whether the pixel has yet to be given an ink by its colour. */
static inline bool is_open(uint8_t ink)
{
	return (ink >= PALETTE_MAX) & (ink != CLASS_RED);
}

static inline bool has_open(const uint8_t *inks, int count)
{
	uint8_t open = 0;

	for (int i = 0; i < count; i++)
		open |= is_open(inks[i]);
	return open;
}

static inline int16_t within(int16_t value, int16_t limit)
{
	const int16_t least = (int16_t)-limit;

	value = MAX(value, least);
	return MIN(value, limit);
}

struct planes {
	uint8_t *luma, *blue, *red;
};

struct sheet {
	int width, height, stride;
	int size; /* of a plane, with its margins */
	const struct canvas *canvas;
	struct mixer *mixer;

	struct planes colors;
	uint8_t *inks;			 /* an ink, or an enum pixel_class */
	uint8_t *scratch[SHEET_SCRATCH]; /* for the step that is running */
	uint8_t *spare;			 /* for sheet_filter() */
	uint8_t memory[];
};

/* Takes the colours from the canvas and applies `threshold`. `inks` has a byte for each of its
 * pixels. NULL when out of memory; the caller calls free(). */
struct sheet *sheet_new(const struct canvas *canvas, const uint8_t *inks, struct mixer *mixer,
			double threshold);

static inline int sheet_index(const struct sheet *sheet, int x, int y)
{
	return (y + SHEET_MARGIN) * sheet->stride + x + SHEET_MARGIN;
}

static inline struct ycc planes_get(struct planes planes, int index)
{
	return (struct ycc){planes.luma[index], planes.blue[index], planes.red[index]};
}

static inline void planes_set(struct planes planes, int index, struct ycc color)
{
	planes.luma[index] = color.luma;
	planes.blue[index] = color.blue;
	planes.red[index] = color.red;
}

bool sheet_has(const struct sheet *sheet, enum pixel_class class);

/* Fills a plane's margins from its edges. */
void sheet_extend(const struct sheet *sheet, uint8_t *plane);

enum filter { FILTER_MIN, FILTER_MAX, FILTER_BLUR };

/* Replaces each value with the least, the greatest or a weighted mean of the nine that lie in a
 * square around it, `gap` apart; and then again at `second_gap`. That spoils as much more of the
 * margins. */
void sheet_filter(const struct sheet *sheet, const uint8_t *in, uint8_t *out, enum filter filter,
		  int gap, int second_gap);

/* A canvas's pixel on white paper, as 0xRRGGBB. */
static inline uint32_t over_white(uint32_t pixel)
{
	uint32_t paper = ~pixel >> 24;

	return (pixel + (paper | paper << 8 | paper << 16)) & 0xFFFFFF;
}
