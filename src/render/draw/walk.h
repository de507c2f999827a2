/* The straight pieces of a path from cairo_copy_path_flat(), one by one. */
#pragma once

#include <cairo.h>

#include "base/util.h"

DEFINE_CLEANUP(cairo_path_t *, cairo_path_destroy)

struct spot {
	double x, y;
};

/* Start with {.path = path}. A move is a piece of no length. */
struct walk {
	const cairo_path_t *path;
	int next;
	cairo_path_data_type_t type;
	struct spot start; /* of the sub-path */
	struct spot from, to;
};

static inline bool walk_on(struct walk *walk)
{
	if (walk->next >= walk->path->num_data)
		return false;

	const cairo_path_data_t *data = &walk->path->data[walk->next];
	walk->next += data->header.length;
	walk->type = data->header.type;
	walk->from = walk->to;
	walk->to = walk->type == CAIRO_PATH_CLOSE_PATH
			   ? walk->start
			   : (struct spot){data[1].point.x, data[1].point.y};
	if (walk->type == CAIRO_PATH_MOVE_TO)
		walk->from = walk->start = walk->to;
	return true;
}
