#include "quantise/quantise.h"

static int ordered_threshold(int x, int y)
{
	static const uint8_t order[4][4] = {
		{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};

	return order[y & 3][x & 3] * 16 + 8;
}

int quantise(const struct canvas *canvas, const struct palette *palette,
	     const struct options *options, struct frame **ret)
{
	struct frame *frame = frame_new(canvas->width, canvas->height);
	if (!frame)
		return -ENOMEM;

	for (size_t i = 0; i < canvas_pixels(canvas); i++) {
		uint32_t pixel = canvas->pixels[i] + (255 - (canvas->pixels[i] >> 24)) * 0x010101;
		int red = pixel >> 16 & 255, green = pixel >> 8 & 255, blue = pixel & 255;
		int redness = red - MAX(green, blue);
		int level = 128;

		if (canvas->hints[i] == HINT_TONE && options->dither != DITHER_NONE)
			level = ordered_threshold((int)i % canvas->width, (int)i / canvas->width);
		if (redness > level)
			frame->inks[i] = palette->has_red && options->red ? INK_RED : INK_BLACK;
		else if (((77 * red + 150 * green + 29 * blue) >> 8 < level) != options->invert)
			frame->inks[i] = INK_BLACK;
	}
	*ret = frame;
	return 0;
}
