/* What the steps of quantising work on: a picture as planes of bytes. */
#pragma once

#include "picture/canvas.h"
#include "picture/frame.h"
#include "protocol/options.h"

/* Each plane repeats its edge this far on all sides, so no step checks bounds, and a filter is one
 * loop over the whole plane. */
#define SHEET_MARGIN 8

#define SHEET_NEAR 2
/* How far a pixel can be from another in the same block of a JPEG. */
#define SHEET_BLOCK_REACH 7

/* What is to become of a pixel: an ink, or one of these while that is open. */
enum {
	FATE_PHOTO = INK_COUNT, /* is enhanced, then dithered */
	FATE_FILL,		/* part of an even area; is dithered */
	FATE_PATTERN,		/* is dithered with a regular pattern, as it is */
	FATE_DETAIL,		/* text, a line or an edge in a graphic */
	FATE_CRISP,		/* must not be dithered */
};

#define SHEET_SCRATCH 4

struct sheet {
	int width, height, stride;
	int size; /* of a plane, with its margins */
	bool has_red;

	uint8_t *luma;
	uint8_t *shade;	  /* luma, with strong colours moved towards grey: yellow is not paper */
	uint8_t *redness; /* 0 for greys, yellows, greens, blues and purples */
	union {
		/* Luma, plus yellow against blue, which often parts things that are equally light.
		 */
		uint8_t *tint;
		/* After enhance(): above 128 where fine detail calls for a white dot. */
		uint8_t *relief;
	};
	uint8_t *low, *high; /* the least and the greatest shade within SHEET_NEAR pixels */
	uint8_t *fates;
	uint8_t *hints;
	uint8_t *scratch[SHEET_SCRATCH]; /* for the step that is running */

	const struct canvas *canvas;
	uint8_t memory[];
};

/* Pixels in the panel's inks have those as their fate; the others have FATE_PHOTO, or what their
 * hint calls for. `threshold` is applied. NULL when out of memory; the caller calls free(). */
struct sheet *sheet_new(const struct canvas *canvas, const struct palette *palette,
			const struct options *options);

/* Brings `low` and `high` up to date with `shade`. Spoils the last scratch plane. */
void sheet_find_ranges(struct sheet *sheet);

static inline int sheet_index(const struct sheet *sheet, int x, int y)
{
	return (y + SHEET_MARGIN) * sheet->stride + x + SHEET_MARGIN;
}

/* The first column of row `y` that has this fate, or the width if none has. */
int sheet_find(const struct sheet *sheet, int y, uint8_t fate);

/* Fills a plane's margins from its edges. */
void sheet_extend(const struct sheet *sheet, uint8_t *plane);

enum filter { FILTER_MIN, FILTER_MAX, FILTER_SUM };

/* Replaces each value with the least, the greatest or the sum of the nine that lie in a square
 * around it, `gap` apart. Spoils that much more of the margins, and the last scratch plane. */
void sheet_filter(const struct sheet *sheet, const uint8_t *in, uint8_t *out, enum filter filter,
		  int gap);

/* The least or the greatest within SHEET_NEAR pixels; likewise. */
void sheet_filter_near(const struct sheet *sheet, const uint8_t *in, uint8_t *out,
		       enum filter filter);

/* A canvas's pixel on white paper, as 0xRRGGBB. */
static inline uint32_t over_white(uint32_t pixel)
{
	uint32_t paper = ~pixel >> 24;

	return (pixel + (paper | paper << 8 | paper << 16)) & 0xFFFFFF;
}

static inline uint8_t luma_of(uint8_t red, uint8_t green, uint8_t blue)
{
	return (uint8_t)((uint16_t)(77 * red + 150 * green + 29 * blue + 128) >> 8);
}

/* The ink of each pixel that is exactly one, pure or as it really looks; FATE_PHOTO for any other.
 */
void exact_inks(const uint32_t *restrict pixels, int count, struct palette palette,
		uint8_t *restrict inks);
