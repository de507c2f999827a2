#include "render/render.h"

#include "render/image/image.h"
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

	*ret = job->options.rotate ? canvas_turn(canvas, job->options.rotate) : TAKE_PTR(canvas);
	return *ret ? 0 : error_no_memory(error);
}
