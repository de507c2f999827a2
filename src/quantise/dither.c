#include <string.h>

#include "quantise/blue_noise.h"
#include "quantise/choice.h"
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

/* The colours and the lighter neutral fill the tile from opposite ends. */
static uint8_t ink_by_threshold(const struct mixer *mixer, struct mix mix, int threshold)
{
	const uint8_t *tones = mixer->ink_tones;
	const int rest = 255 - mix.shares[0] - mix.shares[1];

	if (threshold >= rest)
		return mix.colors[threshold >= rest + mix.shares[0]];

	int missing = 255 * mix.tone - mix.shares[0] * tones[mix.colors[0]] -
		      mix.shares[1] * tones[mix.colors[1]] - rest * tones[mix.dark];
	return missing > threshold * (tones[mix.light] - tones[mix.dark]) ? mix.light : mix.dark;
}

/* Each pixel on its own: by a tile of thresholds, or the nearest ink. */
static void dither_pixels(struct sheet *sheet, enum dither method)
{
	for (int y = 0; y < sheet->height; y++) {
		const int start = sheet_index(sheet, 0, y);
		uint8_t *inks = &sheet->inks[start];
		/* A fill looks cleanest in a pattern that repeats soon; a gradient needs tones. */
		int fine[8];
		int coarse[8];

		if (!has_open(inks, sheet->width))
			continue;
		for (int x = 0; x < 8; x++) {
			fine[x] = bayer_at(x, y, 3);
			coarse[x] = bayer_at(x, y, 2);
		}
		for (int x = 0; x < sheet->width; x++) {
			if (!is_open(inks[x]))
				continue;

			struct ycc color = planes_get(sheet->colors, start + x);
			int threshold = method == DITHER_BLUE_NOISE ? noise_at(x, y)
					: inks[x] == CLASS_FILL	    ? coarse[x & 7]
								    : fine[x & 7];
			inks[x] = method == DITHER_NONE
					  ? mixer_nearest(sheet->mixer, color)
					  : ink_by_threshold(sheet->mixer,
							     mixer_mix(sheet->mixer, color),
							     threshold);
		}
	}
}

/* Where a pixel's error goes. A weight of 0 ends the list. */
struct tap {
	int x, y, sixteenths;
};
#define KERNEL_REACH 2
#define KERNEL_ROWS (KERNEL_REACH + 1)

static const struct tap floyd_steinberg[] = {{1, 0, 7}, {-1, 1, 3}, {0, 1, 5}, {1, 1, 1}, {0}};
static const struct tap atkinson[] = {{1, 0, 2}, {2, 0, 2}, {-1, 1, 2}, {0, 1, 2},
				      {1, 1, 2}, {0, 2, 2}, {0}};

struct debts {
	int sixteenths[DEBT_COUNT];
};

/* `errors` are this row's and the next ones'. Odd rows run from right to left. */
static void diffuse_row(struct sheet *sheet, const struct tap *kernel, int y,
			struct debts *const errors[KERNEL_ROWS])
{
	const int step = y % 2 ? -1 : 1;

	for (int x = y % 2 ? sheet->width - 1 : 0; x >= 0 && x < sheet->width; x += step) {
		const int i = sheet_index(sheet, x, y);
		if (!is_open(sheet->inks[i]))
			continue;

		const struct choice choice = choice_of(sheet->mixer, planes_get(sheet->colors, i));
		int16_t due[DEBT_COUNT];
		int16_t paid[DEBT_COUNT];

		for (int debt = 0; debt < DEBT_COUNT; debt++)
			due[debt] =
				(int16_t)(choice.own[debt] + errors[0][x].sixteenths[debt] / 16);
		sheet->inks[i] = (uint8_t)choose(choice, due, 0, paid);
		for (const struct tap *tap = kernel; tap->sixteenths; tap++)
			for (int debt = 0; debt < DEBT_COUNT; debt++)
				errors[tap->y][x + tap->x * step].sixteenths[debt] +=
					debt_left(due[debt], paid[debt]) * tap->sixteenths;
	}
}

static int diffuse(struct sheet *sheet, const struct tap *kernel)
{
	const int length = sheet->width + 2 * KERNEL_REACH;
	CLEANUP(free) struct debts *ring = calloc((size_t)length * KERNEL_ROWS, sizeof(*ring));
	struct debts *errors[KERNEL_ROWS];

	if (!ring)
		return -ENOMEM;
	for (int y = 0; y < sheet->height; y++) {
		for (int row = 0; row < KERNEL_ROWS; row++)
			errors[row] = &ring[(y + row) % KERNEL_ROWS * length + KERNEL_REACH];
		diffuse_row(sheet, kernel, y, errors);
		memset(errors[0] - KERNEL_REACH, 0, (size_t)length * sizeof(*ring));
	}
	return 0;
}

int dither(struct sheet *sheet, enum dither method)
{
	if (method == DITHER_FLOYD_STEINBERG || method == DITHER_ATKINSON)
		return diffuse(sheet, method == DITHER_ATKINSON ? atkinson : floyd_steinberg);
	dither_pixels(sheet, method);
	return 0;
}
