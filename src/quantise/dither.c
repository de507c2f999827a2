#include <string.h>

#include "quantise/blue_noise.h"
#include "quantise/steps.h"

static int noise_at(int x, int y)
{
	return blue_noise[(unsigned)y % BLUE_NOISE_SIDE * BLUE_NOISE_SIDE +
			  (unsigned)x % BLUE_NOISE_SIDE];
}

/* Bayer's matrix, with 2^bits cells on a side, as thresholds between 0 and 255. */
static int bayer_at(int x, int y, int bits)
{
	int rank = 0;

	for (int bit = 0; bit < bits; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return (2 * rank + 1) * 128 >> 2 * bits;
}

/* Red and white fill the tile from opposite ends. */
static uint8_t ink_by_threshold(struct shares shares, int threshold)
{
	if (shares.red > 254 - threshold)
		return INK_RED;
	return shares.white > threshold ? INK_WHITE : INK_BLACK;
}

/* The pixels of one fate, by a tile of thresholds. */
static void screen(struct sheet *sheet, const struct mixer *mixer, uint8_t fate, enum dither method)
{
	uint8_t fine[8];
	uint8_t coarse[8];

	for (int y = 0; y < sheet->height; y++) {
		int x = sheet_find(sheet, y, fate);

		for (int i = 0; i < 8 && x < sheet->width; i++) {
			fine[i] = (uint8_t)bayer_at(i, y, 3);
			/* A fill looks cleanest in a pattern that repeats soon; a gradient needs
			 * tones. */
			coarse[i] = method == DITHER_AUTO ? (uint8_t)bayer_at(i, y, 2) : fine[i];
		}
		for (int i = sheet_index(sheet, x, y); x < sheet->width; x++, i++) {
			if (sheet->fates[i] != fate)
				continue;
			int threshold = method == DITHER_BLUE_NOISE    ? noise_at(x, y)
					: sheet->hints[i] == HINT_TONE ? fine[x & 7]
								       : coarse[x & 7];
			sheet->fates[i] = ink_by_threshold(
				mixer_shares(mixer, sheet->luma[i], sheet->redness[i]), threshold);
		}
	}
}

/* An ink is used if half of it is due, but never in a colour that has no share of it. */
static uint8_t choose_ink(struct shares shares, int white_due, int red_due)
{
	if (shares.red > 0 && (red_due > 127 || shares.red == 255))
		return INK_RED;
	if (shares.white > 0 && (white_due > 127 || shares.white + shares.red == 255))
		return INK_WHITE;
	return INK_BLACK;
}

/* In sixteenths of a share. */
struct debt {
	int white, red;
};

/* Where a pixel's error goes. A weight of 0 ends the list. */
struct tap {
	int x, y, sixteenths;
};
#define KERNEL_REACH 2
#define KERNEL_ROWS (KERNEL_REACH + 1)

static const struct tap floyd_steinberg[] = {{1, 0, 7}, {-1, 1, 3}, {0, 1, 5}, {1, 1, 1}, {0}};
static const struct tap atkinson[] = {{1, 0, 2}, {2, 0, 2}, {-1, 1, 2}, {0, 1, 2},
				      {1, 1, 2}, {0, 2, 2}, {0}};

/* `errors` are this row's and the next ones'. Odd rows run from right to left. */
static void diffuse_row(struct sheet *sheet, const struct mixer *mixer, const struct tap *kernel,
			int y, struct debt *const errors[KERNEL_ROWS])
{
	const int step = y % 2 ? -1 : 1;

	for (int x = y % 2 ? sheet->width - 1 : 0; x >= 0 && x < sheet->width; x += step) {
		const int i = sheet_index(sheet, x, y);
		if (sheet->fates[i] < INK_COUNT)
			continue;

		struct shares shares = mixer_shares(mixer, sheet->luma[i], sheet->redness[i]);
		int white = shares.white + errors[0][x].white / 16;
		int red = shares.red + errors[0][x].red / 16;
		uint8_t ink = choose_ink(shares, white, red);

		sheet->fates[i] = ink;
		white = CLAMP(white - 255 * (ink == INK_WHITE), -255, 255);
		red = CLAMP(red - 255 * (ink == INK_RED), -255, 255);
		for (const struct tap *tap = kernel; tap->sixteenths; tap++) {
			errors[tap->y][x + tap->x * step].white += white * tap->sixteenths;
			errors[tap->y][x + tap->x * step].red += red * tap->sixteenths;
		}
	}
}

static int diffuse(struct sheet *sheet, const struct mixer *mixer, const struct tap *kernel)
{
	const int length = sheet->width + 2 * KERNEL_REACH;
	CLEANUP(free) struct debt *ring = calloc((size_t)length * KERNEL_ROWS, sizeof(*ring));
	struct debt *errors[KERNEL_ROWS];

	if (!ring)
		return -ENOMEM;
	for (int y = 0; y < sheet->height; y++) {
		for (int row = 0; row < KERNEL_ROWS; row++)
			errors[row] = &ring[(y + row) % KERNEL_ROWS * length + KERNEL_REACH];
		diffuse_row(sheet, mixer, kernel, y, errors);
		memset(errors[0] - KERNEL_REACH, 0, (size_t)length * sizeof(*ring));
	}
	return 0;
}

int dither(struct sheet *sheet, const struct palette *palette, enum dither method)
{
	struct mixer mixer;

	mixer_init(&mixer, palette, sheet->has_red);
	if (method == DITHER_FLOYD_STEINBERG || method == DITHER_ATKINSON)
		return diffuse(sheet, &mixer,
			       method == DITHER_ATKINSON ? atkinson : floyd_steinberg);

	screen(sheet, &mixer, FATE_PATTERN, method);
	if (method == DITHER_AUTO)
		dither_cells(sheet, &mixer);
	else
		screen(sheet, &mixer, FATE_PHOTO, method);
	return 0;
}
