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
#include "protocol/warnings.h"
#include "render/image/icc.h"
#include "render/image/scaler.h"

/* No format but SVG has a use for more, and it bounds the memory for a row. */
#define LIMIT_PICTURE_SIDE 1000000
/* A picture that is kept at its own size. */
#define LIMIT_LOADED_PIXELS 16000000

/* Start with the first six members; a width of 0 asks for the picture's own size. */
struct sink {
	int width, height;
	enum fit fit;
	enum picture_kind kind;
	struct error *error;
	struct warnings *warnings;

	/* From sink_plan() on, `to`, `first` and `count` tell a decoder that can scale what is
	 * wanted. */
	struct axis across, down;

	uint32_t *row; /* from sink_begin() on: room for one row, at first transparent */

	struct canvas *canvas;
	struct rect area; /* that the picture covers in it */
	uint32_t *origin; /* of the wanted part, in the canvas */
	ptrdiff_t x_stride, y_stride;
	/* The canvas first gets the pixels of these columns as they are. Once they have been
	 * surveyed, the scaler's replace them. */
	int *columns;
	struct scaler *scaler;

	const struct icc_module *icc;
	struct icc_transform *profile, *cmyk_profile; /* the second is for the decoder to apply */
};

/* `orientation` is Exif's, 1 to 8. -EBADMSG for a side of 0, and -E2BIG above the limits. */
int sink_plan(struct sink *sink, uint32_t width, uint32_t height, int orientation);
/* The same for a drawing, which has no pixels to count and needs no sink_begin(): it is
 * drawn on the canvas; see vector.h. */
int sink_plan_drawing(struct sink *sink, double width, double height);

int sink_begin(struct sink *sink, int width, int height);

/* The file's ICC profile. One that cannot be used gets a warning. */
void sink_use_profile(struct sink *sink, const void *profile, size_t length, bool is_cmyk);

/* The run lies within the picture. */
void sink_put(struct sink *sink, const struct pixel_run *run);
/* The whole of sink->row. */
void sink_put_row(struct sink *sink, int y);

/* The caller frees the canvas. */
int sink_finish(struct sink *sink, struct canvas **ret);

void sink_clear(struct sink *sink);

static inline void sink_clear_cleanup(struct sink *sink)
{
	sink_clear(sink);
}
