#include "picture/canvas.h"

struct canvas *canvas_new(int width, int height, uint32_t pixel)
{
	CLEANUP(canvas_free) struct canvas *canvas = calloc(1, sizeof(*canvas));
	if (!canvas)
		return NULL;

	canvas->width = width;
	canvas->height = height;
	canvas->pixels = calloc(canvas_pixels(canvas), sizeof(*canvas->pixels));
	canvas->hints = calloc(canvas_pixels(canvas), 1);
	if (!canvas->pixels || !canvas->hints)
		return NULL;
	if (pixel != CANVAS_CLEAR)
		for (size_t i = 0; i < canvas_pixels(canvas); i++)
			canvas->pixels[i] = pixel;
	return TAKE_PTR(canvas);
}

void canvas_free(struct canvas *canvas)
{
	if (!canvas)
		return;
	free(canvas->pixels);
	free(canvas->hints);
	free(canvas);
}
