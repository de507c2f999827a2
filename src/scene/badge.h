#pragma once

#include "base/frame.h"
#include "base/rect.h"

/* Draws the stale mark into the bottom right corner of `area`, which lies within the frame: a
 * clock sign and as much of the time as fits, in white on `ink`. `local_s` is seconds since 1970
 * by the local clock. */
void badge_draw(struct frame *frame, struct rect area, int64_t local_s, enum ink ink);
