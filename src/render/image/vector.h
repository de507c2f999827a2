/* For the decoders that draw with cairo, at the size that is wanted. */
#pragma once

#include <cairo.h>

#include "render/image/sink.h"

DEFINE_CLEANUP(cairo_t *, cairo_destroy)

/* After sink_plan_drawing() with the same size: draws on the sink's canvas, in the drawing's own
 * units. The caller checks its status, and destroys it. */
static inline cairo_t *vector_begin(struct sink *sink, double width, double height)
{
	cairo_surface_t *surface = cairo_image_surface_create_for_data(
		(unsigned char *)sink->origin, CAIRO_FORMAT_ARGB32, sink->across.count,
		sink->down.count, sink->width * (int)sizeof(uint32_t));
	cairo_t *cairo = cairo_create(surface);

	sink->canvas->is_vector = true;
	cairo_surface_destroy(surface);
	cairo_translate(cairo, -sink->across.first, -sink->down.first);
	cairo_scale(cairo, sink->across.to / width, sink->down.to / height);
	return cairo;
}
