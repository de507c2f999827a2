/* What a waveform does to a pixel. Its two bits of RAM pick one of four sequences of voltages; each
 * ends with the pixel in some ink, or leaves it as it was. */
#pragma once

#include "picture/palette.h"
#include "sim/report.h"

#define INK_KEPT 0x80

/* As both families number their source voltages. */
enum film_level { LEVEL_NONE, LEVEL_BLACK, LEVEL_WHITE, LEVEL_COLOUR };

/* A pixel on its way through one sequence. Start with {0}. */
struct film_pixel {
	enum film_level level; /* the last that pushed it, for `frames` on end */
	unsigned frames, all_frames;
	enum film_level moved_by;
	double lightness; /* 0 is black and 1 white, once it has forgotten where it started */
};

struct drive {
	enum sim_waveform waveform;
	uint8_t inks[4]; /* an ink or INK_KEPT for each sequence */
};

void film_push(struct film_pixel *pixel, unsigned level, unsigned frames);
/* How often a loop of a LUT need be run: beyond some runs, more change nothing. */
unsigned film_runs(unsigned count);
/* Seven bytes of a LUT that the SSD1683 and the UC8253 share: a count, four phases with their level
 * in the top bits, and a count for each pair of them. */
void film_push_group(struct film_pixel *pixel, const uint8_t *group);

/* Where a steady voltage takes a pixel. */
uint8_t film_level_ink(unsigned level, const struct palette *palette);
struct drive film_result(const struct film_pixel pixels[4], const struct palette *palette);

/* From four letters: w, b, c for the glass's colour, d and l for its greys, and - for kept. */
struct drive drive_of(enum sim_waveform waveform, const char *letters,
		      const struct palette *palette);
bool drive_moves_nothing(const struct drive *drive);
