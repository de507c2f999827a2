/* A picture as half blocks: two pixels to a character cell, which makes them square. */
#pragma once

#include "protocol/json.h"

/* Prints the `rows` of a snapshot or preview, scaled down if they are wider than `columns`, which
 * is 0 for no limit. Without colour the picture has a frame, black is solid and red is shaded. */
int blocks_print(const cJSON *rows, unsigned columns, bool color, struct error *error);
