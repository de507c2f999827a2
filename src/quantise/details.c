/* Text, lines and edges get solid ink. Each pixel goes to the darker or the lighter side of what is
 * around it, so a pale line on white is black and a dim one on black is white. */
#include "quantise/steps.h"

/* Less contrast than this makes no edge, and at most a dotted line. */
#define EDGE_CONTRAST 24
#define DOTTED_CONTRAST 12
/* In a lossy picture, a mark of up to this contrast is ringing if a much stronger one is within a
 * JPEG's block of it. */
#define RINGING_CONTRAST 84
#define RINGING_RATIO 3
/* No colour that is less red than this gets the red ink. */
#define RED_FROM 20
#define LIGHT_PAGE_FROM 200
/* The fringes of text for an LCD are less red than this. */
#define FRINGE_REDNESS 150
#define FRINGE_REACH 8

struct range {
	int low, high;
};

static inline struct range range_around(const uint8_t *at, int stride, int reach)
{
	uint8_t low = *at;
	uint8_t high = *at;

	for (int y = -reach; y <= reach; y++) {
		for (int x = -reach; x <= reach; x++) {
			low = MIN(low, at[y * stride + x]);
			high = MAX(high, at[y * stride + x]);
		}
	}
	return (struct range){low, high};
}

/* How far a line through the pixel lies below (sign 1) or above (sign -1) both of its sides, which
 * are `step` away. Of a line that is two equal pixels wide, only the first counts. */
static int line_depth(const uint8_t *at, int step, int sign)
{
	int before = sign * (at[-step] - *at);
	int after = sign * (at[step] - *at);

	if (before <= 0 || after < 0)
		return 0;
	before = MAX(before, sign * (at[-2 * step] - *at));
	after = MAX(after, sign * (at[2 * step] - *at));
	return MIN(before, after);
}

/* Positive on a dark line, negative on a light one. */
static int thin_line(const uint8_t *at, int stride)
{
	int depths[2];

	for (int i = 0; i < 2; i++) {
		int across = line_depth(at, 1, 1 - 2 * i);
		int down = line_depth(at, stride, 1 - 2 * i);
		depths[i] = MAX(across, down);
	}
	return depths[0] >= depths[1] ? depths[0] : -depths[1];
}

/* The middle of the range decides, but for a line so thin that no pixel of it gets that far. */
static bool is_low_side(const uint8_t *at, int stride, struct range range)
{
	int line = thin_line(at, stride);

	if (abs(line) * 3 >= range.high - range.low)
		return line > 0;
	return 2 * *at < range.low + range.high;
}

static bool is_on_outline(const uint8_t *at, int stride, struct range range)
{
	const int steps[] = {-1, 1, -stride, stride};
	int sum = range.low + range.high;

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		if ((2 * at[steps[i]] < sum) != (2 * *at < sum))
			return true;
	return false;
}

/* Text that was smoothed for an LCD has orange on one side of each stroke, and blue on the other.
 */
static bool is_lcd_fringe(const struct sheet *sheet, int x, int y, int redness)
{
	const uint32_t *row = &sheet->canvas->pixels[y * sheet->width];

	for (int i = MAX(x - FRINGE_REACH, 0); i <= MIN(x + FRINGE_REACH, sheet->width - 1); i++)
		if (2 * ((int)(row[i] & 255) - (int)(row[i] >> 16 & 255)) > redness)
			return true;
	return false;
}

/* How much white and black a reddish colour has in it. */
struct neutral {
	int white, black;
};

static struct neutral neutral_part(const struct sheet *sheet, int x, int y)
{
	uint32_t color = over_white(sheet->canvas->pixels[y * sheet->width + x]);

	return (struct neutral){(int)MIN(color >> 8 & 255, color & 255), 255 - (int)(color >> 16)};
}

