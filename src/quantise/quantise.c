#include "quantise/quantise.h"

#include <string.h>

#include "quantise/blue_noise.h"
#include "quantise/steps.h"

#define RED_BORDER 2

/* Fills the frame, unless it comes upon a pixel that is in none of the inks. */
static bool copy_art(const struct canvas *canvas, struct palette palette, struct frame *frame)
{
	const int width = canvas->width;

	for (int y = 0; y < canvas->height; y++) {
		uint8_t *inks = &frame->inks[y * width];

		exact_inks(&canvas->pixels[y * width], width, palette, inks);
		if (memchr(inks, FATE_PHOTO, (size_t)width))
			return false;
	}
	return true;
}

static int convert(const struct canvas *canvas, const struct palette *palette,
		   const struct options *options, struct frame *frame)
{
	CLEANUP(free) struct sheet *sheet = sheet_new(canvas, palette, options);
	if (!sheet)
		return -ENOMEM;

	if (options->dither == DITHER_AUTO && canvas->lossy)
		clean_dark_ground(sheet);
	if (options->dither == DITHER_AUTO)
		classify(sheet);
	ink_details(sheet);
	int r = options->dither == DITHER_AUTO ? enhance(sheet) : 0;
	if (options->dither == DITHER_NONE)
		ink_nearest(sheet);
	else if (r >= 0)
		r = dither(sheet, palette, options->dither);
	for (int y = 0; y < frame->height; y++)
		memcpy(&frame->inks[frame_index(frame, 0, y)],
		       &sheet->fates[sheet_index(sheet, 0, y)], (size_t)frame->width);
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

	for (uint8_t *at = frame->inks; (at = memchr(at, INK_RED, (size_t)(end - at))) != NULL;) {
		int index = (int)(at - frame->inks);
		*at = lies_on_black(canvas, index % frame->width, index / frame->width) ? INK_WHITE
											: INK_BLACK;
	}
}

static void invert(struct frame *frame)
{
	static const uint8_t swapped[] = {
		[INK_WHITE] = INK_BLACK, [INK_BLACK] = INK_WHITE, [INK_RED] = INK_RED};

	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = swapped[frame->inks[i]];
}

/* The steps above know white, black and red. Other inks are mixed by their pure colours. */
static uint8_t any_ink(const struct canvas *canvas, const struct palette *palette, int x, int y)
{
	uint32_t color = over_white(canvas->pixels[y * canvas->width + x]);
	uint8_t ink = palette_nearest(palette, color);
	int push = blue_noise[y % BLUE_NOISE_SIDE * BLUE_NOISE_SIDE + x % BLUE_NOISE_SIDE] - 127;
	int channels[3];

	if (palette->inks[ink].pure == color)
		return ink;
	for (int c = 0; c < 3; c++)
		channels[c] = (int)(color >> 8 * c & 255);
	if (canvas->hints[y * canvas->width + x] == HINT_CRISP) {
		int most = MAX(channels[0], MAX(channels[1], channels[2]));
		int least = MIN(channels[0], MIN(channels[1], channels[2]));

		if (most - least < 96)
			return most + least < 256 ? INK_BLACK : INK_WHITE;
		for (int c = 0; c < 3; c++)
			channels[c] = (channels[c] - least) * 255 / (most - least);
		push = 0;
	}
	color = 0;
	for (int c = 0; c < 3; c++)
		color |= (uint32_t)CLAMP(channels[c] + push, 0, 255) << 8 * c;
	ink = palette_nearest(palette, color);
	return push == 0 && ink == INK_WHITE ? palette_accent(palette) : ink;
}

int quantise(const struct canvas *canvas, const struct palette *palette,
	     const struct options *options, struct frame **ret)
{
	CLEANUP(frame_free) struct frame *frame = frame_new(canvas->width, canvas->height);
	if (!frame)
		return -ENOMEM;

	if (palette->count > 3 || (palette->count == 3 && !palette_has(palette, "red"))) {
		for (int y = 0; y < canvas->height; y++)
			for (int x = 0; x < canvas->width; x++)
				frame->inks[frame_index(frame, x, y)] =
					any_ink(canvas, palette, x, y);
		*ret = TAKE_PTR(frame);
		return 0;
	}

	int r = copy_art(canvas, *palette, frame) ? 0 : convert(canvas, palette, options, frame);
	if (r < 0)
		return r;
	if (!palette_has(palette, "red") || !options->red)
		replace_red(canvas, frame);
	if (options->invert)
		invert(frame);
	*ret = TAKE_PTR(frame);
	return 0;
}
