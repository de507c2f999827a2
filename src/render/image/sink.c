#include "render/image/sink.h"

#include <math.h>
#include <string.h>

#include "render/image/survey.h"
#include "render/module.h"

/* A picture that grows is pixel art, and is not smoothed, if it has no more colours than this. */
#define ART_COLORS 16

/* What each Exif orientation asks for: the swap of rows and columns, and then the flips. */
static const struct turn {
	bool swap, flip_x, flip_y;
} turns[] = {
	[1] = {false, false, false}, [2] = {false, true, false}, [3] = {false, true, true},
	[4] = {false, false, true},  [5] = {true, false, false}, [6] = {true, true, false},
	[7] = {true, true, true},    [8] = {true, false, true},
};

static int scaled_length(double length)
{
	return (int)CLAMP(length + 0.5, 1, 1e9);
}

/* Centres a length in a room. *ret_start is where its first wanted pixel goes. */
static struct axis place(int length, int room, bool flip, int *ret_start)
{
	int margin = MAX(room - length, 0) / 2;
	int cut = MAX(length - room, 0) / 2;
	int count = MIN(length, room);

	*ret_start = flip ? margin + count - 1 : margin;
	return (struct axis){
		.to = length, .first = flip ? length - cut - count : cut, .count = count};
}

/* The sides are those of the upright picture. */
static int plan(struct sink *sink, double width, double height, struct turn turn)
{
	if (sink->width == 0) {
		if (ceil(width) * ceil(height) > LIMIT_LOADED_PIXELS)
			return error_set(sink->error, -E2BIG,
					 "the picture has %.0f×%.0f pixels, over the limit of %d "
					 "megapixels for a source at its own size; scale it down",
					 width, height, LIMIT_LOADED_PIXELS / 1000000);
		sink->width = scaled_length(width);
		sink->height = scaled_length(height);
		sink->fit = FIT_NONE;
	}

	double x_scale = sink->width / width;
	double y_scale = sink->height / height;
	if (sink->fit == FIT_CONTAIN)
		x_scale = y_scale = MIN(x_scale, y_scale);
	else if (sink->fit == FIT_COVER)
		x_scale = y_scale = MAX(x_scale, y_scale);
	else if (sink->fit == FIT_NONE)
		x_scale = y_scale = 1;

	int left = 0;
	int top = 0;
	struct axis x = place(scaled_length(width * x_scale), sink->width, turn.flip_x, &left);
	struct axis y = place(scaled_length(height * y_scale), sink->height, turn.flip_y, &top);
	ptrdiff_t x_stride = turn.flip_x ? -1 : 1;
	ptrdiff_t y_stride = turn.flip_y ? -sink->width : sink->width;

	sink->canvas = canvas_new(sink->width, sink->height, CANVAS_CLEAR);
	if (!sink->canvas)
		return error_no_memory(sink->error);
	sink->area = (struct rect){(sink->width - x.count) / 2, (sink->height - y.count) / 2,
				   x.count, y.count};
	sink->origin = &sink->canvas->pixels[top * sink->width + left];
	sink->across = turn.swap ? y : x;
	sink->down = turn.swap ? x : y;
	sink->x_stride = turn.swap ? y_stride : x_stride;
	sink->y_stride = turn.swap ? x_stride : y_stride;
	return 0;
}

int sink_plan(struct sink *sink, uint32_t width, uint32_t height, int orientation)
{
	struct turn turn = turns[orientation];

	if (width == 0 || height == 0)
		return error_set(sink->error, -EBADMSG, "the picture is empty: it has %u×%u pixels",
				 width, height);
	if ((uint64_t)width * height > LIMIT_PIXELS)
		return error_set(sink->error, -E2BIG,
				 "the picture has %u×%u pixels, over the limit of %d megapixels; "
				 "scale it down",
				 width, height, LIMIT_PIXELS / 1000000);
	if (MAX(width, height) > LIMIT_PICTURE_SIDE)
		return error_set(sink->error, -E2BIG,
				 "the picture has %u×%u pixels, over the limit of %d for one side; "
				 "crop it",
				 width, height, LIMIT_PICTURE_SIDE);
	return plan(sink, turn.swap ? height : width, turn.swap ? width : height, turn);
}

int sink_plan_drawing(struct sink *sink, double width, double height)
{
	if (!(width > 1e-6 && height > 1e-6 && width < 1e9 && height < 1e9))
		return error_set(sink->error, -EBADMSG,
				 "the drawing's size is %g×%g; give it a width and a height, or a "
				 "viewBox",
				 width, height);
	return plan(sink, width, height, turns[1]);
}

int sink_begin(struct sink *sink, int width, int height)
{
	sink->across.from = width;
	sink->down.from = height;
	sink->row = calloc((size_t)width, sizeof(*sink->row));
	sink->columns = calloc((size_t)sink->across.count, sizeof(*sink->columns));
	if (!sink->row || !sink->columns)
		return error_no_memory(sink->error);
	for (int x = 0; x < sink->across.count; x++)
		sink->columns[x] = (int)((2 * (int64_t)(sink->across.first + x) + 1) * width /
					 (2 * (int64_t)sink->across.to));
	if (width == sink->across.to && height == sink->down.to)
		return 0;

	sink->scaler = scaler_new(sink->across, sink->down);
	return sink->scaler ? 0 : error_no_memory(sink->error);
}

