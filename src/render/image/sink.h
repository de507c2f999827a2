/* Where a decoder puts its pixels: they are turned upright, scaled and placed as they come, so the
 * picture is never held at its own size. A decoder works in the file's own orientation, and calls
 *
 *   sink_plan()     once it knows the size,
 *   sink_begin()    with the size that it will really deliver,
 *   sink_put()      for each row or part of one, in any order.
 */
#pragma once

#include "picture/canvas.h"
#include "protocol/options.h"
#include "render/image/scaler.h"

/* No format but SVG has a use for more, and it bounds the memory for a row. */
#define LIMIT_PICTURE_SIDE 1000000
/* A picture that is kept at its own size. */
#define LIMIT_LOADED_PIXELS 16000000

#define SINK_ART_COLORS 16

/* Start with the first four members; a width of 0 asks for the picture's own size. */
struct sink {
	int width, height;
	enum fit fit;
	struct error *error;

	/* From sink_plan() on, `to`, `first` and `count` tell a decoder that can scale what is
	 * wanted. */
	struct axis across, down;

	uint32_t *row; /* from sink_begin() on: room for one row, at first transparent */

	struct canvas *canvas;
	uint32_t *origin; /* of the wanted part, in the canvas */
	ptrdiff_t x_stride, y_stride;
	struct scaler *scaler;
	/* A picture that grows is taken for pixel art, and not smoothed, while it has few colours.
	 */
	bool maybe_art;
	int color_count;
	uint32_t colors[SINK_ART_COLORS];
};

/* `orientation` is Exif's, 1 to 8. -EBADMSG for a side of 0, and -E2BIG above the limits. */
int sink_plan(struct sink *sink, uint32_t width, uint32_t height, int orientation);
/* The same for a drawing, which has no pixels to count and needs no sink_begin(): it is
 * delivered at the wanted size. */
int sink_plan_drawing(struct sink *sink, double width, double height);

int sink_begin(struct sink *sink, int width, int height);

/* The run lies within the picture. */
void sink_put(struct sink *sink, const struct pixel_run *run);
/* The whole of sink->row. */
void sink_put_row(struct sink *sink, int y);

/* The caller frees the canvas. */
struct canvas *sink_finish(struct sink *sink);

void sink_clear(struct sink *sink);

static inline void sink_clear_cleanup(struct sink *sink)
{
	sink_clear(sink);
}
