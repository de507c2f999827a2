#include "sim/uc81xx/uc81xx.h"

#define GROUP_SIZE 6
#define UC8253_GROUP_SIZE 7

/* A byte with the levels of four phases, their times, and how often they run. */
static void push_group(struct film_pixel *pixel, const uint8_t *group)
{
	for (unsigned run = 0; run < film_runs(group[5]); run++)
		for (unsigned phase = 0; phase < 4; phase++)
			film_push(pixel, (unsigned)group[0] >> (6 - 2 * phase), group[1 + phase]);
}

/* No datasheet at hand gives the layout of its tables, so they only have to be there. */
static struct drive il0376f_drive(const struct uc *uc)
{
	const struct palette *palette = &uc->chip.model->facts.palette;

	for (size_t i = 0; i < UC_LUT_COUNT; i++)
		if (!uc->chip.written[UC_LUT_FIRST + i])
			return drive_of(SIM_FULL, "----", palette);
	return drive_of(SIM_FULL, "wcwb", palette);
}

struct drive uc_run_luts(const struct uc *uc)
{
	enum uc_id id = uc->type->common.id;
	size_t size = id == UC_8253 ? UC8253_GROUP_SIZE : GROUP_SIZE;
	struct film_pixel pixels[4] = {0};

	if (id == UC_IL0376F)
		return il0376f_drive(uc);
	for (size_t sequence = 0; sequence < ARRAY_SIZE(pixels); sequence++) {
		/* The UC8175 has one table for white, at 0x23, and one for black. */
		const uint8_t *lut = uc->luts[id == UC_8175 ? 3 + sequence / 2 : 1 + sequence];

		for (size_t at = 0; at + size <= UC_LUT_MAX; at += size)
			(id == UC_8253 ? film_push_group : push_group)(&pixels[sequence], &lut[at]);
	}
	return film_result(pixels, &uc->chip.model->facts.palette);
}
