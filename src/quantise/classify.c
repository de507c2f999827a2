/* A graphic is made of even areas, and whatever else it has (text, lines, smoothed edges) lies
 * right beside one. A photo has pixels that touch nothing even, and gentle slopes. */
#include "quantise/steps.h"

/* Paper and solid ink count as even in spite of a JPEG's noise. */
#define PAPER_FROM 236
#define SOLID_UP_TO 3
/* The range of shades in 5×5 pixels of a fill: room for a scaling filter's ringing. */
#define FILL_RANGE 11
/* The most that 5×5 pixels of a gentle slope span, and 11×11. More may be a step between two fills,
 * or the ringing beside an edge. */
#define SLOPE_RANGE 6
#define WIDE_SLOPE_RANGE 24
/* Near text, the page may be noisy, or show only in single pixels. With this much contrast around
 * it, a very dark or light pixel counts as even, and so does one that repeats the least or the
 * most. */
#define TEXT_RANGE 80
#define NEAR_EXTREME 48
/* How many of the 9×9 pixels around one must look like a photo's for it to be part of one. */
#define PHOTO_VOTES 12
/* Less contrast than this, close to a photo, is shading in its highlights and not a pale line. */
#define SOFT_RANGE 112

enum trait {
	TRAIT_EVEN = 1 << 2, /* the highest, so that FILTER_MAX spreads it */
	TRAIT_SLOPE = 1 << 1,
	TRAIT_NEAR_PAPER = 1 << 0,
};

/* The least and the greatest shade around each pixel. */
struct bounds {
	uint8_t *restrict low, *restrict high;
};

static void find_traits(const struct sheet *sheet, struct bounds near, struct bounds wide,
			uint8_t *restrict traits)
{
	const int stride = sheet->stride;
	const int end = sheet->size - stride - 1;
	const uint8_t *restrict shade = sheet->shade;
	const uint8_t *restrict hints = sheet->hints;

	for (int i = stride + 1; i < end; i++) {
		uint8_t here = shade[i];
		uint8_t range = (uint8_t)(near.high[i] - near.low[i]);
		uint8_t wide_range = (uint8_t)(wide.high[i] - wide.low[i]);
		bool left = here == shade[i - 1];
		bool right = here == shade[i + 1];
		bool up = here == shade[i - stride];
		bool down = here == shade[i + stride];
		bool flat = (left | right) & (up | down);
		bool repeats = (left | right | up | down) &
			       ((here == near.low[i]) | (here == near.high[i]));
		bool extreme = (here <= NEAR_EXTREME) | (here >= 255 - NEAR_EXTREME);
		bool page = (range >= TEXT_RANGE) & (extreme | repeats);
		bool plain = (here >= PAPER_FROM) | (here <= SOLID_UP_TO) | (hints[i] != HINT_NONE);
		bool slope = (range <= SLOPE_RANGE) & (wide_range <= WIDE_SLOPE_RANGE) &
			     !(left & right & up & down) & !plain;

		traits[i] = (uint8_t)(((flat | page | plain) ? TRAIT_EVEN : 0) |
				      (slope ? TRAIT_SLOPE : 0) |
				      (near.high[i] >= PAPER_FROM ? TRAIT_NEAR_PAPER : 0));
	}
}

/* 1 for a pixel that looks like a photo's. `spread` is the greatest of the traits around it. */
static void cast_votes(int size, const uint8_t *restrict spread, uint8_t *restrict traits)
{
	for (int i = 0; i < size; i++) {
		uint8_t excuse = (spread[i] & TRAIT_EVEN) | (traits[i] & TRAIT_NEAR_PAPER);
		uint8_t slope = traits[i] & TRAIT_SLOPE;
		traits[i] = ((excuse == 0) | (slope != 0)) ? 1 : 0;
	}
}

/* 1 for a pixel that is amid a fill. */
static void find_fills(int size, struct bounds near, uint8_t *restrict fills)
{
	for (int i = 0; i < size; i++)
		fills[i] = (uint8_t)(near.high[i] - near.low[i]) <= FILL_RANGE ? 1 : 0;
}

/* `votes_nearby` is the most that a pixel a little way off has. */
static void decide(const struct sheet *sheet, const uint8_t *restrict votes,
		   const uint8_t *restrict votes_nearby, const uint8_t *restrict in_fill)
{
	const int size = sheet->size;
	const uint8_t *restrict low = sheet->low;
	const uint8_t *restrict high = sheet->high;
	uint8_t *restrict fates = sheet->fates;

	for (int i = 0; i < size; i++) {
		uint8_t soft_votes = (uint8_t)(high[i] - low[i]) < SOFT_RANGE ? votes_nearby[i] : 0;
		uint8_t detail = soft_votes >= PHOTO_VOTES ? FATE_PHOTO : FATE_DETAIL;
		uint8_t graphic = in_fill[i] ? FATE_FILL : detail;
		uint8_t found = votes[i] >= PHOTO_VOTES ? FATE_PHOTO : graphic;

		fates[i] = fates[i] == FATE_PHOTO ? found : fates[i];
	}
}

void classify(struct sheet *sheet)
{
	const struct bounds near = {sheet->low, sheet->high};
	const struct bounds wide = {sheet->scratch[0], sheet->scratch[1]};
	uint8_t *votes = sheet->scratch[2];
	uint8_t *fills = wide.low; /* once that has served */

	sheet_filter(sheet, near.low, wide.low, FILTER_MIN, 3);
	sheet_filter(sheet, near.high, wide.high, FILTER_MAX, 3);
	find_traits(sheet, near, wide, votes);

	sheet_filter(sheet, votes, wide.high, FILTER_MAX, 1);
	cast_votes(sheet->size, wide.high, votes);
	sheet_extend(sheet, votes);
	sheet_filter(sheet, votes, votes, FILTER_SUM, 1);
	sheet_filter(sheet, votes, votes, FILTER_SUM, 3);

	find_fills(sheet->size, near, fills);
	sheet_filter_near(sheet, fills, fills, FILTER_MAX);
	sheet_filter(sheet, votes, wide.high, FILTER_MAX, 4);
	decide(sheet, votes, wide.high, fills);
}
