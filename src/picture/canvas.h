/* A picture in full colour, between rendering and quantising. */
#pragma once

#include <stddef.h>

#include "base/rect.h"

/* What the renderer knows of a pixel. */
enum hint {
	HINT_NONE, /* part of a graphic, such as a screenshot: its text and fills are to be found */
	HINT_CRISP, /* text, icons, QR codes: the nearest ink, whatever the dither */
	HINT_TONE,  /* a fill or gradient that was drawn: keep its tone */
	HINT_PHOTO,
};

#define CANVAS_PHOTOS_MAX 16

struct canvas {
	int width, height;
	uint32_t *pixels;  /* as CAIRO_FORMAT_ARGB32: premultiplied sRGB; rows have no padding */
	uint8_t *hints;	   /* an enum hint for each pixel */
	bool lossy;	   /* from a JPEG or the like: faint marks beside strong ones are noise */
	bool is_vector;	   /* from an SVG or a PDF */
	bool made_to_size; /* a bitmap that filled it with no scaling */
	/* Of a canvas that is one picture: where it has HINT_PHOTO, for whoever paints it. */
	int photo_count;
	struct rect photos[CANVAS_PHOTOS_MAX];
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
