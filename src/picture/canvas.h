/* A picture in full colour, between rendering and quantising. */
#pragma once

#include <stddef.h>

#include "base/util.h"

/* What the renderer knows of a pixel. `dither: auto` need not guess where it is told. */
enum hint {
	HINT_NONE,  /* find out from the pixels */
	HINT_CRISP, /* text, icons, QR codes: the nearest ink, whatever the dither */
	HINT_TONE,  /* a fill or gradient that was drawn: keep its tone, fit no levels to it */
};

struct canvas {
	int width, height;
	uint32_t *pixels; /* as CAIRO_FORMAT_ARGB32: premultiplied sRGB; rows have no padding */
	uint8_t *hints;	  /* an enum hint for each pixel */
	bool lossy;	  /* from a JPEG or the like: faint marks beside strong ones are noise */
};

#define CANVAS_WHITE 0xFFFFFFFFU
#define CANVAS_CLEAR 0x00000000U

/* Filled with `pixel` and HINT_NONE. NULL when out of memory. */
struct canvas *canvas_new(int width, int height, uint32_t pixel);
void canvas_free(struct canvas *canvas);
DEFINE_CLEANUP(struct canvas *, canvas_free)

static inline size_t canvas_pixels(const struct canvas *canvas)
{
	return (size_t)canvas->width * (size_t)canvas->height;
}
