/* Levels are fitted at each corner of a grid of blocks, to the four blocks that meet there, and are
 * blended in between. Levels for the whole picture would let one small change alter every pixel.
 * The figures are set by eye; tests/bench/bench_quality.py makes the pictures to judge them by. */
#include <string.h>

#include "quantise/steps.h"

#define BLOCK 8
#define ONE 256

/* Fills beyond these are a page's background, or bold text, and get no dots. */
#define PAPER_FROM 220
#define SOLID_UP_TO 56
#define SOLID_REDNESS 40
/* Without red ink, a fill that is this red is black, as pure red is. */
#define STRONG_REDNESS 128
/* A fill joins a photo that has this many pixels in the four blocks at a corner of its own. */
#define PHOTO_PIXELS 96

/* The range of lumas that is stretched half as much as a wide one: this, plus an eighth of the
 * mean, since all contrast shrinks in the dark. Haze and noise lie below it. */
#define HALF_BUSY_RANGE 6
/* How far black and white move towards the darkest and lightest that is there, out of ONE. */
#define BLACK_PULL 60
#define WHITE_PULL 140
/* What a camera makes of black, and is not worth lifting. */
#define NOISE_FLOOR 5
/* Surroundings that are darker than this are lifted. */
#define DARK_BELOW 92
#define LIFT_SLOPE 5
#define LIFT_MAX 300
/* An S-curve, which clears the dots out of highlights and shadows. */
#define CONTRAST 140
/* Where there is little contrast, detail is strengthened most: by this over 32 + the range. */
#define SHARPNESS 56
/* This much of any detail is taken for a camera's noise. */
#define GRAIN 1
/* How strongly detail draws dots to itself, besides six times its sharpening; see sheet->relief. */
#define RELIEF_GAIN 4
#define RELIEF_MAX 72

/* Of the photo's pixels in a block. */
struct block {
	uint16_t count, sum;
	uint8_t low, high;
};

enum level { LEVEL_BLACK, LEVEL_GAIN, LEVEL_LIFT, LEVEL_SHARPEN, LEVEL_COUNT };
#define GAIN_BITS 6
#define GAIN_MAX 4
#define SHARPEN_BITS 4

struct corner {
	int16_t levels[LEVEL_COUNT];
	bool in_photo;
};

struct grid {
	int width, height;	/* in blocks */
	struct corner *corners; /* one more each way */
	int16_t *lines;		/* room for the levels along two lines of corners */
};

/* Weighted 1, 2, 1. One halving rounds up and the other down, and neither leaves 8 bits. */
static inline uint8_t mean_of_three(uint8_t before, uint8_t middle, uint8_t after)
{
	uint8_t sides = (uint8_t)((before + after + 1) >> 1);

	return (uint8_t)((sides + middle) >> 1);
}

static void blur(const struct sheet *sheet, const uint8_t *in, uint8_t *out)
{
	uint8_t *restrict across = sheet->scratch[SHEET_SCRATCH - 1];
	const int stride = sheet->stride;
	const int end = sheet->size - stride;

	for (int i = 1; i < end; i++)
		across[i] = mean_of_three(in[i - 1], in[i], in[i + 1]);
	for (int i = stride; i < end; i++)
		out[i] = mean_of_three(across[i - stride], across[i], across[i + stride]);
}

/* The row of blocks that starts at line `top`. Columns are added up first, which vectorises. */
static void measure_blocks(const struct sheet *sheet, const uint8_t *blurred, int top,
			   struct block *blocks)
{
	const int width = sheet->width;
	uint16_t sums[LIMIT_PANEL_SIDE];
	uint8_t counts[LIMIT_PANEL_SIDE];
	uint8_t lows[LIMIT_PANEL_SIDE];
	uint8_t highs[LIMIT_PANEL_SIDE];

	memset(sums, 0, (size_t)width * sizeof(*sums));
	memset(counts, 0, (size_t)width);
	memset(lows, 255, (size_t)width);
	memset(highs, 0, (size_t)width);
	for (int y = top; y < MIN(top + BLOCK, sheet->height); y++) {
		const uint8_t *lumas = &blurred[sheet_index(sheet, 0, y)];
		const uint8_t *fates = &sheet->fates[sheet_index(sheet, 0, y)];

		for (int x = 0; x < width; x++) {
			uint8_t mask = fates[x] == FATE_PHOTO ? 255 : 0;
			uint8_t or_black = lumas[x] & mask;
			uint8_t or_white = lumas[x] | (uint8_t)~mask;

			counts[x] += mask & 1;
			sums[x] += or_black;
			lows[x] = MIN(lows[x], or_white);
			highs[x] = MAX(highs[x], or_black);
		}
	}
	for (int left = 0; left < width; left += BLOCK) {
		struct block block = {.low = 255};

		for (int x = left; x < MIN(left + BLOCK, width); x++) {
			block.count += counts[x];
			block.sum += sums[x];
			block.low = MIN(block.low, lows[x]);
			block.high = MAX(block.high, highs[x]);
		}
		*blocks++ = block;
	}
}

