#include "render/draw/paint/marks.h"

#include <errno.h>
#include <string.h>

#include "base/rect.h"

int marks_init(struct marks *marks, struct canvas *canvas, cairo_surface_t *surface)
{
	size_t pixels = canvas_pixels(canvas);

	*marks = (struct marks){
		.canvas = canvas,
		.target = surface,
		.before = malloc(pixels * sizeof(uint32_t)),
		.group_hints = calloc(pixels, 1),
		.hint = HINT_CRISP,
	};
	if (!marks->before || !marks->group_hints)
		return -ENOMEM;
	memset(canvas->hints, HINT_CRISP, pixels);
	return 0;
}

void marks_clear(struct marks *marks)
{
	free(marks->before);
	free(marks->group_hints);
}

static void mark_row(struct marks *marks, const uint32_t *row, size_t start, size_t count)
{
	uint8_t *hints = (marks->in_group ? marks->group_hints : marks->canvas->hints) + start;
	uint32_t *before = marks->before + start;

	for (size_t i = 0; i < count; i++)
		if (row[i] != before[i])
			hints[i] = marks->hint == HINT_OF_GROUP ? marks->group_hints[start + i]
								: (uint8_t)marks->hint;
}

/* Brings the copy up to date, and with `mark` the hints too. */
static void catch_up(struct marks *marks, bool mark)
{
	const struct canvas *canvas = marks->canvas;
	cairo_surface_t *surface = marks->target;
	double offset_x = 0;
	double offset_y = 0;

	cairo_surface_flush(surface);
	const unsigned char *data = cairo_image_surface_get_data(surface);
	if (!data || cairo_image_surface_get_format(surface) == CAIRO_FORMAT_A8)
		return;

	/* A group covers only the clip's bounds. */
	cairo_surface_get_device_offset(surface, &offset_x, &offset_y);
	struct rect area = {(int)-offset_x, (int)-offset_y, cairo_image_surface_get_width(surface),
			    cairo_image_surface_get_height(surface)};
	if (!rect_equal(area,
			rect_intersect(area, (struct rect){0, 0, canvas->width, canvas->height})))
		return;

	size_t stride = (size_t)cairo_image_surface_get_stride(surface);
	size_t bytes = (size_t)area.width * sizeof(uint32_t);
	for (int y = 0; y < area.height; y++) {
		const void *row = data + (size_t)y * stride;
		size_t start = (size_t)(area.y + y) * (size_t)canvas->width + (size_t)area.x;

		if (memcmp(row, marks->before + start, bytes) == 0)
			continue;
		if (mark)
			mark_row(marks, row, start, (size_t)area.width);
		memcpy(marks->before + start, row, bytes);
	}
}

void marks_flush(struct marks *marks)
{
	if (marks->has_before)
		catch_up(marks, true);
}

static void start_copy(struct marks *marks)
{
	if (marks->has_before)
		return;
	cairo_surface_flush(marks->target);
	memcpy(marks->before, marks->canvas->pixels,
	       canvas_pixels(marks->canvas) * sizeof(uint32_t));
	marks->has_before = true;
}

void marks_use(struct marks *marks, int hint)
{
	if (hint == marks->hint)
		return;
	marks_flush(marks);
	start_copy(marks);
	marks->hint = hint;
}

void marks_paste(struct marks *marks, const struct canvas *from, int x, int y)
{
	struct canvas *to = marks->canvas;
	struct rect area = rect_intersect((struct rect){x, y, from->width, from->height},
					  (struct rect){0, 0, to->width, to->height});

	marks_flush(marks);
	start_copy(marks);
	for (int row = area.y; row < area.y + area.height && area.width > 0; row++) {
		size_t source = (size_t)(row - y) * (size_t)from->width + (size_t)(area.x - x);
		size_t target = (size_t)row * (size_t)to->width + (size_t)area.x;

		memcpy(to->pixels + target, from->pixels + source,
		       (size_t)area.width * sizeof(uint32_t));
		memcpy(to->hints + target, from->hints + source, (size_t)area.width);
	}
	to->lossy |= from->lossy;
	cairo_surface_mark_dirty(marks->target);
	catch_up(marks, false);
}

void marks_retarget(struct marks *marks, cairo_t *cr)
{
	start_copy(marks);
	marks->target = cairo_get_group_target(cr);
	marks->in_group = marks->target != cairo_get_target(cr);
	catch_up(marks, false);
}
