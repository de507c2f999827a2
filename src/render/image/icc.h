/* The module that turns a picture's own colours into sRGB, by its ICC profile. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct icc_transform;

struct icc_module {
	/* NULL if the profile is damaged, or is not for that kind of pixels. */
	struct icc_transform *(*open)(const void *profile, size_t length, bool is_cmyk);
	/* Premultiplied ARGB, in place. CMYK is a byte of each in that order, with 255 for full
	 * ink. */
	void (*convert)(const struct icc_transform *transform, uint32_t *pixels, int count);
	void (*close)(struct icc_transform *transform);
};

extern const struct icc_module icc_module;
