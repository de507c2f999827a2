#include "quantise/sheet.h"

#include <string.h>

/* Yellow in a colour counts against its redness, up to this: sand is not red, yet orange is. */
#define YELLOW_MAX 28
#define PLANES (8 + SHEET_SCRATCH)

static void split_row(const uint32_t *restrict pixels, int width, uint8_t *restrict lumas,
		      uint8_t *restrict shades, uint8_t *restrict rednesses,
		      uint8_t *restrict tints)
{
	for (int x = 0; x < width; x++) {
		uint8_t paper = (uint8_t) ~(pixels[x] >> 24);
		uint8_t red = (uint8_t)((uint8_t)(pixels[x] >> 16) + paper);
		uint8_t green = (uint8_t)((uint8_t)(pixels[x] >> 8) + paper);
		uint8_t blue = (uint8_t)((uint8_t)pixels[x] + paper);
		uint8_t cool = MAX(green, blue);
		uint8_t weakest = MIN(green, blue);
		uint8_t most = MAX(red, cool);
		uint8_t least = MIN(red, weakest);
		uint8_t luma = luma_of(red, green, blue);
		uint8_t darker = (uint8_t)((uint16_t)((uint8_t)(luma - least) * luma) >> 8);
		uint8_t lighter =
			(uint8_t)((uint16_t)((uint8_t)(most - luma) * (uint8_t)~luma) >> 8);
		uint8_t warmth = (uint8_t)(most - cool);
		uint8_t yellow = (uint8_t)(green - weakest) >> 1;
		int16_t tint = (int16_t)(luma + ((int16_t)(MIN(red, green) - blue) >> 1));

		yellow = MIN(yellow, YELLOW_MAX);
		tint = MAX(tint, 0);
		tints[x] = (uint8_t)MIN(tint, 255);
		lumas[x] = luma;
		shades[x] = (uint8_t)(luma - (darker >> 2) - (darker >> 3) + (lighter >> 3));
		rednesses[x] = (uint8_t)(MAX(warmth, yellow) - yellow);
	}
}

void exact_inks(const uint32_t *restrict pixels, int count, struct palette palette,
		uint8_t *restrict inks)
{
	for (int i = 0; i < count; i++) {
		uint32_t color = over_white(pixels[i]);
		uint32_t ink = FATE_PHOTO;

		ink = color == palette.inks[INK_RED].real ? INK_RED : ink;
		ink = color == palette.inks[INK_WHITE].real ? INK_WHITE : ink;
		ink = color == palette.inks[INK_BLACK].real ? INK_BLACK : ink;
		ink = color == 0xFF0000 ? INK_RED : ink;
		ink = color == 0xFFFFFF ? INK_WHITE : ink;
		inks[i] = (uint8_t)(color == 0x000000 ? INK_BLACK : ink);
	}
}

static void find_fates(const uint32_t *restrict pixels, const uint8_t *restrict hints, int width,
		       struct palette palette, uint8_t *restrict fates)
{
	exact_inks(pixels, width, palette, fates);
	for (int x = 0; x < width; x++) {
		uint8_t hinted = hints[x] == HINT_CRISP ? FATE_CRISP : FATE_PATTERN;
		uint8_t open = hints[x] == HINT_NONE ? FATE_PHOTO : hinted;
		fates[x] = fates[x] == FATE_PHOTO ? open : fates[x];
	}
}

/* Bends the scale so that the threshold comes to lie in its middle. */
static void apply_threshold(struct sheet *sheet, double threshold)
{
	int middle = CLAMP((int)(threshold * 256), 1, 255);
	uint8_t bent[256];

	if (middle == 128)
		return;
	for (int i = 0; i < 256; i++) {
		int light = i * (256 - middle);
		int value = 255 * light / (light + (255 - i) * middle);
		bent[i] = (uint8_t)(i < middle ? MIN(value, 127) : MAX(value, 128));
	}
	for (int i = 0; i < sheet->size; i++) {
		sheet->luma[i] = bent[sheet->luma[i]];
		sheet->shade[i] = bent[sheet->shade[i]];
	}
}

static void share_out_planes(struct sheet *sheet)
{
	uint8_t **const planes[] = {&sheet->luma, &sheet->shade, &sheet->redness, &sheet->tint,
				    &sheet->low,  &sheet->high,	 &sheet->fates,	  &sheet->hints};
	uint8_t *next = sheet->memory;

	_Static_assert(ARRAY_SIZE(planes) + SHEET_SCRATCH == PLANES, "each has its room");
	for (size_t i = 0; i < ARRAY_SIZE(planes); i++, next += sheet->size)
		*planes[i] = next;
	for (size_t i = 0; i < SHEET_SCRATCH; i++, next += sheet->size)
		sheet->scratch[i] = next;
}

