#pragma once

#include "base/rect.h"
#include "picture/frame.h"

/* Draws the stale mark into `area`, which the frame may hold only a part of: a clock sign and as
 * much of the time as fits, in white on `ink`. It takes the bottom right corner, unless one of
 * `covers` will hide it there. `local_s` is seconds since 1970 by the local clock. */
void badge_draw(struct frame *frame, struct rect area, const struct rect *covers,
		size_t cover_count, int64_t local_s, unsigned ink);
