/* The pins of common HATs, by their BCM numbers on a Raspberry Pi's 40-pin header. */
#pragma once

#include "base/names.h"

#define BOARD_NO_PIN (-1)
#define BOARD_SPI "/dev/spidev0.0"

struct board {
	const char *name; /* the value of bus.board */
	const char *title;
	int reset, dc, busy, power;
	/* With no `cs2`, `cs` is that of BOARD_SPI, on a board whose maker's installer takes it
	 * from the kernel. */
	int cs, cs2;
};

extern const struct board boards[];
extern const struct names board_names; /* over boards; the first is the default */
