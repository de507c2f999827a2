#pragma once

#include <stdbool.h>

#include "base/util.h"

struct rect {
	int x, y, width, height;
};

static inline bool rect_is_empty(struct rect rect)
{
	return rect.width <= 0 || rect.height <= 0;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
	return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

static inline struct rect rect_intersect(struct rect a, struct rect b)
{
	int x = MAX(a.x, b.x);
	int y = MAX(a.y, b.y);
	int right = MIN(a.x + a.width, b.x + b.width);
	int bottom = MIN(a.y + a.height, b.y + b.height);

	return (struct rect){x, y, MAX(right - x, 0), MAX(bottom - y, 0)};
}
