#include "sim/glass.h"

#include <string.h>

#include "sim/model.h"

void quads_make(struct quads *quads, const uint8_t inks[4])
{
	for (unsigned bits = 0; bits < 256; bits++)
		for (unsigned i = 0; i < 4; i++)
			quads->inks[bits][i] = inks[(bits >> (6 - i) & 2) | (bits >> (3 - i) & 1)];
}

void quads_expand(const struct quads *quads, const uint8_t *high, const uint8_t *low, size_t bytes,
		  uint8_t *ret)
{
	for (size_t i = 0; i < bytes; i++) {
		memcpy(&ret[8 * i], quads->inks[(high[i] & 0xf0) | low[i] >> 4], 4);
		memcpy(&ret[8 * i + 4], quads->inks[(high[i] & 0x0f) << 4 | (low[i] & 0x0f)], 4);
	}
}

/* Eight pixels at once. Returns how many it has done. */
static size_t drive_run(uint8_t *pixels, const uint8_t *inks, size_t count)
{
	size_t done = 0;

	for (; done + 8 <= count; done += 8) {
		uint64_t old, new;

		memcpy(&old, &pixels[done], 8);
		memcpy(&new, &inks[done], 8);
		uint64_t kept = (new / INK_KEPT &UINT64_C(0x0101010101010101)) * 0xff;
		new = (old & kept) | (new & ~kept);
		memcpy(&pixels[done], &new, 8);
	}
	return done;
}

static ptrdiff_t pixel_index(const struct panel_facts *facts, int column, int row)
{
	int x = facts->flip_x ? facts_columns(facts) - 1 - column : column;
	int y = facts->flip_y ? facts_rows(facts) - 1 - row : row;

	if (facts->turned)
		return (ptrdiff_t)(facts->height - 1 - x) * facts->width + y;
	return (ptrdiff_t)y * facts->width + x;
}

void glass_drive_gate(struct sim_chip *chip, unsigned gate, const uint8_t *inks, size_t count)
{
	const struct panel_facts *facts = &chip->model->facts;
	int columns = facts_chip_columns(facts), first = (int)chip->index * columns;
	size_t unused = (size_t)facts->first_source;

	if (gate >= (unsigned)facts_rows(facts) || count <= unused ||
	    chip->model->faults.hv_not_ready)
		return;
	ptrdiff_t at = pixel_index(facts, first, (int)gate);
	ptrdiff_t step = pixel_index(facts, first + 1, (int)gate) - at;
	uint8_t *pixels = &chip->model->glass->inks[at];

	inks += unused;
	count = MIN(count - unused, (size_t)columns);
	for (size_t i = step == 1 ? drive_run(pixels, inks, count) : 0; i < count; i++)
		if (inks[i] != INK_KEPT)
			pixels[(ptrdiff_t)i * step] = inks[i];
}

void glass_drive_border(struct sim_chip *chip, uint8_t ink)
{
	chip->model->report.border = ink == INK_KEPT ? SIM_BORDER_UNDRIVEN : ink;
}

void glass_spoil(struct sim_chip *chip)
{
	struct frame *glass = chip->model->glass;

	for (size_t i = 0; i < frame_pixels(glass); i++)
		glass->inks[i] = ram_noise(&chip->ram) & 0x100 ? INK_BLACK : INK_WHITE;
	chip->model->glass_changes++;
}
