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

		for (int x = 0; x < 8; x++) {
			fine[x] = bayer_at(x, y, 3);
			coarse[x] = bayer_at(x, y, 2);
		}
		for (int x = 0; x < sheet->width; x++) {
			if (inks[x] < PALETTE_MAX || inks[x] == CLASS_RED)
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

/* What is owed, in sixteenths: of tone, and of a mix's two colours. */
typedef int32_t debt __attribute__((vector_size(16), aligned(4)));

/* Where a pixel's error goes, in sixteenths: to the next two, to three below, and to one below
 * that. */
struct kernel {
	int next[2], below[3], far_below;
};
static const struct kernel floyd_steinberg = {{7, 0}, {3, 5, 1}, 0};
static const struct kernel atkinson = {{2, 2}, {2, 2, 2}, 2};

#define ROWS 3
#define DEBT_MAX 384
/* No error of `auto` leaves a cell of this side, where a change must stay small. */
#define CELL 16

/* Of the mix's inks, the one that leaves the least owed. `due` includes the pixel's own part. */
static inline uint8_t choose_ink(const uint8_t *tones, struct mix mix, debt due, debt *ret_paid)
{
	const bool is_light = 2 * due[0] > tones[mix.dark] + tones[mix.light];
	const uint8_t neutral = is_light ? mix.light : mix.dark;

	*ret_paid = (debt){tones[neutral]};
	if (mix.shares[0] + mix.shares[1] == 0)
		return neutral;

	const int second = (mix.shares[0] == 0) | ((mix.shares[1] > 0) & (due[2] > due[1]));
	const uint8_t color = second ? mix.colors[1] : mix.colors[0];
	const int off_neutral = due[0] - tones[neutral];
	const int off_color = due[0] - tones[color];
	const int gain = 255 * (2 * (second ? due[2] : due[1]) - 255) +
			 (off_neutral * off_neutral - off_color * off_color) / 2;
	const int is_color = (gain > 0) | (mix.shares[0] + mix.shares[1] == 255);
	const uint8_t ink = (uint8_t)(neutral ^ ((neutral ^ color) & -is_color));

	*ret_paid = (debt){tones[ink], 255 & -(is_color & !second), 255 & -(is_color & second)};
	return ink;
}

/* Error diffusion within a rectangle; odd rows run from right to left. With a relief, only photos
 * are done, and their dots line up along detail. `rows` has room for ROWS, each two wider. */
static inline __attribute__((always_inline)) void diffuse(struct sheet *sheet, struct rect area,
							  struct kernel kernel,
							  const uint8_t *relief, debt *rows)
{
	struct mixer *mixer = sheet->mixer;
	const struct planes colors = sheet->colors;
	const int length = area.width + 2;

	memset(rows, 0, (size_t)(ROWS * length) * sizeof(*rows));
	for (int y = 0; y < area.height; y++) {
		debt *here = &rows[y % ROWS * length + 1];
		debt *below = &rows[(y + 1) % ROWS * length + 1];
		debt *far_below = &rows[(y + 2) % ROWS * length + 1];
		const int start = sheet_index(sheet, area.x, area.y + y);
		uint8_t *inks = &sheet->inks[start];
		const int step = y % 2 ? -1 : 1;
		debt next = {0};
		debt after_next = {0};
		int x = y % 2 ? area.width - 1 : 0;

		for (; x >= 0 && x < area.width; x += step) {
			debt error = {0};

			if (relief ? inks[x] == CLASS_PHOTO
				   : inks[x] >= PALETTE_MAX && inks[x] != CLASS_RED) {
				const struct mix mix =
					mixer_mix(mixer, planes_get(colors, start + x));
				const debt own = {mix.tone, mix.shares[0], mix.shares[1]};
				const debt owed = (here[x] + next + 8) >> 4;
				debt urge = own;
				debt paid;

				/* A pixel's own part counts for just a quarter, so that sparse dots
				 * start at once at an edge. A little noise breaks up worms. */
				if (relief) {
					int span = mixer->ink_tones[mix.light] -
						   mixer->ink_tones[mix.dark];
					int push = relief[start + x] - 128 + 16 -
						   (noise_at(area.x + x, area.y + y) >> 3);
					int reach =
						4 *
						MIN(mix.tone,
						    255 - mix.tone); /* no stray dots at the ends */
					debt middle = {mixer->ink_tones[mix.dark] + span / 2, 128,
						       128};

					urge = middle + ((own - middle) >> 2) +
					       (debt){CLAMP(push, -reach, reach) * span >> 8};
				}
				inks[x] = choose_ink(mixer->ink_tones, mix, owed + urge, &paid);
				error = owed + own - paid;
				/* What the inks cannot pay is dropped, or it would smear. */
				error &= (error < DEBT_MAX) & (error > -DEBT_MAX);
			}
			next = after_next + error * kernel.next[0];
			after_next = error * kernel.next[1];
			below[x - step] += error * kernel.below[0];
			below[x] += error * kernel.below[1];
			below[x + step] += error * kernel.below[2];
			far_below[x] = error * kernel.far_below;
		}
		/* What would leave by the sides goes down instead. */
		below[x - step] += next;
		below[0] += below[-1];
		below[area.width - 1] += below[area.width];
		below[-1] = below[area.width] = (debt){0};
	}
}

int dither_photos(struct sheet *sheet, const uint8_t *relief, bool local)
{
	const struct rect all = {0, 0, sheet->width, sheet->height};
	const int side = local ? CELL : MAX(all.width, all.height);
	CLEANUP(free) debt *rows = calloc((size_t)side + 2, ROWS * sizeof(debt));

	for (int y = 0; rows && y < all.height; y += side)
		for (int x = 0; x < all.width; x += side)
			diffuse(sheet, rect_intersect(all, (struct rect){x, y, side, side}),
				floyd_steinberg, relief, rows);
	return rows ? 0 : -ENOMEM;
}

int dither(struct sheet *sheet, enum dither method)
{
	if (method != DITHER_FLOYD_STEINBERG && method != DITHER_ATKINSON) {
		dither_pixels(sheet, method);
		return 0;
	}

	CLEANUP(free) debt *rows = calloc((size_t)sheet->width + 2, ROWS * sizeof(debt));
	if (!rows)
		return -ENOMEM;
	diffuse(sheet, (struct rect){0, 0, sheet->width, sheet->height},
		method == DITHER_ATKINSON ? atkinson : floyd_steinberg, NULL, rows);
	return 0;
}
