#include <string.h>

#include "sim/breach.h"
#include "sim/glass.h"
#include "sim/uc81xx/uc81xx.h"

#define CODES_MAX 16

/* Red and yellow glass take the same code on the IL0371. */
static uint8_t ink_of_letter(const struct uc *uc, char letter)
{
	const struct panel_facts *facts = &uc->chip.model->facts;

	if (letter == 'r' && uc->type->common.id == UC_IL0371 && facts_have_colour(facts))
		return palette_accent(&facts->palette);
	for (unsigned i = 0; i < facts->palette.count; i++)
		if (facts->palette.inks[i].letter == letter)
			return (uint8_t)i;
	return INK_KEPT;
}

/* The HX8717 takes the top row, the bottom one, the second, and so on inwards. */
static unsigned gate_of_row(const struct uc *uc, unsigned row, unsigned rows)
{
	if (uc->type->common.id != UC_HX8717)
		return row;
	return row % 2 ? rows - 1 - row / 2 : row / 2;
}

void uc_refresh_packed(struct uc *uc)
{
	struct sim_chip *chip = &uc->chip;
	const struct panel_facts *facts = &chip->model->facts;
	const struct ram *ram = &chip->ram;
	struct uc_window window = uc_window(uc);
	unsigned bits = uc->type->bits, mask = (1U << bits) - 1, each = 8 / bits;
	unsigned rows = MIN(window.bottom, ram->rows), border = chip->values[0x50][0] >> 5;
	size_t first = (size_t)facts->first_source;
	size_t count = MIN(MIN(window.right, ram->stride * each),
			   first + (size_t)facts_chip_columns(facts));
	uint8_t by_code[CODES_MAX] = {0}, by_byte[256][4] = {0}, sources[GLASS_SOURCES_MAX + 4];
	bool has_no_ink = false;

	for (unsigned code = 0; code <= mask; code++)
		by_code[code] = ink_of_letter(uc, uc->type->codes[code]);
	for (unsigned byte = 0; byte < 256; byte++)
		for (unsigned i = 0; i < each; i++)
			by_byte[byte][i] = by_code[byte >> (8 - bits * (i + 1)) & mask];
	for (unsigned row = 0; row < rows; row++) {
		const uint8_t *bytes = ram_row(ram, PLANE_10, row);

		for (size_t i = 0; i < ram->stride; i++)
			memcpy(&sources[i * each], by_byte[bytes[i]], 4);
		has_no_ink |= count > first && memchr(&sources[first], INK_KEPT, count - first);
		glass_drive_gate(chip, gate_of_row(uc, row, rows), sources, count);
	}
	if (has_no_ink)
		model_breach(chip->model, BREACH_WAVEFORM,
			     "a pixel has a code for which the glass has no ink");
	glass_drive_border(chip,
			   chip->written[0x50] && border <= mask ? by_code[border] : INK_KEPT);
	chip->model->report.waveform_celsius =
		uc->fast_loaded ? chip->values[0xe6][0] : chip_celsius(chip);
	chip_start_refresh(chip, uc->fast_loaded ? SIM_FAST : SIM_FULL, 1);
}
