/* A frame as its differences from another, so that a save costs what has changed. Pure. */
#pragma once

#include "picture/frame.h"
#include "store/wire.h"

/* How a pixel's difference is taken, so that it is a small number. */
enum delta_kind { DELTA_OF_INKS, DELTA_OF_COUNTS };

/* A `base` that is NULL or of another size counts as all zeros. */
void delta_write(struct wire *wire, const struct frame *frame, const struct frame *base,
		 enum delta_kind kind);

/* The caller frees the frame. NULL, with the wire's error set, on failure. */
struct frame *delta_read(struct wire *wire, const struct frame *base, enum delta_kind kind);
