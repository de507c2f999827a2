/* A graphic is made of even areas, and whatever else it has (text, lines, smoothed edges) lies
 * right beside one. A photo has pixels that touch nothing even, and gentle slopes. */
#include "quantise/steps.h"

/* Paper and solid ink count as even in spite of a JPEG's noise. */
#define PAPER_FROM 236
#define SOLID_UP_TO 3
/* The range of shades in 5×5 pixels of a fill: room for a scaling filter's ringing. */
#define FILL_RANGE 11
/* The most that 5×5 pixels of a gentle slope span. More may be a step between two fills. */
#define SLOPE_RANGE 4
/* Between the strokes of small text, the page shows only in single pixels. With this much contrast
 * around it, a dark pixel counts as even, and so does one that repeats the least or the most. */
#define TEXT_RANGE 80
#define DARK_PAGE_UP_TO 48
/* How many of the 9×9 pixels around one must look like a photo's for it to be part of one. */
#define PHOTO_VOTES 12

/* `low` and `high` bound the 5×5 shades around each pixel. */
static void find_even(const struct sheet *sheet, const uint8_t *restrict low,
		      const uint8_t *restrict high, uint8_t *restrict even)
{
	const int stride = sheet->stride;
	const int end = sheet->size - stride - 1;
	const uint8_t *restrict shade = sheet->shade;
	const uint8_t *restrict hints = sheet->hints;

	for (int i = stride + 1; i < end; i++) {
		uint8_t here = shade[i];
		bool across = (here == shade[i - 1]) | (here == shade[i + 1]);
		bool down = (here == shade[i - stride]) | (here == shade[i + stride]);
		bool page = (here <= DARK_PAGE_UP_TO) |
			    ((across | down) & ((here == low[i]) | (here == high[i])));
		bool in_text = (uint8_t)(high[i] - low[i]) >= TEXT_RANGE;

		even[i] = (across & down) | (page & in_text) | (here >= PAPER_FROM) |
			  (here <= SOLID_UP_TO) | (hints[i] != HINT_NONE);
	}
}

/* In: `signs` is whether an even pixel is adjacent.
 * Out: `signs` is whether the pixel looks like a photo's, and `low` whether it is amid a fill. */
static void find_signs(const struct sheet *sheet, uint8_t *restrict signs, uint8_t *restrict low,
		       const uint8_t *restrict high)
{
	const uint8_t *restrict fates = sheet->fates;
	const int size = sheet->size;

	for (int i = 0; i < size; i++) {
		uint8_t range = (uint8_t)(high[i] - low[i]);
		bool slope = (range > 0) & (range <= SLOPE_RANGE) & (high[i] < PAPER_FROM) &
			     (low[i] > SOLID_UP_TO);

		signs[i] = (!signs[i] | slope) & (fates[i] == FATE_PHOTO);
		low[i] = range <= FILL_RANGE;
	}
}

static void decide(uint8_t *restrict fates, int size, const uint8_t *restrict votes,
		   const uint8_t *restrict in_fill)
{
	for (int i = 0; i < size; i++) {
		uint8_t graphic = in_fill[i] ? FATE_FILL : FATE_DETAIL;
		fates[i] = (fates[i] == FATE_PHOTO) & (votes[i] < PHOTO_VOTES) ? graphic : fates[i];
	}
}

void classify(struct sheet *sheet)
{
	uint8_t *signs = sheet->scratch[0];
	uint8_t *low = sheet->scratch[1];
	uint8_t *high = sheet->scratch[2];
	uint8_t *votes = signs;

	sheet_filter(sheet, sheet->shade, low, FILTER_MIN, 1);
	sheet_filter(sheet, low, low, FILTER_MIN, 1);
	sheet_filter(sheet, sheet->shade, high, FILTER_MAX, 1);
	sheet_filter(sheet, high, high, FILTER_MAX, 1);
	find_even(sheet, low, high, signs);
	sheet_filter(sheet, signs, signs, FILTER_MAX, 1);
	find_signs(sheet, signs, low, high);
	sheet_extend(sheet, signs);

	sheet_filter(sheet, signs, votes, FILTER_SUM, 1);
	sheet_filter(sheet, votes, votes, FILTER_SUM, 3);
	sheet_filter(sheet, low, low, FILTER_MAX, 1);
	sheet_filter(sheet, low, low, FILTER_MAX, 1);
	decide(sheet->fates, sheet->size, votes, low);
}
