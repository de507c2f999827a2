#pragma once

#include <stddef.h>
#include <stdint.h>

/* The orientation, 1 to 8, in a block of Exif data with or without its "Exif\0\0" prefix. 0 if the
 * block has none, or is broken. */
int exif_orientation(const uint8_t *data, size_t length);
