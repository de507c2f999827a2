#include "render/image/white_art.h"

/* A pixel that darkens white paper by less than this, in each channel, cannot be seen on it. */
#define VISIBLE 36
#define OPAQUE_FROM 128

static bool is_solid(uint32_t pixel)
{
	return pixel >> 24 >= OPAQUE_FROM;
}

static bool is_visible(uint32_t pixel)
{
	const uint32_t least = MIN(pixel & 255, MIN(pixel >> 8 & 255, pixel >> 16 & 255));

	return (pixel >> 24) - least >= VISIBLE;
}

/* Whether the solid pixels fill a rectangle, as a page or a photo does between its margins. */
static bool is_rectangle(const struct canvas *canvas)
{
	int count = 0;
	int widest = 0;
	int rows = 0;

	for (int y = 0; y < canvas->height; y++) {
		const uint32_t *row = &canvas->pixels[y * canvas->width];
		int solid = 0;
		int first = 0;
		int end = canvas->width;

		for (int x = 0; x < canvas->width; x++)
			solid += is_solid(row[x]);
		if (solid == 0)
			continue;
		while (!is_solid(row[first]))
			first++;
		while (!is_solid(row[end - 1]))
			end--;
		count += solid;
		widest = MAX(widest, end - first);
		rows++;
	}
	return count >= widest * rows - widest * rows / 200;
}

static bool is_lost_edge(const struct canvas *canvas, int x, int y)
{
	const uint32_t *at = &canvas->pixels[y * canvas->width + x];
	const uint32_t around[] = {at[x > 0 ? -1 : 0], at[x < canvas->width - 1],
				   at[y > 0 ? -canvas->width : 0],
				   at[y < canvas->height - 1 ? canvas->width : 0]};
	bool is_lost = false;

	for (size_t i = 0; i < ARRAY_SIZE(around); i++)
		is_lost |= !is_solid(around[i]) && !is_visible(around[i]);
	return is_lost && is_solid(*at) && !is_visible(*at);
}

void white_art_reveal(struct canvas *canvas)
{
	uint32_t *pixels = canvas->pixels;
	bool has_ink = false;

	if (is_rectangle(canvas))
		return;
	for (size_t i = 0; i < canvas_pixels(canvas) && !has_ink; i++)
		has_ink = is_visible(pixels[i]);
	if (has_ink && canvas->made_to_size)
		return;
	for (int y = 0; y < canvas->height; y++) {
		for (int x = 0; x < canvas->width; x++, pixels++) {
			if (!has_ink)
				*pixels &= 0xFF000000;
			else if (is_lost_edge(canvas, x, y))
				*pixels = 0xFF000000;
		}
	}
}
