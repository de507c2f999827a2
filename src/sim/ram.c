#include "sim/ram.h"

#include <errno.h>
#include <string.h>

enum { ENTRY_X_UP = 1, ENTRY_Y_UP = 2, ENTRY_Y_FIRST = 4 };

int ram_init(struct ram *ram, int width, int height)
{
	*ram = (struct ram){.stride = (unsigned)width / 8, .rows = (unsigned)height, .noise = 1};
	for (size_t i = 0; i < ARRAY_SIZE(ram->planes); i++)
		ram->planes[i] = calloc(ram->stride, ram->rows);
	return ram->planes[RAM_NEW] && ram->planes[RAM_SECOND] ? 0 : -ENOMEM;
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

	for (size_t plane = 0; plane < ARRAY_SIZE(ram->planes); plane++) {
		for (size_t i = 0; i < sizeof(noise); i++)
			noise[i] = (uint8_t)ram_noise(ram);
		for (size_t at = 0; at < size; at += sizeof(noise))
			memcpy(ram->planes[plane] + at, noise, MIN(size - at, sizeof(noise)));
	}
}

/* True if it went back to the start of the window. A counter that begins outside the window runs
 * on until it meets the end. */
static bool step(struct ram_axis *axis, bool up)
{
	bool wraps = axis->at == axis->end;

	axis->at = wraps ? axis->start : (up ? axis->at + 1 : axis->at - 1) & axis->mask;
	return wraps;
}

static bool is_inside(const struct ram *ram)
{
	return ram->x.at < ram->stride && ram->y.at < ram->rows;
}

uint8_t *ram_next(struct ram *ram, enum ram_plane plane)
{
	uint8_t *byte =
		is_inside(ram) ? &ram->planes[plane][ram->y.at * ram->stride + ram->x.at] : NULL;
	bool x_up = ram->entry_mode & ENTRY_X_UP, y_up = ram->entry_mode & ENTRY_Y_UP;

	if (ram->entry_mode & ENTRY_Y_FIRST) {
		if (step(&ram->y, y_up))
			step(&ram->x, x_up);
	} else if (step(&ram->x, x_up)) {
		step(&ram->y, y_up);
	}
	return byte;
}

size_t ram_write(struct ram *ram, enum ram_plane plane, const uint8_t *data, size_t length)
{
	bool along_x = (ram->entry_mode & (ENTRY_X_UP | ENTRY_Y_FIRST)) == ENTRY_X_UP;
	size_t done = 0;

	while (done < length && is_inside(ram)) {
		/* All but the last byte of a row, at once. */
		unsigned last = MIN(ram->x.end, ram->stride - 1);
		size_t run =
			along_x && ram->x.at < last ? MIN(last - ram->x.at, length - done - 1) : 0;

		memcpy(&ram->planes[plane][ram->y.at * ram->stride + ram->x.at], data + done,
		       run + 1);
		ram->x.at += (unsigned)run;
		done += run + 1;
		ram_next(ram, plane);
	}
	return done;
}

void ram_fill(struct ram *ram, enum ram_plane plane, uint8_t pattern)
{
	unsigned first = pattern >> 7, height = 8U << (pattern >> 4 & 7),
		 width = 1U << (pattern & 7);

	for (unsigned y = 0; y < ram->rows; y++)
		for (unsigned x = 0; x < ram->stride; x++)
			ram->planes[plane][y * ram->stride + x] =
				(first + y / height + x / width) % 2 ? 0xff : 0x00;
}

void ram_swap(struct ram *ram)
{
	uint8_t *shown = ram->planes[RAM_NEW];

	ram->planes[RAM_NEW] = ram->planes[RAM_SECOND];
	ram->planes[RAM_SECOND] = shown;
}
