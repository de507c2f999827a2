/* The straight pieces of a path from cairo_copy_path_flat(), one by one. */
#pragma once

#include <cairo.h>

#include "base/util.h"

DEFINE_CLEANUP(cairo_path_t *, cairo_path_destroy)

struct point {
	double x, y;
};

/* Start with {.path = path}. A move is a piece of no length. */
struct path_walk {
	const cairo_path_t *path;
	int next;
	cairo_path_data_type_t type;
	struct point start; /* of the sub-path */
	struct point from, to;
};

static inline bool path_walk_next(struct path_walk *walk)
{
	if (walk->next >= walk->path->num_data)
		return false;

	const cairo_path_data_t *data = &walk->path->data[walk->next];
	walk->next += data->header.length;
	walk->type = data->header.type;
	walk->from = walk->to;
	walk->to = walk->type == CAIRO_PATH_CLOSE_PATH
			   ? walk->start
			   : (struct point){data[1].point.x, data[1].point.y};
	if (walk->type == CAIRO_PATH_MOVE_TO)
		walk->from = walk->start = walk->to;
	return true;
}
