/* In a JPEG, the ringing on a dark page looks like the grain in a photo's shadows. What tells them
 * apart is the rest of the page: where it is calm, it has one shade, while a sky has a run of them.
 */
#include "quantise/steps.h"

/* A darker ground passes for ink as it is, and a lighter one is not shown as solid black. */
#define DARK_FROM 3
#define DARK_UP_TO 56
/* The range of shades in 5×5 calm pixels. */
#define CALM_RANGE 2
/* A ground is calm in one pixel of the picture in this many, at least. */
#define LEAST_SHARE 50
/* Of the calm pixels this close to its shade, no more than one in STRAY_SHARE is over 1 off. */
#define STRAY_REACH 6
#define STRAY_SHARE 24
/* Noise reaches this far from the ground's shade, plus a share of the contrast in a JPEG's block.
 */
#define NOISE_BASE 3
#define NOISE_SHARE 8
/* A page has panels and gaps that are up to this much darker, and shows them all alike. */
#define GAP_DEPTH 23
/* Less red than this is colour that the JPEG has smeared from a red mark. */
#define SMEAR_REDNESS 40

static int count_around(const int counts[256], int shade, int reach)
{
	int sum = 0;

	for (int i = MAX(shade - reach, 0); i <= shade + reach; i++)
		sum += counts[i];
	return sum;
}

static void count_calm_shades(const struct sheet *sheet, int counts[256])
{
	for (int y = 0; y < sheet->height; y++) {
		const int start = sheet_index(sheet, 0, y);

		for (int i = start; i < start + sheet->width; i++)
			if (sheet->high[i] - sheet->low[i] <= CALM_RANGE)
				counts[sheet->shade[i]]++;
	}
}

/* The shade of the lightest ground, or 0 if there is none. */
static int find_ground(const struct sheet *sheet)
{
	int counts[256] = {0};

	count_calm_shades(sheet, counts);
	for (int shade = DARK_UP_TO; shade >= DARK_FROM; shade--) {
		int own = count_around(counts, shade, 1);
		int strays = count_around(counts, shade, STRAY_REACH) - own;

		if (3 * counts[shade] >= own && own * LEAST_SHARE >= sheet->width * sheet->height &&
		    strays * STRAY_SHARE <= own)
			return shade;
	}
	return 0;
}

void clean_dark_ground(struct sheet *sheet)
{
	uint8_t *low = sheet->scratch[0];
	uint8_t *high = sheet->scratch[1];

	const int ground = find_ground(sheet);
	if (ground == 0)
		return;
	sheet_filter(sheet, sheet->low, low, FILTER_MIN, SHEET_BLOCK_REACH - SHEET_NEAR);
	sheet_filter(sheet, sheet->high, high, FILTER_MAX, SHEET_BLOCK_REACH - SHEET_NEAR);
	for (int y = 0; y < sheet->height; y++) {
		const int start = sheet_index(sheet, 0, y);

		for (int i = start; i < start + sheet->width; i++) {
			int noise = NOISE_BASE + (high[i] - low[i]) / NOISE_SHARE;
			int above = sheet->shade[i] - ground;

			if (above > noise || above < -MAX(noise, GAP_DEPTH))
				continue;
			sheet->shade[i] = (uint8_t)ground;
			if (sheet->fates[i] == FATE_PHOTO && sheet->redness[i] < SMEAR_REDNESS)
				sheet->fates[i] = INK_BLACK;
		}
	}
	sheet_extend(sheet, sheet->shade);
	sheet_find_ranges(sheet);
}
