/* A photo has few dots to spend, so its detail is strengthened at two scales. Each area keeps its
 * mean, and night stays dark. The figures are set by eye; tests/bench/bench_quality.py makes the
 * pictures to judge them by. */
#include "quantise/steps.h"

/* This much of any detail is taken for a camera's noise. */
#define GRAIN 1
/* Detail is added again, this many sixteenths of it, up to a limit that keeps halos away. */
#define FINE_GAIN 17
#define FINE_MAX 28
#define BROAD_GAIN 13
#define BROAD_MAX 20
/* All contrast shrinks in the dark, so below this the gain grows. */
#define DARK_BELOW 72
/* How strongly fine detail draws dots to itself. */
#define RELIEF_GAIN 9
#define RELIEF_MAX 72
/* Tones above the toe are raised by this, which clears the dots out of highlights. */
#define CONTRAST 30
/* Below this, a few white dots give much more light than their share, and tones are held back. */
#define TOE 48
/* The share of a photo, in thousandths, that may be lost in black and in white. */
#define CLIPPED 5
/* How far black and white move towards the darkest and the lightest that is there, at most. */
#define BLACK_PULL 20
#define WHITE_PULL 64

/* All in 16 bits, for the vector units. `strength` is in quarters, and `wide` becomes the relief.
 */
static void sharpen(int size, int16_t strength, const uint8_t *restrict inks,
		    const uint8_t *restrict near, uint8_t *restrict wide, uint8_t *restrict lumas)
{
	for (int i = 0; i < size; i++) {
		int16_t fine = (int16_t)(lumas[i] - near[i]);
		int16_t broad = (int16_t)(near[i] - wide[i]);
		int16_t darkness = (int16_t)(DARK_BELOW - wide[i]);
		int16_t gain = (int16_t)(strength * (int16_t)(4 + (MAX(darkness, 0) >> 3)));

		fine = (int16_t)((int16_t)((fine - within(fine, GRAIN)) * gain) / 16);
		broad = (int16_t)((int16_t)((broad - within(broad, GRAIN)) * gain) / 16);

		int16_t luma =
			(int16_t)(lumas[i] + within((int16_t)(fine * FINE_GAIN) >> 4, FINE_MAX) +
				  within((int16_t)(broad * BROAD_GAIN) >> 4, BROAD_MAX));
		luma = MAX(luma, 0);
		lumas[i] = inks[i] == CLASS_PHOTO ? (uint8_t)MIN(luma, 255) : lumas[i];
		wide[i] = (uint8_t)(128 + within((int16_t)(fine * RELIEF_GAIN), RELIEF_MAX));
	}
}

/* Moves *black and *white inwards, where the photo leaves the ends of the scale unused. */
static void fit_range(const struct sheet *sheet, int *black, int *white)
{
	int lumas[256] = {0};
	int peaks[256] = {
		0}; /* about the greatest of R, G and B: a sunset has no room to be lighter */
	int total = 0;

	for (int y = 0; y < sheet->height; y += 3) {
		for (int x = 0; x < sheet->width; x += 3) {
			if (sheet->canvas->hints[y * sheet->width + x] != HINT_PHOTO)
				continue;

			struct ycc color = planes_get(sheet->colors, sheet_index(sheet, x, y));
			int peak = color.luma + ycc_chroma(color) * 3 / 2;
			lumas[color.luma]++;
			peaks[MIN(peak, *white)]++;
			total++;
		}
	}
	for (int lost = lumas[0]; *black < BLACK_PULL && lost < total * CLIPPED / 1000;)
		lost += lumas[++*black];
	for (int lost = peaks[*white]; *white > 255 - WHITE_PULL && lost < total * CLIPPED / 1000;)
		lost += peaks[--*white];
}

const uint8_t *enhance_photos(struct sheet *sheet, bool local)
{
	uint8_t *lumas = sheet->colors.luma;
	const uint8_t *inks = sheet->inks;
	uint8_t *near = sheet->scratch[0];
	uint8_t *wide = sheet->scratch[1];
	uint8_t curve[256];
	int black = 0;
	int white = 255 - 3;

	if (!local)
		fit_range(sheet, &black, &white);
	for (int luma = 0; luma < 256; luma++) {
		int t = CLAMP((luma - black) * 255 / (white - black), 0, 255);
		int toe = MAX(TOE - t, 0) * t / TOE;

		curve[luma] = (uint8_t)(t - toe / 2 +
					t * (255 - t) / 255 * (t - TOE) * CONTRAST / (64 * 256));
	}
	sheet_filter(sheet, lumas, near, FILTER_BLUR, 1, 1);
	sheet_filter(sheet, near, wide, FILTER_BLUR, 2, 4);
	/* More inks show more of the detail as it is. */
	sharpen(sheet->size, local ? 4 : 2, inks, near, wide, lumas);
	for (int i = 0, size = sheet->size; i < size; i++)
		if (inks[i] == CLASS_PHOTO)
			lumas[i] = curve[lumas[i]];
	return wide;
}
