/* cairo keeps the edges that meet a row of pixels sorted, so its time grows with the square of
 * their number. A path that crowds a row, such as a plot of 50,000 readings, is made into a mask by
 * means that take linear time. Only the smoothing of its edges differs from cairo's. */
#pragma once

#include "render/draw/cairo/path_walk.h"
#include "render/draw/paint/painter.h"

/* As cairo_fill_preserve() and its like, for any path. 0 or -ENOMEM. */
int crowded_clip(struct painter *painter);
int crowded_fill(struct painter *painter);
int crowded_stroke(struct painter *painter);

/* Adds what a flat path covers, in device space and with the settings of `cr`, to an empty A8
 * surface. False when out of memory. */
typedef bool coverage_fn(cairo_t *cr, const cairo_path_t *path, cairo_surface_t *mask);

coverage_fn coverage_of_fill, coverage_of_stroke;
