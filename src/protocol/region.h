/* A part of the panel as a request names it, before the panel's size is known. */
#pragma once

#include "base/rect.h"
#include "protocol/json.h"

/* x, y, width and height. Plain data; {0} is the whole panel. */
struct region {
	struct length {
		double amount;
		bool percent;
	} parts[4];
};

/* An array of four, or the same in one string. Each is a number of pixels, or such as "50%". */
int region_parse(const cJSON *value, struct region *ret, struct error *error);

/* In pixels of a panel of this size, beyond which it may reach. Edges are rounded and not sizes,
 * so that regions which meet in per cent meet in pixels. */
struct rect region_resolve(const struct region *region, int width, int height);
