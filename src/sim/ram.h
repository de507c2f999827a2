/* A controller's memory for pictures: one plane or two, of rows of bytes. */
#pragma once

#include "base/util.h"

struct ram {
	unsigned stride, rows;
	uint8_t *planes[2];
	uint32_t noise;
};

/* 0 or -ENOMEM. Call ram_clear() after either. */
int ram_init(struct ram *ram, unsigned stride, unsigned rows, unsigned plane_count);
void ram_clear(struct ram *ram);

/* What the RAM holds when nothing guarantees its content. Differs at each call. */
void ram_scramble(struct ram *ram);
uint32_t ram_noise(struct ram *ram);

static inline uint8_t *ram_row(const struct ram *ram, unsigned plane, unsigned row)
{
	return ram->planes[plane] + (size_t)row * ram->stride;
}
