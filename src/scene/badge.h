#pragma once

#include "base/rect.h"
#include "picture/frame.h"

struct badge_style {
	uint8_t ink, text_ink;
	int least_scale; /* so that it can be read from as far as the panel; 0 counts as 1 */
};

/* Draws the stale mark into `area`, which the frame may hold only a part of: a clock sign and as
 * much of the time as fits. It takes the bottom right corner, unless one of
 * `covers` will hide it there. `local_s` is seconds since 1970 by the local clock. */
void badge_draw(struct frame *frame, struct rect area, const struct rect *covers,
		size_t cover_count, int64_t local_s, struct badge_style style);
