#include "scene/diff.h"

#include <string.h>

struct frame_diff frame_diff(const struct frame *old, const struct frame *new)
{
	struct frame_diff diff = {.total = frame_pixels(new)};
	size_t width = (size_t) new->width;

	diff.red = memchr(old->inks, INK_RED, diff.total) || memchr(new->inks, INK_RED, diff.total);
	for (size_t row = 0; row < diff.total; row += width) {
		if (memcmp(old->inks + row, new->inks + row, width) == 0)
			continue;
		for (size_t i = row; i < row + width; i++)
			diff.changed += old->inks[i] != new->inks[i];
	}
	return diff;
}
