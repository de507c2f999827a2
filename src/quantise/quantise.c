#include "quantise/quantise.h"

#include <string.h>

#include "quantise/steps.h"

#define RED_BORDER 2

static void match_color(const uint32_t *restrict colors, int count, uint32_t color, uint8_t ink,
			uint8_t *restrict inks)
{
	for (int i = 0; i < count; i++)
		inks[i] = colors[i] == color ? ink : inks[i];
}

/* A pixel that is exactly an ink gets it, and any other the class that its hint calls for. A photo
 * passes through the greys and the inks' real colours by chance, and must show no contour there. */
static void classify_row(const struct canvas *canvas, int y, const struct palette *palette,
			 bool is_auto, uint8_t *restrict inks)
{
	const int width = canvas->width;
	const uint32_t *pixels = &canvas->pixels[y * width];
	const uint8_t *hints = &canvas->hints[y * width];
	const unsigned first_grey = palette_count_without_greys(palette);
	const uint8_t accent = palette_accent(palette);
	uint32_t colors[LIMIT_PANEL_SIDE];

	for (int x = 0; x < width; x++) {
		colors[x] = over_white(pixels[x]);
		inks[x] = (uint8_t)(CLASS_GRAPHIC + hints[x]);
	}
	for (unsigned ink = 0; ink < palette->count; ink++)
		match_color(colors, width, palette->inks[ink].real, (uint8_t)ink, inks);
	for (unsigned ink = first_grey; ink < palette->count; ink++)
		match_color(colors, width, palette->inks[ink].pure, (uint8_t)ink, inks);
	for (int x = 0; is_auto && x < width; x++)
		inks[x] = hints[x] == HINT_PHOTO ? CLASS_PHOTO : inks[x];
	match_color(colors, width, 0xFF0000, accent == INK_BLACK ? CLASS_RED : accent, inks);
	for (unsigned ink = 0; ink < first_grey; ink++)
		match_color(colors, width, palette->inks[ink].pure, (uint8_t)ink, inks);
}

/* Fills the frame, unless it comes upon a pixel that is in none of the inks. */
static bool copy_art(const struct canvas *canvas, const struct palette *palette,
		     struct frame *frame)
{
	for (int y = 0; y < canvas->height; y++) {
		uint8_t *inks = &frame->inks[y * canvas->width];

		classify_row(canvas, y, palette, false, inks);
		if (has_open(inks, canvas->width))
			return false;
	}
	return true;
}

static int convert(const struct canvas *canvas, const struct palette *palette,
		   const struct options *options, struct frame *frame)
{
	const bool is_auto = options->dither == DITHER_AUTO;
	/* Only glass of two or three inks has a partial refresh, for which a change must stay
	 * small. */
	const bool local = palette->count <= 3;

	for (int y = 0; y < canvas->height; y++)
		classify_row(canvas, y, palette, is_auto, &frame->inks[frame_index(frame, 0, y)]);

	CLEANUP(free) struct mixer *mixer = mixer_new(palette);
	CLEANUP(free)
	struct sheet *sheet = sheet_new(canvas, frame->inks, mixer, options->threshold);
	if (!mixer || !sheet)
		return -ENOMEM;

	if (sheet_has(sheet, CLASS_CRISP))
		ink_crisp(sheet);
	int r = is_auto && sheet_has(sheet, CLASS_GRAPHIC) ? ink_graphics(sheet) : 0;
	if (r >= 0 && is_auto && sheet_has(sheet, CLASS_PHOTO))
		dither_photos(sheet, enhance_photos(sheet, local));
	if (r >= 0)
		r = dither(sheet, options->dither);
	for (int y = 0; y < frame->height; y++)
		memcpy(&frame->inks[frame_index(frame, 0, y)],
		       &sheet->inks[sheet_index(sheet, 0, y)], (size_t)frame->width);
	return r;
}

/* Whether something dark is near the pixel, and nothing light. */
static bool lies_on_black(const struct canvas *canvas, int x, int y)
{
	bool dark = false;

	for (int v = MAX(y - RED_BORDER, 0); v <= MIN(y + RED_BORDER, canvas->height - 1); v++) {
		for (int u = MAX(x - RED_BORDER, 0); u <= MIN(x + RED_BORDER, canvas->width - 1);
		     u++) {
			uint32_t color = over_white(canvas->pixels[v * canvas->width + u]);
			if (color & 0x008000)
				return false;
			dark = dark || !(color & 0x800000);
		}
	}
	return dark;
}

/* Red becomes black, but white along its border with black, where it would vanish. */
static void replace_red(const struct canvas *canvas, struct frame *frame)
{
	uint8_t *end = frame->inks + frame_pixels(frame);

	for (uint8_t *at = frame->inks; (at = memchr(at, CLASS_RED, (size_t)(end - at))) != NULL;) {
		int index = (int)(at - frame->inks);
		*at = lies_on_black(canvas, index % frame->width, index / frame->width) ? INK_WHITE
											: INK_BLACK;
	}
}

/* Turns the neutral inks upside down. */
static void invert(struct frame *frame, const struct palette *palette)
{
	const unsigned first_grey = palette_count_without_greys(palette);
	uint8_t swapped[PALETTE_MAX] = {[INK_WHITE] = INK_BLACK, [INK_BLACK] = INK_WHITE};

	for (unsigned ink = INK_BLACK + 1; ink < palette->count; ink++)
		swapped[ink] =
			(uint8_t)(ink < first_grey ? ink : first_grey + palette->count - 1 - ink);
	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = swapped[frame->inks[i]];
}

int quantise(const struct canvas *canvas, const struct palette *palette,
	     const struct options *options, struct frame **ret)
{
	CLEANUP(frame_free) struct frame *frame = frame_new(canvas->width, canvas->height);
	if (!frame)
		return -ENOMEM;

	int r = copy_art(canvas, palette, frame) ? 0 : convert(canvas, palette, options, frame);
	if (r < 0)
		return r;
	replace_red(canvas, frame);
	if (options->invert)
		invert(frame, palette);
	*ret = TAKE_PTR(frame);
	return 0;
}
