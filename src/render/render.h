/* Content to a canvas. Runs in the worker process only. */
#pragma once

#include "picture/canvas.h"
#include "picture/frame.h"
#include "protocol/options.h"
#include "protocol/warnings.h"

/* Plain data: it crosses the worker's socket as it is. */
struct render_job {
	enum content content;
	int width, height;	/* of the layer's region, as the user sees it */
	struct palette palette; /* the inks that the job may use */
	struct options options;
};

/* What every part of a rendering is given. */
struct render_context {
	const struct options *options;
	const struct palette *palette; /* the inks that the job may use */
	int fd; /* the file that came with the request, for {"fd":true}; or -1 */
	struct warnings *warnings;
	struct error *error;
};

/* Renders `value`, the JSON under the content's key, and applies `rotate`. The canvas has the job's
 * size; the caller frees it. */
int render_content(const struct render_job *job, const cJSON *value, int fd, struct canvas **ret,
		   struct warnings *warnings, struct error *error);

static inline bool render_has_titles(const struct options *options)
{
	return options->title[0] || options->footer[0] || options->alert;
}

/* Quantises what render_content() made. The caller frees *ret with frame_free(). */
int render_frame(const struct render_job *job, const struct canvas *canvas, struct frame **ret,
		 struct warnings *warnings, struct error *error);

/* The entry of the drawing module, which serves all but an `image` alone. The canvas is white, and
 * already has its sides swapped for `rotate`. */
typedef int draw_content_fn(enum content content, const cJSON *value, struct canvas *canvas,
			    const struct render_context *context);
draw_content_fn draw_content;
