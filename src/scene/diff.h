#pragma once

#include "picture/frame.h"

struct frame_diff {
	size_t changed; /* pixels */
	size_t total;
	bool red; /* either frame has red in it, changed or not */
};

/* The frames have the same size. */
struct frame_diff frame_diff(const struct frame *old, const struct frame *new);