/* In steps, so that most small changes to the picture change no level at all. */
static int coarse(int value)
{
	return (value & ~7) + 4;
}

/* `above` and `below` each point at two blocks. */
static struct corner fit_corner(const struct block *above, const struct block *below)
{
	const struct block blocks[] = {above[0], above[1], below[0], below[1]};
	int count = 0;
	int sum = 0;
	int low = 255;
	int high = 0;

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		count += blocks[i].count;
		sum += blocks[i].sum;
		low = MIN(low, blocks[i].low);
		high = MAX(high, blocks[i].high);
	}
	if (count < PHOTO_PIXELS / 6)
		return (struct corner){.levels[LEVEL_GAIN] = 1 << GAIN_BITS};

	low = coarse(low);
	high = coarse(high);
	int range = high - low;
	int mean = coarse(sum / count);
	int half_busy = HALF_BUSY_RANGE + mean / 8;
	int busy = ONE * range * range / (range * range + half_busy * half_busy);
	int black = MAX(low * busy * BLACK_PULL / (ONE * ONE), NOISE_FLOOR);
	int pull = WHITE_PULL + MAX(DARK_BELOW - high, 0);
	int white = MAX(255 - (255 - high) * busy * pull / (ONE * ONE), black + 255 / GAIN_MAX + 1);
	int gain = (255 << GAIN_BITS) / (white - black);
	int stretched = (mean - black) * gain >> GAIN_BITS;
	int lift = (DARK_BELOW - stretched) * LIFT_SLOPE * (3 * ONE + busy) / (4 * ONE);

	return (struct corner){
		.levels[LEVEL_BLACK] = (int16_t)black,
		.levels[LEVEL_GAIN] = (int16_t)gain,
		.levels[LEVEL_LIFT] = (int16_t)CLAMP(lift, 0, LIFT_MAX),
		.levels[LEVEL_SHARPEN] = (int16_t)((SHARPNESS << SHARPEN_BITS) / (32 + range)),
		.in_photo = count >= PHOTO_PIXELS,
	};
}

static void fit_corners(const struct sheet *sheet, const struct grid *grid)
{
	/* Two rows of blocks; the outermost of each stands in for those beyond the edge. */
	struct block rows[2][LIMIT_PANEL_SIDE / BLOCK + 2];
	uint8_t *blurred = sheet->scratch[0];

	blur(sheet, sheet->luma, blurred);
	for (int y = 0; y <= grid->height; y++) {
		struct block *below = rows[y % 2];
		const struct block *above = y > 0 ? rows[(y - 1) % 2] : below;

		measure_blocks(sheet, blurred, MIN(y, grid->height - 1) * BLOCK, below + 1);
		below[0] = below[1];
		below[grid->width + 1] = below[grid->width];
		for (int x = 0; x <= grid->width; x++)
			grid->corners[y * (grid->width + 1) + x] = fit_corner(above + x, below + x);
	}
}

/* Each level for each pixel along line `y` of the corners. */
static const int16_t *spread_line(const struct grid *grid, int y)
{
	const struct corner *corners = &grid->corners[y * (grid->width + 1)];
	int16_t *line = &grid->lines[y % 2 * LEVEL_COUNT * grid->width * BLOCK];
	int16_t *out = line;

	for (int level = 0; level < LEVEL_COUNT; level++) {
		for (int u = 0; u < grid->width; u++, out += BLOCK) {
			int16_t left = corners[u].levels[level];
			int16_t rise = (int16_t)(corners[u + 1].levels[level] - left);

			for (int16_t x = 0; x < BLOCK; x++)
				out[x] = (int16_t)(left + ((int16_t)(rise * x) >> 3));
		}
	}
	return line;
}

/* The levels of one row of pixels, which is `down` rows below the upper line of corners. */
struct row_levels {
	const int16_t *upper, *lower;
	int length; /* of one level in a line */
	int16_t down;
};

static inline int16_t level_at(struct row_levels row, enum level level, int x)
{
	int i = (int)level * row.length + x;

	return (int16_t)(row.upper[i] + ((int16_t)((row.lower[i] - row.upper[i]) * row.down) >> 3));
}

static inline int16_t without_grain(int16_t detail)
{
	int16_t grain = MAX(detail, -GRAIN);

	return (int16_t)(detail - MIN(grain, GRAIN));
}

