#pragma once

#include "picture/frame.h"

/* How many pixels of `part` differ from those of `whole`, within which it lies at x, y. */
size_t frame_count_changes(const struct frame *whole, const struct frame *part, int x, int y);
