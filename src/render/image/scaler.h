/* A Catmull-Rom filter that takes its picture a row at a time. It only adds, so rows and parts of
 * rows may come in any order, and it holds nothing larger than its result. */
#pragma once

#include <stddef.h>

#include "base/util.h"

/* One direction of a scaling. */
struct axis {
	int from;	  /* the picture's length as it is decoded */
	int to;		  /* its whole length once scaled */
	int first, count; /* the part of that which is wanted */
};

/* `count` premultiplied ARGB pixels of row `y`, for the columns x, x + step and so on. */
struct pixel_run {
	int x, y, step, count;
	const uint32_t *pixels;
};

struct scaler;

/* NULL when out of memory. */
struct scaler *scaler_new(struct axis across, struct axis down);
void scaler_free(struct scaler *scaler);

/* Each pixel may come once. One that never comes is transparent. */
void scaler_add(struct scaler *scaler, const struct pixel_run *run);

/* Writes the wanted pixel (x, y) to out[x * x_stride + y * y_stride]. */
void scaler_write(const struct scaler *scaler, uint32_t *out, ptrdiff_t x_stride,
		  ptrdiff_t y_stride);
