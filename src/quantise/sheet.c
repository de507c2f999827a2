#include "quantise/sheet.h"

#include <string.h>

#define PLANES (5 + SHEET_SCRATCH)

static void split_row(const uint32_t *restrict pixels, int width, uint8_t *restrict lumas,
		      uint8_t *restrict blues, uint8_t *restrict reds)
{
	for (int x = 0; x < width; x++) {
		struct ycc color = ycc_of(over_white(pixels[x]));

		lumas[x] = color.luma;
		blues[x] = color.blue;
		reds[x] = color.red;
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
	for (int i = 0; i < sheet->size; i++)
		sheet->colors.luma[i] = bent[sheet->colors.luma[i]];
}

struct sheet *sheet_new(const struct canvas *canvas, const uint8_t *inks, struct mixer *mixer,
			double threshold)
{
	const int width = canvas->width;
	const int stride = width + 2 * SHEET_MARGIN;
	const int size = stride * (canvas->height + 2 * SHEET_MARGIN);

	struct sheet *sheet = calloc(1, sizeof(*sheet) + (size_t)size * PLANES);
	if (!sheet)
		return NULL;

	uint8_t *first = sheet->memory;
	const struct planes colors = {first, first + size, first + 2 * size};
	*sheet = (struct sheet){width,
				canvas->height,
				stride,
				size,
				canvas,
				mixer,
				colors,
				.inks = first + 3 * size,
				.spare = first + 4 * size};
	for (int i = 0; i < SHEET_SCRATCH; i++)
		sheet->scratch[i] = sheet->spare + (1 + i) * size;

	for (int y = 0; y < canvas->height; y++) {
		int at = sheet_index(sheet, 0, y);

		split_row(&canvas->pixels[y * width], width, colors.luma + at, colors.blue + at,
			  colors.red + at);
		memcpy(sheet->inks + at, &inks[y * width], (size_t)width);
	}
	sheet_extend(sheet, colors.luma);
	sheet_extend(sheet, colors.blue);
	sheet_extend(sheet, colors.red);
	apply_threshold(sheet, threshold);
	return sheet;
}

bool sheet_has(const struct sheet *sheet, enum pixel_class class)
{
	return memchr(sheet->inks, (int)class, (size_t)sheet->size) != NULL;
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
		/* One halving rounds up and the other down, and neither leaves 8 bits. */
		for (int i = 0; i < count; i++)
			out[i] = (uint8_t)(((uint8_t)((in[i] + after[i] + 1) >> 1) + middle[i]) >>
					   1);
	}
}

void sheet_filter(const struct sheet *sheet, const uint8_t *in, uint8_t *out, enum filter filter,
		  int gap, int second_gap)
{
	filter_line(in, sheet->spare, sheet->size, filter, gap);
	filter_line(sheet->spare, out, sheet->size, filter, gap * sheet->stride);
	filter_line(out, sheet->spare, sheet->size, filter, second_gap);
	filter_line(sheet->spare, out, sheet->size, filter, second_gap * sheet->stride);
}
