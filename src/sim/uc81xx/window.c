#include <string.h>

#include "sim/breach.h"
#include "sim/uc81xx/uc81xx.h"

/* Takes a number of one byte or two, the high one first. */
static unsigned take_number(const uint8_t **data, bool wide)
{
	unsigned number = *(*data)++;

	return wide ? number << 8 | *(*data)++ : number;
}

/* Where no driver sends one, the chip's own is that of its glass. */
static struct uc_window resolution(const struct uc *uc)
{
	const struct panel_facts *facts = &uc->chip.model->facts;
	const uint8_t *data = uc->chip.values[0x61];
	struct uc_window window = {
		.right = (unsigned)(facts->first_source + facts_chip_columns(facts)),
		.bottom = uc->chip.ram.rows};

	if (uc->resolution_size == 0)
		return window;
	window.right = take_number(&data, uc->resolution_size > 3);
	window.bottom = take_number(&data, uc->resolution_size > 2);
	/* Each of its rows feeds two of the glass. */
	if (uc->type->common.id == UC_EL133UF1)
		return (struct uc_window){.right = window.right / 2, .bottom = window.bottom * 2};
	return window;
}

struct uc_window uc_window(const struct uc *uc)
{
	const uint8_t *data = uc->chip.values[0x90];
	struct uc_window window;

	if (!uc->in_partial_mode || !uc->chip.written[0x90])
		return resolution(uc);
	size_t size = chip_find_command(uc->chip.type, 0x90)->data_max;

	window.left = take_number(&data, size > 7) & ~7U;
	window.right = (take_number(&data, size > 7) | 7) + 1;
	window.top = take_number(&data, size > 5);
	window.bottom = take_number(&data, size > 5) + 1;
	window.right = MAX(window.right, window.left);
	window.bottom = MAX(window.bottom, window.top);
	return window;
}

void uc_write_plane(struct uc *uc, enum uc_plane plane, const uint8_t *data, size_t length)
{
	const struct ram *ram = &uc->chip.ram;
	struct uc_window window = uc_window(uc);
	size_t bits = plane == PLANE_10 ? uc->type->bits : 1;
	size_t left = window.left * bits / 8, width = (window.right * bits + 7) / 8 - left;
	size_t size = width * (window.bottom - window.top), at = uc->chip.count;

	if (at + length > size)
		model_breach(uc->chip.model, BREACH_RAM,
			     "0x%02X (%s) got more than the %zu bytes of its window",
			     uc->chip.command->code, uc->chip.command->name, size);
	while (length > 0 && at < size) {
		size_t row = window.top + at / width, column = left + at % width;
		size_t run = MIN(length, width - at % width);

		if (row < ram->rows && column < ram->stride)
			memcpy(ram_row(ram, plane, (unsigned)row) + column, data,
			       MIN(run, ram->stride - column));
		at += run;
		data += run;
		length -= run;
	}
}
