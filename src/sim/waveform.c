#include "sim/waveform.h"

/* The film is modelled by one rule: a pixel takes the ink of the last voltage that pushed it for
 * this many frames with no other push between. The vendor's waveforms push for nine frames or more
 * to move a pixel, and for one or two to touch up one that stays. */
#define FRAMES_TO_MOVE 5U

struct pixel {
	bool has_red;
	uint8_t ink;
	unsigned level, frames;
};

uint8_t waveform_level_ink(unsigned level, bool has_red)
{
	const uint8_t inks[] = {INK_KEPT, INK_BLACK, INK_WHITE, has_red ? INK_RED : INK_BLACK};

	return inks[level & 3];
}

static void push(struct pixel *pixel, unsigned level, unsigned frames)
{
	level &= 3;
	if (level == 0 || frames == 0)
		return;
	pixel->frames = frames + (level == pixel->level ? pixel->frames : 0);
	pixel->level = level;
	if (pixel->frames >= FRAMES_TO_MOVE)
		pixel->ink = waveform_level_ink(level, pixel->has_red);
}

/* A repeat count of 0 runs once. Beyond a few runs, more change nothing. */
static unsigned runs(unsigned repeats)
{
	return MIN(repeats + 1, FRAMES_TO_MOVE);
}

/* Two phases, with the first one's level in bits 3:2 of `levels`. */
static void push_pair(struct pixel *pixel, unsigned levels, const uint8_t *frames, unsigned repeats)
{
	for (unsigned i = 0; i < runs(repeats); i++) {
		push(pixel, levels >> 2, frames[0]);
		push(pixel, levels, frames[1]);
	}
}

/* A byte for each phase holds the levels of all four sequences. */
static void run_nibbles(struct pixel *pixel, const uint8_t *lut, unsigned sequence)
{
	for (unsigned phase = 0; phase < 20; phase++)
		push(pixel, (unsigned)lut[phase] >> 2 * sequence,
		     lut[20 + phase / 2] >> 4 * (phase % 2) & 0x0f);
}

/* Likewise, but a time has five bits, and the spare bits of a pair are its repeat count. */
static void run_pairs(struct pixel *pixel, const uint8_t *lut, unsigned sequence)
{
	for (unsigned phase = 0; phase < 10; phase += 2) {
		const uint8_t *times = &lut[16 + phase];
		const uint8_t frames[] = {times[0] & 0x1f, times[1] & 0x1f};
		unsigned first = lut[phase] >> 2 * sequence & 3;
		unsigned second = lut[phase + 1] >> 2 * sequence & 3;

		push_pair(pixel, first << 2 | second, frames, times[0] / 32U + times[1] / 32U * 8);
	}
}

/* Five rows of levels, a byte for each group of four phases; then each group's times. */
static void run_groups(struct pixel *pixel, const uint8_t *lut, unsigned sequence, unsigned groups)
{
	bool pairs_repeat = groups == 12;
	unsigned size = pairs_repeat ? 7 : 5;

	for (unsigned group = 0; group < groups; group++) {
		unsigned levels = lut[sequence * groups + group];
		const uint8_t *times = &lut[5 * groups + group * size];

		for (unsigned i = 0; i < runs(times[size - 1]); i++) {
			push_pair(pixel, levels >> 4, times, pairs_repeat ? times[2] : 0);
			push_pair(pixel, levels, times + size / 2, pairs_repeat ? times[5] : 0);
		}
	}
}

struct waveform waveform_from_lut(enum lut_layout layout, const uint8_t *lut, bool has_red)
{
	struct waveform waveform;

	for (unsigned sequence = 0; sequence < ARRAY_SIZE(waveform.inks); sequence++) {
		struct pixel pixel = {.has_red = has_red, .ink = INK_KEPT};

		if (layout == LUT_NIBBLES)
			run_nibbles(&pixel, lut, sequence);
		else if (layout == LUT_PAIRS)
			run_pairs(&pixel, lut, sequence);
		else
			run_groups(&pixel, lut, sequence, layout == LUT_7_GROUPS ? 7 : 12);
		waveform.inks[sequence] = pixel.ink;
	}
	return waveform;
}

struct waveform waveform_full(bool has_red)
{
	return has_red ? (struct waveform){{INK_BLACK, INK_WHITE, INK_RED, INK_RED}}
		       : (struct waveform){{INK_BLACK, INK_WHITE, INK_BLACK, INK_WHITE}};
}

struct waveform waveform_partial(void)
{
	return (struct waveform){{INK_KEPT, INK_WHITE, INK_BLACK, INK_KEPT}};
}

int waveform_count_moves(const struct waveform *waveform)
{
	int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(waveform->inks); i++)
		count += waveform->inks[i] != INK_KEPT;
	return count;
}
