#include "sim/ram.h"

#include <errno.h>
#include <string.h>

int ram_init(struct ram *ram, unsigned stride, unsigned rows, unsigned plane_count)
{
	*ram = (struct ram){.stride = stride, .rows = rows, .noise = 1};
	for (size_t i = 0; i < plane_count; i++) {
		ram->planes[i] = calloc(stride, rows);
		if (!ram->planes[i])
			return -ENOMEM;
	}
	return 0;
}

void ram_clear(struct ram *ram)
{
	for (size_t i = 0; i < ARRAY_SIZE(ram->planes); i++)
		free(TAKE_PTR(ram->planes[i]));
}

uint32_t ram_noise(struct ram *ram)
{
	ram->noise = ram->noise * 1664525 + 1013904223;
	return ram->noise >> 16;
}

void ram_scramble(struct ram *ram)
{
	size_t size = (size_t)ram->stride * ram->rows;
	uint8_t noise[61]; /* a prime, so that neighbouring rows differ */

	for (size_t plane = 0; plane < ARRAY_SIZE(ram->planes) && ram->planes[plane]; plane++) {
		for (size_t i = 0; i < sizeof(noise); i++)
			noise[i] = (uint8_t)ram_noise(ram);
		for (size_t at = 0; at < size; at += sizeof(noise))
			memcpy(ram->planes[plane] + at, noise, MIN(size - at, sizeof(noise)));
	}
}
