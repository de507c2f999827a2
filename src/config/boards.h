/* The pins of common HATs, by their BCM numbers on a Raspberry Pi's 40-pin header. */
#pragma once

#include "base/names.h"

#define BOARD_NO_PIN (-1)

struct board {
	const char *name; /* the value of bus.board */
	const char *title;
	int reset, dc, busy, power;
};

extern const struct board boards[];
extern const struct names board_names; /* over boards; the first is the default */
