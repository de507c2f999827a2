#include "scene/diff.h"

#include <string.h>

static size_t count_in_row(const uint8_t *old, const uint8_t *new, size_t count)
{
	const uint32_t ones = 0x01010101U;
	size_t changes = 0;
	size_t at = 0;

	/* Four at once. Inks have four bits, so the sum carries into the fifth where they differ,
	 * and the product adds those up in its top byte. */
	for (uint32_t a = 0, b = 0; at + sizeof(a) <= count; at += sizeof(a)) {
		memcpy(&a, old + at, sizeof(a));
		memcpy(&b, new + at, sizeof(b));
		changes += (((a ^ b) + ones * 0x0F) >> 4 & ones) * ones >> 24;
	}
	for (; at < count; at++)
		changes += old[at] != new[at];
	return changes;
}

_Static_assert(PALETTE_MAX <= 16, "count_in_row() sees four bits");

size_t frame_count_changes(const struct frame *whole, const struct frame *part, int x, int y)
{
	size_t width = (size_t)part->width;
	size_t changes = 0;

	for (int row = 0; whole != part && width > 0 && row < part->height; row++) {
		const uint8_t *old = whole->inks + frame_index(whole, x, y + row);
		const uint8_t *new = part->inks + frame_index(part, 0, row);

		if (memcmp(old, new, width) != 0)
			changes += count_in_row(old, new, width);
	}
	return changes;
}
