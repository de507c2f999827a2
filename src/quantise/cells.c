/* The error diffusion of `auto`. In plain diffusion, one changed pixel moves the dots of all that
 * comes after it; here no error leaves its cell. Since cells share nothing, a whole band of them is
 * worked at once, one to each lane of a loop that the compiler vectorises. */
#include <string.h>

#include "quantise/blue_noise.h"
#include "quantise/choice.h"
#include "quantise/steps.h"

#define CELL 16
#define LANES 16
#define BAND_WIDTH (CELL * LANES)

/* The same column of the same row of each cell. */
struct column {
	int16_t own[DEBT_COUNT][LANES];
	int16_t dark[LANES], light[LANES], first[LANES], second[LANES];
	int16_t push[LANES]; /* towards the lighter ink */
	int16_t inks[LANES];
};

/* Errors in sixteenths, on their way by Floyd and Steinberg's weights. */
struct carry {
	int16_t ahead[LANES], below_behind[LANES], below[LANES];
	int16_t rows[CELL + 1][LANES]; /* [x + 1] comes down to column x */
};

/* The relief lines the dots up along detail, and a little noise breaks up worms. */
static void load_row(const struct sheet *sheet, const uint8_t *relief, int left, int y,
		     struct column *restrict columns)
{
	const uint8_t *noise = &blue_noise[y % BLUE_NOISE_SIDE * BLUE_NOISE_SIDE];
	const unsigned width = (unsigned)MIN(sheet->width - left, BAND_WIDTH);
	const struct planes colors = sheet->colors;
	const uint8_t *inks = sheet->inks;
	struct mixer *mixer = sheet->mixer;
	int i = sheet_index(sheet, left, y);

	for (unsigned x = 0; x < width; x++, i++) {
		struct column *column = &columns[x % CELL];
		const unsigned lane = x / CELL;
		const struct choice choice = choice_of(mixer, planes_get(colors, i));

		for (int debt = 0; debt < DEBT_COUNT; debt++)
			column->own[debt][lane] = choice.own[debt];
		column->dark[lane] = choice.dark;
		column->light[lane] = choice.light;
		column->first[lane] = choice.first;
		column->second[lane] = choice.second;
		column->push[lane] =
			(int16_t)(relief[i] - 128 + 25 - noise[x % BLUE_NOISE_SIDE] / 5);
		column->inks[lane] = inks[i];
	}
}

static inline int16_t carry_take(const struct carry *carry, int x, int lane)
{
	return (int16_t)((int16_t)(carry->ahead[lane] + carry->rows[x + 1][lane] + 8) >> 4);
}

static inline void carry_give(struct carry *carry, int x, int lane, int16_t error)
{
	carry->rows[x][lane] = (int16_t)(carry->below_behind[lane] + 3 * error);
	carry->below_behind[lane] = (int16_t)(carry->below[lane] + 5 * error);
	carry->below[lane] = error;
	carry->ahead[lane] = (int16_t)(7 * error);
}

/* What would leave by the sides goes down instead. The next row runs the other way, which leaves no
 * slanting streaks. */
static void carry_turn(struct carry *carry)
{
	const struct carry was = *carry;

	*carry = (struct carry){0};
	for (int x = 1; x < CELL; x++)
		memcpy(carry->rows[CELL + 1 - x], was.rows[x], sizeof(was.rows[x]));
	for (int lane = 0; lane < LANES; lane++) {
		carry->rows[1][lane] =
			(int16_t)(was.below_behind[lane] + was.below[lane] + was.ahead[lane]);
		carry->rows[CELL][lane] = (int16_t)(was.rows[1][lane] + was.rows[0][lane]);
	}
}

/* A pixel's own part counts for just a quarter in its choice, so that sparse dots start at once at
 * a cell's edge. */
static void diffuse_column(struct column *restrict column, struct carry *restrict carries, int x)
{
	for (int lane = 0; lane < LANES; lane++) {
		const struct choice choice = {{column->own[DEBT_TONE][lane],
					       column->own[DEBT_FIRST][lane],
					       column->own[DEBT_SECOND][lane]},
					      column->dark[lane],
					      column->light[lane],
					      column->first[lane],
					      column->second[lane]};
		const int16_t open = mask(column->inks[lane] == CLASS_PHOTO);
		const int16_t tone = choice.own[DEBT_TONE];
		const int16_t span = (int16_t)((choice.light & 255) - (choice.dark & 255));
		const int16_t middle = (int16_t)((choice.dark & 255) + (span >> 1));
		const int16_t owed[] = {carry_take(&carries[0], x, lane),
					carry_take(&carries[1], x, lane),
					carry_take(&carries[2], x, lane)};
		const int16_t due[] = {
			(int16_t)(owed[0] + tone + ((int16_t)(column->push[lane] * span) >> 8)),
			(int16_t)(owed[1] + 64 + (choice.own[1] >> 2)),
			(int16_t)(owed[2] + 64 + (choice.own[2] >> 2))};
		int16_t paid[DEBT_COUNT];

		column->inks[lane] =
			pick(open, choose(choice, due, (int16_t)(3 * (middle - tone)) >> 2, paid),
			     column->inks[lane]);
		carry_give(&carries[0], x, lane,
			   open & debt_left((int16_t)(owed[0] + choice.own[0]), paid[0]));
		carry_give(&carries[1], x, lane,
			   open & debt_left((int16_t)(owed[1] + choice.own[1]), paid[1]));
		carry_give(&carries[2], x, lane,
			   open & debt_left((int16_t)(owed[2] + choice.own[2]), paid[2]));
	}
}

/* Neighbouring cells start on different rows, or their first dots would line up as a streak. */
static void start_cell(struct carry *carries, int y)
{
	const int lane = y * 7 % LANES;

	_Static_assert(CELL == LANES, "one cell starts on each row");
	for (int debt = 0; debt < DEBT_COUNT; debt++)
		for (int x = 0; x <= CELL; x++)
			carries[debt].rows[x][lane] = 0;
}

static void diffuse_band(const struct sheet *sheet, const uint8_t *relief, int left)
{
	const unsigned width = (unsigned)MIN(sheet->width - left, BAND_WIDTH);
	struct column columns[CELL] = {0};
	struct carry carries[DEBT_COUNT] = {0};

	for (int y = 0; y < sheet->height; y++) {
		uint8_t *inks = &sheet->inks[sheet_index(sheet, left, y)];

		if (!memchr(inks, CLASS_PHOTO, width)) {
			memset(carries, 0, sizeof(carries));
			continue;
		}
		start_cell(carries, y);
		load_row(sheet, relief, left, y, columns);
		for (int x = 0; x < CELL; x++)
			diffuse_column(&columns[y % 2 ? CELL - 1 - x : x], carries, x);
		for (int debt = 0; debt < DEBT_COUNT; debt++)
			carry_turn(&carries[debt]);
		for (unsigned x = 0; x < width; x++)
			inks[x] = (uint8_t)columns[x % CELL].inks[x / CELL];
	}
}

void dither_photos(struct sheet *sheet, const uint8_t *relief)
{
	for (int left = 0; left < sheet->width; left += BAND_WIDTH)
		diffuse_band(sheet, relief, left);
}
