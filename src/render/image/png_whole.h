/* The short way through a small PNG. libpng inflates a row at a time, which keeps zlib on its slow
 * path when rows are as short as a panel's. */
#pragma once

#include "render/image/source.h"

/* Of a picture that is not interlaced and has a byte for each sample. */
struct png_shape {
	size_t width, height, channels;
};

/* The picture's samples, with a spare byte after each row; the caller calls free(). `offset` is
 * that of the first IDAT chunk. NULL if the picture is large, or anything is amiss: that is left to
 * libpng, which needs little memory and has words for each fault. */
uint8_t *png_whole_read(const struct source *source, uint64_t offset, struct png_shape shape);

/* Row 0 follows a row of zeros, and each starts after the byte that names its filter. */
static inline uint8_t *png_whole_row(uint8_t *samples, struct png_shape shape, size_t y)
{
	return samples + (y + 1) * (shape.width * shape.channels + 1) + 1;
}
