#include "scene/diff.h"

#include <string.h>

static size_t count_changes(const uint8_t *old, const uint8_t *new, size_t count)
{
	size_t changes = 0;
	size_t at = 0;

	for (uint32_t a = 0, b = 0; at + sizeof(a) <= count; at += sizeof(a)) {
		memcpy(&a, old + at, sizeof(a));
		memcpy(&b, new + at, sizeof(b));
		changes += inks_nonzero(a ^ b) * 0x01010101U >> 24;
	}
	for (; at < count; at++)
		changes += old[at] != new[at];
	return changes;
}

struct frame_diff frame_diff(const struct frame *old, const struct frame *new)
{
	struct frame_diff diff = {.total = frame_pixels(new)};
	size_t width = (size_t) new->width;

	diff.red = memchr(old->inks, INK_RED, diff.total) || memchr(new->inks, INK_RED, diff.total);
	for (size_t row = 0; row < diff.total; row += width)
		if (memcmp(old->inks + row, new->inks + row, width) != 0)
			diff.changed += count_changes(old->inks + row, new->inks + row, width);
	return diff;
}
