#include "render/draw/cairo/crowded.h"

#include "protocol/limits.h"

/* Up to this many pieces in each row, a path is left to cairo. */
#define ROW_PIECES_MAX 2000

/* `reach` is how far the ink goes beyond the path. */
static bool crowds_a_row(const cairo_path_t *path, double reach, int height)
{
	int changes[LIMIT_PANEL_SIDE + 1] = {0};
	int pieces = 0;

	for (struct path_walk walk = {.path = path}; path_walk_next(&walk);) {
		double top = MIN(walk.from.y, walk.to.y) - reach;
		double bottom = MAX(walk.from.y, walk.to.y) + reach;

		changes[(int)CLAMP(top, 0, height)] += walk.type != CAIRO_PATH_MOVE_TO;
		changes[(int)CLAMP(bottom + 1, 0, height)] -= walk.type != CAIRO_PATH_MOVE_TO;
	}
	for (int y = 0; y < height && pieces <= ROW_PIECES_MAX; y++)
		pieces += changes[y];
	return pieces > ROW_PIECES_MAX;
}

static cairo_path_t *copy_device_path(cairo_t *cr)
{
	cairo_save(cr);
	cairo_identity_matrix(cr);
	cairo_path_t *path = cairo_copy_path_flat(cr);
	cairo_restore(cr);
	return path;
}

/* What the current path covers, or NULL if it is not crowded. */
static int make_mask(struct painter *painter, double reach, coverage_fn *cover,
		     cairo_surface_t **ret)
{
	const struct canvas *canvas = painter->canvas;

	*ret = NULL;
	if (painter->path_segments <= ROW_PIECES_MAX)
		return 0;
	CLEANUP(cairo_path_destroy) cairo_path_t *path = copy_device_path(painter->cr);
	if (!crowds_a_row(path, reach, canvas->height))
		return 0;

	CLEANUP(cairo_surface_destroy)
	cairo_surface_t *mask =
		cairo_image_surface_create(CAIRO_FORMAT_A8, canvas->width, canvas->height);
	if (cairo_surface_status(mask) != CAIRO_STATUS_SUCCESS || !cover(painter->cr, path, mask))
		return error_no_memory(painter->error);
	*ret = TAKE_PTR(mask);
	return 0;
}

static int paint_path(struct painter *painter, double reach, void (*by_cairo)(cairo_t *),
		      coverage_fn *cover)
{
	cairo_t *cr = painter->cr;
	CLEANUP(cairo_surface_destroy) cairo_surface_t *mask = NULL;

	int r = make_mask(painter, reach, cover, &mask);
	if (r < 0)
		return r;
	if (!mask) {
		by_cairo(cr);
		return 0;
	}
	cairo_save(cr);
	cairo_identity_matrix(cr);
	cairo_mask_surface(cr, mask, 0, 0);
	cairo_restore(cr);
	return 0;
}

int crowded_fill(struct painter *painter)
{
	return paint_path(painter, 0, cairo_fill_preserve, coverage_of_fill);
}

int crowded_stroke(struct painter *painter)
{
	double width = cairo_get_line_width(painter->cr) * painter_scale(painter);

	return paint_path(painter, width / 2, cairo_stroke_preserve, coverage_of_stroke);
}

/* A rectangle for each run of pixels that are at least half covered. */
static void trace_runs(cairo_t *cr, cairo_surface_t *mask)
{
	const int width = cairo_image_surface_get_width(mask);
	const uint8_t *row = cairo_image_surface_get_data(mask);

	for (int y = 0; y < cairo_image_surface_get_height(mask); y++) {
		for (int x = 0; x < width; x++) {
			int start = x;

			while (x < width && row[x] >= 127)
				x++;
			if (x > start)
				cairo_rectangle(cr, start, y, x - start, 1);
		}
		row += cairo_image_surface_get_stride(mask);
	}
}

/* cairo clips to paths alone, so the mask becomes one. */
int crowded_clip(struct painter *painter)
{
	cairo_t *cr = painter->cr;
	CLEANUP(cairo_surface_destroy) cairo_surface_t *mask = NULL;
	cairo_matrix_t matrix;

	int r = make_mask(painter, 0, coverage_of_fill, &mask);
	if (r < 0)
		return r;
	if (!mask) {
		cairo_clip_preserve(cr);
		return 0;
	}
	cairo_get_matrix(cr, &matrix);
	cairo_identity_matrix(cr);
	CLEANUP(cairo_path_destroy) cairo_path_t *path = cairo_copy_path(cr);
	cairo_new_path(cr);
	trace_runs(cr, mask);
	cairo_clip(cr);
	cairo_append_path(cr, path);
	cairo_set_matrix(cr, &matrix);
	return 0;
}
