#include "render/draw/crowded.h"

#include "base/limits.h"

/* Up to this many pieces in each row, a path is left to cairo. */
#define ROW_PIECES_MAX 2000

/* `reach` is how far the ink goes beyond the path. */
static bool crowds_a_row(const cairo_path_t *path, double reach, int height)
{
	int changes[LIMIT_PANEL_SIDE + 1] = {0};
	int pieces = 0;

	for (struct walk walk = {.path = path}; walk_on(&walk);) {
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

static int paint_path(struct painter *painter, double reach, void (*by_cairo)(cairo_t *),
		      coverage_fn *cover)
{
	const struct canvas *canvas = painter->canvas;
	cairo_t *cr = painter->cr;
	CLEANUP(cairo_path_destroy)
	cairo_path_t *path = painter->path_segments > ROW_PIECES_MAX ? copy_device_path(cr) : NULL;

	if (!path || !crowds_a_row(path, reach, canvas->height)) {
		by_cairo(cr);
		return 0;
	}

	CLEANUP(cairo_surface_destroy)
	cairo_surface_t *mask =
		cairo_image_surface_create(CAIRO_FORMAT_A8, canvas->width, canvas->height);
	if (cairo_surface_status(mask) != CAIRO_STATUS_SUCCESS || !cover(cr, path, mask))
		return error_no_memory(painter->error);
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
