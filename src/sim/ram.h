/* A controller's two RAMs, and the address counter that walks a window of them. */
#pragma once

#include "base/util.h"

enum ram_plane {
	RAM_NEW,    /* 0x24 */
	RAM_SECOND, /* 0x26, or the buffer that was last shown */
};

/* X counts bytes, and Y rows. */
struct ram_axis {
	unsigned at, start, end;
	unsigned mask; /* the width of the counter */
};

struct ram {
	unsigned stride, rows;
	uint8_t *planes[2];
	struct ram_axis x, y;
	uint8_t entry_mode; /* of command 0x11 */
	uint32_t noise;
};

/* 0 or -ENOMEM. */
int ram_init(struct ram *ram, int width, int height);
void ram_clear(struct ram *ram);

/* What the RAM holds when nothing guarantees its content. Differs at each call. */
void ram_scramble(struct ram *ram);
uint32_t ram_noise(struct ram *ram);

/* The byte under the counter, or NULL if that is outside the RAM. Moves the counter on. */
uint8_t *ram_next(struct ram *ram, enum ram_plane plane);

/* Returns how many bytes it wrote before the counter left the RAM. */
size_t ram_write(struct ram *ram, enum ram_plane plane, const uint8_t *data, size_t length);

/* The chequerboard of commands 0x46 and 0x47. */
void ram_fill(struct ram *ram, enum ram_plane plane, uint8_t pattern);
void ram_swap(struct ram *ram);
