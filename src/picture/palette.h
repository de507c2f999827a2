/* The inks of a panel. A frame holds indices into one of these. Plain data.
 *
 * White is always 0 and black 1. Colours follow, the standard ones first, and the greys come last.
 * So the inks of a job with `red: false`, or without `greys`, are a prefix of the panel's, and its
 * frame needs no translation. */
#pragma once

#include <stdbool.h>

#include "base/names.h"
#include "base/util.h"

#define PALETTE_MAX 16
#define INK_NAME_SIZE 16

enum { INK_WHITE, INK_BLACK };

/* Colours are sRGB 0xRRGGBB. */
struct ink {
	char name[INK_NAME_SIZE];
	char letter;   /* in a snapshot's `rows` */
	uint32_t pure; /* in a snapshot's `png`, and in art that is to come through exactly */
	uint32_t real; /* what it looks like on the glass */
};

struct palette {
	unsigned count;
	struct ink inks[PALETTE_MAX];
};

/* The inks that epaperd-protocol(7) names. A profile may add others. */
extern const struct names standard_ink_names;
/* Fills *ret, whose real colour is the pure one. False if no standard ink has that name. */
bool ink_standard(const char *name, struct ink *ret);
bool ink_is_grey(const struct ink *ink); /* between black and white */

/* White, black, and the standard inks that have these letters, such as "ry". */
struct palette palette_standard(const char *letters);
/* Adds the ink in its place, or replaces the one of its name. Its index, or -ENOSPC. */
int palette_put(struct palette *palette, const struct ink *ink);

/* An index, or -ENOENT. */
int palette_find(const struct palette *palette, const char *name);
bool palette_has(const struct palette *palette, const char *name);
/* The ink whose pure colour is nearest. */
uint8_t palette_nearest(const struct palette *palette, uint32_t color);
/* For alerts: red, or else the first colour, or else black. */
uint8_t palette_accent(const struct palette *palette);
/* How many inks come before the greys. */
unsigned palette_count_without_greys(const struct palette *palette);

/* What each ink of `from` becomes in `to`: its namesake. Failing that, a colour becomes the
 * accent, so that it stays visible, and a grey the nearest ink. */
void palette_map(const struct palette *from, const struct palette *to, uint8_t ret[PALETTE_MAX]);
