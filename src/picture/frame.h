/* A picture in the panel's inks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "picture/palette.h"

struct frame {
	int width, height;
	unsigned sharers; /* beside its first owner: see frame_share() */
	uint8_t inks[]; /* an index into a palette for each pixel, row by row from the top, with no
			   padding */
};

/* How a panel is mounted. */
struct mounting {
	int rotate;  /* 0, 90, 180 or 270: the user's picture is turned clockwise by this much... */
	bool mirror; /* ...after being flipped from left to right */
};

/* All of these return NULL when out of memory. The caller frees the frame with frame_free(). */
struct frame *frame_new(int width, int height); /* white */
struct frame *frame_copy(const struct frame *frame);
/* From the picture as the user sees it to the panel's own orientation, and back. */
struct frame *frame_mount(const struct frame *frame, struct mounting mounting);
struct frame *frame_unmount(const struct frame *frame, struct mounting mounting);

/* Another owner for the same pixels, which nobody may change from then on. NULL gives NULL. */
struct frame *frame_share(struct frame *frame);
void frame_free(struct frame *frame); /* once for each owner */
DEFINE_CLEANUP(struct frame *, frame_free)

bool frame_equal(const struct frame *a, const struct frame *b);

/* How many inks of its palette it takes to draw it: at least white and black. */
unsigned frame_inks_needed(const struct frame *frame);

/* From one palette's indices to another's, as palette_map() says. */
void frame_translate(struct frame *frame, const struct palette *from, const struct palette *to);

static inline size_t frame_pixels(const struct frame *frame)
{
	return (size_t)frame->width * (size_t)frame->height;
}

static inline size_t frame_index(const struct frame *frame, int x, int y)
{
	return (size_t)y * (size_t)frame->width + (size_t)x;
}
