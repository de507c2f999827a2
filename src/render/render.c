#include "render/render.h"

#include <string.h>

#include "quantise/quantise.h"
#include "render/image/image.h"
#include "render/image/white_art.h"
#include "render/module.h"

/* Turned clockwise by 90, 180 or 270 degrees. NULL when out of memory. */
static struct canvas *canvas_turn(const struct canvas *canvas, int degrees)
{
	bool sideways = degrees != 180;
	struct canvas *out = sideways ? canvas_new(canvas->height, canvas->width, CANVAS_CLEAR)
				      : canvas_new(canvas->width, canvas->height, CANVAS_CLEAR);
	if (!out)
		return NULL;

	out->lossy = canvas->lossy;
	out->is_vector = canvas->is_vector;
	size_t from = 0;
	for (int y = 0; y < canvas->height; y++) {
		int v = degrees == 270 ? y : canvas->height - 1 - y;
		for (int x = 0; x < canvas->width; x++, from++) {
			int u = degrees == 90 ? x : canvas->width - 1 - x;
			int to = sideways ? u * out->width + v : v * out->width + u;
			out->pixels[to] = canvas->pixels[from];
			out->hints[to] = canvas->hints[from];
		}
	}
	return out;
}

static int render_drawing(enum content content, const cJSON *value, int width, int height,
			  const struct render_context *context, struct canvas **ret)
{
	void *entry = NULL;

	int r = module_symbol("draw", "draw_content", &entry, context->error);
	if (r < 0)
		return r;
	*ret = canvas_new(width, height, CANVAS_WHITE);
	if (!*ret)
		return error_no_memory(context->error);
	return ((draw_content_fn *)entry)(content, value, *ret, context);
}

int render_content(const struct render_job *job, const cJSON *value, int fd, struct canvas **ret,
		   struct warnings *warnings, struct error *error)
{
	const struct render_context context = {
		.options = &job->options,
		.palette = &job->palette,
		.fd = fd,
		.warnings = warnings,
		.error = error,
	};
	bool sideways = job->options.rotate % 180 != 0;
	int width = sideways ? job->height : job->width;
	int height = sideways ? job->width : job->height;
	CLEANUP(canvas_free) struct canvas *canvas = NULL;

	int r = job->content == CONTENT_IMAGE && !render_has_titles(&job->options)
			? image_fit(value, width, height, job->options.fit, &context, &canvas)
			: render_drawing(job->content, value, width, height, &context, &canvas);
	if (r < 0)
		return r;
	if (job->content == CONTENT_IMAGE)
		white_art_reveal(canvas);

	*ret = job->options.rotate ? canvas_turn(canvas, job->options.rotate) : TAKE_PTR(canvas);
	return *ret ? 0 : error_no_memory(error);
}

/* Such a picture is how a script wipes the panel. */
static bool is_plain(const struct canvas *canvas)
{
	const uint32_t *pixels = canvas->pixels;

	return !canvas->is_vector && (pixels[0] == CANVAS_WHITE || pixels[0] == 0xFF000000) &&
	       memcmp(pixels, pixels + 1, (canvas_pixels(canvas) - 1) * sizeof(*pixels)) == 0;
}

int render_frame(const struct render_job *job, const struct canvas *canvas, struct frame **ret,
		 struct warnings *warnings, struct error *error)
{
	if (quantise(canvas, &job->palette, &job->options, ret) < 0)
		return error_no_memory(error);

	const uint8_t *inks = (*ret)->inks;
	if (job->content == CONTENT_IMAGE && !is_plain(canvas) && inks[0] <= INK_BLACK &&
	    memcmp(inks, inks + 1, frame_pixels(*ret) - 1) == 0)
		warnings_add(warnings,
			     "the picture comes out blank, all %s; if it should show something, "
			     "try kind photo or another threshold",
			     job->palette.inks[inks[0]].name);
	return 0;
}
