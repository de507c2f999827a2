/* The error diffusion of `auto`. In plain diffusion, one changed pixel moves the dots of all that
 * comes after it; here no error leaves its cell. Since cells share nothing, a whole band of them is
 * worked at once, one to each lane of a loop that the compiler vectorises. */
#include <string.h>

#include "quantise/blue_noise.h"
#include "quantise/steps.h"

#define CELL 16
#define LANES 16
#define BAND_WIDTH (CELL * LANES)

/* The same column of the same row of each cell. */
struct column {
	int16_t lightness[LANES], red[LANES];
	int16_t push[LANES]; /* towards white */
	int16_t fates[LANES];
};

/* The errors of one ink, in sixteenths, on their way by Floyd and Steinberg's weights. */
struct carry {
	int16_t right[LANES], below_left[LANES], below[LANES];
	int16_t rows[CELL + 1][LANES]; /* [x + 1] comes down to column x */
};

struct band {
	struct column columns[CELL];
	struct carry white, red;
};

/* The relief lines the dots up along detail, and a little noise breaks up worms. */
static void load_row(const struct sheet *sheet, const struct mixer *mixer, int left, int y,
		     struct column *restrict columns)
{
	const uint8_t *noise = &blue_noise[y % BLUE_NOISE_SIDE * BLUE_NOISE_SIDE];
	const int width = MIN(sheet->width - left, BAND_WIDTH);
	const int start = sheet_index(sheet, left, y);
	const uint8_t *lumas = sheet->luma + start;
	const uint8_t *rednesses = sheet->redness + start;
	const uint8_t *reliefs = sheet->relief + start;
	const uint8_t *fates = sheet->fates + start;

	for (int first = 0, lane = 0; first < width; first += CELL, lane++) {
		const uint8_t *cell_noise = noise + first % BLUE_NOISE_SIDE;
		const int count = MIN(CELL, width - first);

		for (int x = 0; x < count; x++) {
			columns[x].lightness[lane] = mixer->lightness[lumas[first + x]];
			columns[x].red[lane] = mixer->red[rednesses[first + x]];
			columns[x].push[lane] =
				(int16_t)(reliefs[first + x] - 128 + 16 - (cell_noise[x] >> 3));
			columns[x].fates[lane] = fates[first + x];
		}
	}
}

static void store_row(const struct sheet *sheet, int left, int y,
		      const struct column *restrict columns)
{
	const int width = MIN(sheet->width - left, BAND_WIDTH);
	uint8_t *fates = sheet->fates + sheet_index(sheet, left, y);

	for (int first = 0, lane = 0; first < width; first += CELL, lane++)
		for (int x = 0; x < MIN(CELL, width - first); x++)
			fates[first + x] = (uint8_t)columns[x].fates[lane];
}

static inline int16_t carry_take(const struct carry *carry, int x, int lane)
{
	return (int16_t)((int16_t)(carry->right[lane] + carry->rows[x + 1][lane] + 8) >> 4);
}

static inline void carry_give(struct carry *carry, int x, int lane, int16_t error)
{
	error = MAX(error, -384); /* so that no sum overflows */
	error = MIN(error, 384);
	carry->rows[x][lane] = (int16_t)(carry->below_left[lane] + 3 * error);
	carry->below_left[lane] = (int16_t)(carry->below[lane] + 5 * error);
	carry->below[lane] = error;
	carry->right[lane] = (int16_t)(7 * error);
}

/* What would leave by the sides goes down instead. */
static void carry_end_row(struct carry *carry)
{
	for (int lane = 0; lane < LANES; lane++) {
		carry->rows[CELL][lane] = (int16_t)(carry->below_left[lane] + carry->below[lane] +
						    carry->right[lane]);
		carry->rows[1][lane] = (int16_t)(carry->rows[1][lane] + carry->rows[0][lane]);
		carry->right[lane] = carry->below_left[lane] = carry->below[lane] = 0;
	}
}

/* All ones or all zeros: a choice that needs no branch. */
static inline int16_t mask(bool condition)
{
	return condition ? -1 : 0;
}

/* A pixel's own share counts for just a quarter in its choice, so that sparse dots start at once at
 * a cell's edge. No ink is used in a colour that has no share of it. */
static void diffuse_column(struct column *restrict column, struct carry *restrict whites,
			   struct carry *restrict reds, int x, int16_t red_lightness)
{
	for (int lane = 0; lane < LANES; lane++) {
		struct shares shares =
			mixer_blend(column->lightness[lane], column->red[lane], red_lightness);
		int16_t white = shares.white;
		int16_t red = shares.red;
		int16_t white_error = carry_take(whites, x, lane);
		int16_t red_error = carry_take(reds, x, lane);
		int16_t white_urge = (int16_t)(white_error + (white >> 2) + column->push[lane]);
		int16_t red_urge = (int16_t)(red_error + (red >> 2) - (column->push[lane] >> 1));

		int16_t open = mask(column->fates[lane] == FATE_PHOTO);
		int16_t is_red = mask(red > 0) & (mask(red_urge > 32) | mask(red == 255));
		int16_t no_black = mask((int16_t)(white + red) == 255);
		int16_t is_white = ~is_red & mask(white > 0) & (mask(white_urge > 32) | no_black);
		int16_t ink = (is_red & INK_RED) | (is_white & INK_WHITE) |
			      (~(is_red | is_white) & INK_BLACK);

		carry_give(whites, x, lane,
			   (int16_t)(open & (white_error + white - (is_white & 255))));
		carry_give(reds, x, lane, (int16_t)(open & (red_error + red - (is_red & 255))));
		column->fates[lane] = (open & ink) | (~open & column->fates[lane]);
	}
}

static void diffuse_band(const struct sheet *sheet, const struct mixer *mixer, int left, int top)
{
	struct band band = {0};

	for (int y = top; y < MIN(top + CELL, sheet->height); y++) {
		if (sheet_find(sheet, y, FATE_PHOTO) == sheet->width) {
			memset(band.white.rows, 0, sizeof(band.white.rows));
			memset(band.red.rows, 0, sizeof(band.red.rows));
			continue;
		}
		load_row(sheet, mixer, left, y, band.columns);
		for (int x = 0; x < CELL; x++)
			diffuse_column(&band.columns[x], &band.white, &band.red, x,
				       mixer->red_lightness);
		carry_end_row(&band.white);
		carry_end_row(&band.red);
		store_row(sheet, left, y, band.columns);
	}
}

void dither_cells(struct sheet *sheet, const struct mixer *mixer)
{
	for (int top = 0; top < sheet->height; top += CELL)
		for (int left = 0; left < sheet->width; left += BAND_WIDTH)
			diffuse_band(sheet, mixer, left, top);
}