struct sheet *sheet_new(const struct canvas *canvas, const struct palette *palette,
			const struct options *options)
{
	int stride = canvas->width + 2 * SHEET_MARGIN;
	int size = stride * (canvas->height + 2 * SHEET_MARGIN);

	struct sheet *sheet = calloc(1, sizeof(*sheet) + (size_t)size * PLANES);
	if (!sheet)
		return NULL;
	*sheet = (struct sheet){
		.width = canvas->width,
		.height = canvas->height,
		.stride = stride,
		.size = size,
		.has_red = palette_has(palette, "red") && options->red,
		.canvas = canvas,
	};
	share_out_planes(sheet);

	for (int y = 0; y < canvas->height; y++) {
		const uint32_t *pixels = &canvas->pixels[y * canvas->width];
		const uint8_t *hints = &canvas->hints[y * canvas->width];
		int at = sheet_index(sheet, 0, y);

		split_row(pixels, canvas->width, sheet->luma + at, sheet->shade + at,
			  sheet->redness + at, sheet->tint + at);
		find_fates(pixels, hints, canvas->width, *palette, sheet->fates + at);
		memcpy(sheet->hints + at, hints, (size_t)canvas->width);
	}
	sheet_extend(sheet, sheet->luma);
	sheet_extend(sheet, sheet->shade);
	sheet_extend(sheet, sheet->redness);
	sheet_extend(sheet, sheet->tint);
	sheet_extend(sheet, sheet->hints);
	apply_threshold(sheet, options->threshold);
	sheet_find_ranges(sheet);
	return sheet;
}

void sheet_find_ranges(struct sheet *sheet)
{
	sheet_filter_near(sheet, sheet->shade, sheet->low, FILTER_MIN);
	sheet_filter_near(sheet, sheet->shade, sheet->high, FILTER_MAX);
}

int sheet_find(const struct sheet *sheet, int y, uint8_t fate)
{
	const uint8_t *row = &sheet->fates[sheet_index(sheet, 0, y)];
	const uint8_t *found = memchr(row, fate, (size_t)sheet->width);

	return found ? (int)(found - row) : sheet->width;
}

void sheet_extend(const struct sheet *sheet, uint8_t *plane)
{
	const uint8_t *first = plane + sheet_index(sheet, -SHEET_MARGIN, 0);
	const uint8_t *last = plane + sheet_index(sheet, -SHEET_MARGIN, sheet->height - 1);

	for (int y = 0; y < sheet->height; y++) {
		uint8_t *row = plane + sheet_index(sheet, 0, y);
		memset(row - SHEET_MARGIN, row[0], SHEET_MARGIN);
		memset(row + sheet->width, row[sheet->width - 1], SHEET_MARGIN);
	}
	for (int y = 0; y < SHEET_MARGIN; y++) {
		memcpy(plane + y * sheet->stride, first, (size_t)sheet->stride);
		memcpy(plane + sheet->size - (y + 1) * sheet->stride, last, (size_t)sheet->stride);
	}
}

static void filter_line(const uint8_t *restrict in, uint8_t *restrict out, int size,
			enum filter filter, int gap)
{
	const uint8_t *middle = in + gap;
	const uint8_t *after = middle + gap;
	int count = size - 2 * gap;

	out += gap;
	if (filter == FILTER_MIN) {
		for (int i = 0; i < count; i++) {
			uint8_t two = MIN(in[i], middle[i]);
			out[i] = MIN(two, after[i]);
		}
	} else if (filter == FILTER_MAX) {
		for (int i = 0; i < count; i++) {
			uint8_t two = MAX(in[i], middle[i]);
			out[i] = MAX(two, after[i]);
		}
	} else {
		for (int i = 0; i < count; i++)
			out[i] = (uint8_t)(in[i] + middle[i] + after[i]);
	}
}

void sheet_filter(const struct sheet *sheet, const uint8_t *in, uint8_t *out, enum filter filter,
		  int gap)
{
	uint8_t *across = sheet->scratch[SHEET_SCRATCH - 1];

	filter_line(in, across, sheet->size, filter, gap);
	filter_line(across, out, sheet->size, filter, gap * sheet->stride);
}

void sheet_filter_near(const struct sheet *sheet, const uint8_t *in, uint8_t *out,
		       enum filter filter)
{
	for (int pass = 0; pass < SHEET_NEAR; pass++, in = out)
		sheet_filter(sheet, in, out, filter, 1);
}
