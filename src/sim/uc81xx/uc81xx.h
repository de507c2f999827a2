/* The UC81xx family and the controllers of colour glass that copy its commands, for the files of
 * this folder:
 *
 *   chips.c   the controllers and their commands
 *   family.c  what each command does
 *   window.c  where the data goes in the RAM
 *   planes.c  a refresh from two planes of one bit
 *   lut.c     the host's waveforms for that
 *   packed.c  a refresh from one plane of ink codes
 */
#pragma once

#include "sim/family.h"
#include "sim/film.h"

#define UC_LUT_FIRST 0x20
#define UC_LUT_COUNT 8
#define UC_LUT_MAX 60

/* Controllers that differ only in name have one of these. */
enum uc_id {
	UC_8175,
	UC_IL0376F,
	UC_8151,
	UC_IL91874,
	UC_8176,
	UC_8253,
	UC_8179,
	UC_JD79686,
	UC_IL0371,
	UC_8159,
	UC_FOUR_COLOUR,
	UC_HX8717,
	UC_ACEP,
	UC_SPECTRA,
	UC_EL133UF1,
};

struct uc_type {
	struct chip_type common;
	unsigned bits; /* for each pixel in plane 0x10 */
	/* For packed pixels, the letter of each code's ink, or '?' for one that is not used. */
	const char *codes;
};

enum uc_plane {
	PLANE_10, /* the old frame, the black and white one, or the ink codes */
	PLANE_13, /* the new frame, or the colour */
};

/* Pixels of the RAM; the right and bottom edges lie just outside. */
struct uc_window {
	unsigned left, top, right, bottom;
};

struct uc {
	struct sim_chip chip;
	const struct uc_type *type;
	uint8_t luts[UC_LUT_COUNT][UC_LUT_MAX];
	size_t resolution_size; /* how many bytes command 0x61 had */
	bool in_partial_mode;
	bool planes_swapped; /* 0x13 leads to PLANE_10, and 0x10 to PLANE_13 */
	bool fast_loaded;    /* by command 0xA5 */
};

/* chips.c */
extern const struct names uc_types;
extern const struct chip_command uc_commands[];

/* window.c. What takes the data and is refreshed: the resolution, or the partial window. */
struct uc_window uc_window(const struct uc *uc);
/* The bytes that follow the chip's `count` earlier ones. */
void uc_write_plane(struct uc *uc, enum uc_plane plane, const uint8_t *data, size_t length);

/* planes.c and packed.c. They drive the glass and start the work, or report a breach. */
void uc_refresh_planes(struct uc *uc);
void uc_refresh_packed(struct uc *uc);

/* lut.c. The sequences are those of commands 0x21 to 0x24. */
struct drive uc_run_luts(const struct uc *uc);
