#include "sim/glass.h"
#include "sim/ssd16xx/ssd16xx.h"

enum { SCAN_BACKWARDS = 1, SCAN_EVEN_FIRST = 2, SCAN_SWAP_PAIRS = 4 };

/* A bit of RAM as it reaches the sources: command 0x21 can bypass or invert it. */
static unsigned through_option(const struct ssd *ssd, enum ssd_plane plane, unsigned bit)
{
	unsigned value = ssd->chip.values[0x21][0];

	if (ssd->type->swaps_buffers)
		return plane == RAM_SECOND && value & 0x80 ? value >> 4 & 1 : bit;
	if (plane == RAM_SECOND)
		value >>= 4;
	return (value & 4 ? 0 : bit) ^ (value >> 3 & 1);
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

/* The second chip of a cascade faces the other way. */
static void mirror_sources(const struct panel_facts *facts, uint8_t *sources, size_t count)
{
	size_t used = MIN((size_t)facts_chip_columns(facts), count);

	for (size_t i = 0; i < used / 2; i++) {
		uint8_t ink = sources[i];

		sources[i] = sources[used - 1 - i];
		sources[used - 1 - i] = ink;
	}
}

static uint8_t border_ink(const struct ssd *ssd, const uint8_t inks[4])
{
	const struct palette *palette = &ssd->chip.model->facts.palette;
	unsigned value = ssd->chip.values[0x3c][0];
	uint8_t ink = inks[value & 3];

	if (ssd->type->swaps_buffers) {
		if (value & 0x40)
			return (value & 0x30) == 0x30 ? INK_KEPT
						      : film_level_ink(value >> 4, palette);
		return ink;
	}
	if (value & 0x80) /* VCOM, or floating */
		return INK_KEPT;
	if (value & 0x40)
		return film_level_ink(value >> 4, palette);
	/* Without bit 2, the newer chips put VCOM out in place of the colour. */
	if (ink > INK_BLACK && ink == palette_accent(palette) && ssd->type->common.id >= SSD_1680 &&
	    !(value & 4))
		return INK_KEPT;
	return ink;
}

void ssd_scan(struct ssd *ssd, const struct drive *drive)
{
	struct sim_chip *chip = &ssd->chip;
	const struct panel_facts *facts = &chip->model->facts;
	const struct ram *ram = &chip->ram;
	unsigned gates = ssd_y_value(ssd, chip->values[0x01]) + 1;
	unsigned scan = chip->values[0x01][ssd_y_size(ssd)];
	bool invert_second = facts_have_colour(facts) ? facts->invert_red : facts->invert_black;
	unsigned inverted = (invert_second ? 2U : 0U) | (facts->invert_black ? 1U : 0U);
	size_t bytes = MIN(ram->stride, GLASS_SOURCES_MAX / 8);
	uint8_t sources[GLASS_SOURCES_MAX], on_glass[4], by_ram[4];
	struct quads quads;

	/* Its panels set this bit to suit the wiring of their gates, of which no profile tells. */
	if (ssd->type->common.id == SSD_1677)
		scan &= ~(unsigned)SCAN_EVEN_FIRST;
	for (unsigned i = 0; i < 4; i++)
		on_glass[i] = drive->inks[i ^ inverted];
	for (unsigned i = 0; i < 4; i++)
		by_ram[i] = on_glass[2 * through_option(ssd, RAM_SECOND, i / 2) +
				     through_option(ssd, RAM_NEW, i % 2)];
	quads_make(&quads, by_ram);
	for (unsigned row = 0; row < MIN(gates, ram->rows); row++) {
		quads_expand(&quads, ram_row(ram, RAM_SECOND, row), ram_row(ram, RAM_NEW, row),
			     bytes, sources);
		if (chip->index > 0)
			mirror_sources(facts, sources, 8 * bytes);
		glass_drive_gate(chip, gate_of_row(row, gates, scan), sources, 8 * bytes);
	}
	glass_drive_border(chip, border_ink(ssd, on_glass));
}
