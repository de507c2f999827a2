#include <string.h>

#include "sim/breach.h"
#include "sim/ssd16xx/ssd16xx.h"

enum { ENTRY_X_UP = 1, ENTRY_Y_UP = 2, ENTRY_Y_FIRST = 4 };

/* True if it went back to the start of the window. A counter that begins outside the window runs
 * on until it meets the end. */
static bool step(struct ssd_axis *axis, bool up)
{
	bool wraps = axis->at == axis->end;

	axis->at = wraps ? axis->start : (up ? axis->at + 1 : axis->at - 1) & axis->mask;
	return wraps;
}

static uint8_t *byte_at_counter(const struct ssd *ssd, enum ssd_plane plane)
{
	const struct ram *ram = &ssd->chip.ram;

	if (ssd->x.at >= ram->stride || ssd->y.at >= ram->rows)
		return NULL;
	return ram_row(ram, plane, ssd->y.at) + ssd->x.at;
}

uint8_t *ssd_next_byte(struct ssd *ssd, enum ssd_plane plane)
{
	uint8_t *byte = byte_at_counter(ssd, plane);
	unsigned entry = ssd->chip.values[0x11][0];
	bool x_up = entry & ENTRY_X_UP, y_up = entry & ENTRY_Y_UP;

	if (entry & ENTRY_Y_FIRST) {
		if (step(&ssd->y, y_up))
			step(&ssd->x, x_up);
	} else if (step(&ssd->x, x_up)) {
		step(&ssd->y, y_up);
	}
	return byte;
}

static uint8_t reverse_bits(uint8_t byte)
{
	unsigned reversed = 0;

	for (unsigned i = 0; i < 8; i++)
		reversed = reversed << 1 | ((unsigned)byte >> i & 1);
	return (uint8_t)reversed;
}

void ssd_write_ram(struct ssd *ssd, enum ssd_plane plane, const uint8_t *data, size_t length)
{
	const struct ram *ram = &ssd->chip.ram;
	unsigned entry = ssd->chip.values[0x11][0];
	bool along_x = (entry & (ENTRY_X_UP | ENTRY_Y_FIRST)) == ENTRY_X_UP;
	/* The mirrored half of a cascade is written so, and shows no bytes back to front. */
	bool reverses = ssd->type->common.id == SSD_1683 && !(entry & ENTRY_X_UP);
	unsigned last = MIN(ssd->x.end, ram->stride - 1);

	for (size_t done = 0; done < length; done++) {
		uint8_t *byte = byte_at_counter(ssd, plane);

		if (!byte) {
			model_breach(ssd->chip.model, BREACH_RAM,
				     "a write to byte %u of row %u, outside the RAM of %u x %u",
				     ssd->x.at, ssd->y.at, ram->stride, ram->rows);
		} else if (along_x && ssd->x.at < last) {
			/* The rest of the row at once. */
			size_t run = MIN(last - ssd->x.at, length - done - 1);

			memcpy(byte, data + done, run + 1);
			ssd->x.at += (unsigned)run;
			done += run;
		} else {
			*byte = reverses ? reverse_bits(data[done]) : data[done];
		}
		ssd_next_byte(ssd, plane);
	}
}

void ssd_fill_ram(struct ssd *ssd, enum ssd_plane plane, uint8_t pattern)
{
	const struct ram *ram = &ssd->chip.ram;
	unsigned first = pattern >> 7, height = 8U << (pattern >> 4 & 7),
		 width = 1U << (pattern & 7);

	for (unsigned y = 0; y < ram->rows; y++)
		for (unsigned x = 0; x < ram->stride; x++)
			ram_row(ram, plane, y)[x] =
				(first + y / height + x / width) % 2 ? 0xff : 0x00;
}
