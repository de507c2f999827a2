/* Thin strokes, which smoothing has spread over two pixels so that neither is half covered. */
#pragma once

#include "base/util.h"

/* How far a line through the pixel stands above (sign 1) or below (sign -1) both of its sides,
 * which are `step` away. Of a line that is two equal pixels wide, only the first counts. */
static inline int stroke_height(const uint8_t *at, int step, int sign)
{
	int before = sign * (*at - at[-step]);
	int after = sign * (*at - at[step]);

	if (before <= 0 || after < 0)
		return 0;
	before = MAX(before, sign * (*at - at[-2 * step]));
	after = MAX(after, sign * (*at - at[2 * step]));
	return MIN(before, after);
}

/* Positive on a ridge of the plane, negative in a groove. */
static inline int stroke_at(const uint8_t *at, int stride)
{
	int heights[2];

	for (int i = 0; i < 2; i++) {
		int across = stroke_height(at, 1, 1 - 2 * i);
		int down = stroke_height(at, stride, 1 - 2 * i);
		heights[i] = MAX(across, down);
	}
	return heights[0] > heights[1] ? heights[0] : -heights[1];
}

/* The middle of the range decides, but for a line so thin that no pixel of it gets that far. */
static inline bool is_high_side(const uint8_t *at, int stride, int low, int high)
{
	int stroke = stroke_at(at, stride);

	return abs(stroke) * 3 >= high - low ? stroke > 0 : 2 * *at >= low + high;
}
