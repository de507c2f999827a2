#include "render/image/sink.h"

#include <math.h>
#include <string.h>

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
	if (!sink->row)
		return error_no_memory(sink->error);
	if (width == sink->across.to && height == sink->down.to)
		return 0;

	sink->maybe_art = width <= sink->across.to && height <= sink->down.to;
	sink->scaler = scaler_new(sink->across, sink->down);
	return sink->scaler ? 0 : error_no_memory(sink->error);
}

static void copy_run(struct sink *sink, const struct pixel_run *run)
{
	int y = run->y - sink->down.first;
	int x = run->x - sink->across.first;
	int skipped = MAX(run->step - 1 - x, 0) / run->step;
	int end = MIN(run->count, (sink->across.count - x + run->step - 1) / run->step);

	if (y < 0 || y >= sink->down.count || skipped >= end)
		return;
	uint32_t *out = sink->origin + y * sink->y_stride;
	if (run->step == 1 && sink->x_stride == 1) {
		memcpy(out + (x + skipped), run->pixels + skipped,
		       (size_t)(end - skipped) * sizeof(*out));
		return;
	}
	for (int i = skipped; i < end; i++)
		out[(x + i * run->step) * sink->x_stride] = run->pixels[i];
}

/* Such are all the pixels of a QR code, even in a JPEG. */
static bool is_nearly_black_or_white(uint32_t pixel)
{
	return (pixel & 0xFFE0E0E0) == 0xFF000000 || (pixel & 0xFFE0E0E0) == 0xFFE0E0E0;
}

/* False once there are too many for art. */
static bool count_colors(struct sink *sink, const struct pixel_run *run)
{
	for (int i = 0; i < run->count; i++) {
		int known = 0;

		if (is_nearly_black_or_white(run->pixels[i]))
			continue;
		while (known < sink->color_count && sink->colors[known] != run->pixels[i])
			known++;
		if (known == SINK_ART_COLORS)
			return false;
		if (known == sink->color_count)
			sink->colors[sink->color_count++] = run->pixels[i];
	}
	return true;
}

/* The first wanted pixel whose centre lies in pixel `index` of the picture, or after it. */
static int first_covered(struct axis axis, int index)
{
	int64_t scaled = (2 * (int64_t)index * axis.to + axis.from - 1) / (2 * (int64_t)axis.from);

	return (int)CLAMP(scaled - axis.first, 0, axis.count);
}

static void enlarge_run(struct sink *sink, const struct pixel_run *run)
{
	int top = first_covered(sink->down, run->y);
	int bottom = first_covered(sink->down, run->y + 1);

	for (int i = 0; i < run->count && top < bottom; i++) {
		int left = first_covered(sink->across, run->x + i * run->step);
		int right = first_covered(sink->across, run->x + i * run->step + 1);

		for (int y = top; y < bottom; y++)
			for (int x = left; x < right; x++)
				sink->origin[x * sink->x_stride + y * sink->y_stride] =
					run->pixels[i];
	}
}

void sink_put(struct sink *sink, const struct pixel_run *run)
{
	if (!sink->scaler) {
		copy_run(sink, run);
		return;
	}
	scaler_add(sink->scaler, run);
	sink->maybe_art = sink->maybe_art && count_colors(sink, run);
	if (sink->maybe_art)
		enlarge_run(sink, run);
}

void sink_put_row(struct sink *sink, int y)
{
	sink_put(sink, &(struct pixel_run){
			       .y = y, .step = 1, .count = sink->across.from, .pixels = sink->row});
}

struct canvas *sink_finish(struct sink *sink)
{
	if (sink->scaler && !sink->maybe_art)
		scaler_write(sink->scaler, sink->origin, sink->x_stride, sink->y_stride);
	return TAKE_PTR(sink->canvas);
}

void sink_clear(struct sink *sink)
{
	free(TAKE_PTR(sink->row));
	scaler_free(TAKE_PTR(sink->scaler));
	canvas_free(TAKE_PTR(sink->canvas));
}
