/* Picture files to canvases. `value` is base64, a data: URL, or {"fd":true} for the context's file.
 * Both fail with -EBADMSG for a file that is broken or no picture, and -E2BIG above LIMIT_PIXELS.
 * The caller frees *ret with canvas_free(). */
#pragma once

#include "render/render.h"

/* Upright, and fitted and centred in a canvas of the given size. Transparency is kept, and what the
 * picture does not cover is CANVAS_CLEAR. */
int image_fit(const cJSON *value, int width, int height, enum fit fit,
	      const struct render_context *context, struct canvas **ret);

/* Upright and at its own size, as a source for cairo. */
int image_load(const cJSON *value, const struct render_context *context, struct canvas **ret);
