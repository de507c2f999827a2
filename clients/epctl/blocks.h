/* A picture on a terminal, in half blocks. */
#pragma once

#include "protocol/json.h"

struct blocks_terminal {
	unsigned columns, lines; /* 0 if there is no terminal, and so no bound */
	enum { COLORS_NONE, COLORS_256, COLORS_TRUE } colors;
};

/* Prints a reply's `rows`, scaled down if they have more pixels than the terminal has columns.
 * `palette` is that of `status`; without it, the standard inks have their pure colours. */
int blocks_print(const cJSON *rows, const cJSON *palette, struct blocks_terminal terminal,
		 struct error *error);
