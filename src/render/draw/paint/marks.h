/* Gives each pixel the hint of the operation that last changed it.
 *
 * cairo does not tell which pixels it touched, so they are found by comparing the surface with a
 * copy. That is done only when the hint changes: a run of like operations costs nothing. */
#pragma once

#include <cairo.h>

#include "picture/canvas.h"

/* Besides the values of enum hint: what each pixel was marked as when it was drawn in a group. */
#define HINT_OF_GROUP (-1)

struct marks {
	struct canvas *canvas;
	cairo_surface_t *target; /* the canvas's surface, or a group's; not owned */
	bool in_group;
	uint32_t *before;
	bool has_before; /* not while all that has been drawn is crisp */
	uint8_t *group_hints;
	int hint;
};

/* Marks the whole canvas as crisp: blank paper stays blank. 0 or -ENOMEM. */
int marks_init(struct marks *marks, struct canvas *canvas, cairo_surface_t *surface);
void marks_clear(struct marks *marks);

/* What is drawn from now on has this hint. */
void marks_use(struct marks *marks, int hint);

/* Marks what has been drawn. Due at the end, and before the target changes. */
void marks_flush(struct marks *marks);

/* Copies a canvas with its hints. What falls outside is dropped. */
void marks_paste(struct marks *marks, const struct canvas *from, int x, int y);

/* Follows cairo into or out of a group. */
void marks_retarget(struct marks *marks, cairo_t *cr);
