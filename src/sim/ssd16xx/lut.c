#include "sim/ssd16xx/ssd16xx.h"

#define TABLE_GROUPS 6
#define GROUP_SIZE 7

/* A pixel, and how its chip's four levels push it. */
struct run {
	struct film_pixel *pixel;
	const uint8_t *levels;
};

/* In tenths of a volt, from a byte of command 0x04. */
static int source_voltage(uint8_t value)
{
	return value & 0x80 ? 24 + (value - 0x8e) : 90 + 2 * (value - 0x23);
}

/* Of VSS, VSH1, VSL and VSH2. The weaker of the two high voltages draws the colour. */
static const uint8_t *find_levels(const struct ssd *ssd)
{
	static const uint8_t usual[] = {LEVEL_NONE, LEVEL_BLACK, LEVEL_WHITE, LEVEL_COLOUR};
	static const uint8_t swapped[] = {LEVEL_NONE, LEVEL_COLOUR, LEVEL_WHITE, LEVEL_BLACK};
	static const uint8_t plain[] = {LEVEL_NONE, LEVEL_BLACK, LEVEL_WHITE, LEVEL_BLACK};
	const uint8_t *sources = ssd->chip.values[0x04];

	if (!facts_have_colour(&ssd->chip.model->facts))
		return plain;
	return sources[2] && source_voltage(sources[0]) < source_voltage(sources[1]) ? swapped
										     : usual;
}

static void push(const struct run *run, unsigned level, unsigned frames)
{
	film_push(run->pixel, run->levels[level & 3], frames);
}

/* Two phases, with the first one's level in bits 3:2 of `levels`. A repeat count of 0 runs once. */
static void push_pair(const struct run *run, unsigned levels, const uint8_t *frames,
		      unsigned repeats)
{
	for (unsigned i = 0; i < film_runs(repeats + 1); i++) {
		push(run, levels >> 2, frames[0]);
		push(run, levels, frames[1]);
	}
}

/* A byte for each phase holds the levels of all four sequences. */
static void run_nibbles(const struct run *run, const uint8_t *lut, unsigned sequence)
{
	for (unsigned phase = 0; phase < 20; phase++)
		push(run, (unsigned)lut[phase] >> 2 * sequence,
		     lut[20 + phase / 2] >> 4 * (phase % 2) & 0x0f);
}

/* Likewise, but a time has five bits, and the spare bits of a pair are its repeat count. */
static void run_pairs(const struct run *run, const uint8_t *lut, unsigned sequence)
{
	for (unsigned phase = 0; phase < 10; phase += 2) {
		const uint8_t *times = &lut[16 + phase];
		const uint8_t frames[] = {times[0] & 0x1f, times[1] & 0x1f};
		unsigned first = lut[phase] >> 2 * sequence & 3;
		unsigned second = lut[phase + 1] >> 2 * sequence & 3;

		push_pair(run, first << 2 | second, frames, times[0] / 32U + times[1] / 32U * 8);
	}
}

/* Five rows of levels, a byte for each group of four phases; then each group's times. */
static void run_groups(const struct run *run, const uint8_t *lut, unsigned sequence,
		       unsigned groups)
{
	bool pairs_repeat = groups == 12;
	unsigned size = pairs_repeat ? 7 : 5;

	for (unsigned group = 0; group < groups; group++) {
		unsigned levels = lut[sequence * groups + group];
		const uint8_t *times = &lut[5 * groups + group * size];

		for (unsigned i = 0; i < film_runs(times[size - 1] + 1U); i++) {
			push_pair(run, levels >> 4, times, pairs_repeat ? times[2] : 0);
			push_pair(run, levels, times + size / 2, pairs_repeat ? times[5] : 0);
		}
	}
}

/* VCOM's table, then those of the sequences 3 to 0. The order is the one that the traces show. */
static void run_tables(const struct run *run, const uint8_t *lut, unsigned sequence)
{
	for (size_t group = 0; group < TABLE_GROUPS; group++)
		film_push_group(run->pixel,
				&lut[((size_t)(4 - sequence) * TABLE_GROUPS + group) * GROUP_SIZE]);
}

struct drive ssd_run_lut(const struct ssd *ssd)
{
	static const unsigned groups[] = {
		[LUT_7_GROUPS] = 7, [LUT_10_GROUPS] = 10, [LUT_12_GROUPS] = 12};
	enum ssd_lut_layout layout = ssd->type->lut_layout;
	struct film_pixel pixels[4] = {0};

	for (unsigned sequence = 0; sequence < ARRAY_SIZE(pixels); sequence++) {
		const struct run run = {&pixels[sequence], find_levels(ssd)};

		if (layout == LUT_NIBBLES)
			run_nibbles(&run, ssd->lut, sequence);
		else if (layout == LUT_PAIRS)
			run_pairs(&run, ssd->lut, sequence);
		else if (layout == LUT_TABLES)
			run_tables(&run, ssd->lut, sequence);
		else
			run_groups(&run, ssd->lut, sequence, groups[layout]);
	}
	return film_result(pixels, &ssd->chip.model->facts.palette);
}