/* The ink of a pixel that has some red in it, or FATE_DETAIL if that is too little to matter. */
static uint8_t ink_reddish(const struct sheet *sheet, int x, int y, struct range shades)
{
	const uint8_t *redness = &sheet->redness[sheet_index(sheet, x, y)];
	struct range reds = range_around(redness, sheet->stride, SHEET_NEAR);
	struct neutral neutral = neutral_part(sheet, x, y);

	if (reds.high < RED_FROM || 4 * reds.high < shades.high - shades.low)
		return FATE_DETAIL;
	if (reds.high < FRINGE_REDNESS && shades.high > LIGHT_PAGE_FROM &&
	    is_lcd_fringe(sheet, x, y, *redness))
		return FATE_DETAIL;
	if (2 * reds.low > reds.high && *redness > MAX(neutral.white, neutral.black))
		return INK_RED;
	if (2 * reds.low <= reds.high && !is_low_side(redness, sheet->stride, reds))
		return INK_RED;
	/* A JPEG smears colour, so that the core of a red stroke on paper is only reddish. */
	if (shades.high > LIGHT_PAGE_FROM && 4 * *redness > 255 - neutral.white &&
	    is_low_side(&sheet->shade[sheet_index(sheet, x, y)], sheet->stride, shades))
		return INK_RED;
	/* What is left of a fringe of red is the ink beside it. */
	if (reds.high > 128 && *redness > reds.high / 6)
		return neutral.white > neutral.black ? INK_WHITE : INK_BLACK;
	return FATE_DETAIL;
}

static uint8_t nearest_ink(const struct sheet *sheet, int x, int y)
{
	int index = sheet_index(sheet, x, y);
	struct neutral neutral = neutral_part(sheet, x, y);

	if (sheet->redness[index] > MAX(MAX(neutral.white, neutral.black), 2 * RED_FROM))
		return sheet->has_red ? INK_RED : INK_BLACK;
	return sheet->shade[index] < 128 ? INK_BLACK : INK_WHITE;
}

static bool is_ringing(const struct sheet *sheet, const uint8_t *at, int contrast)
{
	if (!sheet->canvas->lossy || contrast > RINGING_CONTRAST)
		return false;

	struct range wide = range_around(at, sheet->stride, SHEET_BLOCK_REACH);
	return wide.high - wide.low > RINGING_RATIO * contrast;
}

static uint8_t ink_pixel(const struct sheet *sheet, int x, int y)
{
	const int index = sheet_index(sheet, x, y);
	const int stride = sheet->stride;
	const uint8_t *at = &sheet->shade[index];
	const uint8_t fate = sheet->fates[index];
	struct range range = {sheet->low[index], sheet->high[index]};
	int contrast = range.high - range.low;

	if (fate == FATE_FILL && !is_on_outline(at, stride, range))
		return FATE_FILL;
	if (contrast < EDGE_CONTRAST || is_ringing(sheet, at, contrast)) {
		int line = thin_line(at, stride);

		if (fate == FATE_CRISP)
			return nearest_ink(sheet, x, y);
		if (abs(line) >= DOTTED_CONTRAST && (x + y) % 2 == 0 &&
		    !is_ringing(sheet, at, contrast))
			return line > 0 ? INK_BLACK : INK_WHITE;
		return range.high == 255 ? INK_WHITE : FATE_FILL;
	}
	if (sheet->has_red && sheet->redness[index] > RED_FROM / 2) {
		uint8_t ink = ink_reddish(sheet, x, y, range);
		if (ink != FATE_DETAIL)
			return ink;
	}
	return is_low_side(at, stride, range) ? INK_BLACK : INK_WHITE;
}

void ink_details(struct sheet *sheet)
{
	for (int y = 0; y < sheet->height; y++) {
		const uint8_t *lows = &sheet->low[sheet_index(sheet, 0, y)];
		const uint8_t *highs = &sheet->high[sheet_index(sheet, 0, y)];
		uint8_t *fates = &sheet->fates[sheet_index(sheet, 0, y)];
		int fill = sheet_find(sheet, y, FATE_FILL);
		int detail = sheet_find(sheet, y, FATE_DETAIL);
		int crisp = sheet_find(sheet, y, FATE_CRISP);

		for (int x = MIN(fill, MIN(detail, crisp)); x < sheet->width; x++)
			if (fates[x] >= FATE_DETAIL ||
			    (fates[x] == FATE_FILL && highs[x] - lows[x] >= EDGE_CONTRAST))
				fates[x] = ink_pixel(sheet, x, y);
	}
}

void ink_nearest(struct sheet *sheet)
{
	for (int y = 0; y < sheet->height; y++) {
		uint8_t *fates = &sheet->fates[sheet_index(sheet, 0, y)];

		for (int x = 0; x < sheet->width; x++)
			if (fates[x] >= INK_COUNT)
				fates[x] = nearest_ink(sheet, x, y);
	}
}
