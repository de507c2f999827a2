/* What a waveform does to a pixel. A pixel's two RAM bits pick one of four sequences of voltages;
 * each ends with the pixel in some ink, or leaves it as it was. */
#pragma once

#include "picture/frame.h"
#include "sim/chips.h"

#define INK_KEPT INK_COUNT

struct waveform {
	/* An ink or INK_KEPT, by (bit of the second RAM) * 2 + (bit of RAM 0x24). */
	uint8_t inks[4];
};

struct waveform waveform_full(bool has_red);
/* Moves only the pixels whose two bits differ. */
struct waveform waveform_partial(void);
/* From the bytes of command 0x32, in any layout but LUT_OPAQUE. */
struct waveform waveform_from_lut(enum lut_layout layout, const uint8_t *lut, bool has_red);

/* Where a steady source voltage takes a pixel: 0 is VSS, 1 VSH1, 2 VSL and 3 VSH2. */
uint8_t waveform_level_ink(unsigned level, bool has_red);

/* How many of the four sequences move a pixel. */
int waveform_count_moves(const struct waveform *waveform);
