#include "sim/glass.h"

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

static void drive_row(struct model *model, const uint8_t inks[4], unsigned row, int y)
{
	const struct panel_facts *facts = &model->facts;
	const struct ram *ram = &model->ram;
	const uint8_t *new = &ram->planes[RAM_NEW][row * ram->stride];
	const uint8_t *second = &ram->planes[RAM_SECOND][row * ram->stride];
	struct ram_option on_new = ram_option(model, RAM_NEW);
	struct ram_option on_second = ram_option(model, RAM_SECOND);
	uint8_t *pixels = &model->glass->inks[frame_index(model->glass, 0, y)];
	int width = MIN(facts->width, facts->ram_width - 8 * facts->x_offset);

	for (int x = 0; x < width; x++) {
		int at = facts->x_offset + x / 8, shift = 7 - x % 8;
		int low = ((new[at] & on_new.keep) ^ on_new.invert) >> shift & 1;
		int high = ((second[at] & on_second.keep) ^ on_second.invert) >> shift & 1;
		uint8_t ink = inks[high << 1 | low];

		if (ink != INK_KEPT)
			pixels[facts->flip_x ? facts->width - 1 - x : x] = ink;
	}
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
	uint8_t inks[4];

	for (unsigned i = 0; i < ARRAY_SIZE(inks); i++)
		inks[i] = waveform->inks[i ^ inverted];
	for (unsigned row = 0; row < MIN(gates, model->ram.rows); row++) {
		int gate = (int)gate_of_row(row, gates, scan);

		if (gate < facts->height)
			drive_row(model, inks, row,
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
