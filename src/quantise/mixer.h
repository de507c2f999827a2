/* How much of each ink makes a colour, given what the inks really look like. */
#pragma once

#include "picture/frame.h"

struct mixer {
	uint8_t lightness[256]; /* by luma: the share of white, if no red is used */
	uint8_t red[256];	/* by redness: the share of red */
	uint8_t red_lightness;	/* of the red ink */
};

/* Of a patch of glass, out of 255. The rest is black. */
struct shares {
	int16_t white, red;
};

void mixer_init(struct mixer *mixer, const struct palette *palette, bool has_red);

/* From a colour's entries in the two tables. All in 16 bits, for the vector units. */
static inline struct shares mixer_blend(int16_t lightness, int16_t red, int16_t red_lightness)
{
	/* The ink is dark, so a light colour cannot have all the red that it asks for. A vivid one
	 * may, and comes out darker. */
	int16_t dark = (int16_t)(255 - lightness);
	int16_t vivid = (int16_t)((uint16_t)(dark * dark) / 96);
	int16_t room = MAX(dark, vivid);
	int16_t allowed = MIN(red, room);

	/* White dots would make a deep red look pink, so there the ink counts for more light. */
	int16_t depth = (int16_t)(160 - lightness);
	int16_t worth = (int16_t)(red_lightness + MAX(depth, 0));
	int16_t white = (int16_t)(lightness - ((uint16_t)(allowed * MIN(worth, 255)) >> 8));
	int16_t rest = (int16_t)(255 - allowed);

	white = MAX(white, 0);
	white = MIN(white, rest);
	rest = (int16_t)(255 - white);
	return (struct shares){white, MIN(red, rest)};
}

static inline struct shares mixer_shares(const struct mixer *mixer, uint8_t luma, uint8_t redness)
{
	return mixer_blend(mixer->lightness[luma], mixer->red[redness], mixer->red_lightness);
}