/* All in 16 bits, for the vector units. `tints` becomes the relief. */
static void enhance_row(struct row_levels row, int width, const uint8_t *restrict fates,
			const uint8_t *restrict blurred, uint8_t *restrict lumas,
			uint8_t *restrict tints)
{
	for (int x = 0; x < width; x++) {
		int16_t detail = without_grain((int16_t)(tints[x] - blurred[x]));
		int16_t sharpen = level_at(row, LEVEL_SHARPEN, x);
		int16_t above = (int16_t)(lumas[x] - level_at(row, LEVEL_BLACK, x));
		int16_t tone = (int16_t)((uint16_t)(MAX(above, 0) * level_at(row, LEVEL_GAIN, x)) >>
					 GAIN_BITS);

		tone = MIN(tone, 255);
		int16_t hump = (int16_t)((int16_t)(tone * (255 - tone)) >> 8);
		int16_t bend = (int16_t)(level_at(row, LEVEL_LIFT, x) +
					 ((int16_t)((tone - 128) * CONTRAST) >> 7));
		tone = (int16_t)(tone + ((int16_t)(hump * bend) >> 8) +
				 ((int16_t)(detail * sharpen) >> SHARPEN_BITS));
		tone = MAX(tone, 0);

		int16_t relief = (int16_t)(detail * (RELIEF_GAIN + (3 * sharpen >> 3)));
		relief = MAX(relief, -RELIEF_MAX);
		lumas[x] = fates[x] == FATE_PHOTO ? (uint8_t)MIN(tone, 255) : lumas[x];
		tints[x] = (uint8_t)(128 + MIN(relief, RELIEF_MAX));
	}
}

static uint8_t settle_pixel(const struct sheet *sheet, int index, bool near_photo)
{
	if (sheet->shade[index] >= PAPER_FROM)
		return INK_WHITE;
	if (near_photo)
		return FATE_PHOTO;
	if (sheet->luma[index] <= SOLID_UP_TO &&
	    (!sheet->has_red || sheet->redness[index] < SOLID_REDNESS))
		return INK_BLACK;
	return !sheet->has_red && sheet->redness[index] >= STRONG_REDNESS ? INK_BLACK
									  : FATE_PATTERN;
}

/* A few pixels that look like a photo's, with no photo around them, are noise in a fill. */
static void settle_fills(struct sheet *sheet, const struct grid *grid)
{
	for (int y = 0; y < sheet->height; y++) {
		const struct corner *above = &grid->corners[y / BLOCK * (grid->width + 1)];
		const struct corner *below = above + grid->width + 1;
		const int start = sheet_index(sheet, 0, y);
		const int first_fill = sheet_find(sheet, y, FATE_FILL);
		uint8_t *fates = &sheet->fates[start];

		for (int u = 0; u < grid->width; u++) {
			bool near_photo = above[u].in_photo || above[u + 1].in_photo ||
					  below[u].in_photo || below[u + 1].in_photo;
			int end = MIN((u + 1) * BLOCK, sheet->width);

			for (int x = MAX(u * BLOCK, near_photo ? first_fill : 0); x < end; x++)
				if (fates[x] == FATE_FILL ||
				    (fates[x] == FATE_PHOTO && !near_photo))
					fates[x] = settle_pixel(sheet, start + x, near_photo);
		}
	}
}

static void enhance_photos(struct sheet *sheet, const struct grid *grid)
{
	struct row_levels row = {.lower = spread_line(grid, 0), .length = grid->width * BLOCK};
	uint8_t *blurred = sheet->scratch[0];

	blur(sheet, sheet->tint, blurred);
	blur(sheet, blurred, blurred);
	for (int y = 0; y < sheet->height; y++) {
		int at = sheet_index(sheet, 0, y);

		row.down = (int16_t)(y % BLOCK);
		if (row.down == 0) {
			row.upper = row.lower;
			row.lower = spread_line(grid, y / BLOCK + 1);
		}
		enhance_row(row, sheet->width, sheet->fates + at, blurred + at, sheet->luma + at,
			    sheet->tint + at);
	}
}

int enhance(struct sheet *sheet)
{
	const int width = (sheet->width + BLOCK - 1) / BLOCK;
	const int height = (sheet->height + BLOCK - 1) / BLOCK;
	CLEANUP(free)
	struct corner *corners =
		calloc((size_t)(width + 1) * (size_t)(height + 1), sizeof(*corners));
	CLEANUP(free)
	int16_t *lines = calloc((size_t)width * BLOCK * LEVEL_COUNT * 2, sizeof(*lines));
	const struct grid grid = {width, height, corners, lines};
	bool has_photo = false;

	if (!corners || !lines)
		return -ENOMEM;
	for (int y = 0; y < sheet->height && !has_photo; y++)
		has_photo = sheet_find(sheet, y, FATE_PHOTO) < sheet->width;

	if (has_photo)
		fit_corners(sheet, &grid);
	settle_fills(sheet, &grid);
	if (has_photo)
		enhance_photos(sheet, &grid);
	return 0;
}
