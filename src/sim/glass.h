/* From a chip's sources and gates to the glass. */
#pragma once

#include "protocol/limits.h"
#include "sim/chip.h"
#include "sim/film.h"

/* Room for an ink for each source of any chip. */
#define GLASS_SOURCES_MAX (LIMIT_PANEL_SIDE + 256)

/* The inks of four pixels, by (four bits of one plane) * 16 + (four bits of the other). */
struct quads {
	uint8_t inks[256][4];
};

/* `inks` is by (bit of `high`) * 2 + (bit of `low`). Each byte of those makes eight of `ret`. */
void quads_make(struct quads *quads, const uint8_t inks[4]);
void quads_expand(const struct quads *quads, const uint8_t *high, const uint8_t *low, size_t bytes,
		  uint8_t *ret);

/* Gives the pixels of one gate an ink or INK_KEPT, from the chip's source 0 on. Sources and gates
 * that lead to no pixel are passed over. */
void glass_drive_gate(struct sim_chip *chip, unsigned gate, const uint8_t *inks, size_t count);
void glass_drive_border(struct sim_chip *chip, uint8_t ink);

/* What a refresh that is cut short leaves behind. */
void glass_spoil(struct sim_chip *chip);