void sink_use_profile(struct sink *sink, const void *profile, size_t length, bool is_cmyk)
{
	static const char srgb[] = "sRGB IEC61966-2.1";
	struct icc_transform **transform = is_cmyk ? &sink->cmyk_profile : &sink->profile;
	struct error error;
	void *module = NULL;

	/* The commonest by far, which is not worth loading a library for. */
	if (memmem(profile, length, srgb, strlen(srgb)))
		return;

	int r = module_symbol("icc", "icc_module", &module, &error);
	sink->icc = module;
	*transform = r >= 0 ? sink->icc->open(profile, length, is_cmyk) : NULL;
	if (!*transform)
		warnings_add(sink->warnings,
			     "the picture's ICC profile is ignored, so its colours may be off; %s",
			     r >= 0	    ? "it is damaged, or made for another kind of picture"
			     : r == -ENOENT ? "install liblcms2-dev and build epaperd again"
					    : "install liblcms2-2");
}

/* Such are all the pixels of a QR code, even in a JPEG. */
static bool is_nearly_black_or_white(uint32_t pixel)
{
	return (pixel & 0xFFE0E0E0) == 0xFF000000 || (pixel & 0xFFE0E0E0) == 0xFFE0E0E0;
}

static bool is_pixel_art(const struct sink *sink)
{
	const struct rect area = sink->area;
	uint32_t colors[ART_COLORS];
	int count = 0;

	if (sink->across.from > sink->across.to || sink->down.from > sink->down.to)
		return false;
	for (int y = area.y; y < area.y + area.height; y++) {
		for (int x = area.x; x < area.x + area.width; x++) {
			const uint32_t pixel = sink->canvas->pixels[y * sink->width + x];
			int known = 0;

			if (is_nearly_black_or_white(pixel))
				continue;
			while (known < count && colors[known] != pixel)
				known++;
			if (known == ART_COLORS)
				return false;
			if (known == count)
				colors[count++] = pixel;
		}
	}
	return true;
}

/* The first wanted pixel whose centre lies in pixel `index` of the picture, or after it. */
static int first_covered(struct axis axis, int index)
{
	int64_t scaled = (2 * (int64_t)index * axis.to + axis.from - 1) / (2 * (int64_t)axis.from);

	return (int)CLAMP(scaled - axis.first, 0, axis.count);
}

static void pick_pixels(const struct sink *sink, const struct pixel_run *run,
			uint32_t *restrict out)
{
	const ptrdiff_t stride = sink->x_stride;
	const int *columns = sink->columns;
	const int end = first_covered(sink->across, run->x + (run->count - 1) * run->step + 1);

	for (int x = first_covered(sink->across, run->x); x < end; x++) {
		if (run->step == 1)
			out[x * stride] = run->pixels[columns[x] - run->x];
		else if ((columns[x] - run->x) % run->step == 0)
			out[x * stride] = run->pixels[(columns[x] - run->x) / run->step];
	}
}

void sink_put(struct sink *sink, const struct pixel_run *run)
{
	const int bottom = first_covered(sink->down, run->y + 1);

	for (int y = first_covered(sink->down, run->y); y < bottom; y++)
		pick_pixels(sink, run, sink->origin + y * sink->y_stride);
	if (sink->scaler)
		scaler_add(sink->scaler, run);
}

void sink_put_row(struct sink *sink, int y)
{
	sink_put(sink, &(struct pixel_run){
			       .y = y, .step = 1, .count = sink->across.from, .pixels = sink->row});
}

int sink_finish(struct sink *sink, struct canvas **ret)
{
	struct canvas *canvas = sink->canvas;
	const bool is_art = sink->scaler && is_pixel_art(sink);
	const int zoom = sink->scaler ? sink->across.to / sink->across.from : 1;

	canvas->made_to_size =
		!canvas->is_vector && !sink->scaler &&
		(size_t)sink->area.width * (size_t)sink->area.height == canvas_pixels(canvas);
	if (sink->kind == KIND_PHOTO)
		canvas->photos[canvas->photo_count++] = sink->area;
	else if (sink->kind == KIND_AUTO && !is_art && survey_photos(canvas, sink->area, zoom) < 0)
		return error_no_memory(sink->error);
	for (int i = 0; i < canvas->photo_count; i++) {
		const struct rect photo = canvas->photos[i];

		for (int y = photo.y; y < photo.y + photo.height; y++)
			memset(&canvas->hints[y * canvas->width + photo.x], HINT_PHOTO,
			       (size_t)photo.width);
	}

	if (sink->scaler && !is_art)
		scaler_write(sink->scaler, sink->origin, sink->x_stride, sink->y_stride);
	for (size_t i = 0; is_art && canvas->lossy && i < canvas_pixels(canvas); i++)
		if (is_nearly_black_or_white(canvas->pixels[i]))
			canvas->pixels[i] = canvas->pixels[i] & 0x80 ? CANVAS_WHITE : 0xFF000000;
	if (sink->profile)
		sink->icc->convert(sink->profile, canvas->pixels, (int)canvas_pixels(canvas));
	*ret = TAKE_PTR(sink->canvas);
	return 0;
}

void sink_clear(struct sink *sink)
{
	if (sink->profile)
		sink->icc->close(TAKE_PTR(sink->profile));
	if (sink->cmyk_profile)
		sink->icc->close(TAKE_PTR(sink->cmyk_profile));
	free(TAKE_PTR(sink->row));
	free(TAKE_PTR(sink->columns));
	scaler_free(TAKE_PTR(sink->scaler));
	canvas_free(TAKE_PTR(sink->canvas));
}
