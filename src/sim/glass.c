#include "sim/glass.h"

#include <string.h>

#include "protocol/limits.h"
#include "sim/registers.h"

enum { SCAN_BACKWARDS = 1, SCAN_EVEN_FIRST = 2, SCAN_SWAP_PAIRS = 4 };

/* A byte of RAM reaches the sources as (byte & keep) ^ invert. */
struct ram_option {
	uint8_t keep, invert;
};

static struct ram_option ram_option(const struct model *model, enum ram_plane plane)
{
	unsigned value = model->registers.values[0x21][0];

	if (model->chip->swaps_buffers) {
		if (plane == RAM_SECOND && value & 0x80)
			return (struct ram_option){0x00, value & 0x10 ? 0xff : 0x00};
		return (struct ram_option){0xff, 0x00};
	}
	if (plane == RAM_SECOND)
		value >>= 4;
	return (struct ram_option){value & 4 ? 0x00 : 0xff, value & 8 ? 0xff : 0x00};
}

/* The gate that shows a row of the RAM. */
static unsigned gate_of_row(unsigned row, unsigned gates, unsigned scan)
{
	unsigned gate = scan & SCAN_BACKWARDS ? gates - 1 - row : row;
	unsigned even_gates = (gates + 1) / 2;

	if (scan & SCAN_EVEN_FIRST)
		gate = gate < even_gates ? 2 * gate : 2 * (gate - even_gates) + 1;
	return scan & SCAN_SWAP_PAIRS ? gate ^ 1 : gate;
}

/* What a waveform does to four pixels at once: each becomes (ink & keep) | set. */
struct quad {
	uint8_t keep[4], set[4];
};

/* By (four bits of the second RAM) * 16 + (four bits of RAM 0x24). */
static void make_quads(const uint8_t inks[4], struct quad quads[256])
{
	for (unsigned bits = 0; bits < 256; bits++) {
		for (unsigned i = 0; i < 4; i++) {
			uint8_t ink = inks[(bits >> (6 - i) & 2) | (bits >> (3 - i) & 1)];

			quads[bits].keep[i] = ink == INK_KEPT ? 0xff : 0;
			quads[bits].set[i] = ink == INK_KEPT ? 0 : ink;
		}
	}
}

static void drive_quad(const struct quad *quad, uint8_t *pixels)
{
	uint32_t inks, keep, set;

	memcpy(&inks, pixels, 4);
	memcpy(&keep, quad->keep, 4);
	memcpy(&set, quad->set, 4);
	inks = (inks & keep) | set;
	memcpy(pixels, &inks, 4);
}

static void copy_row(uint8_t *to, const uint8_t *from, int width, bool flipped)
{
	if (!flipped)
		memcpy(to, from, (size_t)width);
	else
		for (int x = 0; x < width; x++)
			to[x] = from[width - 1 - x];
}

static void drive_row(struct model *model, const struct quad quads[256], unsigned row, int y)
{
	const struct panel_facts *facts = &model->facts;
	const struct ram *ram = &model->ram;
	struct ram_option on_new = ram_option(model, RAM_NEW);
	struct ram_option on_second = ram_option(model, RAM_SECOND);
	uint8_t *glass = &model->glass->inks[frame_index(model->glass, 0, y)];
	uint8_t sources[LIMIT_PANEL_SIDE + 8];
	int bytes = MIN((facts->width + 7) / 8, (int)ram->stride - facts->x_offset);
	size_t first = row * ram->stride + (unsigned)facts->x_offset;

	copy_row(sources, glass, facts->width, facts->flip_x);
	memset(sources + facts->width, INK_WHITE, 8);
	for (int i = 0; i < bytes; i++) {
		unsigned low =
			(ram->planes[RAM_NEW][first + (size_t)i] & on_new.keep) ^ on_new.invert;
		unsigned high = (ram->planes[RAM_SECOND][first + (size_t)i] & on_second.keep) ^
				on_second.invert;

		drive_quad(&quads[(high & 0xf0) | low >> 4], &sources[8 * i]);
		drive_quad(&quads[(high & 0x0f) << 4 | (low & 0x0f)], &sources[8 * i + 4]);
	}
	copy_row(glass, sources, facts->width, facts->flip_x);
}

static uint8_t border_ink(const struct model *model, const uint8_t inks[4])
{
	unsigned value = model->registers.values[0x3c][0];
	bool has_red = model->facts.has_red;

	if (model->chip->swaps_buffers) {
		if (value & 0x40)
			return (value & 0x30) == 0x30 ? INK_KEPT
						      : waveform_level_ink(value >> 4, false);
		return inks[value & 3];
	}
	if (value & 0x80) /* VCOM, or floating */
		return INK_KEPT;
	if (value & 0x40)
		return waveform_level_ink(value >> 4, has_red);
	/* Without bit 2, the newer chips put VCOM out in place of red. */
	if (inks[value & 3] == INK_RED && model->chip->id >= CHIP_SSD1680 && !(value & 4))
		return INK_KEPT;
	return inks[value & 3];
}

void glass_drive(struct model *model, const struct waveform *waveform)
{
	static const int borders[] = {
		[INK_WHITE] = SIM_BORDER_WHITE,
		[INK_BLACK] = SIM_BORDER_BLACK,
		[INK_RED] = SIM_BORDER_RED,
		[INK_KEPT] = SIM_BORDER_UNDRIVEN,
	};
	const struct panel_facts *facts = &model->facts;
	const uint8_t *control = model->registers.values[0x01];
	unsigned gates = registers_y_value(model->chip, control) + 1;
	unsigned scan = control[registers_y_size(model->chip)];
	bool invert_second = facts->has_red ? facts->invert_red : facts->invert_black;
	unsigned inverted = (invert_second ? 2U : 0U) | (facts->invert_black ? 1U : 0U);
	struct quad quads[256];
	uint8_t inks[4];

	for (unsigned i = 0; i < ARRAY_SIZE(inks); i++)
		inks[i] = waveform->inks[i ^ inverted];
	make_quads(inks, quads);
	for (unsigned row = 0; row < MIN(gates, model->ram.rows); row++) {
		int gate = (int)gate_of_row(row, gates, scan);

		if (gate < facts->height)
			drive_row(model, quads, row,
				  facts->flip_y ? facts->height - 1 - gate : gate);
	}
	model->report.border = borders[border_ink(model, inks)];
	model->glass_changes++;
}

void glass_spoil(struct model *model)
{
	for (size_t i = 0; i < frame_pixels(model->glass); i++)
		model->glass->inks[i] = ram_noise(&model->ram) & 0x100 ? INK_BLACK : INK_WHITE;
	model->glass_changes++;
}
