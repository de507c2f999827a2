#include "picture/frame.h"

#include <string.h>

struct frame *frame_new(int width, int height)
{
	struct frame *frame = calloc(1, sizeof(*frame) + (size_t)width * (size_t)height);

	if (frame) {
		frame->width = width;
		frame->height = height;
	}
	return frame;
}

struct frame *frame_share(struct frame *frame)
{
	if (frame)
		frame->sharers++;
	return frame;
}

void frame_free(struct frame *frame)
{
	if (frame && frame->sharers-- == 0)
		free(frame);
}

struct frame *frame_copy(const struct frame *frame)
{
	struct frame *copy = frame_new(frame->width, frame->height);

	if (copy)
		memcpy(copy->inks, frame->inks, frame_pixels(frame));
	return copy;
}

bool frame_equal(const struct frame *a, const struct frame *b)
{
	return a == b || (a->width == b->width && a->height == b->height &&
			  memcmp(a->inks, b->inks, frame_pixels(a)) == 0);
}

unsigned frame_inks_needed(const struct frame *frame)
{
	const uint64_t ones = UINT64_MAX / 0xFF;
	size_t pixels = frame_pixels(frame);
	unsigned needed = INK_BLACK + 1;
	size_t at = 0;

	/* Eight at once: the sum carries into the top bit of each byte that is `needed` or more. */
	for (uint64_t eight = 0; at + sizeof(eight) <= pixels; at += sizeof(eight)) {
		memcpy(&eight, frame->inks + at, sizeof(eight));
		while (needed < PALETTE_MAX && (eight + ones * (0x80 - needed)) & ones * 0x80)
			needed++;
	}
	for (; at < pixels; at++)
		needed = MAX(needed, frame->inks[at] + 1U);
	return needed;
}

void frame_translate(struct frame *frame, const struct palette *from, const struct palette *to)
{
	uint8_t map[PALETTE_MAX];

	palette_map(from, to, map);
	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = map[frame->inks[i] % PALETTE_MAX];
}

struct frame *frame_mount(const struct frame *frame, struct mounting mounting)
{
	if (mounting.rotate == 0 && !mounting.mirror)
		return frame_copy(frame);

	bool sideways = mounting.rotate % 180 != 0;
	bool flip_x = (mounting.rotate >= 180) != mounting.mirror;
	bool flip_y = mounting.rotate == 90 || mounting.rotate == 180;
	struct frame *out = sideways ? frame_new(frame->height, frame->width)
				     : frame_new(frame->width, frame->height);
	if (!out)
		return NULL;

	for (int y = 0; y < frame->height; y++) {
		int v = flip_y ? frame->height - 1 - y : y;
		for (int x = 0; x < frame->width; x++) {
			int u = flip_x ? frame->width - 1 - x : x;
			out->inks[sideways ? frame_index(out, v, u) : frame_index(out, u, v)] =
				frame->inks[frame_index(frame, x, y)];
		}
	}
	return out;
}

struct frame *frame_unmount(const struct frame *frame, struct mounting mounting)
{
	/* A flip with a turn is a reflection, which undoes itself. */
	if (!mounting.mirror)
		mounting.rotate = (360 - mounting.rotate) % 360;
	return frame_mount(frame, mounting);
}
